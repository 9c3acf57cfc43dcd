//! The closed form's bound holds and is tight, and it tells divergence from a number.

use std::f64::consts::{FRAC_PI_2, LN_2, PI};

use fpint_codegen::{Builder, ErrorKind, Evaluator, Form, Status};
use fpint_core::{Integral, Integrand, Limit};
use rug::Float;

use crate::{INF, intervals};

fn closed(integrand: &str) -> Evaluator {
    Builder::new(integrand).form(Form::Closed).generate().unwrap()
}

/// The integral from G(b) - G(a) in multiprecision, or `None` where it diverges.
pub fn reference(integrand: &Integrand, a: f64, b: f64, pv: bool) -> Option<Float> {
    let [a, b] = [a, b].map(|limit| Limit::from_f64(limit).unwrap());
    match Integral::new(integrand, a, b).digits(25).principal_value(pv).evaluate() {
        Ok(value) => Some(Float::with_val(128, Float::parse(value.to_string()).unwrap())),
        Err(error) if error.kind() == ErrorKind::Diverges => None,
        Err(error) => panic!("{error}"),
    }
}

#[test]
fn the_bound_holds_on_hard_intervals() {
    let cases: [(&str, &[f64]); 7] = [
        ("1/(x^5+x+3)", &[-1.132_997_565_885_065_3]),
        ("x^3 - 2x + 1/3 + 1/(x - 0.1)", &[0.1, 1.322]),
        ("(x+2)/((x^2-2)^3 (x^2+x+1)^2)", &[std::f64::consts::SQRT_2, -2.0]),
        ("1/((x-1/3)^2 + 1e-40)", &[1.0 / 3.0]),
        ("1/(x^3 (x - 1e-9))", &[0.0, 1e-9]),
        ("1/(x-1)^3 + 1/(x+1)^2", &[1.0, -1.0]),
        ("x/((x-pi)^2 (x^2 + sqrt(2)))", &[PI, 0.0]),
    ];
    for (text, landmarks) in cases {
        let (evaluator, integrand) = (closed(text), Integrand::parse(text).unwrap());
        let kernel = evaluator.bind(&[]).unwrap();
        for (a, b) in intervals(landmarks, 12) {
            let plain = reference(&integrand, a, b, false);
            let principal = plain.clone().or_else(|| reference(&integrand, a, b, true));
            for (got, truth) in
                [(kernel.checked(a, b), plain), (kernel.checked_pv(a, b), principal)]
            {
                let right = match &truth {
                    None => {
                        matches!(got.status, Status::Diverges | Status::NoPrincipalValue)
                            && !got.value.is_finite()
                    }
                    Some(truth) if got.status == Status::Overflow => truth.clone().abs() > 1e290,
                    Some(truth) => {
                        got.status == Status::Ok && (truth.clone() - got.value).abs() <= got.error
                    }
                };
                assert!(right, "{text} on [{a:e}, {b:e}]: {got:?} for {truth:?}");
            }
        }
    }
}

#[test]
fn nothing_cancels_within_one_term() {
    let tiny = 2f64.powi(-50);
    let cases = [
        ("1/(1+x^2)", 1.0, 1.0 + tiny, 0.5 * tiny * (1.0 - 0.5 * tiny)),
        ("1/(1+x^2)", 1e200, INF, 1e-200),
        ("1/(1+x^2)", -f64::MAX, f64::MAX, PI),
        ("1/(1+x^2)", -INF, 0.0, FRAC_PI_2),
        ("1/x", 5e-324, 2f64.powi(1023), 2097.0 * LN_2),
        ("1/x^3", 2.0, INF, 0.125),
        ("1/(x^2-1)", 1e100, INF, 1e-100),
        ("1/(1+x^2)^2", -INF, INF, FRAC_PI_2),
        ("3x^2", 1.0, 1.0 + tiny, 3.0 * tiny * (1.0 + tiny)),
    ];
    for (text, a, b, truth) in cases {
        let got = closed(text).bind(&[]).unwrap().checked(a, b);
        let eps = f64::EPSILON * truth;
        assert!(
            (got.value - truth).abs() <= 4.0 * eps && got.error <= 128.0 * eps,
            "{text}: {got:?}"
        );
    }
}

#[test]
fn divergence_has_its_sign_where_that_is_certain() {
    let nan = f64::NAN;
    // The integrand, the limits, then the integral and its principal value.
    let cases = [
        ("1/x", 0.0, 1.0, INF, INF),
        ("1/x", -1.0, 0.0, -INF, -INF),
        ("1/x", -1.0, 1.0, nan, 0.0),
        ("1/x", 1.0, INF, INF, INF),
        ("-1/x^2", -1.0, 1.0, -INF, -INF),
        ("1/x^3", -1.0, 2.0, nan, 0.375),
        ("1/x^3 + 1/x^2", -1.0, 2.0, nan, INF),
        ("x", -INF, INF, nan, nan),
        ("x^2", INF, -INF, -INF, -INF),
        ("1/x", 0.0, 0.0, 0.0, 0.0),
        ("0", -INF, INF, 0.0, 0.0),
        ("(x^2-1)/(x-1)", 0.0, 2.0, 4.0, 4.0),
        ("1", 0.0, nan, nan, nan),
    ];
    for (text, a, b, plain, principal) in cases {
        let evaluator = closed(text);
        let kernel = evaluator.bind(&[]).unwrap();
        for (got, expected) in [(kernel.value(a, b), plain), (kernel.pv(a, b), principal)] {
            assert!(
                got == expected || (got.is_nan() && expected.is_nan()),
                "{text} on [{a}, {b}]: {got}"
            );
        }
    }
}

#[test]
fn a_pole_beside_a_double_is_not_on_it() {
    let evaluator = closed("1/(1 + 1e-200 - x)");
    let got = evaluator.bind(&[]).unwrap().value(0.0, 1.0);
    assert!((got - 200.0 * std::f64::consts::LN_10).abs() < 2e-13);
}

#[test]
fn numbers_that_no_double_holds_are_refused() {
    for text in ["1e400 x", "1/(x - 1e-400)", "1/(1 + 1e-400 - x)", "1/(x^2 + 1e-700)"] {
        let error = Builder::new(text).form(Form::Closed).generate().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Accuracy, "{text}");
    }
}
