//! Real intervals, kept by their ends with outward rounding.
//!
//! Unlike balls they stay sharp when wide, and their ends may be infinite: `exp(-x^2)` over
//! `[30, inf]` is known to be tiny. They prove that a region is empty, and on which side of a kink
//! it lies. A pole gives an infinite end; `None` means that the result may not be real.

use rug::Float;
use rug::float::Round::{self, Down, Up};
use rug::ops::Pow;

use super::{Ball, Mag};

#[derive(Clone, Debug)]
pub(crate) struct Interval {
    pub lo: Float,
    pub hi: Float,
}

macro_rules! rounded {
    ($prec:expr, $value:expr, $round:expr) => {
        Float::with_val_round($prec, $value, $round).0
    };
}

impl Interval {
    pub fn between(lo: f64, hi: f64, prec: u32) -> Interval {
        Interval { lo: Float::with_val(prec, lo), hi: Float::with_val(prec, hi) }
    }

    /// From the bottom of `left` to the top of `right`.
    pub fn spanning(left: &Ball, right: &Ball, prec: u32) -> Interval {
        Interval {
            lo: rounded!(prec, left.mid() - &left.radius(), Down),
            hi: rounded!(prec, right.mid() + &right.radius(), Up),
        }
    }

    pub fn of(ball: &Ball, prec: u32) -> Interval {
        Interval::spanning(ball, ball, prec)
    }

    pub fn prec(&self) -> u32 {
        self.lo.prec()
    }

    /// The sign of every point, if they share one.
    pub fn sign(&self) -> Option<i32> {
        match () {
            () if self.lo > 0 => Some(1),
            () if self.hi < 0 => Some(-1),
            () if self.lo == 0 && self.hi == 0 => Some(0),
            () => None,
        }
    }

    /// An upper bound of the absolute value.
    pub fn magnitude(&self) -> Mag {
        Mag::above(&self.lo).max(Mag::above(&self.hi))
    }

    /// A ball that holds the interval.
    pub fn ball(&self) -> Ball {
        Ball::between(&self.lo, &self.hi, self.prec())
    }

    pub fn neg(&self) -> Interval {
        Interval { lo: -self.hi.clone(), hi: -self.lo.clone() }
    }

    pub fn abs(&self) -> Interval {
        match self.sign() {
            Some(-1) => self.neg(),
            Some(_) => self.clone(),
            None => Interval { lo: Float::new(self.prec()), hi: (-self.lo.clone()).max(&self.hi) },
        }
    }

    pub fn add(&self, other: &Interval) -> Interval {
        Interval {
            lo: rounded!(self.prec(), &self.lo + &other.lo, Down),
            hi: rounded!(self.prec(), &self.hi + &other.hi, Up),
        }
    }

    pub fn mul(&self, other: &Interval) -> Interval {
        // An infinite end stands for large finite values, so it gives zero with zero.
        let product = |a: &Float, b: &Float, round| {
            if a.is_zero() || b.is_zero() {
                return Float::new(self.prec());
            }
            rounded!(self.prec(), a * b, round)
        };
        let corners = |round| {
            [&self.lo, &self.hi].map(|a| [&other.lo, &other.hi].map(|b| product(a, b, round)))
        };
        let [[a, b], [c, d]] = corners(Down);
        let lo = a.min(&b).min(&c).min(&d);
        let [[a, b], [c, d]] = corners(Up);
        Interval { lo, hi: a.max(&b).max(&c).max(&d) }
    }

    pub fn recip(&self) -> Option<Interval> {
        match () {
            () if self.sign() == Some(0) => None,
            () if self.lo >= 0 => Some(
                Interval { lo: self.lo.clone().abs(), hi: self.hi.clone() }
                    .falling(Float::recip_round),
            ),
            () if self.hi <= 0 => Some(self.neg().recip()?.neg()),
            () => Some(Interval::between(f64::NEG_INFINITY, f64::INFINITY, self.prec())),
        }
    }

    pub fn powi(&self, n: i32) -> Option<Interval> {
        let base = if n % 2 == 0 { self.abs() } else { self.clone() };
        let base = if n < 0 { base.recip()? } else { base };
        Some(Interval {
            lo: rounded!(self.prec(), (&base.lo).pow(n.unsigned_abs()), Down),
            hi: rounded!(self.prec(), (&base.hi).pow(n.unsigned_abs()), Up),
        })
    }

    pub fn pow(&self, exponent: &Interval) -> Option<Interval> {
        if self.lo < 0 || (self.hi == 0 && exponent.lo <= 0) {
            return None;
        }
        if self.hi == 0 || exponent.lo == 0.5 && exponent.hi == 0.5 {
            return Some(self.rising(Float::sqrt_round));
        }
        Some(self.rising(Float::ln_round).mul(exponent).rising(Float::exp_round))
    }

    pub fn rising<T>(&self, f: impl Fn(&mut Float, Round) -> T) -> Interval {
        let mut image = self.clone();
        f(&mut image.lo, Down);
        f(&mut image.hi, Up);
        image
    }

    pub fn falling<T>(&self, f: impl Fn(&mut Float, Round) -> T) -> Interval {
        Interval { lo: self.hi.clone(), hi: self.lo.clone() }.rising(f)
    }

    /// The sine, or with `cosine` the cosine. On less than half a period the slope changes sign at
    /// most once, so the ends and the signs of the slope there tell the whole range.
    pub fn wave(&self, cosine: bool) -> Interval {
        const LARGEST_EXPONENT: i32 = 1 << 16;
        let huge = |x: &Float| x.get_exp().is_some_and(|e| e > LARGEST_EXPONENT);
        let short = rounded!(32, &self.hi - &self.lo, Up) < 3;
        if !short || huge(&self.lo) {
            return Interval::between(-1.0, 1.0, self.prec());
        }
        let at = |x: &Float| {
            let point = Interval { lo: x.clone(), hi: x.clone() };
            if cosine {
                (point.rising(Float::cos_round), Float::with_val(8, x.sin_ref()) < 0)
            } else {
                (point.rising(Float::sin_round), Float::with_val(8, x.cos_ref()) > 0)
            }
        };
        let ((left, rises_first), (right, rises_last)) = (at(&self.lo), at(&self.hi));
        let mut image = Interval { lo: left.lo.min(&right.lo), hi: left.hi.max(&right.hi) };
        match (rises_first, rises_last) {
            (true, false) => image.hi = Float::with_val(self.prec(), 1),
            (false, true) => image.lo = Float::with_val(self.prec(), -1),
            _ => {}
        }
        image
    }
}
