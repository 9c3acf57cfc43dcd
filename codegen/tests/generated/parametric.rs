//! Rational integrands with run-time parameters keep 256 eps, at degenerate values too.

use std::f64::consts::{LN_2, PI, SQRT_2};

use fpint_codegen::{Builder, ErrorKind, Evaluator, Form, Status};
use fpint_core::{Constant, Integrand};
use fpint_runtime::cpu;

use crate::closed::reference;
use crate::{INF, intervals, twins, uniform};

const NAMES: [&str; 3] = ["p", "q", "r"];
const CONTRACT: f64 = 256.0 * f64::EPSILON;

pub fn builder(text: &str, count: usize) -> Builder {
    Builder::new(text).params(NAMES[..count].iter().copied())
}

fn evaluator(text: &str, count: usize) -> Evaluator {
    builder(text, count).generate().unwrap()
}

/// The integrand with the values written in, for the multiprecision route.
pub fn fixed(text: &str, values: &[f64]) -> Integrand {
    let names = &NAMES[..values.len()];
    let values = values.iter().map(|&value| Constant::from_f64(value).unwrap());
    let bindings: Vec<_> = names.iter().copied().zip(values).collect();
    Integrand::parse_with(text, None, names).unwrap().bind(&bindings).unwrap()
}

/// The integrals of f and of |f|, given that f changes sign only near `landmarks`.
fn truth(f: &Integrand, a: f64, b: f64, landmarks: &[f64]) -> Option<(f64, f64)> {
    let value = reference(f, a, b, false)?.to_f64();
    let inside = landmarks.iter().filter(|&&x| a.min(b) < x && x < a.max(b));
    let part = |&x: &f64| reference(f, a, x, false).map_or(0.0, |part| part.to_f64().abs());
    Some((value, inside.map(part).fold(value.abs(), f64::max)))
}

#[track_caller]
fn keeps_the_contract(text: &str, values: &[f64], landmarks: &[f64]) {
    let (evaluator, f) = (evaluator(text, values.len()), fixed(text, values));
    let kernel = evaluator.bind(values).unwrap();
    let onto_landmarks = landmarks.iter().flat_map(|&x| [(x, x + 1.0), (-INF, x)]);
    for (a, b) in intervals(landmarks, 5).into_iter().chain(onto_landmarks) {
        let (got, truth) = (kernel.checked(a, b), truth(&f, a, b, landmarks));
        let right = match truth {
            None => got.status != Status::Ok && !got.value.is_finite(),
            Some((_, size)) if size > 1e290 => !got.value.is_nan(),
            Some((value, size)) => {
                let error = (got.value - value).abs();
                got.status == Status::Ok && error <= got.error && error <= CONTRACT * size + 1e-290
            }
        };
        assert!(right, "{text} at {values:?} on [{a:e}, {b:e}]: {got:?} for {truth:?}");
    }
}

#[test]
fn a_pair_turns_real_and_a_leading_coefficient_vanishes() {
    let f = "1/(p*x^2+q*x+r)";
    keeps_the_contract(f, &[1.0, 1.0, 1.0], &[-0.5]);
    keeps_the_contract(f, &[1.0, 2.0, 1.000_000_000_01], &[-1.0]);
    keeps_the_contract(f, &[1.0, 0.0, -2.0], &[SQRT_2, -SQRT_2]);
    keeps_the_contract(f, &[1e-18, 1.0, 1.0], &[-1.0, -1e18]);
    keeps_the_contract(f, &[0.0, 3.0, 1.0], &[-1.0 / 3.0]);
    keeps_the_contract(f, &[0.0, 0.0, 2.0], &[0.0]);
}

#[test]
fn roots_merge() {
    let f = "1/(1+5*x+p*x^2+10*x^3+5*x^4+x^5)";
    for p in [10.0, 10.000_000_000_001, 9.999, -50.0] {
        keeps_the_contract(f, &[p], &[0.0, 0.5]);
    }
    keeps_the_contract("1/(x^4+2*p*x^2+p^2)", &[3.0], &[0.0]);
    keeps_the_contract("(x^3-3*x^2+3*x-1+p)/(x^2+1)^3", &[1e-30], &[0.9997]);
}

