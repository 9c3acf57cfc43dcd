//! Real intervals, kept by their ends with outward rounding.
//!
//! Unlike balls they stay sharp when wide, and their ends may be infinite: `exp(-x^2)` over
//! `[30, inf]` is known to be tiny. They prove that a region is empty, and on which side of a kink
//! it lies. A pole gives an infinite end; `None` means that the result may not be real.

use rug::Float;
use rug::float::Round::{self, Down, Up};
use rug::ops::Pow;

use super::erfcx;
use super::program::{Program, Smooth, Step};
use crate::number::{Ball, Mag};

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

    fn prec(&self) -> u32 {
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

    fn rising<T>(&self, f: impl Fn(&mut Float, Round) -> T) -> Interval {
        let mut image = self.clone();
        f(&mut image.lo, Down);
        f(&mut image.hi, Up);
        image
    }

    fn falling<T>(&self, f: impl Fn(&mut Float, Round) -> T) -> Interval {
        Interval { lo: self.hi.clone(), hi: self.lo.clone() }.rising(f)
    }

    /// The sine, or with `cosine` the cosine. On less than half a period the slope changes sign at
    /// most once, so the ends and the signs of the slope there tell the whole range.
    fn wave(&self, cosine: bool) -> Interval {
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

    /// Gamma falls to its least value on the positive axis, 0.8856 at 1.4616, and then rises.
    fn gamma(&self) -> Option<Interval> {
        if self.lo > 1.47 {
            return Some(self.rising(Float::gamma_round));
        }
        if self.lo > 0 && self.hi < 1.46 {
            return Some(self.falling(Float::gamma_round));
        }
        if self.lo > 0 {
            let hi = self.rising(Float::gamma_round).hi.max(&self.falling(Float::gamma_round).hi);
            return Some(Interval { lo: Float::with_val(self.prec(), 0.875), hi });
        }
        if self.hi >= 0 {
            return None;
        }
        let pi = Interval::of(&Ball::pi(self.prec()), self.prec());
        let mirror = Interval::between(1.0, 1.0, self.prec()).add(&self.neg()).gamma()?;
        Some(self.mul(&pi).wave(false).mul(&mirror).recip()?.mul(&pi))
    }

    pub fn apply(&self, function: Smooth) -> Option<Interval> {
        Some(match function {
            Smooth::Exp => self.rising(Float::exp_round),
            Smooth::Log if self.lo >= 0 && self.hi > 0 => self.rising(Float::ln_round),
            Smooth::Log => return None,
            Smooth::Sin => self.wave(false),
            Smooth::Cos => self.wave(true),
            Smooth::Atan => self.rising(Float::atan_round),
            Smooth::Sinh => self.rising(Float::sinh_round),
            Smooth::Cosh => self.abs().rising(Float::cosh_round),
            Smooth::Tanh => self.rising(Float::tanh_round),
            Smooth::Asinh => self.rising(Float::asinh_round),
            Smooth::Erf => self.rising(Float::erf_round),
            Smooth::Erfc => self.falling(Float::erfc_round),
            Smooth::Erfcx => erfcx::range(self),
            Smooth::Gamma => return self.gamma(),
        })
    }
}

impl Program {
    /// The range of every step as the variable runs over `x`.
    pub fn ranges(&self, x: &Interval) -> Vec<Option<Interval>> {
        self.spend(2, x.prec());
        let mut ranges = Vec::with_capacity(self.steps.len());
        for &step in &self.steps {
            let range = self.range(step, x, &ranges);
            ranges.push(range.filter(|range| !range.lo.is_nan() && !range.hi.is_nan()));
        }
        ranges
    }

    /// The earliest step that equals `step` but for its sign, given the ranges so far, and whether
    /// the sign differs. That is how `x + abs(x)` is known to be zero to the left of 0.
    fn unwrapped(&self, mut step: usize, done: &[Option<Interval>]) -> (usize, bool) {
        let is_above = |u: usize| done[u].as_ref().is_some_and(|range| range.lo >= 0);
        let is_below = |u: usize| done[u].as_ref().is_some_and(|range| range.hi <= 0);
        let mut flips = false;
        loop {
            (step, flips) = match self.steps[step] {
                Step::Neg(u) => (u, !flips),
                Step::Abs(u) if is_above(u) => (u, flips),
                Step::Abs(u) if is_below(u) => (u, !flips),
                Step::Max { left, gap, .. } if is_above(gap) => (left, flips),
                Step::Max { right, gap, .. } if is_below(gap) => (right, flips),
                _ => return (step, flips),
            };
        }
    }

    fn range(&self, step: Step, x: &Interval, done: &[Option<Interval>]) -> Option<Interval> {
        let get = |i: usize| done[i].as_ref();
        let signum = |x: &Float| f64::from(i8::from(*x > 0) - i8::from(*x < 0));
        Some(match step {
            Step::Var => x.clone(),
            Step::Const(c) => Interval::of(&self.constants[c].ball, x.prec()),
            Step::Neg(u) => get(u)?.neg(),
            Step::Add(u, v) => {
                let (sum, (u, flips), (v, also)) =
                    (get(u)?.add(get(v)?), self.unwrapped(u, done), self.unwrapped(v, done));
                if u == v && flips != also { Interval::between(0.0, 0.0, x.prec()) } else { sum }
            }
            Step::Mul(u, v) => get(u)?.mul(get(v)?),
            Step::Powi(u, n) => get(u)?.powi(n)?,
            Step::Pow(u, c) => get(u)?.pow(&Interval::of(&self.constants[c].ball, x.prec()))?,
            Step::Call(function, u) => get(u)?.apply(function)?,
            Step::Abs(u) => get(u)?.abs(),
            Step::Sign(u) => Interval::between(signum(&get(u)?.lo), signum(&get(u)?.hi), x.prec()),
            Step::Floor(u) => get(u)?.rising(|x, _| x.floor_mut()),
            Step::Max { left, right, .. } => Interval {
                lo: get(left)?.lo.clone().max(&get(right)?.lo),
                hi: get(left)?.hi.clone().max(&get(right)?.hi),
            },
        })
    }
}
