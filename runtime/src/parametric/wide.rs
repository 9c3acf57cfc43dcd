//! Balls with a double-double midpoint and an exponent of their own.
//!
//! Limits run from 1e-300 to 1e300 and are raised to high powers, so the exponent is kept apart,
//! and a number is rescaled only when it leaves 2^±200. The radius takes the rounding errors that
//! were really made, so what is computed exactly keeps a radius of zero: that is how a coefficient
//! is known to vanish. The C twin is `wide.h`.

use core::f64::consts::LN_2;
use core::ops::{Add, Div, Mul, Neg, Sub};

use crate::dd::{Dd, fast_two_sum, two_prod, two_sum};
use crate::math::{floor, ilogb, ldexp, log};

/// 2^k, for k in the normal range.
pub(crate) const fn two_to(k: i32) -> f64 {
    f64::from_bits(((k + 1023) as u64) << 52)
}

/// x 2^k for an integer k of any size.
#[inline(never)]
pub(crate) fn scaled(x: f64, k: f64) -> f64 {
    if k.abs() <= 1000.0 { x * two_to(k as i32) } else { ldexp(x, k.clamp(-4e3, 4e3) as i32) }
}

/// The logarithm to base 2 of a positive normal x, made linear between powers of two: at most
/// 0.09 too small.
#[inline]
pub(crate) fn rough_log2(x: f64) -> f64 {
    x.to_bits() as i64 as f64 * two_to(-52) - 1023.0
}

/// (hi + lo ± rad) 2^exp, where `exp` is an integer.
#[derive(Clone, Copy, Debug)]
pub struct Wide {
    pub(crate) hi: f64,
    pub(crate) lo: f64,
    pub(crate) rad: f64,
    pub(crate) exp: f64,
}

impl Wide {
    pub(crate) const ZERO: Wide = Wide::new(0.0, 0.0, 0.0, 0.0);
    pub(crate) const ONE: Wide = Wide::new(1.0, 0.0, 0.0, 0.0);
    pub(crate) const NAN: Wide = Wide::new(f64::NAN, 0.0, 0.0, 0.0);
    pub(crate) const LN_2: Wide = Wide::new(LN_2, 2.3190468138462996e-17, 1e-33, 0.0);

    /// `|hi| + rad` must be zero or within 2^±200.
    pub const fn new(hi: f64, lo: f64, rad: f64, exp: f64) -> Wide {
        Wide { hi, lo, rad, exp }
    }

    /// The arguments of [`new`](Self::new).
    pub const fn parts(self) -> [f64; 4] {
        [self.hi, self.lo, self.rad, self.exp]
    }

    /// The same from parts of any size. An infinity becomes NaN.
    #[inline]
    pub(crate) fn make(mid: Dd, rad: f64, exp: f64) -> Wide {
        let (size, raw) = (mid.hi.abs() + rad, Wide::new(mid.hi, mid.lo, rad, exp));
        if (two_to(-200)..=two_to(200)).contains(&size) { raw } else { raw.rescaled() }
    }

    /// The same number with a size in [1, 2). Inlined, it lets the parts stay in registers.
    #[inline]
    pub(crate) fn rescaled(self) -> Wide {
        let size = self.hi.abs() + self.rad;
        if size == 0.0 {
            return Wide::ZERO;
        }
        if !size.is_finite() {
            return Wide::NAN;
        }
        let k = f64::from(ilogb(size));
        Wide::new(scaled(self.hi, -k), scaled(self.lo, -k), scaled(self.rad, -k), self.exp + k)
    }

    #[inline]
    pub(crate) fn exact(x: f64) -> Wide {
        Wide::make(x.into(), 0.0, 0.0)
    }

    /// The inverse of [`rough_log2`](Self::rough_log2).
    pub(crate) fn rough_exp2(power: f64) -> Wide {
        let whole = floor(power);
        Wide::new(1.0 + (power - whole), 0.0, 0.0, whole)
    }

    /// [`rough_log2`] of the largest size in the ball.
    pub(crate) fn rough_log2(self) -> f64 {
        if self.is_zero() {
            return f64::NEG_INFINITY;
        }
        rough_log2(self.hi.abs() + self.rad) + self.exp
    }

    #[inline]
    pub(crate) fn is_zero(self) -> bool {
        self.hi == 0.0 && self.rad == 0.0
    }

    /// Whether it cannot be told from zero.
    #[inline]
    pub(crate) fn vanishes(self) -> bool {
        self.hi.abs() <= 4.0 * self.rad
    }

    #[inline]
    pub(crate) fn to_f64(self) -> f64 {
        if self.exp == 0.0 { self.hi } else { scaled(self.hi, self.exp) }
    }