#[test]
fn a_peak_is_narrower_than_the_doubles_around_it() {
    keeps_the_contract("1/((x-p)^2+q^2)", &[91.1876, 1.2476], &[91.1876]);
    keeps_the_contract("1/((x-p)^2+q^2)", &[3.0, 1e-150], &[3.0]);
    keeps_the_contract("1/((x-p)^2+q^2)", &[3.0, 0.0], &[3.0]);
    keeps_the_contract("r/(pi*q*(1+((x-0.1)/q)^2))+0*p", &[0.0, 1e-9, 2.0], &[0.1]);
    keeps_the_contract("p/(pi*q*(1+((x-0.1)/q)^2))", &[2.0, 1e-9], &[0.1]);
    keeps_the_contract("1/((x-p)^4+q^4)", &[3.0, 1e-30], &[3.0]);
    keeps_the_contract("1/((x^2-p^2)^2+p^2*q^2)", &[125.25, 1e-7], &[125.25]);
}

#[test]
fn factors_cancel() {
    keeps_the_contract("(x+p)/(x^2+q)", &[1.0, -1.0], &[-1.0, 1.0]);
    keeps_the_contract("(x^2-p)/(x^4-q)", &[2.0, 4.0], &[1.4]);
    keeps_the_contract("(p+q*x)^3/(2+6*x)^5", &[1.0, 3.0], &[-1.0 / 3.0]);
    keeps_the_contract("1/(x+p)-1/(x+q)", &[0.1, 0.100_000_000_000_000_02], &[0.5]);
}

#[test]
fn partial_fractions_cancel_or_degenerate() {
    let oscillator = "1/((p^2-x^2)^2+q^2*x^2)";
    for q in [1e-9, 2.0, 2.000_001, 1e4] {
        keeps_the_contract(oscillator, &[1.0, q], &[1.0]);
    }
    keeps_the_contract("(p+x/q)^2/(1+(x/q)^2)", &[2.5, 1e-21], &[-2.5e-21]);
    keeps_the_contract("1/((x+p)*(x+q)^2)", &[1.0, 1.0], &[-1.0]);
    keeps_the_contract("p/(x^2+1)-q/(x^2+r)", &[1.0, 1.0, 1.000_000_1], &[0.0]);
    keeps_the_contract("p*q/(x^2+r^2)", &[1e-200, 1e-200, 1e-120], &[0.0]);
}

#[test]
fn a_faint_pole_is_not_taken_for_a_factor_that_cancels() {
    keeps_the_contract("p/(x^2-q)+r/(x^2+1)", &[1e-60, 2.0, 1.0], &[SQRT_2]);
    keeps_the_contract("p/(x^3+q*x+1)+r*x^4", &[1.0, 1.0, 1e200], &[-0.68]);
    keeps_the_contract("1+p/(q*x-1)", &[1e-300, 3.0], &[1.0 / 3.0]);
}

#[test]
fn degrees_are_high() {
    keeps_the_contract("1/(x^21+p*x+q)", &[1.0, -2.0], &[1.0]);
    keeps_the_contract("x^19/(p+q*x^5)^2", &[-1.0, -2.875], &[0.0]);
    keeps_the_contract("(x-p)^40/(x^2+q)^21", &[1.0, 2.0], &[1.0]);
}

#[test]
fn a_function_of_parameters_is_the_double_from_libm() {
    let (typed, plain) = (evaluator("exp(-q)/(x-sqrt(p))^2", 2), evaluator("q/(x-p)^2", 2));
    let beside = SQRT_2.next_up();
    let expected = plain.bind(&[SQRT_2, (-3f64).exp()]).unwrap().value(beside, 2.0);
    assert_eq!(typed.bind(&[2.0, 3.0]).unwrap().value(beside, 2.0), expected);
}

