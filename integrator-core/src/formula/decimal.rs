//! A number rounded to a count of significant decimal digits, held as the exact fraction that
//! its text denotes, so that what is analysed is what is printed.

use rug::ops::Pow;
use rug::{Integer, Rational};

/// The value `mantissa * 10^exponent`. The mantissa does not end in a zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decimal {
    mantissa: Integer,
    exponent: i32,
    digits: usize,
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
    /// The nearest number with `digits` significant digits.
    pub fn round(value: &Rational, digits: usize) -> Decimal {
        if value.is_zero() {
            return Decimal { mantissa: Integer::new(), exponent: 0, digits };
        }
        let exponent = decade(value) + 1 - digits as i32;
        let (nearest, _) = (value * power_of_ten(-exponent)).round().into_numer_denom();
        let (mantissa, zeros) = nearest.remove_factor(&Integer::from(10));
        Decimal { mantissa, exponent: exponent + zeros as i32, digits }
    }

    /// The fraction that the text denotes.
    pub fn value(&self) -> Rational {
        power_of_ten(self.exponent) * &self.mantissa
    }

    /// The significant digits it was rounded to.
    pub fn digits(&self) -> usize {
        self.digits
    }

    /// The text before any exponent, and the power of ten if there is one. A large number is not
    /// padded with zeros that would pass for significant.
    pub(super) fn parts(&self) -> (String, Option<i32>) {
        let sign = if self.mantissa < 0 { "-" } else { "" };
        let figures = self.mantissa.as_abs().to_string();
        let whole = figures.len() as i32 + self.exponent;
        let pointed = |at: usize| match figures.split_at(at) {
            (before, "") => format!("{sign}{before}"),
            (before, after) => format!("{sign}{before}.{after}"),
        };
        let zeros = |count: i32| "0".repeat(count as usize);
        if whole < -4 || whole > self.digits as i32 || self.exponent > 15 {
            (pointed(1), Some(whole - 1))
        } else if whole <= 0 {
            (format!("{sign}0.{}{figures}", zeros(-whole)), None)
        } else if self.exponent > 0 {
            (format!("{sign}{figures}{}", zeros(self.exponent)), None)
        } else {
            (pointed(whole as usize), None)
        }
    }
}

impl std::fmt::Display for Decimal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.parts() {
            (text, None) => f.pad(&text),
            (text, Some(exponent)) => f.pad(&format!("{text}e{exponent}")),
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
            assert_eq!(Decimal::round(&value.parse().unwrap(), digits).to_string(), text);
        }
    }
}
