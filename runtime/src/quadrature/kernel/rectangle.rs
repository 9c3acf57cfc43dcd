//! A rectangle of the complex plane that holds a function's values, and the operations on it. It is
//! the quick part of an `Enclosure`: no sectors, rough elementary functions, and one widening for
//! all of an operation's roundings.
//!
//! Where the function may not be analytic, or a bound overflows, `im` is infinite or NaN. Every
//! operation passes that on, and the other fields then mean nothing.

use super::enclosure::Enclosure;
use super::lane::{
    self, EXP_LEAST, EXP_MOST, LOG2_E, ROUGH_ERROR, TINY, U, WAVE_MOST, exp2_above, half_period,
    parity, rough_exp, rough_log, rough_wave,
};
use super::sample::Sample;
use crate::math::{least, most, sqrt};

/// Covers an operation's roundings, and an error of `COEFFICIENT_ERROR` in a factor.
const SLACK: f64 = 1e-12;
const COEFFICIENT_ERROR: f64 = 1e-13;

#[derive(Clone, Copy)]
pub struct Rectangle {
    /// The range of the real part, and a bound on the imaginary part.
    pub lo: f64,
    pub hi: f64,
    pub im: f64,
}

/// Widened past rounding, and by `error`, which is at least `TINY`.
#[inline(always)]
fn outwards(lo: f64, hi: f64, im: f64, error: f64) -> Rectangle {
    let slack = SLACK * ((lo.abs() + hi.abs()) + im) + error;
    Rectangle { lo: lo - slack, hi: hi + slack, im: im + slack }
}

impl Rectangle {
    /// The least and the greatest size of the real part.
    #[inline(always)]
    pub fn near(self) -> f64 {
        most(most(self.lo, -self.hi), 0.0)
    }

    #[inline(always)]
    fn far(self) -> f64 {
        most(-self.lo, self.hi)
    }

    /// Bounds the modulus; infinite where nothing is known.
    #[inline(always)]
    pub fn modulus(self) -> f64 {
        let (far, im) = (self.far(), self.im);
        least(most(far + 0.4143 * im, im + 0.4143 * far), f64::INFINITY)
    }

    /// Zero, or NaN where nothing is known.
    #[inline(always)]
    fn doubt(self) -> f64 {
        0.0 * self.im
    }

    /// Nothing is known unless the factor has nearly all its digits.
    #[inline(always)]
    pub fn scaled(self, a: Sample) -> Rectangle {
        let (p, q, size) = (a.value * self.lo, a.value * self.hi, a.value.abs());
        let error = if a.error <= COEFFICIENT_ERROR * size { TINY } else { f64::INFINITY };
        outwards(least(p, q), most(q, p), size * self.im, error)
    }

    #[inline(always)]
    pub fn offset(self, b: Sample) -> Rectangle {
        outwards(self.lo + b.value, self.hi + b.value, self.im, b.error + TINY)
    }

    #[inline(always)]
    fn shifted(self, b: f64) -> Rectangle {
        self.offset(Sample { value: b, error: 0.0 })
    }

    /// a z + b, where the ends of z may have been rounded.
    #[inline(always)]
    pub fn line(self, a: Sample, b: Sample) -> Rectangle {
        let (p, q, size) = (a.value * self.lo, a.value * self.hi, a.value.abs());
        let slip = (a.error + 4.0 * U * size) * (self.far() + self.im) + (b.error + TINY);
        outwards(least(p, q) + b.value, most(q, p) + b.value, size * self.im, slip)
    }

    #[inline(always)]
    pub fn plus(self, v: Rectangle) -> Rectangle {
        outwards(self.lo + v.lo, self.hi + v.hi, self.im + v.im, TINY)
    }

    #[inline(always)]
    pub fn minus(self, v: Rectangle) -> Rectangle {
        outwards(self.lo - v.hi, self.hi - v.lo, self.im + v.im, TINY)
    }

    #[inline(always)]
    pub fn times(self, v: Rectangle) -> Rectangle {
        let (p, q, r, s) = (self.lo * v.lo, self.lo * v.hi, self.hi * v.lo, self.hi * v.hi);
        let (lo, hi) = (least(least(p, q), least(r, s)), most(most(p, q), most(r, s)));
        let cross = self.im * v.im;
        outwards(lo - cross, hi + cross, self.far() * v.im + v.far() * self.im, TINY)
    }

    #[inline(always)]
    pub fn squared(self) -> Rectangle {
        let (near, far) = (self.near(), self.far());
        outwards(near * near - self.im * self.im, far * far, 2.0 * far * self.im, TINY)
    }

    /// The real part of 1/(x + iy) is 1/(x + y^2/x).
    #[inline(always)]
    pub fn reciprocal(self) -> Rectangle {
        let outer = 1.0 / self.near();
        let lean = self.im * outer;
        let inner = 1.0 / (self.far() + self.im * lean);
        let positive = self.lo > 0.0;
        let (lo, hi) =
            (if positive { inner } else { -outer }, if positive { outer } else { -inner });
        outwards(lo, hi, lean * outer, TINY)
    }