    pub(crate) fn to_dd(self) -> Dd {
        Dd::new(self.to_f64(), scaled(self.lo, self.exp))
    }

    pub(crate) fn radius(self) -> f64 {
        scaled(self.rad, self.exp)
    }

    pub(crate) fn midpoint(self) -> Wide {
        Wide::make(Dd::new(self.hi, self.lo), 0.0, self.exp)
    }

    pub(crate) fn abs(self) -> Wide {
        if self.hi < 0.0 { -self } else { self }
    }

    /// The product with 2^k.
    pub(crate) fn shifted(self, k: f64) -> Wide {
        Wide { exp: self.exp + k, ..self }
    }

    /// Compares midpoints.
    pub(crate) fn below(self, other: Wide) -> bool {
        (self - other).hi < 0.0
    }

    pub(crate) fn powi(self, k: i32) -> Wide {
        let mut power = if k == 0 { Wide::ONE } else { self };
        for _ in 1..k.abs() {
            power = power * self;
        }
        if k < 0 { Wide::ONE / power } else { power }
    }

    pub(crate) fn sqrt(self) -> Wide {
        if self.is_zero() {
            return self;
        }
        let half = floor(0.5 * self.exp);
        let odd = 1.0 + (self.exp - 2.0 * half);
        let root = Dd::new(self.hi * odd, self.lo * odd).sqrt();
        Wide::make(root, self.rad * odd / root.hi + two_to(-102) * root.hi, half)
    }

    /// The natural logarithm, to a double's relative accuracy even beside 1.
    pub(crate) fn log(self) -> Wide {
        let x = self.rescaled();
        let up = if x.hi > 1.5 { 1.0 } else { 0.0 };
        let (main, slip) = (log(scaled(x.hi, -up)), x.lo / x.hi);
        let rad = f64::EPSILON * (main.abs() + slip.abs()) + x.rad / x.hi;
        Wide::make(two_sum(main, slip), rad, 0.0) + Wide::LN_2 * Wide::exact(x.exp + up)
    }
}

impl Neg for Wide {
    type Output = Wide;
    #[inline]
    fn neg(self) -> Wide {
        Wide { hi: -self.hi, lo: -self.lo, ..self }
    }
}

impl Add for Wide {
    type Output = Wide;
    fn add(self, other: Wide) -> Wide {
        if self.is_zero() {
            return other;
        }
        if other.is_zero() {
            return self;
        }
        let (x, mut y) = if self.exp >= other.exp { (self, other) } else { (other, self) };
        if y.exp != x.exp {
            let k = y.exp - x.exp;
            y = Wide::new(scaled(y.hi, k), scaled(y.lo, k), scaled(y.rad, k), x.exp);
            if y.hi.abs() < two_to(-900) {
                y.rad += 1e-322;
            }
        }
        let (high, low) = (two_sum(x.hi, y.hi), two_sum(x.lo, y.lo));
        let middle = two_sum(high.lo, low.hi);
        let sum = two_sum(high.hi, middle.hi);
        let rest = two_sum(sum.lo, low.lo + middle.lo);
        let lost = rest.lo.abs() + f64::EPSILON * (low.lo + middle.lo).abs();
        Wide::make(two_sum(sum.hi, rest.hi), x.rad + y.rad + lost, x.exp)
    }
}

impl Sub for Wide {
    type Output = Wide;
    #[inline]
    fn sub(self, other: Wide) -> Wide {
        self + -other
    }
}

impl Mul for Wide {
    type Output = Wide;
    fn mul(self, y: Wide) -> Wide {
        let (x, main) = (self, two_prod(self.hi, y.hi));
        let (left, right) = (x.lo * y.hi, x.hi * y.lo);
        let mut rad = x.rad * (y.hi.abs() + y.rad) + y.rad * x.hi.abs();
        if x.lo != 0.0 || y.lo != 0.0 {
            rad += f64::EPSILON * (2.0 * (left.abs() + right.abs()) + main.lo.abs());
        }
        Wide::make(fast_two_sum(main.hi, main.lo + (left + right)), rad, x.exp + y.exp)
    }
}

impl Div for Wide {
    type Output = Wide;
    /// NaN if the divisor's ball holds zero.
    fn div(self, y: Wide) -> Wide {
        let least = y.hi.abs() - y.rad;
        if least <= 0.0 {
            return Wide::NAN;
        }
        let q = Dd::new(self.hi, self.lo) / Dd::new(y.hi, y.lo);
        let mut rad = (self.rad + q.hi.abs() * y.rad) / least;
        if self.lo != 0.0 || y.lo != 0.0 || q.lo != 0.0 {
            rad += two_to(-102) * q.hi.abs();
        }
        Wide::make(q, rad, self.exp - y.exp)
    }
}
