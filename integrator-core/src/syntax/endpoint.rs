//! Constants and limits of integration, kept exactly as typed.

use std::cmp::Ordering;
use std::fmt;

use rug::Rational;

use crate::algebra::poly::{Field, Scalar};
use crate::expr::{Expr, Node};
use crate::syntax::grammar::within_limits;
use crate::syntax::{self, Scope};
use crate::{Error, ErrorKind, Result, constant};

/// An exact real number, such as `0.1`, `1/3` or `sqrt(2)*pi`.
#[derive(Clone, Debug, PartialEq)]
pub struct Constant(Expr);

impl Constant {
    /// Reads a constant expression.
    pub fn parse(text: &str) -> Result<Constant> {
        let expr = syntax::expression(text, &Scope::default())?;
        Constant::new(expr).map_err(|error| error.within(text))
    }

    /// The exact value of a double; an error unless it is finite.
    pub fn from_f64(value: f64) -> Result<Constant> {
        let exact = Rational::from_f64(value).map(|q| Constant(Expr::number(q)));
        exact.ok_or_else(|| Error::input(format!("{value} is not a finite number")))
    }

    /// The nearest double.
    pub fn to_f64(&self) -> f64 {
        self.scalar(0).map_or(f64::NAN, |value| value.to_f64())
    }
}

#[doc(hidden)]
impl Constant {
    /// Checks that `expr` is a real number.
    pub fn new(expr: Expr) -> Result<Constant> {
        match constant::check(&expr) {
            Ok(()) => Ok(Constant(expr.detached())),
            Err(e) if e.kind() == ErrorKind::NotReal => {
                Err(Error::input(e.message()).at(e.span().unwrap_or_default()))
            }
            Err(e) => Err(e),
        }
    }

    /// For an `expr` that is known to be a real number.
    pub(crate) fn unchecked(expr: Expr) -> Constant {
        Constant(expr)
    }

    /// Reads a constant that may use the `known` ones, all of which are among `names`. `None` if it
    /// uses another of those. A built-in name is shadowed only if the text has no meaning as it stands.
    pub fn parse_among(
        text: &str,
        names: &[&str],
        known: &[(&str, Constant)],
    ) -> Result<Option<Constant>> {
        let read =
            |params: &[&str]| syntax::expression(text, &Scope { params, ..Scope::default() });
        let is_novel = |name: &&str| !syntax::builtins::is_reserved(name);
        let expr = match read(&names.iter().copied().filter(is_novel).collect::<Vec<_>>()) {
            Ok(expr) if !expr.has_params() => expr,
            _ => read(names)?,
        };
        let value = |e: &Expr| {
            let is_it = |name: &str| matches!(e.node(), Node::Param(p) if p == name);
            known.iter().find(|(name, _)| is_it(name)).map(|(_, value)| value.0.clone())
        };
        let expr = constant::decided(&expr.replace(&value));
        if expr.has_params() {
            return Ok(None);
        }
        within_limits(expr).and_then(Constant::new).map(Some).map_err(|error| error.within(text))
    }

    pub fn expr(&self) -> &Expr {
        &self.0
    }

    /// The value, exact or at `extra` bits beyond those that decide whether it is zero.
    pub fn scalar(&self, extra: u32) -> Result<Scalar> {
        constant::scalar(&self.0, constant::deciding_precision(&self.0) + extra)
    }
}

impl<T: Into<Rational>> From<T> for Constant {
    fn from(value: T) -> Constant {
        Constant(Expr::number(value))
    }
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A limit of integration, or an end of a domain.
#[derive(Clone, Debug, PartialEq)]
pub enum Limit {
    /// Minus infinity.
    NegInf,
    /// A real number.
    Finite(Constant),
    /// Plus infinity.
    PosInf,
}

impl Limit {
    /// Reads a constant expression, `inf` or `-inf`.
    pub fn parse(text: &str) -> Result<Limit> {
        match syntax::infinity(text) {
            Some(true) => Ok(Limit::PosInf),
            Some(false) => Ok(Limit::NegInf),
            None => Constant::parse(text).map(Limit::Finite),
        }
    }

    /// The same, where the text may use these parameters.
    #[doc(hidden)]
    pub fn parse_with(text: &str, values: &[(&str, Constant)]) -> Result<Limit> {
        let names: Vec<&str> = values.iter().map(|(name, _)| *name).collect();
        match syntax::infinity(text) {
            None => Constant::parse_among(text, &names, values)?.map(|c| Ok(Limit::Finite(c))),
            Some(_) => None,
        }
        .unwrap_or_else(|| Limit::parse(text))
    }

    /// Reads two limits around `..` or `..=`. A missing one is infinite.
    #[doc(hidden)]
    pub fn parse_range(text: &str) -> Result<[Limit; 2]> {
        let Some((from, to)) = text.split_once("..").filter(|_| !text.contains("...")) else {
            return Err(Error::input(format!("`{}` is not a range", text.escape_debug()))
                .with_help("write A..B, as in 0..inf or -pi..0.5"));
        };
        let end = |text: &str, missing: Limit| match text.trim() {
            "" => Ok(missing),
            text => Limit::parse(text),
        };
        Ok([end(from, Limit::NegInf)?, end(to.strip_prefix('=').unwrap_or(to), Limit::PosInf)?])
    }

    /// The exact value of a double; an error for NaN.
    pub fn from_f64(value: f64) -> Result<Limit> {
        match value {
            f64::INFINITY => Ok(Limit::PosInf),
            f64::NEG_INFINITY => Ok(Limit::NegInf),
            _ => Constant::from_f64(value).map(Limit::Finite),
        }
    }

    /// The nearest double.
    pub fn to_f64(&self) -> f64 {
        match self {
            Limit::NegInf => f64::NEG_INFINITY,
            Limit::Finite(value) => value.to_f64(),
            Limit::PosInf => f64::INFINITY,
        }
    }

    /// The order of two limits; those that agree to several hundred digits are equal.
    #[doc(hidden)]
    pub fn compare(&self, other: &Limit) -> Result<Ordering> {
        let rank = |limit: &Limit| match limit {
            Limit::NegInf => -1,
            Limit::Finite(_) => 0,
            Limit::PosInf => 1,
        };
        let (Limit::Finite(a), Limit::Finite(b)) = (self, other) else {
            return Ok(rank(self).cmp(&rank(other)));
        };
        let prec = constant::deciding_precision(&(a.0.clone() - b.0.clone()));
        let difference = constant::scalar(&a.0, prec)?.sub(&constant::scalar(&b.0, prec)?);
        difference.sign().ok_or_else(|| Error::accuracy(format!("cannot tell {a} from {b}")))
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Limit::NegInf => f.write_str("-inf"),
            Limit::Finite(value) => value.fmt(f),
            Limit::PosInf => f.write_str("inf"),
        }
    }
}
