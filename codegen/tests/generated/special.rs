//! Bessel functions and exponential integrals with run-time parameters, against antiderivatives in
//! multiprecision, whose values the core's tests hold to Arb's.

use std::f64::consts::{FRAC_PI_2, LN_2, PI};

use fpint_codegen::{Builder, ErrorKind, Estimate, Evaluator, Status};
use fpint_core::{Constant, Integrand, constant};

use crate::{INF, twins};

fn evaluator(text: &str) -> Evaluator {
    Builder::new(text).params(["p"]).generate().unwrap()
}

#[track_caller]
fn assert_holds(got: Estimate, truth: f64, case: &str) {
    let holds = (got.value - truth).abs() <= got.error + f64::EPSILON * truth.abs();
    assert!(holds && got.status == Status::Ok, "{case}: {got:?} for {truth}");
}

/// From `a` to `b`, of the function whose antiderivative is `g`.
fn difference(g: &str, p: f64, [a, b]: [f64; 2]) -> f64 {
    let g = Integrand::parse_with(g, Some("t"), &["x", "p"]).unwrap();
    let at = |x: f64| {
        let values = [("x", x), ("p", p)].map(|(name, x)| (name, Constant::from_f64(x).unwrap()));
        g.bind(&values).unwrap().expr().clone()
    };
    constant::enclose(&(at(b) - at(a)), 256).unwrap().to_f64()
}

/// Seeded intervals, from narrow to wide, in each zone of each table and across their edges.
#[test]
fn every_zone_holds_its_bound() {
    for (f, g, sides) in [
        ("p*besselj(1, p*x)", "-besselj(0, p*x)", 2),
        ("p*besselj(40/3, p*x)/(p*x)^(37/3)", "-besselj(37/3, p*x)/(p*x)^(37/3)", 1),
        ("p*bessely(2, p*x)/x", "-bessely(1, p*x)/x", 1),
        ("p*x^(2/3)*bessely(-1/3, p*x)", "x^(2/3)*bessely(2/3, p*x)", 1),
        ("p*exp(-p*x)*besseli(1, p*x)/(p*x)", "-exp(-p*x)*(i0(p*x) + i1(p*x))", 2),
        ("p*besselk(5/3, p*x)/x^(2/3)", "-besselk(2/3, p*x)/x^(2/3)", 1),
        ("p*x*besselk(0, p*x)", "-x*besselk(1, p*x)", 1),
        ("p*expint(3, p*x)", "-expint(4, p*x)", 1),
        ("p*expint(-1/2, p*x)", "-expint(1/2, p*x)", 1),
    ] {
        let (evaluator, mut random) = (evaluator(f), fastrand::Rng::with_seed(14));
        for _ in 0..40 {
            let mut binades = |low: f64, high: f64| (low + (high - low) * random.f64()).exp2();
            let (p, u) = (binades(-20.0, 20.0), binades(-8.0, 7.5));
            let limits = [u / p, u / p * (1.0 + binades(-12.0, 1.0))];
            for limits in [limits, limits.map(|x| -x)].into_iter().take(sides) {
                let got = evaluator.bind(&[p]).unwrap().checked(limits[0], limits[1]);
                assert_holds(got, difference(g, p, limits), &format!("{f} on {limits:?} at {p}"));
            }
        }
    }
}

#[test]
fn singular_ends_tails_and_vast_factors() {
    for (f, [a, b], cases) in [
        ("2*j1(p*x)^2/x", [0.0, INF], &[(1e-9, 1.0), (-3.0, 1.0)][..]),
        ("(1 - j0(p*x))/x^2", [0.0, INF], &[(2.0, 2.0)]),
        ("p*y0(p*x)*exp(-p*x)", [0.0, INF], &[(5.0, -2f64.sqrt() * 1f64.asinh() / PI)]),
        ("p*k0(p*x)", [0.0, INF], &[(1e-12, FRAC_PI_2), (7e8, FRAC_PI_2)]),
        ("k0(p*abs(x - 1))", [-INF, INF], &[(2.0, FRAC_PI_2)]),
        ("exp1(p*x)*exp(-x)", [0.0, INF], &[(1.0, LN_2), (1e6, 1e-6f64.ln_1p())]),
        ("expint(2, p*x)", [0.0, 3.0], &[(0.0, 3.0), (1e3, 5e-4)]),
        ("exp(-p*x)*i1(p*x)/x", [0.0, INF], &[(3.0, 1.0)]),
        ("x*exp(-(x^2 + p^2)/2)*i0(p*x)", [0.0, INF], &[(0.0, 1.0), (1e5, 1.0), (-900.0, 1.0)]),
        ("p*k1(p*hypot(1, x))*exp(p*(0.6*x + 0.8))/hypot(1, x)", [-INF, INF], &[(900.0, PI)]),
        ("exp(p*cos(x))/i0(p)", [0.0, PI], &[(-2.0, PI), (5e3, PI)]),
        ("(j0(x)*sin(p*x)/x)^2/j0(x)^2", [0.0, 1e-9], &[(2.0, 4e-9)]),
    ] {
        let evaluator = evaluator(f);
        for &(p, truth) in cases {
            assert_holds(
                evaluator.bind(&[p]).unwrap().checked(a, b),
                truth,
                &format!("{f} at {p}"),
            );
        }
    }
}

#[test]
fn what_has_no_value_gets_its_status() {
    let evaluator = evaluator("k1(p*x)");
    let status = |p: f64, a: f64| evaluator.bind(&[p]).unwrap().checked(a, 1.0).status;
    assert_eq!([status(1.0, 0.0), status(-1.0, 0.5)], [Status::Diverges, Status::OutsideDomain]);
    let refusal = |f: &str| Builder::new(f).params(["p"]).generate().err().unwrap().kind();
    assert_eq!(refusal("besselj(p, x)"), ErrorKind::Input);
    assert_eq!(refusal("besselj(101, p*x)"), ErrorKind::Limit);
}

/// The integral of exp(-x) J0(p x) is 1/sqrt(1 + p^2).
#[test]
fn a_gradient() {
    let evaluator =
        Builder::new("exp(-x)*j0(p*x)").params(["p"]).gradient(true).generate().unwrap();
    let mut gradient = [0.0; 3];
    assert_holds(evaluator.bind(&[0.75]).unwrap().gradient(0.0, INF, &mut gradient), 0.8, "J0");
    assert!((gradient[2] + 0.384).abs() < 1e-12, "{gradient:?}");
}

#[test]
fn twins_with_every_table() {
    let text = "(j1(60*x) + y0(50*x) + i0e(-p*x) + expint(3/2, 200*x))*i0(p)";
    let easy = (0..12).map(|i| (0.35 + 1e-3 * f64::from(i), 0.39));
    let limits = easy.chain([(0.0, 1.0), (f64::NAN, 0.5), (-1.0, 1.0)]).unzip();
    twins::check_with(
        Builder::new(text).params(["p"]),
        "quadrature",
        &[0.75],
        limits,
        &twins::COMPILERS[..2],
    );
}
