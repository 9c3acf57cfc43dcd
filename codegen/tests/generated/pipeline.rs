//! Seeded properties of the whole pipeline, from text to values.
//!
//! A random function G is differentiated here, as text. Whatever fpint makes of that text must
//! agree with differences of G, which MPFR computes with none of fpint's code.

use std::rc::Rc;

use fpint_codegen::{Builder, Form, Status};
use fpint_core::formula::Formula;
use fpint_core::{Error, Integral, Integrand, Limit};
use rug::Float;

use crate::uniform;

const BITS: u32 = 400;
/// The value of the parameter `p`.
const P: f64 = 1.375;

type Draw<'a> = &'a mut dyn FnMut() -> f64;

/// A function that is smooth on the whole line.
#[derive(Clone)]
struct Function {
    text: String,
    slope: String,
    value: Rc<dyn Fn(&Float) -> Float>,
}

fn function(text: String, slope: String, value: impl Fn(&Float) -> Float + 'static) -> Function {
    Function { text: format!("({text})"), slope: format!("({slope})"), value: Rc::new(value) }
}

fn below(draw: Draw, count: usize) -> usize {
    (draw() * count as f64) as usize
}

/// `shift` is added to the variable, and has the value [`P`].
fn random(draw: Draw, depth: u32, rational: bool, shift: &str) -> Function {
    let (m, n) = (1 + below(draw, 29) as i32, below(draw, 41) as i32 - 20);
    let tenths = |k: i32| Float::with_val(BITS, k) / 10;
    let (c, d) = (f64::from(m) / 10.0, f64::from(n) / 10.0);
    if depth == 0 {
        let value = move |x: &Float| tenths(m) * x + tenths(n) + P;
        return function(format!("{c}x + {d} + {shift}"), format!("{c}"), value);
    }
    let Function { text: u, slope: du, value: f } = random(draw, depth - 1, rational, shift);
    let lesser = below(draw, depth as usize) as u32;
    let Function { text: v, slope: dv, value: g } = random(draw, lesser, rational, shift);
    let (w, dw, inner) = (format!("({c} + {u}^2)"), format!("2*{u}*{du}"), f.clone());
    let h = move |x: &Float| -> Float { inner(x).square() + tenths(m) };
    match below(draw, if rational { 4 } else { 10 }) {
        0 => function(format!("{u}*{v}"), format!("{du}*{v} + {u}*{dv}"), move |x| f(x) * g(x)),
        1 | 2 => {
            let slope = format!("{dv}/{w} - {v}*{dw}/{w}**2");
            function(format!("{v}/{w}"), slope, move |x| g(x) / h(x))
        }
        3 => function(format!("{u} - 1/{w}"), format!("{du} + {dw}*{w}^-2"), move |x| {
            f(x) - h(x).recip()
        }),
        4 => function(format!("log{w}"), format!("{dw}/{w}"), move |x| h(x).ln()),
        5 => function(format!("atan{u}"), format!("{du}/(1 + {u}²)"), move |x| f(x).atan()),
        6 => function(format!("sqrt{w}"), format!("{u}*{du}/sqrt{w}"), move |x| h(x).sqrt()),
        7 => function(format!("sin{u}"), format!("{du}*cos{u}"), move |x| f(x).sin()),
        8 => function(format!("exp(1/{w})"), format!("-{dw}/{w}^2*e^(1/{w})"), move |x| {
            h(x).recip().exp()
        }),
        _ => {
            let slope = format!("{du}/cosh{u}^2 + {dv}");
            function(format!("tanh{u} + {v}"), slope, move |x| f(x).tanh() + g(x))
        }
    }
}

/// The integral from `a` to `b`, and a lower bound on that of the absolute value.
fn reference(g: &Function, a: f64, b: f64) -> (Float, Float) {
    let at = |k: u32| (g.value)(&((Float::with_val(BITS, b) - a) * k / 32 + a));
    let values: Vec<Float> = (0..=32).map(at).collect();
    let parts = values.windows(2).map(|pair| (pair[1].clone() - &pair[0]).abs());
    (values[32].clone() - &values[0], parts.fold(Float::new(64), |sum, part| sum + part))
}

/// Intervals in [-2, 2], of any width.
fn intervals(draw: Draw) -> Vec<(f64, f64)> {
    let interval = |k: i32| {
        let (a, b) = (4.0 * draw() - 2.0, 4.0 * draw() - 2.0);
        (a, a + (b - a) * 0.01f64.powi(k / 2))
    };
    (0..12).map(interval).collect()
}

