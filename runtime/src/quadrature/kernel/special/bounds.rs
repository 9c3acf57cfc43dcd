//! Enclosures of a special function, lane by lane, from its values at the ends of the real range.

use super::super::ball::Ball;
use super::super::enclosure::{Enclosure, Enclosures, LANES, fixed, rectangle};
use super::super::lane::{LN_2, LOG2_E, PI, TINY, down, exp2_above, log2_above, log2_below, up};
use super::super::program::Code;
use super::super::sample::Sample;
use super::Special;
use super::layout::{
    CEILING_BITS, FAR_POWER, HEIGHT_BITS, NEAR_AT, NEAR_PARTS, NEAR_POWERS, POLYNOMIAL_ERROR,
    POLYNOMIAL_HEADS, POLYNOMIAL_SLOPE, POWER_LENGTH, STEEPNESS,
};
use crate::math::{least, most};

/// Covers the rounding of a few operations on a bound.
const LOOSER: f64 = 1.0 + 1e-14;

/// Real bounds, of which either may be infinite.
#[derive(Clone, Copy)]
struct Ends {
    lo: f64,
    hi: f64,
}

/// Bounds exp(w) - 1 for w >= 0.
#[inline(always)]
fn excess_above(w: f64) -> f64 {
    if w <= 1.0 { w * (1.0 + 0.72 * w) * LOOSER } else { exp2_above(up(w * LOG2_E)) }
}

/// A bound times a size, which is zero if the size is.
#[inline(always)]
fn stretched(bound: f64, size: f64) -> f64 {
    if size > 0.0 { bound * size * LOOSER + TINY } else { 0.0 }
}

