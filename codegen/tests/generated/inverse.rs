//! The inverse agrees with known quantiles, and returns from a round trip within its conditioning.

use std::f64::consts::PI;

use fpint_codegen::Builder;

use crate::{INF, intervals};

#[test]
fn quantiles_of_the_cauchy_distribution() {
    let evaluator = Builder::new("1/(pi (1+x^2))").generate().unwrap();
    let kernel = evaluator.invertible().unwrap();
    for u in [1e-280, 1e-30, 1e-9, 1e-3, 0.1, 0.3] {
        let quantile = -1.0 / (PI * u).tan();
        assert!((kernel.inverse(-INF, u) / quantile - 1.0).abs() < 8.0 * f64::EPSILON, "{u}");
        assert!((kernel.inverse(INF, -u) / quantile + 1.0).abs() < 8.0 * f64::EPSILON, "{u}");
        assert!((kernel.inverse(0.0, u) * quantile + 1.0).abs() < 8.0 * f64::EPSILON, "{u}");
    }
    assert_eq!(kernel.inverse(0.3, 0.0), 0.3);
    assert!(kernel.inverse(-INF, 1.0) > 1e15);
    for (a, y) in
        [(0.0, 0.6), (-INF, -1e-9), (INF, 1.0), (0.0, INF), (f64::NAN, 0.1), (0.0, f64::NAN)]
    {
        assert!(kernel.inverse(a, y).is_nan(), "{a}, {y}");
    }
}

#[test]
fn a_small_y_beside_zero_keeps_its_digits() {
    let scale = 4.14e-21;
    let decay = |domain| {
        let sign = if domain == "-inf..0" { "" } else { "-" };
        Builder::new(format!("exp({sign}x/4.14e-21)/4.14e-21")).domain(domain).generate().unwrap()
    };
    let cases = [
        ("0..inf", 0.0, 1.0),
        ("-inf..0", 0.0, -1.0),
        ("1e-70..1", 1e-70, 1.0),
        ("-1e-20..1", 0.0, -1.0),
    ];
    for (domain, a, direction) in cases {
        let evaluator = decay(domain);
        let kernel = evaluator.invertible().unwrap();
        for y in [1e-250, 1e-60, 1e-40, 1e-33, 1e-20].map(|y| y * direction) {
            let found = kernel.inverse(a, y);
            assert!((found / (a + y * scale) - 1.0).abs() < 4.0 * f64::EPSILON, "{domain}, {y}");
            assert!(domain == "-1e-20..1" || kernel.inverse(a, -y).is_nan(), "{domain}, {y}");
        }
    }
}

#[test]
fn only_an_integrand_of_one_sign_has_one() {
    let has_one =
        |domain| Builder::new("x^3").domain(domain).generate().unwrap().invertible().is_some();
    assert_eq!(["-1..1", "0..1", "-inf..0"].map(has_one), [false, true, true]);
}

#[test]
fn round_trips() {
    let cases: [(&str, &str, &[f64]); 8] = [
        ("exp(-abs(x)/3e-9)", "-inf..inf", &[0.0]),
        ("1/(x+7e20)^2", "0..inf", &[0.0]),
        ("1/(x^5+x+3)", "-1..inf", &[0.0]),
        ("-x^2/((x-1)^2 (x^4+1))", "-inf..inf", &[0.0, 1.0]),
        ("1/x", "0..inf", &[0.0]),
        ("(x-1/3)^4", "-inf..inf", &[1.0 / 3.0]),
        ("1/((x-1)^2 + 1e-20)", "-inf..inf", &[1.0]),
        ("1/(x^2+1)^40", "-inf..inf", &[0.0]),
    ];
    for (f, domain, landmarks) in cases {
        let evaluator = Builder::new(f).domain(domain).generate().unwrap();
        let kernel = evaluator.invertible().unwrap();
        for (a, b) in intervals(landmarks, 200).into_iter().flat_map(|(a, b)| [(a, b), (b, a)]) {
            let y = kernel.value(a, b);
            if !(1e-290..1e290).contains(&y.abs()) {
                continue;
            }
            // What a few units in the last place of y, a or b can account for.
            let wiggle = |x: f64| {
                let sides =
                    [-4.0, 4.0].map(|ulps| kernel.value(x, x * (1.0 + ulps * f64::EPSILON)).abs());
                sides[0].max(sides[1])
            };
            let found = kernel.inverse(a, y);
            let allowed = 8.0 * f64::EPSILON * y.abs() + wiggle(a) + wiggle(b);
            assert!(
                kernel.value(b, found).abs() <= allowed,
                "{f}: from {a:e} to {b:e}, not {found:e}"
            );
        }
    }
}
