//! One step of the reduction formula for N q^e, where N and q are polynomials in x and the
//! exponent e is symbolic. With N = r q' + s q, integration by parts gives
//!
//! ```text
//! integral of N q^e = r q^(e+1) / (e+1) + integral of (s - r' / (e+1)) q^(e+1).
//! ```
//!
//! For e = -n that lowers n. For a linear q it lowers the degree of N, so it is repeated until
//! nothing is left; and for a quadratic to a power +n it is read backwards, so that n falls too.

use super::logic::Condition;
use super::read::Reader;
use super::writer::Writer;
use crate::algebra::multivariate::{Fraction, MultiPoly, X};
use crate::expr::{Expr, Node, Op};
use crate::print::Term;
use crate::{Error, Integrand, Result};

/// `factor * base^exponent`.
pub(super) struct Power {
    factor: Fraction,
    base: Fraction,
    exponent: Fraction,
}

/// Reads an integrand that is not rational as a polynomial times a symbolic power.
pub(super) fn step(integrand: &Integrand, reader: &mut Reader<'_>) -> Result<Power> {
    let part = integrand.first_irrational_part().unwrap_or(integrand.expr());
    let refuse = |reason: &str| {
        Error::input(format!("there is no formula for this integrand: {reason}"))
            .with_help(
                "`fpint eval --param` gives its integral, and `fpint build --params` a function",
            )
            .at(part.span())
    };
    let (base, exponent) = match part.node() {
        Node::Binary(Op::Pow, u, v) if v.has_params() && !v.has_var() => (u, v),
        _ => return Err(refuse("it is not a rational function")),
    };
    // The power stands in as a symbol, in which the whole must be a monomial.
    const STAND_IN: &str = "(power)";
    let var = reader.logic.symbols.auxiliary(Term::symbol(STAND_IN));
    let stand_in = |e: &Expr| (e == part).then(|| Expr::new(Node::Param(STAND_IN.into())));
    let whole = integrand.expr().replace(&stand_in);
    if whole.first_irrational_part().or(base.first_irrational_part()).is_some() {
        return Err(refuse("only one power of a polynomial may have a symbolic exponent"));
    }
    let f = reader.read(&whole)?.factored()?;
    let count = f.degree(var);
    let mut factor = f.times(&Fraction::var(var).pow(-count)?)?;
    let about_power = |part: &&Condition| {
        part.factors().into_iter().any(|factor| reader.logic.unknowns(factor).contains(&var))
    };
    let others = reader.defined.conjuncts().iter().filter(|part| !about_power(part));
    reader.defined = Condition::all(others.cloned());
    let base = reader.read(base)?.factored()?;
    let mut exponent = reader.read(exponent)?.scaled(count);
    let has_pole = |f: &Fraction| f.denominators().any(|factor| factor.has(X));
    let order = |f: &Fraction| f.powers().filter(|p| p.0.has(X)).map(|p| -p.1).max().unwrap_or(0);
    if has_pole(&factor) && !has_pole(&base) {
        let order = order(&factor);
        factor = factor.times(&base.pow(order)?)?;
        exponent = exponent.minus(&Fraction::number(order))?;
    }
    if factor.has(var) || has_pole(&factor) || has_pole(&base) || !base.has(X) || count == 0 {
        return Err(refuse("a symbolic power must be that of a polynomial, times a polynomial"));
    }
    if base.powers().any(|(factor, exponent)| factor.has(X) && exponent > 1) {
        return Err(refuse("the base of the symbolic power has a repeated factor"));
    }
    Ok(Power { factor, base, exponent })
}

impl Power {
    /// The factor of the term that is integrated out, and the integrand that is left. Both go
    /// with the next power up.
    fn raise(&self, q: &MultiPoly) -> Result<(Fraction, Power)> {
        let slope = self.base.derivative(X)?;
        let inverse = slope.inverse_modulo(q, X)?.ok_or_else(super::hermite::hidden_relation)?;
        let r = match q.degree(X) {
            1 => self.factor.times(&inverse)?,
            _ => self.factor.times(&inverse)?.modulo(q, X)?,
        };
        let s = self.factor.minus(&r.times(&slope)?)?.over(&self.base)?;
        let exponent = self.exponent.plus(&Fraction::number(1))?;
        let outside = r.over(&exponent)?;
        let factor = s.minus(&outside.derivative(X)?)?;
        Ok((outside, Power { factor, base: self.base.clone(), exponent }))
    }

    fn term(&self, factor: &Fraction, writer: &mut Writer<'_>) -> Result<Term> {
        let base = writer.speller.poly(&self.base.numerator()?)?
            / writer.speller.poly(&self.base.denominator()?)?;
        let falls = self.falls()?;
        let exponent = writer.fraction(&self.exponent.scaled(if falls { -1 } else { 1 }))?;
        let exponent =
            if falls { Term::Product(vec![Term::number(-1), exponent]) } else { exponent };
        Ok(writer.fraction(factor)? * Term::Power(Box::new(base), Box::new(exponent)))
    }

    /// Whether the exponent reads as the negative of something.
    fn falls(&self) -> Result<bool> {
        Ok(self.exponent.numerator()?.normalized().0 < 0)
    }

    fn integral(&self, writer: &mut Writer<'_>) -> Result<Term> {
        if self.factor.is_zero() {
            return Ok(Term::number(0));
        }
        let (outside, inside) = self.factor.split_content(X)?;
        let var = writer.speller.variable.to_string();
        Ok(writer.fraction(&outside)? * Term::integral(&var, self.term(&inside, writer)?))
    }

    pub fn write(&self, writer: &mut Writer<'_>) -> Result<Term> {
        let q = self.base.as_polynomial(X)?.0;
        if q.degree(X) == 2 && !self.factor.has(X) && !self.falls()? {
            let exponent = self.exponent.minus(&Fraction::number(1))?;
            let lower = Power { factor: Fraction::number(1), base: self.base.clone(), exponent };
            let (outside, left) = lower.raise(&q)?;
            let factor = self.factor.over(&left.factor)?;
            let first = self.term(&-&outside.times(&factor)?, writer)?;
            return Ok(first + Power { factor, ..lower }.integral(writer)?);
        }
        let (mut terms, mut step) = (Vec::new(), self.raise(&q)?);
        loop {
            let (outside, left) = step;
            terms.push(left.term(&outside, writer)?);
            if q.degree(X) > 1 || left.factor.is_zero() {
                return Ok(Term::sum(terms) + left.integral(writer)?);
            }
            step = left.raise(&q)?;
        }
    }
}