#[test]
fn principal_values() {
    let cases: [(&str, &[f64], f64, f64); 10] = [
        ("1/(x^3+p*x+1)", &[-3.0], -INF, 4.0),
        ("1/(p*x+q)^3", &[-1e-9, 1.0], 0.0, INF),
        ("1/(x-p)^5", &[1e30], -INF, 3e30),
        ("1/(x^3*(x^2+p^2))", &[1e12], -3e11, INF),
        ("1/(x-p)^3+q/(x-p)^5", &[0.3, -1e-18], -1.0, 2.0),
        ("((x-p)^2+q)/(x-p)^7", &[7e5, 1e-9], 0.0, INF),
        ("1/(x-p)", &[0.1], 0.099_999_999_999_999_99, 7.0),
        ("(x+p)/(x^2+q)", &[1.0, -1.0], -3.0, 2.0),
        ("1/(x-p)^3+q/(x-p)", &[1.0, 2.0], 0.0, 3.0),
        ("1/(x*(x^2+2*p*x^3+p^2*x^4+1)^2)", &[1e-100], -1e-200, 1e200),
    ];
    for (text, values, a, b) in cases {
        let expected = reference(&fixed(text, values), a, b, true).unwrap().to_f64();
        let got = evaluator(text, values.len()).bind(values).unwrap().checked_pv(a, b);
        let error = (got.value - expected).abs();
        assert!(error <= got.error && error <= CONTRACT * expected.abs(), "{text}: {got:?}");
    }
}

#[test]
fn failures_have_a_status_and_a_certain_sign() {
    let outcome = |text: &str, values: &[f64], a: f64, b: f64| {
        let evaluator = builder(text, values.len()).domain("-9..inf").generate().unwrap();
        let got = evaluator.bind(values).unwrap().checked_pv(a, b);
        format!("{} {}", got.status.name(), got.value)
    };
    assert_eq!(outcome("q/(x^2-p)^2", &[2.0, -1.0], 0.0, 2.0), "no-principal-value -inf");
    assert_eq!(outcome("1/(x-p)", &[1.0], 2.0, 1.0), "no-principal-value -inf");
    assert_eq!(outcome("x/(x^2+p)", &[1.0], 0.0, INF), "no-principal-value inf");
    assert_eq!(outcome("(x+2)/(x-p)^3", &[1.0], 0.0, 2.0), "no-principal-value NaN");
    assert_eq!(outcome("1/(p*x+q)", &[0.0, 0.0], 0.0, 1.0), "bad-parameter NaN");
    assert_eq!(outcome("(p*x+q)/(p*x+q)", &[0.0, 0.0], 0.0, 1.0), "bad-parameter NaN");
    assert_eq!(outcome("1/(1+((x-p)/q)^2)", &[0.0, 0.0], 0.0, 1.0), "bad-parameter NaN");
    assert_eq!(outcome("sqrt(p)*x", &[-1.0], 0.0, 1.0), "bad-parameter NaN");
    assert_eq!(outcome("1/(x^2+p^2)", &[f64::NAN], 1.0, 1.0), "bad-parameter NaN");
    assert_eq!(outcome("1/(x^2+p^2)", &[1.0], f64::NAN, 1.0), "nan-input NaN");
    assert_eq!(outcome("1/(x^2+p^2)", &[1.0], -10.0, 1.0), "outside-domain NaN");
    assert_eq!(outcome("p/x", &[0.0], -1.0, INF), "ok 0");
    assert_eq!(outcome("p*x^9", &[1.0], 0.0, 1e100), "overflow inf");
}

