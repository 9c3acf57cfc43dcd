//! Balls with a double-double midpoint and an exponent of their own: the parts of an integrand that
//! are free of x, and whatever plain doubles cannot hold or tell apart.
//!
//! The radius takes the roundings that were really made, so an exact result has none. Products are
//! split, not fused, so this code is compiled once for all processors.

use core::ops::{Add, Div, Mul, Neg, Sub};

use super::lane::{U, log2_above, log2_below, round_down, up};
use crate::dd::{Dd, fast_two_sum, two_sum};
use crate::math::{least, most, sqrt};

/// Covers the rounding of a radius.
const GROWTH: f64 = 1.0 + 32.0 * U;
/// Bounds the relative error of a product, quotient or root of double-doubles.
pub const DD_ERROR: f64 = 32.0 * U * U;
/// A sum this small beside its terms, whose ball holds zero, is taken to be zero.
pub const INDISTINCT: f64 = 1e-26;

/// (hi + lo ± rad) 2^exp, where `exp` is an integer. NaN in `hi` stands for no real number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ball {
    pub(crate) hi: f64,
    pub(crate) lo: f64,
    pub(crate) rad: f64,
    pub(crate) exp: f64,
}

/// x 2^k for an integer k of any size.
pub fn times_two_to(x: f64, k: f64) -> f64 {
    let mut left = most(least(k, 3000.0), -3000.0);
    let mut product = x;
    while left != 0.0 {
        let part = most(least(left, 1000.0), -1000.0);
        product *= f64::from_bits(((part + 1023.0) as u64) << 52);
        left -= part;
    }
    product
}

/// The floor of log2 x, for a finite x > 0.
pub fn binade(x: f64) -> f64 {
    if x < f64::MIN_POSITIVE {
        return (times_two_to(x, 100.0).to_bits() >> 52) as f64 - 1123.0;
    }
    (x.to_bits() >> 52) as f64 - 1023.0
}

/// a b exactly, by Dekker's splitting.
#[inline(always)]
pub fn split_product(a: f64, b: f64) -> Dd {
    let (wide_a, wide_b) = (a * 134217729.0, b * 134217729.0);
    let (a1, b1) = (wide_a - (wide_a - a), wide_b - (wide_b - b));
    let (a2, b2, hi) = (a - a1, b - b1, a * b);
    Dd { hi, lo: ((a1 * b1 - hi) + (a1 * b2 + a2 * b1)) + a2 * b2 }
}

#[inline(always)]
pub fn dd_product(x: Dd, y: Dd) -> Dd {
    let main = split_product(x.hi, y.hi);
    fast_two_sum(main.hi, main.lo + (x.lo * y.hi + x.hi * y.lo))
}

pub fn dd_quotient(x: Dd, y: Dd) -> Dd {
    let q = x.hi / y.hi;
    let back = split_product(q, y.hi);
    fast_two_sum(q, ((((x.hi - back.hi) - back.lo) + x.lo) - q * y.lo) / y.hi)
}

impl Ball {
    pub(crate) const ZERO: Ball = Ball { hi: 0.0, lo: 0.0, rad: 0.0, exp: 0.0 };
    pub(crate) const ONE: Ball = Ball { hi: 1.0, lo: 0.0, rad: 0.0, exp: 0.0 };
    pub(crate) const NAN: Ball = Ball { hi: f64::NAN, lo: 0.0, rad: 0.0, exp: 0.0 };

    /// `|hi| + rad` must be zero or within 2^±200.
    pub const fn new(hi: f64, lo: f64, rad: f64, exp: f64) -> Ball {
        Ball { hi, lo, rad, exp }
    }

    /// The arguments of [`new`](Self::new).
    pub const fn parts(self) -> [f64; 4] {
        [self.hi, self.lo, self.rad, self.exp]
    }

    /// The same from parts of any size.
    #[inline(always)]
    pub(crate) fn make(mid: Dd, rad: f64, exp: f64) -> Ball {
        let (size, raw) = (mid.hi.abs() + rad, Ball { hi: mid.hi, lo: mid.lo, rad, exp });
        // An exponent is kept only by a number that is far from 1.
        if size > 1e-60 && size < 1e60 && (exp == 0.0 || (exp.abs() > 400.0 && exp.abs() < 4e15)) {
            raw
        } else {
            raw.rescaled()
        }
    }

    /// The same number with no exponent, or else with a size in [1, 2).
    fn rescaled(self) -> Ball {
        let size = self.hi.abs() + self.rad;
        if size == 0.0 {
            return Ball::ZERO;
        }
        // Past 2^52 an exponent is no longer counted exactly.
        if !size.is_finite() || self.exp > 4e15 {
            return Ball::NAN;
        }
        if self.exp < -4e15 {
            return Ball { hi: 0.0, lo: 0.0, rad: 1.0, exp: -3e15 };
        }
        let total = binade(size) + self.exp;
        let exp = if total.abs() < 190.0 { 0.0 } else { total };
        let k = self.exp - exp;
        let (hi, lo) = (times_two_to(self.hi, k), times_two_to(self.lo, k));
        let exact = self.rad == 0.0 && (self.lo == 0.0 || lo.abs() > 1e-290);
        Ball { hi, lo, rad: times_two_to(self.rad, k) + if exact { 0.0 } else { 1e-290 }, exp }
    }