/// The error of `builder`'s evaluator is within its own bound, and within `eps` if that is given.
#[track_caller]
fn check(builder: Builder, params: &[f64], eps: Option<f64>, g: &Function, draw: Draw) {
    let evaluator = builder.generate().unwrap_or_else(|error| panic!("{}: {error}", g.slope));
    let kernel = evaluator.bind(params).unwrap();
    for (a, b) in intervals(draw) {
        let ((truth, size), got) = (reference(g, a, b), kernel.checked(a, b));
        let (error, place) = ((truth - got.value).abs(), format!("{} on [{a}, {b}]", g.slope));
        assert!(got.status == Status::Ok && error <= got.error, "{place}: {got:?}");
        assert!(eps.is_none_or(|eps| error <= size * (eps * f64::EPSILON)), "{place}: {error:.3}");
        assert_eq!(kernel.value(b, a), -kernel.value(a, b), "{place}");
    }
}

#[track_caller]
fn check_digits(g: &Function, draw: Draw) {
    let ((a, b), f) = (intervals(draw)[0], Integrand::parse(&g.slope).unwrap());
    let [from, to] = [a, b].map(|x| Limit::from_f64(x).unwrap());
    let printed = Integral::new(&f, from, to).digits(30).evaluate().unwrap().to_string();
    let ratio = Float::with_val(BITS, Float::parse(&printed).unwrap()) / reference(g, a, b).0;
    assert!((ratio - 1u32).abs() <= 1e-29, "{} on [{a}, {b}]: {printed}", g.slope);
}

#[test]
fn rational_integrands_keep_the_contract() {
    let draw = &mut uniform(1);
    for round in 0..16 {
        let g = random(draw, 1 + round % 2, true, "11/8");
        check_digits(&g, draw);
        check(Builder::new(&g.slope), &[], Some(4.0), &g, draw);
        check(Builder::new(&g.slope).form(Form::Closed), &[], None, &g, draw);
    }
}

#[test]
fn integrands_with_a_parameter_keep_the_contract() {
    let draw = &mut uniform(2);
    for _ in 0..16 {
        let g = random(draw, 1, true, "p");
        check(Builder::new(&g.slope).params(["p"]), &[P], Some(256.0), &g, draw);
    }
}

#[test]
fn general_integrands_keep_the_contract() {
    let draw = &mut uniform(3);
    for round in 0..16 {
        let g = random(draw, 1 + round % 2, false, "11/8");
        check_digits(&g, draw);
        check(Builder::new(&g.slope).domain("-2..2"), &[], Some(4.0), &g, draw);
    }
}

#[test]
fn junk_gets_an_answer_or_a_refusal() {
    const OPERANDS: [&str; 12] =
        ["x", "x", "x", "0", "1", "2", "0.5", "pi", "1e400", "1e-400", "inf", "p"];
    const OPERATORS: [&str; 9] = ["+", "-", "*", "/", "^", "^-", "", ",", "²"];
    const BRACKETS: [&str; 9] = ["", "sqrt", "log", "abs", "floor", "sign", "tan", "asin", "max"];
    fn junk(draw: Draw, depth: u32) -> String {
        match below(draw, 3 * depth as usize) {
            0 => OPERANDS[below(draw, OPERANDS.len())].into(),
            1 => format!("{}({})", BRACKETS[below(draw, BRACKETS.len())], junk(draw, depth - 1)),
            _ => {
                let operator = OPERATORS[below(draw, OPERATORS.len())];
                format!("{}{operator}{}", junk(draw, depth - 1), junk(draw, depth - 1))
            }
        }
    }
    let (draw, mut answers, mut refusals) = (&mut uniform(4), 0, 0);
    for _ in 0..200 {
        let text = junk(draw, 2);
        let mut outcomes = vec![Builder::new(&text).domain("0.5..2").generate().map(drop)];
        if let Ok(f) = Integrand::parse(&text) {
            let [a, b] = [-1.0, 2.0].map(|x| Limit::from_f64(x).unwrap());
            outcomes.push(Integral::new(&f, a, b).digits(8).evaluate().map(drop));
            outcomes.push(Formula::builder(&f).build().map(drop));
        }
        let errors: Vec<&Error> = outcomes.iter().filter_map(|done| done.as_ref().err()).collect();
        for error in &errors {
            assert!((2..=4).contains(&error.exit_code()) && !error.message().is_empty(), "{text}");
        }
        (answers, refusals) = (answers + outcomes.len() - errors.len(), refusals + errors.len());
    }
    assert!(answers > 100 && refusals > 100, "{answers} answers, {refusals} refusals");
}