#[test]
fn large_batches_keep_the_contract_on_every_path() {
    let cases: [(&str, &[f64], [f64; 2]); 7] = [
        ("1/(x^3+p*x+1)", &[1.0], [0.0, 10.0]),
        ("(x^2+q)/((x^2-p)*(x^2+1e-6))", &[2.0, 3.0], [-40.0, 40.0]),
        ("1/(x^2+p)^9", &[1e-3], [-1.0, 300.0]),
        ("1/((x-p)^2+q^2)", &[0.5, 0.25], [-2.0, 2.0]),
        ("1/(x^2+p*x+q)", &[1.0, 7.0], [-2.0, 2.0]),
        ("(x-p)^2/(x^2+q^2)", &[1.5, 0.5], [-4.0, 4.0]),
        ("1/(x^4+p)^2", &[2.0], [10.0, 900.0]),
    ];
    for (text, values, [lo, hi]) in cases {
        let (evaluator, mut draw) = (evaluator(text, values.len()), uniform(7));
        let kernel = evaluator.bind(values).unwrap();
        let pair = |i: usize| {
            let a = lo + (hi - lo) * draw();
            (a, [lo + (hi - lo) * draw(), a + 0.1 * draw(), a * (1.0 + 1e-11)][i % 3])
        };
        let odd =
            [(0.0, 1e-20), (-1e-20, 1e-30), (-1e-20, 1.0), (0.5, 0.5), (f64::NAN, 1.0), (1.0, INF)];
        let (a, b): (Vec<f64>, Vec<f64>) = (0..521).map(pair).chain(odd).unzip();
        let mut out = vec![0.0; a.len()];
        cpu::each_path(|_| {
            kernel.batch(&a, &b, &mut out);
            for ((&a, &b), &got) in a.iter().zip(&b).zip(&out) {
                let expected = kernel.value(a, b);
                let close = (got - expected).abs() <= 0.25 * CONTRACT * expected.abs();
                let both_nan = got.is_nan() && expected.is_nan();
                assert!(close || both_nan || got == expected, "{text} on [{a}, {b}]: {got}");
            }
        });
    }
}

#[test]
fn known_values() {
    let value = |text, values: &[f64], a, b| {
        evaluator(text, values.len()).bind(values).unwrap().value(a, b)
    };
    let cases = [
        (value("1/((x-1/x)^2+4*p^2)", &[1e-5], 0.0, INF), PI / 4e-5),
        (value("1/(x^2+p^2)", &[-2.0], INF, -INF), -PI / 2.0),
        (value("p/x", &[1.0], 2f64.powi(-1000), 2f64.powi(1000)), 2000.0 * LN_2),
        (value("p", &[3.0], 1.0, 3.0), 6.0),
        (value("1+0*p", &[3.0], 1.0, 3.0), 2.0),
    ];
    for (got, expected) in cases {
        assert!((got / expected - 1.0).abs() <= CONTRACT, "{got} for {expected}");
    }
}

#[test]
fn what_cannot_be_done_is_refused() {
    let nested = (0..45).fold("x".to_owned(), |inner, i| format!("x+{i}+p/({inner})"));
    for text in ["1/(x^129+p)", "(x+p)^99999999", "((x+p)^1000+1)^1000", "1/(x^2+p)^129", &nested] {
        assert_eq!(builder(text, 1).generate().unwrap_err().kind(), ErrorKind::Limit, "{text}");
    }
    for refused in [builder("p/(x-x)", 1), builder("x/(x+p)", 1).form(Form::Closed)] {
        assert_eq!(refused.generate().unwrap_err().kind(), ErrorKind::Input);
    }
}

fn check_twins(builder: Builder, values: &[f64], landmarks: &[f64]) {
    let odd = [f64::NAN, -INF, -0.0, 5e-324, f64::MAX, landmarks[0]];
    let pairs = odd.iter().flat_map(|&a| odd.iter().map(move |&b| (a, b)));
    let limits = intervals(landmarks, 18).into_iter().chain(pairs).unzip();
    twins::check_on(builder, "parametric", values, limits);
}

#[test]
fn twins_by_panels_and_by_expansions() {
    let f = builder("(x^2-q)*sqrt(r)/((x^3+p*x+1)*(x^4-q^2)*(x-1)^3)", 3);
    check_twins(f, &[-3.0, 2.0, 5.0], &[1.0, SQRT_2, 1.532_088_886_237_956]);
}

#[test]
fn twins_on_a_grid() {
    let f = builder("(x+q)/(x^3+p*x-7)", 2).domain("-200..200");
    check_twins(f, &[1.0, 0.5], &[0.0, 1.739_203_861_217_097]);
}

#[test]
fn twins_in_partial_fractions() {
    let f = builder("(x-q)^2*exp(-r)/((x^4+p*x^2+q)*(x-1)^2)", 3);
    check_twins(f, &[1.0, 2.0, 0.5], &[1.0, 2.0]);
}

#[test]
fn twins_for_a_line() {
    check_twins(builder("p*q/((x-0.1)^2+q^2/4)", 2).domain("-1e6..inf"), &[3.0, 0.5], &[0.1]);
}