impl Special<'_> {
    fn ends_at(&self, x: f64) -> Ends {
        let f = self.sample(Sample { value: x, error: 0.0 });
        let error = 1.001 * f.error;
        let (lo, hi) = (down(f.value - error), up(f.value + error));
        Ends { lo: most(lo, f64::NEG_INFINITY), hi: least(hi, f64::INFINITY) }
    }

    /// log2 of x^-s, from above.
    #[inline(always)]
    fn decay_bits(&self, x: f64) -> f64 {
        1e-9 - (self.table[FAR_POWER] + self.table[FAR_POWER + 1]) * log2_below(x)
    }

    /// A Laplace transform of a positive weight. At x + iy it is F(x) (1 + w), where |w| is at most
    /// |y F'(x)/F(x)|, and it is no larger than F(x).
    #[inline(always)]
    fn falling(&self, z: Enclosure) -> Enclosure {
        let steepness = self.table[STEEPNESS];
        let top = self.ends_at(least(z.lo, 1e290)).hi;
        let bottom = most(self.ends_at(z.hi).lo, 0.0);
        let tangent =
            if z.angle < 1.0 { z.angle * (1.0 + 0.56 * z.angle * z.angle) } else { f64::INFINITY };
        let mut q =
            if z.lo > 0.0 { steepness * least(z.im / z.lo, tangent) } else { f64::INFINITY };
        q = if self.is_entire() { least(q, 2.0 * z.im) } else { q };
        q = if z.im > 0.0 { q * LOOSER + TINY } else { 0.0 };
        let lo = if q < 1.0 { down(bottom * (1.0 - q)) } else { -top };
        let mut f = rectangle(lo, top, stretched(top, least(q, 1.0)), 0.0);
        f.most = least(log2_above(top), f.most);
        f.angle = if q < 0.7 { least(1.12 * q, f.angle) } else { f.angle };
        // I may be beyond a double at either end.
        if self.is_entire() && z.lo > 1e3 {
            f.most = least(self.table[CEILING_BITS] + self.decay_bits(z.lo), f.most);
        } else if self.is_entire() && z.lo < -300.0 {
            f.most = least(up(-2.0 * LOG2_E * z.lo), f.most);
        }
        f
    }

    /// log2 of a bound on a wave and on its slope, over exp|y|, where |x| is at least `near`.
    #[inline(always)]
    fn envelope_bits(&self, near: f64) -> f64 {
        let order = self.table[STEEPNESS];
        let hankel = self.table[HEIGHT_BITS] + PI * LOG2_E * order * order * LOOSER / near;
        least(least(hankel, self.table[CEILING_BITS]) + self.decay_bits(near), f64::INFINITY)
    }

    /// What a bound on the `slope` shows, beside one on the `size`.
    #[inline(always)]
    fn about_middle(&self, z: Enclosure, size: f64, slope: f64) -> Enclosure {
        let middle = 0.5 * z.lo + 0.5 * z.hi;
        let slip = stretched(slope, most(z.hi - middle, middle - z.lo) + z.im);
        let (mut lo, mut hi) = (-size, size);
        if slip < size {
            let f = self.ends_at(middle);
            lo = most(down(f.lo - slip), lo);
            hi = least(up(f.hi + slip), hi);
        }
        rectangle(lo, hi, least(stretched(slope, z.im), size), 0.0)
    }

    /// Up to its order plus 1 it falls, and the product over its zeros bounds it off the line.
    #[inline(always)]
    fn first_kind(&self, z: Enclosure) -> Enclosure {
        let (near, far, order) = (z.near(), z.far(), self.table[STEEPNESS]);
        let lift = up(z.im * LOG2_E);
        if far * LOOSER < order {
            let size = exp2_above(lift);
            let q = excess_above(stretched((far + 0.5 * z.im) / order, z.im));
            let (top, bottom) = (self.ends_at(near).hi, self.ends_at(far).lo);
            let lo = most(down((1.0 - q) * if q < 1.0 { bottom } else { top }), -size);
            return rectangle(
                lo,
                least(up(top * (1.0 + q)), size),
                least(stretched(top, q), size),
                0.0,
            );
        }
        let bits = least(self.envelope_bits(near), 0.0) + lift + 1e-9;
        let f = self.about_middle(z, exp2_above(bits), exp2_above(bits));
        Enclosure { most: least(bits, f.most), ..f }
    }

    /// It is a mean of sines less a Laplace transform, which is convex. It rises up to its order plus 1.
    #[inline(always)]
    fn second_kind(&self, z: Enclosure) -> Enclosure {
        let (order, rise) = (self.table[STEEPNESS], exp2_above(up(z.im * LOG2_E)));
        let mut size = rise * exp2_above(self.envelope_bits(most(z.lo, 0.0))) * LOOSER;
        let mut slope = size;
        if size > rise {
            let back = self.ends_at(z.lo * (order / (order + 1.0)));
            let transform = 1.0 + most(-back.lo, back.hi);
            size = least((rise + transform) * LOOSER, size);
            slope = least(rise + 1.001 * transform * (order + 1.0) / most(z.lo, 0.0), slope);
        }
        if z.hi * LOOSER < order {
            let slip = stretched(slope, z.im);
            let lo = most(down(self.ends_at(z.lo).lo - slip), -size);
            return rectangle(
                lo,
                least(up(self.ends_at(z.hi).hi + slip), size),
                least(slip, size),
                0.0,
            );
        }
        self.about_middle(z, size, slope)
    }

    /// log2 of a bound on the part of z that lies in the near zone, on any sheet.
    fn near_bits(&self, z: Enclosure) -> f64 {
        let (edge, parts) = (log2_below(self.near_edge), self.table[NEAR_PARTS]);
        let (low, high) = (z.least - edge - 1e-8, least(z.most - edge, 0.0));
        let mut bits = f64::NEG_INFINITY;
        for k in 0..parts as usize {
            let (c, power) =
                (self.polynomial(NEAR_AT, k), &self.table[NEAR_POWERS + k * POWER_LENGTH..]);
            let p = power[0] + power[1];
            let mut size = c[POLYNOMIAL_HEADS].abs() + c[POLYNOMIAL_SLOPE] + c[POLYNOMIAL_ERROR];
            if power[4] > 0.0 {
                let depth = if p > 0.0 { 1.0 / p - high * LN_2 } else { -low * LN_2 };
                size *= depth - edge * LN_2 + if z.im > 0.0 { z.angle } else { 0.0 };
            }
            let raised = if p == 0.0 { 0.0 } else { up(p * if p > 0.0 { high } else { low }) };
            bits = most(least(log2_above(size * 1.001) + raised, f64::INFINITY), bits);
        }
        bits + log2_above(parts)
    }

    /// One that has a branch point at 0.
    #[inline(always)]
    fn branched(&self, z: Enclosure, mark: f64) -> Enclosure {
        if z.is_zero() && !self.ball(Ball::ZERO).hi.is_nan() {
            let constant = fixed(self.ball(Ball::ZERO));
            return Enclosure { flaw: z.flaw, ..constant };
        }
        let mut f = if self.code == Code::Bessely { self.second_kind(z) } else { self.falling(z) };
        let is_near = z.sign > 0.0 && z.most <= log2_below(self.near_edge);
        let peaks_near = z.im == 0.0 && self.code != Code::Bessely && z.lo < self.near_edge;
        if f.most > 1000.0 && (is_near || peaks_near) {
            f.most = self.near_bits(z);
            let outer = exp2_above(f.most);
            f.lo = most(f.lo, -outer);
            f.hi = least(f.hi, outer);
            f.im = least(f.im, outer);
        }
        Enclosure { flaw: z.flaw_unless_positive(mark), ..f }
    }

    pub fn enclosure(&self, z: Enclosure, mark: f64) -> Enclosure {
        self.inlined_enclosure(z, mark)
    }

    /// Where only its rectangle is read, the compiler drops the work on sectors.
    #[inline(always)]
    fn inlined_enclosure(&self, z: Enclosure, mark: f64) -> Enclosure {
        if !self.is_entire() {
            return self.branched(z, mark);
        }
        let f = if self.code == Code::Besselj { self.first_kind(z) } else { self.falling(z) };
        Enclosure { flaw: z.flaw, ..f }
    }
}

pub fn enclose_special(out: &mut Enclosures, u: &Enclosures, f: Special, mark: f64) {
    for i in 0..LANES {
        out.set(i, f.enclosure(u.get(i), mark));
    }
}

/// On rectangles alone.
pub fn bare_special(out: &mut Enclosures, u: &Enclosures, f: Special) {
    for i in 0..LANES {
        let z = u.bare(i);
        out.keep(i, z.mapped(f.inlined_enclosure(rectangle(z.lo, z.hi, z.im, 0.0), 1.0)));
    }
}
