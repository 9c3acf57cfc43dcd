//! The closed form with parameters in the numerator: its bound holds, and the parameters decide
//! what diverges.

use std::f64::consts::{LN_2, SQRT_2};

use fpint_codegen::{ErrorKind, Estimate, Form, Status};

use crate::closed::reference;
use crate::parametric::{builder, fixed};
use crate::{INF, intervals, twins};

/// Fateman's example.
const FATEMAN: &str = "(p*x+q)/(x^3+x+1)+r*x^4";

fn checked(text: &str, values: &[f64], a: f64, b: f64) -> Estimate {
    let evaluator = builder(text, values.len()).form(Form::Closed).generate().unwrap();
    evaluator.bind(values).unwrap().checked(a, b)
}

#[test]
fn the_bound_holds_on_hard_intervals() {
    let cases: [(&str, &[f64], f64); 7] = [
        (FATEMAN, &[1.0, 2.0, 0.0], -0.682_327_803_828_019_3),
        (FATEMAN, &[-3.0, 1e-9, 1e20], -0.682_327_803_828_019_3),
        ("(x+p)^3/((x^2-1)^2*(x^2+pi))", &[1.0], -1.0),
        ("(x^2-p)/(q*(x^2-2)^2)", &[2.0, -3.0], SQRT_2),
        ("p/(x+1)-q/(x+2)", &[0.7, 0.7], -1.0),
        ("(p*x+q)/(x^2-2)", &[1.0, -SQRT_2], SQRT_2),
        ("(x-p)*(x-q)/(x-0.3)", &[0.1, 0.3], 0.3),
    ];
    for (text, values, mark) in cases {
        let evaluator = builder(text, values.len()).form(Form::Closed).generate().unwrap();
        let (kernel, f) = (evaluator.bind(values).unwrap(), fixed(text, values));
        for (a, b) in intervals(&[mark], 10) {
            let (got, truth) = (kernel.checked(a, b), reference(&f, a, b, false));
            let right = match &truth {
                None => got.status == Status::Diverges && !got.value.is_finite(),
                Some(truth) if got.status == Status::Overflow => truth.clone().abs() > 1e290,
                Some(truth) => {
                    got.status == Status::Ok && (truth.clone() - got.value).abs() <= got.error
                }
            };
            assert!(right, "{text} at {values:?} on [{a:e}, {b:e}]: {got:?} for {truth:?}");
        }
    }
}

#[test]
fn the_bound_is_tight_where_the_weights_cancel_a_pole_or_a_tail() {
    let cases = [
        (checked("(x+p)/(x^2-1)", &[1.0], -3.0, 0.0), -2.0 * LN_2),
        (checked("p/(x+1)-q/(x+2)", &[3.0, 3.0], 0.0, INF), 3.0 * LN_2),
        (checked("sqrt(p)*x/q", &[9.0, 2.0], 0.0, 2.0), 3.0),
    ];
    for (got, truth) in cases {
        assert!((got.value - truth).abs() <= got.error && got.error < 1e-12, "{got:?} for {truth}");
    }
}

#[test]
fn failures_have_a_status() {
    let status = |text, values: &[f64]| checked(text, values, 0.0, INF);
    assert_eq!(status(FATEMAN, &[1.0, 1.0, -1e-200]).value, -INF);
    assert_eq!(status("p/(x+1)-q/(x+2)", &[3.0, 2.9]).value, INF);
    assert_eq!(status("p/(x-1)^2", &[0.0]).value, 0.0);
    assert_eq!(status("p^4/(x^2+1)", &[1e100]).status, Status::Overflow);
    for (text, value) in [("p/(p*(x^2+1))", 0.0), ("log(p)/(x^2+1)", -1.0), ("1/(x^2+1)", f64::NAN)]
    {
        assert_eq!(status(text, &[value]).status, Status::BadParameter, "{text}");
    }
    for text in ["1/(x^2+p)", "p*exp(x)", "p*(x-x)/(x-x)"] {
        let refused = builder(text, 1).form(Form::Closed).generate().unwrap_err();
        assert_eq!(refused.kind(), ErrorKind::Input, "{text}");
    }
}

#[test]
fn twins() {
    let f = builder("(p*x+q)/(x^2-2)^2+r*x^2+exp(p)/(x^2+x+1)", 3).form(Form::Closed);
    let limits = intervals(&[SQRT_2], 18).into_iter().unzip();
    twins::check_on(f, "closed", &[1.0, -SQRT_2, 0.0], limits);
}
