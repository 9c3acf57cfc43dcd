//! Named values, choices and the wider list of functions, in tables and with run-time parameters.
//! References are closed forms.

use std::f64::consts::PI;

use fpint::build::Builder;
use fpint::{Status, integrate};

use crate::assert_close;

const INF: f64 = f64::INFINITY;

integrate! {
    #[fpint(tolerance = 1e-9)]
    fn ramp(x; m, s) = {
        let z: f64 = (x - m) / s;
        let root = z.sqrt();
        if z >= 0.0 && z < 4.0 { root } else { 0.0 }
    };

    #[fpint(tolerance = "2^-30")]
    fn tail(x) = where(x > 1, 1 / x^2, 0);
}

#[test]
fn the_macro_takes_blocks_and_a_tolerance() {
    assert_close(ramp(-10.0, 20.0, 1.0, 3.0), 16.0, 1e-9 / f64::EPSILON);
    assert_close(tail(-INF, INF), 1.0, 4.0);
}

/// An integrand, its limits, the value of p, and the integral.
fn cases() -> Vec<(&'static str, [f64; 2], f64, f64)> {
    let raabe = |p: f64| (2.0 * PI).ln() / 2.0 + p * p.abs().ln() - p;
    vec![
        ("where(x > p, log(x - p), sqrt(p - x))", [1.0, 3.0], 2.0, -1.0 / 3.0),
        ("where(x < -p or x > p, 1/x^2, 0)", [-INF, INF], 4.0, 0.5),
        ("heaviside(x - p)*exp(-x)", [-1.0, INF], 2.0, (-2f64).exp()),
        ("where(p > 0, sqrt(p), 3)/(1 + x^2)", [0.0, INF], -1.0, 1.5 * PI),
        ("where(p > 0, x*sqrt(p), x^2/p)", [0.0, 3.0], -1.0, -9.0),
        ("where(p == 0, x, sin(p*x)/p)", [0.0, 3.0], 0.0, 4.5),
        ("where(x < 1, x, sqrt(p)*x)", [0.0, 0.5], 4.0, 0.125),
        ("where(x < 1, x, sqrt(p)*x)", [0.0, 1.0], -4.0, 0.5),
        ("where(x > 0, x^(-1/2), x^(1/p) + log(p))", [0.0, 4.0], 0.0, 4.0),
        ("lgamma(x + p)", [0.0, 1.0], 0.0, (2.0 * PI).ln() / 2.0),
        ("lgamma(x + p)", [0.0, 1.0], 7.5, raabe(7.5)),
        ("lgamma(x + p)", [0.0, 1.0], 1e60, raabe(1e60)),
        ("lgamma(x + p)", [0.0, 1.0], -5.5, raabe(-5.5)),
        ("x*lgamma(p)", [0.0, 2.0], 4.0, 2.0 * 6f64.ln()),
        // The derivative of erfcx(u) is 2 u erfcx(u) - 2/sqrt(pi).
        ("(x + p)*erfcx(x + p)", [0.0, 1.0], 1e9, 1.0 / PI.sqrt()),
        ("x*erfcx(x)*p", [0.0, 1e6], 2.0, (2e6 + 1e-6) / PI.sqrt() - 1.0),
        ("p*x*j0(p*x)/j1(p)", [0.0, 1.0], 2.0, 1.0),
        ("besselk(1/2, p*x)", [0.0, INF], 2.0, PI / 8f64.sqrt()),
        ("x*erfcx(p)", [0.0, 2.0], 1e200, 2e-200 / PI.sqrt()),
        ("atan2(sin(x), p*cos(x))", [-3.0, 4.0], 1.0, 3.5 - 2.0 * PI * (4.0 - PI)),
        ("1/hypot(x, p)", [0.0, 1.0], 1e-30, 1e30f64.asinh()),
    ]
}

#[test]
fn with_run_time_parameters() {
    for (f, [a, b], p, truth) in cases() {
        let evaluator = Builder::new(f).params(["p"]).generate().unwrap();
        let got = evaluator.bind(&[p]).unwrap().checked(a, b);
        assert_eq!(got.status, Status::Ok, "{f} at {p}: {got:?}");
        assert!((got.value - truth).abs() <= 1e-11 * truth.abs(), "{f} at {p}: {got:?}");
    }
}

#[test]
fn a_part_that_is_not_real_matters_where_its_branch_is_taken() {
    for (f, status) in [
        ("where(x < 1, x, sqrt(p)*x)", Status::OutsideDomain),
        ("where(x < 1, x, 0)*sqrt(p)", Status::BadParameter),
        ("max(x, sqrt(p))", Status::BadParameter),
    ] {
        let evaluator = Builder::new(f).params(["p"]).generate().unwrap();
        let got = evaluator.bind(&[-1.0]).unwrap().checked(0.0, 2.0);
        assert!(got.status == status && got.value.is_nan(), "{f}: {got:?}");
    }
}

#[test]
fn in_tables() {
    for (f, [a, b], p, truth) in cases() {
        let builder = Builder::new(format!("p = {p:e}; {f}")).domain(format!("{a}..{b}"));
        let got = builder.generate().unwrap().bind(&[]).unwrap().checked(a, b);
        assert_eq!(got.status, Status::Ok, "{f} at {p}: {got:?}");
        assert!((got.value - truth).abs() <= 1e-14 * truth.abs(), "{f} at {p}: {got:?}");
    }
}