    #[inline(always)]
    pub(crate) fn exact(x: f64) -> Ball {
        if x == 0.0 { Ball::ZERO } else { Ball::make(Dd { hi: x, lo: 0.0 }, 0.0, 0.0) }
    }

    /// x with this relative error.
    pub(crate) fn near(x: f64, error: f64) -> Ball {
        Ball::make(Dd { hi: x, lo: 0.0 }, x.abs() * error, 0.0)
    }

    #[inline(always)]
    pub(crate) fn mid(self) -> Dd {
        Dd { hi: self.hi, lo: self.lo }
    }

    pub(crate) fn midpoint(self) -> Ball {
        Ball::make(self.mid(), 0.0, self.exp)
    }

    pub(crate) fn radius(self) -> Ball {
        Ball::make(Dd { hi: self.rad, lo: 0.0 }, 0.0, self.exp)
    }

    /// The greatest size in the ball, exactly.
    pub(crate) fn upper(self) -> Ball {
        Ball { hi: up(self.hi.abs() + self.rad), lo: 0.0, rad: 0.0, exp: self.exp }
    }

    /// The least.
    pub(crate) fn lower(self) -> Ball {
        let size = most(self.hi.abs() * (1.0 - 4.0 * U) - up(self.rad), 0.0);
        Ball::make(Dd { hi: size, lo: 0.0 }, 0.0, self.exp)
    }

    /// All numbers that are no larger in size.
    pub(crate) fn blurred(self) -> Ball {
        Ball::make(Dd { hi: 0.0, lo: 0.0 }, up(self.hi.abs() + self.rad), self.exp)
    }

    pub(crate) fn widened(self, by: Ball) -> Ball {
        self + by.blurred()
    }

    #[inline(always)]
    pub(crate) fn is_zero(self) -> bool {
        self.hi == 0.0 && self.rad == 0.0
    }

    #[inline(always)]
    pub(crate) fn is_double(self) -> bool {
        self.lo == 0.0 && self.rad == 0.0 && self.exp == 0.0
    }

    /// An integer below 2^50.
    pub(crate) fn is_whole(self) -> bool {
        self.is_double() && self.hi.abs() < 1e15 && round_down(self.hi) == self.hi
    }

    /// Whether it has no more digits than a double, so that a double's arithmetic will do.
    pub(crate) fn is_rough(self) -> bool {
        self.rad > 0.25 * U * self.hi.abs()
    }

    /// 1 or -1 where the sign is certain, else 0.
    #[inline(always)]
    pub(crate) fn sign(self) -> f64 {
        if self.hi.abs() > up(self.rad) { 1.0f64.copysign(self.hi) } else { 0.0 }
    }

    pub(crate) fn abs(self) -> Ball {
        if self.hi < 0.0 { -self } else { self }
    }

    /// The double nearest the midpoint.
    #[inline(always)]
    pub(crate) fn value(self) -> f64 {
        if self.exp == 0.0 { self.hi } else { times_two_to(self.hi, self.exp) }
    }

    /// A bound on the distance from `value`.
    #[inline(always)]
    pub(crate) fn error(self) -> f64 {
        let error = (self.lo.abs() + self.rad) * GROWTH;
        if self.exp == 0.0 { error } else { times_two_to(error, self.exp) + 1e-320 }
    }

    /// A bound on the size, as a double.
    pub(crate) fn bound(self) -> f64 {
        if self.hi.is_nan() { f64::INFINITY } else { up(self.value().abs() + self.error()) }
    }

    /// Bounds on log2 of the size.
    #[inline(always)]
    pub(crate) fn most_bits(self) -> f64 {
        log2_above(self.hi.abs() + self.rad) + self.exp
    }

    #[inline(always)]
    pub(crate) fn least_bits(self) -> f64 {
        log2_below(self.hi.abs() * (1.0 - 4.0 * U) - self.rad) + self.exp
    }

    /// The product with 2^k.
    pub(crate) fn shifted(self, k: f64) -> Ball {
        Ball::make(self.mid(), self.rad, self.exp + k)
    }

    pub(crate) fn times(self, x: f64) -> Ball {
        self * Ball::exact(x)
    }

    pub(crate) fn over(self, x: f64) -> Ball {
        self / Ball::exact(x)
    }

