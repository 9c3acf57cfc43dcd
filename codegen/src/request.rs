//! What the user asked for: the integrand, the domain and the form.

use std::fmt;
use std::str::FromStr;

use fpint_core::{Error, Integrand, Limit, Result};

/// What tables, and rational integrands with run-time parameters, keep to; in eps.
const TABLE_EPS: f64 = 4.0;
const RATIONAL_EPS: f64 = 256.0;

/// The least tolerance of quadrature.
const LEAST_TOLERANCE: f64 = 1e-14;

/// What the user asked for, parsed.
pub(crate) struct Request {
    pub integrand: Integrand,
    pub domain: Option<Domain>,
    pub form: Form,
    /// Relative to the integral of |f|.
    pub tolerance: Option<f64>,
    pub gradient: bool,
}

impl Request {
    /// The tolerance for an integrand that has run-time parameters and is not rational.
    pub fn quadrature_tolerance(&self) -> f64 {
        self.tolerance.unwrap_or(fpint_runtime::quadrature::TOLERANCE)
    }

    /// The error that the evaluator will not pass, over the integral of |f|; an error if more was
    /// asked for. `is_rational` says whether the parameters get a rational form.
    pub fn promise(&self, is_rational: bool) -> Result<Option<f64>> {
        let asked = self.tolerance.map(check_tolerance).transpose()?;
        let fixed = |eps: f64, kind| {
            (eps * f64::EPSILON, format!("{eps} eps ({:.1e})", eps * f64::EPSILON), kind)
        };
        let (least, spelt, kind) = match (self.form, asked) {
            (Form::Closed, None) => return Ok(None),
            (Form::Closed, Some(_)) => {
                return Err(Error::input("the closed form cannot promise a tolerance")
                    .with_help("leave out the tolerance, or leave the form to `auto`"));
            }
            _ if self.integrand.params().is_empty() => fixed(TABLE_EPS, "a table"),
            _ if is_rational => fixed(RATIONAL_EPS, "a rational integrand with parameters"),
            _ if self.quadrature_tolerance() >= LEAST_TOLERANCE => {
                return Ok(Some(self.quadrature_tolerance()));
            }
            _ => (LEAST_TOLERANCE, format!("{LEAST_TOLERANCE:e}"), "an integrand with parameters"),
        };
        match asked {
            Some(asked) if asked < least => Err(Error::input(format!(
                "the tolerance {asked:e} is too tight: the least for {kind} is {spelt}"
            ))
            .with_help("for more digits of one integral, use `fpint eval`")),
            _ => Ok(Some(least)),
        }
    }

    /// The domain, or else the whole line.
    pub fn domain(&self) -> &Domain {
        self.domain.as_ref().unwrap_or(&Domain::WHOLE_LINE)
    }
}

pub(crate) fn check_tolerance(tolerance: f64) -> Result<f64> {
    if tolerance > 0.0 && tolerance < 1.0 {
        return Ok(tolerance);
    }
    Err(Error::input(format!("the tolerance must be between 0 and 1, and is {tolerance:?}"))
        .with_help("it is the error allowed, over the integral of |f|, as in 1e-9"))
}

/// How an evaluator holds its antiderivative.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// The best form for the integrand.
    #[default]
    Auto,
    /// Piece by piece: accurate to 4 eps, at a cost independent of the degree.
    Table,
    /// As roots and residues: a few hundred bytes, for rational integrands only. Its terms can
    /// cancel, so it promises only the error bound of the checked call.
    Closed,
}

impl FromStr for Form {
    type Err = Error;

    fn from_str(text: &str) -> Result<Form> {
        let known = [Form::Auto, Form::Table, Form::Closed];
        known.into_iter().find(|form| form.to_string() == text).ok_or_else(|| {
            Error::input(format!("there is no form `{}`", text.escape_debug()))
                .with_help("the forms are `auto`, `table` and `closed`")
        })
    }
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Form::Auto => "auto",
            Form::Table => "table",
            Form::Closed => "closed",
        })
    }
}

/// The range to which the limits are confined, written `A..B`. Its ends are exact: `low < high`.
#[derive(Clone, Debug)]
pub(crate) struct Domain {
    pub low: Limit,
    pub high: Limit,
}

impl Domain {
    pub const WHOLE_LINE: Domain = Domain { low: Limit::NegInf, high: Limit::PosInf };

    pub fn parse(text: &str) -> Result<Domain> {
        let [low, high] = Limit::parse_range(text)?;
        if low.to_f64() < high.to_f64() {
            return Ok(Domain { low, high });
        }
        let text = text.escape_debug();
        Err(Error::input(format!("the domain `{text}` holds no interval of doubles"))
            .with_help("put the lower end first"))
    }

    /// The double nearest each end, which counts as inside.
    pub fn doubles(&self) -> [f64; 2] {
        [self.low.to_f64(), self.high.to_f64()]
    }
}

#[cfg(test)]
mod tests {
    use super::Domain;

    #[test]
    fn ends_are_constants_or_missing() {
        let doubles = |text| Domain::parse(text).unwrap().doubles();
        assert_eq!(doubles("-pi/2..1/3"), [-std::f64::consts::FRAC_PI_2, 1.0 / 3.0]);
        assert_eq!(doubles("0.5 ..= 1e3"), [0.5, 1000.0]);
        assert_eq!(doubles("0.."), [0.0, f64::INFINITY]);
        for text in ["", "0", "0,1", "1...5", "1..1", "inf..0", "0..x", "0..1..2"] {
            assert!(Domain::parse(text).is_err(), "{text}");
        }
    }
}
