//! Formulas are judged by their text: it is read back by the parser and evaluated in balls.

mod errors;
mod exact;
mod expansion;
mod numeric;

use proptest::prelude::*;
use rug::Rational;

use super::*;
use crate::constant::enclose;
use crate::expr::Expr;
use crate::number::Ball;

const PREC: u32 = 1200;

fn formula(f: &str) -> FormulaBuilder {
    Formula::builder(&Integrand::parse(f).unwrap())
}

fn text(builder: FormulaBuilder) -> String {
    builder.build().unwrap().to_string()
}

/// A function of x, from its text.
struct Function(Integrand);

impl Function {
    fn new(text: &str) -> Function {
        Function(Integrand::parse(text).unwrap())
    }

    fn at(&self, x: &Rational) -> Ball {
        enclose(&self.0.expr().at(&Expr::number(x)), PREC).unwrap()
    }

    /// A central difference, with a step of 2^-300.
    fn slope(&self, x: &Rational) -> Ball {
        let step = Rational::from(1) >> 300u32;
        (&self.at(&(x.clone() + &step)) - &self.at(&(x - step))).mul_pow2(299)
    }
}

fn assert_slope_is(f: &str, formula: &str, x: f64, relative: f64) {
    let x = Rational::from_f64(x).unwrap();
    let error = (&Function::new(formula).slope(&x) / &Function::new(f).at(&x)).mid().clone() - 1u32;
    assert!(error.abs() < relative, "{f} gave {formula}");
}

/// A quotient whose denominator is a product of small factors, some of them repeated.
fn rational_function() -> impl Strategy<Value = String> {
    let polynomial = |degrees: std::ops::Range<usize>| {
        prop::collection::vec(-4..5, degrees).prop_map(|lower| {
            let terms: String =
                lower.iter().enumerate().map(|(k, c)| format!(" + ({c})*x^{k}")).collect();
            format!("(x^{}{terms})", lower.len())
        })
    };
    let power = (polynomial(1..4), 1..4).prop_map(|(base, n)| format!("/{base}^{n}"));
    (polynomial(0..6), prop::collection::vec(power, 1..4))
        .prop_map(|(top, below)| top + &below.concat())
}

/// The [n/n-1] Pade approximant of exp, of problem 3 in Corless et al.
pub(crate) fn pade(n: u32) -> String {
    let side = |degree: u32, x: &str| {
        let term = |k: u32| {
            let above = rug::Integer::from(degree).binomial(k);
            let below: rug::Integer = (2 * n - k..2 * n).map(rug::Integer::from).product();
            format!("{above}/{below}*({x})^{k}")
        };
        (0..=degree).map(term).collect::<Vec<_>>().join(" + ")
    };
    format!("({})/({})", side(n, "x"), side(n - 1, "-x"))
}