    /// Whether it cannot be told from zero, though known to 26 digits of `scale`.
    pub(crate) fn vanishes_beside(self, scale: Ball) -> bool {
        self.is_zero()
            || (self.hi.abs() <= 2.0 * self.rad
                && times_two_to(self.rad, self.exp - scale.exp) <= INDISTINCT * scale.hi.abs())
    }

    /// The sum, or zero if it cannot be told from that.
    pub(crate) fn settled_sum(self, other: Ball) -> Ball {
        let sum = self + other;
        if sum.vanishes_beside(self) { Ball::ZERO } else { sum }
    }

    /// NaN unless the ball reaches zero or above.
    pub(crate) fn sqrt(self) -> Ball {
        if self.is_zero() {
            return self;
        }
        if self.sign() < 0.0 {
            return Ball::NAN;
        }
        let half = round_down(0.5 * self.exp);
        let odd = 1.0 + (self.exp - 2.0 * half);
        let (hi, rad) = (self.hi * odd, self.rad * odd);
        if self.sign() == 0.0 {
            return Ball::make(Dd { hi: 0.0, lo: 0.0 }, up(sqrt(hi.abs() + rad)) * GROWTH, half);
        }
        let root = sqrt(hi);
        let back = split_product(root, root);
        let step = (((hi - back.hi) - back.lo) + self.lo * odd) / (2.0 * root);
        let lost = if step == 0.0 && self.lo == 0.0 { 0.0 } else { DD_ERROR * root };
        Ball::make(fast_two_sum(root, step), (rad / root + lost) * GROWTH, half)
    }
}

impl Neg for Ball {
    type Output = Ball;
    #[inline(always)]
    fn neg(self) -> Ball {
        Ball { hi: -self.hi, lo: -self.lo, rad: self.rad, exp: self.exp }
    }
}

impl Add for Ball {
    type Output = Ball;
    fn add(self, other: Ball) -> Ball {
        if self.is_zero() {
            return other;
        }
        if other.is_zero() {
            return self;
        }
        let x = if self.exp >= other.exp { self } else { other };
        let mut y = if self.exp >= other.exp { other } else { self };
        if y.exp != x.exp {
            let k = y.exp - x.exp;
            let rad = times_two_to(y.rad, k) + 1e-290;
            y = Ball { hi: times_two_to(y.hi, k), lo: times_two_to(y.lo, k), rad, exp: x.exp };
        }
        let high = two_sum(x.hi, y.hi);
        if x.lo == 0.0 && y.lo == 0.0 {
            return Ball::make(high, (x.rad + y.rad) * GROWTH, x.exp);
        }
        let low = two_sum(x.lo, y.lo);
        let middle = two_sum(high.lo, low.hi);
        let sum = two_sum(high.hi, middle.hi);
        let lost = middle.lo.abs() + low.lo.abs();
        Ball::make(sum, (x.rad + y.rad + lost) * GROWTH, x.exp)
    }
}

impl Sub for Ball {
    type Output = Ball;
    #[inline(always)]
    fn sub(self, other: Ball) -> Ball {
        self + -other
    }
}

impl Mul for Ball {
    type Output = Ball;
    fn mul(self, y: Ball) -> Ball {
        if self.lo == 0.0 && y.lo == 0.0 && (self.is_rough() || y.is_rough()) {
            let hi = self.hi * y.hi;
            let rad = self.rad * (y.hi.abs() + y.rad) + y.rad * self.hi.abs() + U * hi.abs();
            return Ball::make(Dd { hi, lo: 0.0 }, rad * GROWTH, self.exp + y.exp);
        }
        if self.is_double() && self.hi.abs() == 1.0 {
            return if self.hi < 0.0 { -y } else { y };
        }
        if y.is_double() && y.hi.abs() == 1.0 {
            return if y.hi < 0.0 { -self } else { self };
        }
        let main = split_product(self.hi, y.hi);
        let (left, right) = (self.lo * y.hi, self.hi * y.lo);
        let mut rad = self.rad * (y.hi.abs() + y.rad) + y.rad * self.hi.abs();
        if self.lo != 0.0 || y.lo != 0.0 {
            rad += U * (4.0 * (left.abs() + right.abs()) + main.lo.abs());
        }
        Ball::make(fast_two_sum(main.hi, main.lo + (left + right)), rad * GROWTH, self.exp + y.exp)
    }
}

impl Div for Ball {
    type Output = Ball;
    /// NaN if the divisor's ball holds zero.
    fn div(self, y: Ball) -> Ball {
        if y.sign() == 0.0 {
            return Ball::NAN;
        }
        let q = dd_quotient(self.mid(), y.mid());
        let mut rad = (self.rad + q.hi.abs() * y.rad) / (y.hi.abs() * (1.0 - 2.0 * U) - y.rad);
        if self.lo != 0.0 || y.lo != 0.0 || q.lo != 0.0 {
            rad += DD_ERROR * q.hi.abs();
        }
        Ball::make(q, rad * GROWTH, self.exp - y.exp)
    }
}
