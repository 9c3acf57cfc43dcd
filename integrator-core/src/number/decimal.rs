//! A number rounded to a count of significant decimal digits, and its text.

use std::fmt;

use rug::ops::Pow;
use rug::{Float, Integer, Rational};

/// The value `d.ddd * 10^exponent`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decimal {
    negative: bool,
    /// Those that are shown.
    pub digits: String,
    pub exponent: i32,
    /// How many it was rounded to.
    significant: usize,
}

/// Exactly `10^exponent`.
pub(crate) fn power_of_ten(exponent: i32) -> Rational {
    Rational::from(10).pow(exponent)
}

/// The `e` with `10^e <= |value| < 10^(e + 1)`, for a value that is not zero.
pub(crate) fn decade(value: &Rational) -> i32 {
    let bits =
        f64::from(value.numer().significant_bits()) - f64::from(value.denom().significant_bits());
    let mut decade = ((bits - 1.0) * std::f64::consts::LOG10_2).floor() as i32 - 1;
    while value.cmp_abs(&power_of_ten(decade + 1)).is_ge() {
        decade += 1;
    }
    decade
}

impl Decimal {
    /// The nearest number with `significant` digits, all of them shown.
    pub fn round(value: &Float, significant: usize) -> Decimal {
        match value.to_sign_string_exp(10, Some(significant)) {
            (negative, digits, Some(exponent)) => {
                Decimal { negative, digits, exponent: exponent - 1, significant }
            }
            _ => Decimal::zero(significant),
        }
    }

    /// The nearest number with `significant` digits, [trimmed](Self::trimmed).
    pub fn of_fraction(value: &Rational, significant: usize) -> Decimal {
        if value.is_zero() {
            return Decimal::zero(significant);
        }
        let unit = decade(value) + 1 - significant as i32;
        let digits = (value * power_of_ten(-unit)).round().numer().as_abs().to_string();
        let exponent = unit + digits.len() as i32 - 1;
        Decimal { negative: *value < 0, digits, exponent, significant }.trimmed()
    }

    fn zero(significant: usize) -> Decimal {
        Decimal { negative: false, digits: "0".into(), exponent: 0, significant }
    }

    /// The same number without zeros at the end.
    #[must_use]
    pub fn trimmed(mut self) -> Decimal {
        self.digits.truncate(self.digits.trim_end_matches('0').len().max(1));
        self
    }

    /// The fraction that the text denotes, so that what is analysed is what is printed.
    pub fn value(&self) -> Rational {
        let size: Integer = self.digits.parse().unwrap_or_default();
        let unit = power_of_ten(self.exponent + 1 - self.digits.len() as i32);
        unit * if self.negative { -size } else { size }
    }

    /// The significant digits it was rounded to.
    pub fn significant(&self) -> usize {
        self.significant
    }

    /// The text before any exponent, and the power of ten if there is one. It is positional unless
    /// that needs many zeros, or zeros that would pass for significant.
    pub fn parts(&self) -> (String, Option<i32>) {
        let (sign, digits) = (if self.negative { "-" } else { "" }, &self.digits);
        let pointed = |at: usize| match digits.split_at(at) {
            (before, "") => format!("{sign}{before}"),
            (before, after) => format!("{sign}{before}.{after}"),
        };
        let zeros = |count: i32| "0".repeat(count as usize);
        let whole = self.exponent + 1;
        let padding = whole - digits.len() as i32;
        if whole < -4 || whole > self.significant as i32 || padding > 15 {
            (pointed(1), Some(self.exponent))
        } else if whole <= 0 {
            (format!("{sign}0.{}{digits}", zeros(-whole)), None)
        } else if padding > 0 {
            (format!("{sign}{digits}{}", zeros(padding)), None)
        } else {
            (pointed(whole as usize), None)
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.parts() {
            (text, None) => f.write_str(&text),
            (text, Some(exponent)) => write!(f, "{text}e{exponent}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounds_to_nearest_and_shows_only_significant_digits() {
        for (value, digits, text) in [
            ("2/3", 4, "0.6667"),
            ("-1/8", 9, "-0.125"),
            ("99999/100", 3, "1e3"),
            ("99999/100", 4, "1000"),
            ("123456789", 6, "1.23457e8"),
            ("1/30000", 2, "0.000033"),
            ("-1/300000", 2, "-3.3e-6"),
            ("0", 5, "0"),
        ] {
            let value: Rational = value.parse().unwrap();
            let decimal = Decimal::of_fraction(&value, digits);
            assert_eq!(decimal.to_string(), text);
            assert_eq!(Decimal::round(&Float::with_val(99, value), digits).trimmed(), decimal);
            assert_eq!(Float::with_val(53, decimal.value()), text.parse::<f64>().unwrap());
        }
    }
}