    /// The real part of sqrt(z) lies between sqrt(x) and sqrt(x + |y|/2).
    #[inline(always)]
    pub fn root(self) -> Rectangle {
        let (lo, half) = (sqrt(most(self.lo, 0.0)), 0.5 * self.im);
        outwards(lo, sqrt((self.hi + half).abs()), half / lo, TINY)
    }

    /// The exponential, given that of each end within this relative error.
    #[inline(always)]
    fn exp_between(self, low: f64, high: f64, error: f64) -> Rectangle {
        let inner = low * (1.0 - error) - 9.0 * TINY;
        let outer = if self.hi > EXP_MOST { f64::INFINITY } else { high * (1.0 + error) };
        let cosine = most(1.0 - 0.5 * self.im * self.im, -1.0);
        let lo = least(cosine * inner, cosine * outer);
        outwards(lo, outer, outer * least(self.im, 1.0), self.doubt() + TINY)
    }

    #[inline(always)]
    pub fn exp(self) -> Rectangle {
        let (low, high) = (most(self.lo, EXP_LEAST), most(self.hi, EXP_LEAST));
        self.exp_between(rough_exp(low), rough_exp(high), ROUGH_ERROR)
    }

    /// With all the digits, since as a rule they cancel.
    #[inline(always)]
    pub fn expm1(self) -> Rectangle {
        let (low, high) = (most(self.lo, EXP_LEAST), most(self.hi, EXP_LEAST));
        self.exp_between(lane::exp(low), lane::exp(high), 0.0).shifted(-1.0)
    }

    /// The modulus is at most x + y^2/(2x), and the argument at most y/x. The error of the rough
    /// logarithm is relative to its value, and never above `ROUGH_ERROR`/10.
    #[inline(always)]
    pub fn log(self) -> Rectangle {
        let slope = self.im / if self.lo > TINY { self.lo } else { 0.0 };
        let outer = self.hi + self.im * least(0.5 * self.im / self.hi, 1.0);
        let (lo, hi) = (rough_log(self.lo), rough_log(outer));
        let error = ROUGH_ERROR * least(lo.abs() + hi.abs(), 0.1) + 4.0 * U;
        outwards(lo, hi, least(slope, 1.571), error + 0.0 * (slope + outer))
    }

    #[inline(always)]
    pub fn log1p(self) -> Rectangle {
        self.shifted(1.0).log()
    }

    /// The first half of a power, which `exp` completes.
    #[inline(always)]
    pub fn power_log(self, p: Sample) -> Rectangle {
        self.log().scaled(p)
    }

    /// sin(x + iy) = sin x cosh y + i cos x sinh y, shifted by pi `lead`.
    #[inline(always)]
    pub fn wave(self, lead: f64) -> Rectangle {
        let (p, q) = (rough_wave(self.lo, lead), rough_wave(self.hi, lead));
        let start = half_period(self.lo, lead);
        let (turns, far) = (half_period(self.hi, lead) - start, self.far());
        let (whole, rising) = ((turns > 1.0) | (far > WAVE_MOST), parity(start) > 0.0);
        let (low, high) = (least(p, q), most(q, p));
        let slip = ROUGH_ERROR * most(-low, high) + 4.0 * U * (far + lead);
        let lo = if whole | ((turns > 0.0) & !rising) { -1.0 } else { low - slip };
        let hi = if whole | ((turns > 0.0) & rising) { 1.0 } else { high + slip };
        let (y, steep) = (self.im, 0.57 * exp2_above(self.im * LOG2_E));
        let (gentle_cosh, gentle_sinh) = (1.0 + 0.55 * y * y, y * (1.0 + 0.18 * y * y));
        let cosh = if y <= 1.0 { gentle_cosh } else { steep };
        let sinh = if y <= 1.0 { gentle_sinh } else { steep };
        outwards(least(lo * cosh, lo), most(hi * cosh, hi), sinh, TINY)
    }

    #[inline(always)]
    pub fn atan(self) -> Rectangle {
        self.mapped(self.enclosure().atan(1.0))
    }

    #[inline(always)]
    pub fn erfc(self) -> Rectangle {
        self.mapped(self.enclosure().erfc())
    }

    #[inline(always)]
    pub fn erf(self) -> Rectangle {
        self.mapped(self.enclosure().erfc().signed(-1.0)).shifted(1.0)
    }

    /// For the functions that have no rough form.
    #[inline(always)]
    fn enclosure(self) -> Enclosure {
        let (lo, hi, im, all) = (self.lo, self.hi, self.im, f64::INFINITY);
        Enclosure { lo, hi, im, sign: 0.0, angle: all, least: -all, most: all, flaw: 0.0 }
    }

    /// The rectangle of such a function of it.
    #[inline(always)]
    pub fn mapped(self, z: Enclosure) -> Rectangle {
        outwards(z.lo, z.hi, z.im, self.doubt() + if z.flaw > 0.0 { f64::INFINITY } else { TINY })
    }
}
