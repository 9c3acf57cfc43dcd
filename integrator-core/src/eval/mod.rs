//! One definite integral, to any number of digits.

mod far;
mod general;
mod rational;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;
use std::fmt;

use crate::number::{Ball, Decimal, Mag, bits_for_digits, decimal};
use crate::{Error, Integrand, Limit, Result, limits};

/// Whether `value` may be printed as zero: it is below 1e-300 of `weight`, a proved lower bound on
/// the integral of |f|.
fn is_zero_beside(value: &Ball, weight: Mag) -> bool {
    value.mag() <= weight.mul_pow2(-997)
}

/// A definite integral, and how to evaluate it.
///
/// ```
/// use fpint_core::{Integral, Integrand, Limit};
/// let f = Integrand::parse("4/(1 + x^2)")?;
/// let pi = Integral::new(&f, Limit::parse("0")?, Limit::parse("1")?).digits(21).evaluate()?;
/// assert_eq!(pi.to_string(), "3.14159265358979323846");
/// # Ok::<(), fpint_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Integral<'a> {
    integrand: &'a Integrand,
    a: Limit,
    b: Limit,
    digits: usize,
    principal_value: bool,
}

/// What a method of integration is asked for: `low < high`, and `bits` right bits.
#[derive(Clone, Copy, Debug)]
struct Request<'a> {
    pub integrand: &'a Integrand,
    pub low: &'a Limit,
    pub high: &'a Limit,
    pub bits: u32,
    pub principal_value: bool,
}

impl<'a> Integral<'a> {
    /// The integral of `integrand` from `a` to `b`, to 17 digits.
    pub fn new(integrand: &'a Integrand, a: Limit, b: Limit) -> Integral<'a> {
        Integral { integrand, a, b, digits: 17, principal_value: false }
    }

    /// Sets the number of significant digits.
    #[must_use]
    pub fn digits(mut self, digits: usize) -> Self {
        self.digits = digits;
        self
    }

    /// Takes Cauchy's principal value at poles inside the range.
    #[must_use]
    pub fn principal_value(mut self, wanted: bool) -> Self {
        self.principal_value = wanted;
        self
    }

    /// The value, with every digit right to one unit in the last place.
    pub fn evaluate(&self) -> Result<Value> {
        self.evaluate_traced(None)
    }

    /// The value; `trace` is told, a line at a time, what was done on each piece of the range.
    #[doc(hidden)]
    pub fn evaluate_traced(&self, trace: Option<&mut dyn FnMut(&str)>) -> Result<Value> {
        limits::check_digits(self.digits)?;
        self.integrand.require_values()?;
        let order = self.a.compare(&self.b)?;
        let (low, high) = if order.is_le() { (&self.a, &self.b) } else { (&self.b, &self.a) };
        let (integrand, principal_value) = (self.integrand, self.principal_value);
        let request =
            Request { integrand, low, high, bits: bits_for_digits(self.digits), principal_value };
        let ball = match (order, integrand.is_rational()) {
            (Ordering::Equal, true) => {
                crate::rational::RationalFn::new(integrand, 64).map(|_| Ball::zero(64))?
            }
            (Ordering::Equal, false) => Ball::zero(64),
            (_, true) => match rational::integrate(&request) {
                Err(error) if rational::is_too_long(integrand, &error) => {
                    general::integrate(&request, trace)?
                }
                value => {
                    if let Some(trace) = trace {
                        trace(&format!("[{low}, {high}]: rational, by its antiderivative"));
                    }
                    value?
                }
            },
            (_, false) => general::integrate(&request, trace)?,
        };
        let ball = if order.is_gt() { -&ball } else { ball };
        match decimal(&ball, self.digits) {
            None if !(ball.is_finite() && ball.contains_zero()) => {
                Err(Error::accuracy(format!("could not reach {} digits", self.digits)))
            }
            digits => Ok(Value { ball, digits }),
        }
    }
}

/// The value of an [`Integral`]. It prints as its digits.
#[derive(Clone, Debug)]
pub struct Value {
    ball: Ball,
    digits: Option<Decimal>,
}

impl Value {
    /// The value with a bound on its error.
    pub fn ball(&self) -> &Ball {
        &self.ball
    }

    /// The value as a double.
    pub fn to_f64(&self) -> f64 {
        if self.digits.is_some() { self.ball.to_f64() } else { 0.0 }
    }

    /// For a value that prints as 0 because it cannot be told from zero, a bound on its size.
    pub fn zero_bound(&self) -> Option<String> {
        let exponent = (self.ball.mag().log2() * std::f64::consts::LOG10_2).floor() + 1.0;
        self.digits.is_none().then(|| format!("1e{exponent}"))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.digits {
            Some(digits) => digits.fmt(f),
            None => f.write_str("0"),
        }
    }
}
