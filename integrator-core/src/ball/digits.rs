//! Decimal digits that a ball vouches for.

use std::fmt;

use rug::Float;

use super::Ball;

/// The bits that settle `digits` significant digits to well within a unit in the last place.
pub fn bits_for_digits(digits: usize) -> u32 {
    (digits as f64 * std::f64::consts::LOG2_10) as u32 + 12
}

/// A number rounded to some significant digits: `d.ddd * 10^exponent`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decimal {
    pub negative: bool,
    pub digits: String,
    pub exponent: i32,
}

impl Decimal {
    pub fn round(value: &Float, digits: usize) -> Decimal {
        match value.to_sign_string_exp(10, Some(digits)) {
            (negative, digits, Some(exponent)) => {
                Decimal { negative, digits, exponent: exponent - 1 }
            }
            _ => Decimal { negative: false, digits: "0".into(), exponent: 0 },
        }
    }

    /// The same number without zeros at the end.
    #[must_use]
    pub fn trimmed(mut self) -> Decimal {
        self.digits.truncate(self.digits.trim_end_matches('0').len().max(1));
        self
    }
}

/// The first `digits` digits of `value`, right to one unit in the last place, if it has them.
pub fn decimal(value: &Ball, digits: usize) -> Option<Decimal> {
    (value.accuracy() >= f64::from(bits_for_digits(digits)))
        .then(|| Decimal::round(value.mid(), digits))
}

impl fmt::Display for Decimal {
    /// Positional where that adds no digit but a few leading zeros, else scientific.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.negative { "-" } else { "" };
        if (-5..0).contains(&self.exponent) {
            let zeros = "0".repeat((-self.exponent - 1) as usize);
            return write!(f, "{sign}0.{zeros}{}", self.digits);
        }
        let plain = usize::try_from(self.exponent).ok().filter(|&e| e < self.digits.len());
        let (whole, fraction) = self.digits.split_at(plain.unwrap_or(0) + 1);
        let point = if fraction.is_empty() { "" } else { "." };
        write!(f, "{sign}{whole}{point}{fraction}")?;
        if plain.is_none() { write!(f, "e{}", self.exponent) } else { Ok(()) }
    }
}
