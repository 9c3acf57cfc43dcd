//! General integrands with run-time parameters, against closed forms and values from mpmath.

use std::f64::consts::{FRAC_PI_2, LN_2, PI};

use fpint_codegen::{Builder, Estimate, Status};

use crate::{INF, twins};

const ROOT_PI: f64 = 1.772_453_850_905_516;

fn integral(text: &str, domain: &str, p: f64, a: f64, b: f64, pv: bool) -> Estimate {
    let evaluator = Builder::new(text).params(["p"]).domain(domain).generate().unwrap();
    let kernel = evaluator.bind(&[p]).unwrap();
    if pv { kernel.checked_pv(a, b) } else { kernel.checked(a, b) }
}

/// The value is within 256 eps and within the estimate, which is small.
#[track_caller]
fn assert_near(got: Estimate, expected: f64) {
    let error = (got.value - expected).abs();
    let good = error <= got.error.min(256.0 * f64::EPSILON * expected.abs());
    assert!(good && got.status == Status::Ok, "{got:?} for {expected}");
}

#[track_caller]
fn reaches(text: &str, p: f64, a: f64, b: f64, expected: f64) {
    assert_near(integral(text, "..", p, a, b, false), expected);
}

#[test]
fn singular_ends() {
    reaches("1/sqrt(p^2-x^2)", 0.3, -0.3, 0.3, PI);
    reaches("x^p", -0.9990234375, 0.0, 1.0, 1024.0);
    reaches("x^(p-1)*(1-x)^(-p)", 0.25, 0.0, 1.0, PI * 2f64.sqrt());
    reaches("p*log(x)*log(1-x)", 1.0, 0.0, 1.0, 2.0 - PI * PI / 6.0);
    reaches("1/sqrt(1-x^p)", 2.0, 1.0, 0.0, -FRAC_PI_2);
    reaches("abs(x-p/3)^(-1/2)", 1.0, 0.0, 1.0, 2.0 * (1.0 + 2f64.sqrt()) / 3f64.sqrt());
}

#[test]
fn infinite_limits() {
    reaches("x^p*exp(-x)", -0.5, 0.0, INF, ROOT_PI);
    reaches("1/(1+x)^p", 1.0078125, 0.0, INF, 128.0);
    reaches("1/(x^2+p)^(3/2)", 1e-12, -INF, INF, 2e12);
    for temperature in [1.0, 1e-8, 1e20] {
        reaches("x^3/(exp(x/p)-1)", temperature, 0.0, INF, (temperature * PI).powi(4) / 15.0);
    }
}

#[test]
fn peaks_kinks_and_jumps_are_found() {
    for width in [1.0, 1e-6] {
        reaches("exp(-((x-800)/p)^2)+exp(-abs(x))", width, -INF, INF, width * ROOT_PI + 2.0);
    }
    reaches("floor(2*x)+max(x,p)+sign(x-p)", 0.75, 0.0, 1.25, 1.0 + 1.0625 - 0.25);
}

#[test]
fn cancellation_is_not_taken_for_a_smooth_function() {
    reaches("log(1+p*x)", 1.0, 0.0, 1e-20, 0.5e-40);
    reaches("(1-cos(p*x))/x^2", 1.0, 0.0, 1e-9, 0.5e-9);
    reaches("(x-sin(p*x))/x^3", 1.0, 0.0, 1e-9, 1e-9 / 6.0);
}

#[test]
fn integrals_over_a_whole_domain() {
    let text = "log(1+x)/x*x^p";
    assert_near(integral(text, "0..1", 0.0, 0.0, 1.0, false), PI * PI / 12.0);
    assert_near(integral(text, "0..1", 1.0, 1.0, 0.0, false), 1.0 - 2.0 * LN_2);
    assert_near(integral(text, "0..2", 1.0, 0.0, 1.0, false), 2.0 * LN_2 - 1.0);
    assert_near(integral("exp(-x)*cos(p*x)", "0..inf", 0.5, 0.0, INF, false), 0.8);
}

#[test]
fn a_principal_value() {
    // e (Ei(1) - Ei(-1)).
    assert_near(integral("exp(x)/(x-p)", "..", 1.0, 0.0, 2.0, true), 5.747_811_685_312_522);
}

#[test]
fn failures_are_reported() {
    let outcome = |text, p, a, b| {
        let got = integral(text, "-9..inf", p, a, b, false);
        format!("{} {}", got.status.name(), got.value)
    };
    assert_eq!(outcome("x^p", -1.0, 1.0, 0.0), "diverges -inf");
    assert_eq!(outcome("1/(1+x)^p", 1.0, 0.0, INF), "diverges inf");
    assert_eq!(outcome("exp(p*x)", 1.0, 0.0, INF), "diverges inf");
    assert_eq!(outcome("exp(x)/(x-p)", 1.0, 0.0, 2.0), "diverges NaN");
    assert_eq!(outcome("tan(p*x)", 1.0, 0.0, 2.0), "diverges NaN");
    assert_eq!(outcome("sqrt(p-x)", 1.0, 0.0, 2.0), "outside-domain NaN");
    assert_eq!(outcome("exp(p*x)", 1.0, -10.0, 0.0), "outside-domain NaN");
    assert_eq!(outcome("exp(x/p)", 0.0, 0.0, 1.0), "bad-parameter NaN");
    assert_eq!(outcome("exp(p*x)", 1.0, 0.0, 1000.0), "overflow NaN");
}

/// Many easy intervals, then `hard` ones.
fn limits(hard: &[(f64, f64)]) -> (Vec<f64>, Vec<f64>) {
    let easy = (0..80).map(|i| (0.3 + 1e-3 * f64::from(i), 0.39));
    easy.chain(hard.iter().copied()).unzip()
}

#[test]
fn twins_with_every_function() {
    let text = "(sin(p*x)*cos(9*x)+tan(x)+asin(x)+acos(-x)+atan(3*x)+sinh(x)*cosh(3*x)+tanh(2*x)\
        +asinh(x)+acosh(1+x)+atanh(x/2)+erf(2*x)+erfc(30*x)+gamma(x+0.1)+sign(x)*floor(x/2+1)\
        +min(x,p)+max(x,1/2)+abs(log(x))+x^p+cbrt(x-p))/sqrt(1-x)";
    let builder = Builder::new(text).params(["p"]).domain("0..1");
    twins::check_on(
        builder,
        "quadrature",
        &[0.75],
        limits(&[(0.0, 1.0), (f64::NAN, 0.5), (0.5, 2.0)]),
    );
}

#[test]
fn twins_with_a_pole_and_a_tail() {
    let builder = Builder::new("exp(-x)/(x*x+p)").params(["p"]).domain("0..inf");
    twins::check_on(builder, "quadrature", &[0.5], limits(&[(0.0, INF), (INF, 700.0)]));
    let builder = Builder::new("exp(-x^2)/(x-p)").params(["p"]);
    twins::check_on(builder, "quadrature", &[0.5], limits(&[(-INF, INF), (0.5, 1.0)]));
}
