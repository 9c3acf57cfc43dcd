//! Tables of integrands that are not rational keep the contract. References are differences of
//! closed-form antiderivatives, by MPFR at a precision that outlasts any cancellation.

use std::f64::consts::{FRAC_PI_2, LN_2, PI};

use fpint_codegen::{Builder, Evaluator, Status};
use fpint_core::ErrorKind;
use rug::Float;
use rug::ops::Pow;

use crate::{INF, intervals};

fn table(integrand: &str, domain: &str) -> Evaluator {
    Builder::new(integrand).domain(domain).generate().unwrap()
}

/// Compares with the antiderivative `g` about the `landmarks`, which include every change of sign.
#[track_caller]
fn keeps_the_contract(text: &str, [low, high]: [f64; 2], landmarks: &[f64], g: fn(Float) -> Float) {
    let evaluator = table(text, &format!("{low}..{high}"));
    let kernel = evaluator.bind(&[]).unwrap();
    let adjacent = landmarks.iter().flat_map(|&x| [(x, x.next_up()), (x.next_down(), x)]);
    for (a, b) in intervals(landmarks, 12).into_iter().chain(adjacent).chain([(low, high)]) {
        let [a, b] = [a.min(b), a.max(b)].map(|x| x.clamp(low, high));
        let inside = landmarks.iter().copied().filter(|&x| a < x && x < b);
        let cuts = [a].into_iter().chain(inside).chain([b]);
        let values: Vec<Float> = cuts.map(|x| g(Float::with_val(2400, x))).collect();
        let parts = values.windows(2).map(|pair| pair[1].clone() - &pair[0]);
        let size = parts.fold(Float::new(64), |sum, part| sum + part.abs());
        let got = kernel.checked(a, b);
        let error = (values[values.len() - 1].clone() - &values[0] - got.value).abs();
        let place = format!("{text} on [{a:e}, {b:e}]: {got:?}");
        assert!(got.status == Status::Ok && error <= got.error + 1e-305, "{place}");
        assert!(error <= size * (4.0 * f64::EPSILON) + 1e-305, "{place}: {error:.3}");
    }
}

#[test]
fn singular_ends() {
    keeps_the_contract("1/sqrt(x*(1 - x))", [0.0, 1.0], &[0.0, 1.0], |x| x.sqrt().asin() * 2);
    keeps_the_contract("log(x)", [0.0, 1000.0], &[0.0, 1.0], |x| x.clone().pow(&x).ln() - x);
    keeps_the_contract("x^(-0.9)/(1 + x^0.1)^2", [0.0, INF], &[0.0], |x| -10 / (x.root(10) + 1u32));
}

#[test]
fn tails_down_to_underflow() {
    keeps_the_contract("x*exp(-x^2)", [-INF, INF], &[0.0, 25.0], |x| (-x.square()).exp() / -2);
}

#[test]
fn forms_that_cancel() {
    keeps_the_contract("exp(x)*exp(-x)", [-1e6, 1e6], &[0.0, 500.0], |x| x);
    keeps_the_contract("exp(x)*(1 - tanh(x))", [-1.0, 200.0], &[0.0, 150.0], |x| {
        x.exp().atan() * 2
    });
    keeps_the_contract("erf(x + 1) - erf(x - 1)", [-9.0, 1.0], &[-8.0, 0.0], |x| {
        let root = Float::with_val(2400, rug::float::Constant::Pi).sqrt();
        let g = |u: Float| u.clone().erf() * &u + (-u.square()).exp() / &root;
        g(x.clone() + 1) - g(x - 1)
    });
}

#[test]
fn an_end_with_no_series_is_graded_from_underflow() {
    keeps_the_contract("1/log(x) - 1/log(x)^2", [0.0, 1e-280], &[0.0, 1e-285], |x| {
        x.clone() / x.ln()
    });
}

