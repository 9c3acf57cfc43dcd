//! Double-double arithmetic: a number is an unevaluated sum of two doubles, with about 106 bits.
//!
//! `codegen/kernels/dd.h` is the twin of this file, operation for operation. The bounds, in
//! u = 2^-53 and barring overflow and underflow, are the known ones for these algorithms. Products
//! use FMA, so call them from a function compiled for it (see [`crate::cpu`]).

use core::ops::{Add, Div, Mul, Neg, Sub};

use crate::math::{self, fma};

/// `hi + lo`, with `lo` at most half a unit in the last place of `hi`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct Dd {
    pub hi: f64,
    pub lo: f64,
}

/// `a + b` exactly.
#[inline(always)]
pub fn two_sum(a: f64, b: f64) -> Dd {
    let hi = a + b;
    let from_b = hi - a;
    Dd { hi, lo: (a - (hi - from_b)) + (b - from_b) }
}

/// `a + b` exactly, given that `|a| >= |b|` or `a` is zero.
#[inline(always)]
pub fn fast_two_sum(a: f64, b: f64) -> Dd {
    let hi = a + b;
    Dd { hi, lo: b - (hi - a) }
}

/// `a * b` exactly.
#[inline(always)]
pub fn two_prod(a: f64, b: f64) -> Dd {
    let hi = a * b;
    Dd { hi, lo: fma(a, b, -hi) }
}

impl Dd {
    pub const ZERO: Dd = Dd::new(0.0, 0.0);
    pub const ONE: Dd = Dd::new(1.0, 0.0);

    #[inline(always)]
    pub const fn new(hi: f64, lo: f64) -> Dd {
        Dd { hi, lo }
    }

    /// The square root, by one Newton step from that of `hi`; relative error about 3 u².
    #[inline(always)]
    #[must_use]
    pub fn sqrt(self) -> Dd {
        let root = math::sqrt(self.hi);
        if root == 0.0 {
            return Dd::ZERO;
        }
        fast_two_sum(root, (fma(-root, root, self.hi) + self.lo) / (2.0 * root))
    }
}

impl From<f64> for Dd {
    #[inline(always)]
    fn from(hi: f64) -> Dd {
        Dd { hi, lo: 0.0 }
    }
}

impl Neg for Dd {
    type Output = Dd;
    #[inline(always)]
    fn neg(self) -> Dd {
        Dd { hi: -self.hi, lo: -self.lo }
    }
}

impl Add<f64> for Dd {
    type Output = Dd;
    /// Relative error 2 u².
    #[inline(always)]
    fn add(self, y: f64) -> Dd {
        let s = two_sum(self.hi, y);
        fast_two_sum(s.hi, s.lo + self.lo)
    }
}

impl Add for Dd {
    type Output = Dd;
    /// Relative error 3 u², however the terms cancel.
    #[inline(always)]
    fn add(self, y: Dd) -> Dd {
        let (s, t) = (two_sum(self.hi, y.hi), two_sum(self.lo, y.lo));
        let v = fast_two_sum(s.hi, s.lo + t.hi);
        fast_two_sum(v.hi, v.lo + t.lo)
    }
}

impl Sub<f64> for Dd {
    type Output = Dd;
    #[inline(always)]
    fn sub(self, y: f64) -> Dd {
        self + -y
    }
}

impl Sub for Dd {
    type Output = Dd;
    #[inline(always)]
    fn sub(self, y: Dd) -> Dd {
        self + -y
    }
}

impl Mul<f64> for Dd {
    type Output = Dd;
    /// Relative error 2 u².
    #[inline(always)]
    fn mul(self, y: f64) -> Dd {
        let p = two_prod(self.hi, y);
        fast_two_sum(p.hi, fma(self.lo, y, p.lo))
    }
}

impl Mul for Dd {
    type Output = Dd;
    /// Relative error 6 u².
    #[inline(always)]
    fn mul(self, y: Dd) -> Dd {
        let p = two_prod(self.hi, y.hi);
        fast_two_sum(p.hi, p.lo + fma(self.lo, y.hi, self.hi * y.lo))
    }
}

impl Div<f64> for Dd {
    type Output = Dd;
    /// Relative error 4 u².
    #[inline(always)]
    fn div(self, y: f64) -> Dd {
        let q = self.hi / y;
        fast_two_sum(q, (fma(-q, y, self.hi) + self.lo) / y)
    }
}

impl Div for Dd {
    type Output = Dd;
    /// Relative error 16 u².
    #[inline(always)]
    fn div(self, y: Dd) -> Dd {
        let q = self.hi / y.hi;
        let rest = fma(-q, y.lo, fma(-q, y.hi, self.hi) + self.lo);
        fast_two_sum(q, rest / y.hi)
    }
}
