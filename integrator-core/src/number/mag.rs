//! Upper bounds on magnitudes: a double with an exponent of its own, always rounded up.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul};

use rug::Float;

/// A number `man * 2^exp` with `man` in [1, 2), or zero, or infinity.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Mag {
    exp: i64,
    man: f64,
}

/// One multiplication by these outweighs a few roundings.
const UP: f64 = 1.0 + 4.0 * f64::EPSILON;
const DOWN: f64 = 1.0 - 4.0 * f64::EPSILON;
/// Exponents stay within this, so that sums of two cannot overflow.
const RANGE: i64 = 1 << 60;

impl Mag {
    pub const ZERO: Mag = Mag { exp: i64::MIN, man: 0.0 };
    pub const ONE: Mag = Mag { exp: 0, man: 1.0 };
    pub const INFINITY: Mag = Mag { exp: i64::MAX, man: f64::INFINITY };

    /// `|value| * 2^exp`, exactly; infinity for NaN.
    fn new(value: f64, exp: i64) -> Mag {
        let bits = value.to_bits();
        match (bits >> 52) as i64 & 0x7ff {
            0 if value == 0.0 => Mag::ZERO,
            0 => Mag::new(value * 18_446_744_073_709_551_616.0, exp - 64),
            0x7ff => Mag::INFINITY,
            _ if exp > RANGE => Mag::INFINITY,
            biased => Mag {
                exp: exp.max(-RANGE) + biased - 1023,
                man: f64::from_bits(bits & ((1 << 52) - 1) | (1023 << 52)),
            },
        }
    }

    pub fn from_f64(value: f64) -> Mag {
        Mag::new(value, 0)
    }

    pub fn pow2(exp: i64) -> Mag {
        Mag::new(1.0, exp)
    }

    /// An upper bound on `|x|`.
    pub fn above(x: &Float) -> Mag {
        let (man, exp) = x.to_f64_exp();
        Mag::new(man * UP, exp.into())
    }

    /// A lower bound on `|x|`.
    pub fn below(x: &Float) -> Mag {
        let (man, exp) = x.to_f64_exp();
        if x.is_nan() { Mag::ZERO } else { Mag::new(man * DOWN, exp.into()) }
    }

    /// The most that rounding to nearest can have moved `x`, underflow included.
    pub fn rounding(x: &Float) -> Mag {
        match x.get_exp() {
            Some(exp) if exp > rug::float::exp_min() => {
                Mag::pow2(i64::from(exp) - i64::from(x.prec()))
            }
            _ if x.is_finite() => Mag::pow2(rug::float::exp_min().into()),
            _ => Mag::INFINITY,
        }
    }

    /// [`rounding`](Self::rounding), or zero if the operation that gave `x` was exact.
    pub fn rounded(x: &Float, direction: Ordering) -> Mag {
        if direction == Ordering::Equal && x.is_finite() { Mag::ZERO } else { Mag::rounding(x) }
    }

    pub fn is_zero(self) -> bool {
        self.man == 0.0
    }

    pub fn is_finite(self) -> bool {
        self.man.is_finite()
    }

    #[must_use]
    pub fn mul_pow2(self, exp: i64) -> Mag {
        if self.is_zero() || !self.is_finite() { self } else { Mag::new(self.man, self.exp + exp) }
    }

    /// The logarithm to base 2, approximately.
    pub fn log2(self) -> f64 {
        self.exp as f64 + self.man.log2()
    }

    /// The nearest double; it may underflow to zero.
    pub fn to_f64(self) -> f64 {
        let exp = self.exp.clamp(-2000, 2000) as i32;
        self.man * 2f64.powi(exp / 2) * 2f64.powi(exp - exp / 2)
    }

    /// The same number, or MPFR's smallest if it is below that.
    pub fn to_float(self) -> Float {
        let least = i64::from(rug::float::exp_min());
        Float::with_val(53, self.man) << self.exp.clamp(least, i32::MAX.into()) as i32
    }

    #[must_use]
    pub fn max(self, other: Mag) -> Mag {
        if self < other { other } else { self }
    }

    #[must_use]
    pub fn min(self, other: Mag) -> Mag {
        if self < other { self } else { other }
    }

    /// A lower bound on `self - other`, at least zero.
    #[must_use]
    pub fn less(self, other: Mag) -> Mag {
        match () {
            () if self <= other => Mag::ZERO,
            () if other.is_zero() || !self.is_finite() => self,
            () => Mag::new((self.man - other.beside(self)).max(0.0) * DOWN, self.exp),
        }
    }

    /// An upper bound on the mantissa of `self` at the exponent of the `larger`.
    fn beside(self, larger: Mag) -> f64 {
        self.man * f64::from_bits(((1023 - (larger.exp - self.exp).min(100)) as u64) << 52)
    }

    #[must_use]
    pub fn sqrt(self) -> Mag {
        let odd = (self.exp & 1) as f64;
        Mag::new((self.man * (1.0 + odd)).sqrt() * UP, self.exp >> 1)
    }

    #[must_use]
    pub fn hypot(self, other: Mag) -> Mag {
        (self * self + other * other).sqrt()
    }

    #[must_use]
    pub fn powi(self, n: u64) -> Mag {
        (0..u64::BITS - n.leading_zeros()).rev().fold(Mag::ONE, |power, bit| {
            if (n >> bit) & 1 == 1 { power * power * self } else { power * power }
        })
    }
}

impl Add for Mag {
    type Output = Mag;
    fn add(self, other: Mag) -> Mag {
        let (small, large) = if self.exp < other.exp { (self, other) } else { (other, self) };
        if small.is_zero() || !large.is_finite() {
            return large;
        }
        Mag::new((large.man + small.beside(large)) * UP, large.exp)
    }
}

impl Mul for Mag {
    type Output = Mag;
    /// Zero times infinity is infinity: what is undefined stays so.
    fn mul(self, other: Mag) -> Mag {
        Mag::new(self.man * other.man * UP, self.exp.saturating_add(other.exp))
    }
}

impl Div for Mag {
    type Output = Mag;
    /// An upper bound on the quotient, given a lower bound as the divisor.
    fn div(self, other: Mag) -> Mag {
        Mag::new(self.man / other.man * UP, self.exp.saturating_sub(other.exp))
    }
}