#[test]
fn zeros_simple_and_double() {
    let zeros = [-PI, 0.0, PI, 2.0 * PI];
    keeps_the_contract("sin(x)", [-4.0, 7.0], &zeros, |x| -x.cos());
    keeps_the_contract("1 - cos(2x)", [-4.0, 7.0], &zeros, |x| x.clone() - (x * 2u32).sin() / 2u32);
}

#[test]
fn kinks_jumps_and_removable_singularities() {
    keeps_the_contract("sign(x)*cos(x)", [-1.0, 2.0], &[0.0, FRAC_PI_2], |x| x.abs().sin());
    keeps_the_contract("max(0, cbrt(x))", [-INF, 9.0], &[0.0], |x| {
        x.max(&Float::new(2)).cbrt().pow(4) * 0.75
    });
    keeps_the_contract("(sin(x) - x*cos(x))/x^2", [-4.0, 4.0], &[0.0], |x| match x.is_zero() {
        true => x - 1,
        false => -x.clone().sin() / x,
    });
}

#[test]
fn parts_that_cancel_or_overflow() {
    keeps_the_contract("x + abs(x)", [-INF, 9.0], &[0.0], |x| x.max(&Float::new(2)).square());
    keeps_the_contract("sin(x) - abs(sin(x))", [0.0, 4.0], &[0.0, PI], |x| {
        x.max(&Float::with_val(2400, rug::float::Constant::Pi)).cos() * -2
    });
    keeps_the_contract("erfc(x)*exp(x^2)*2x", [0.0, 300.0], &[0.0, 12.0], |x| {
        let root = Float::with_val(2400, rug::float::Constant::Pi).sqrt();
        x.clone().erfc() * x.clone().square().exp() + x * 2 / root
    });
    // Far out it is 1/(x sqrt(pi)), to 2^-60.
    let scaled = table("exp(x^2)*erfc(x)", "-inf..inf");
    let kernel = scaled.bind(&[]).unwrap();
    assert!((kernel.value(1e9, 2e9) * PI.sqrt() / LN_2 - 1.0).abs() < 4.0 * f64::EPSILON);
    assert_eq!(kernel.value(-1e200, -1e100), INF);
}

#[test]
fn poles_diverge_and_have_principal_values() {
    let evaluator = table("tan(x)", "0..pi");
    let kernel = evaluator.bind(&[]).unwrap();
    assert_eq!(kernel.checked(1.0, 2.0).status, Status::Diverges);
    assert!((kernel.checked_pv(0.0, 2.0 * PI / 3.0).value - LN_2).abs() < 1e-14);
    assert!(kernel.value(-1.0, 1.0).is_nan());
    assert_eq!(table("1/sqrt(x)", "0..inf").bind(&[]).unwrap().value(1.0, INF), INF);
}

#[test]
fn the_double_nearest_an_end_is_inside() {
    let value = table("1/sqrt(1/10 - x)", "0..1/10").bind(&[]).unwrap().value(0.0, 0.1);
    assert!((value / 0.4f64.sqrt() - 1.0).abs() < 4.0 * f64::EPSILON);
}

#[test]
fn refusals_suggest_a_domain() {
    for (text, kind, advice) in [
        ("log(x)", ErrorKind::NotReal, "--domain=0..inf"),
        ("asin(x - 3)", ErrorKind::NotReal, "--domain=2..4"),
        ("sin(x)/x", ErrorKind::Limit, "--domain"),
        ("cos(30x)/cosh(x)", ErrorKind::Limit, "--domain"),
        ("cosh(x) - exp(x)/2", ErrorKind::Limit, "cancel"),
        ("sin(x)^2 + cos(x)^2 - 1", ErrorKind::Accuracy, "simplify"),
        ("sqrt(x^2) - x", ErrorKind::Accuracy, "simplify"),
    ] {
        let error = Builder::new(text).generate().err().unwrap();
        assert!(error.kind() == kind && error.help().unwrap().contains(advice), "{error}");
    }
}
