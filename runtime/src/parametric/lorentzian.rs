//! The closed form for gain / ((x - m)^2 + w^2), which only stored source names: new source gets
//! `partial_fractions`.
//!
//! With u = a - m and v = b - m the integral is gain / w times the angle of the point
//! (w^2 + u v, w (b - a)). The first coordinate cancels only where the angle is near a right one
//! and does not depend on it, so the error is a few eps: 16 bounds it, and the rounding of the
//! gain and the width adds as many again.

use super::elementary::angle;
use super::wide::two_to;
use super::{AsFormula, Unbound};
use crate::cpu::with_vectors;
use crate::kernel::check_batch;
use crate::math::{fma, least, most, sqrt};
use crate::{Estimate, Kernel, cpu};

const LANES: usize = 8;

/// Whether the limits are in `domain`, and no product of them can overflow or underflow.
#[inline(always)]
fn is_tame(domain: [f64; 2], a: f64, b: f64) -> bool {
    let (lo, hi) = (least(a, b), most(a, b));
    (lo >= most(domain[0], -two_to(199)))
        & (hi <= least(domain[1], two_to(199)))
        & (hi - lo > two_to(-300))
}

#[derive(Clone, Copy, Debug)]
struct Line {
    /// gain / w.
    scale: f64,
    centre: [f64; 2],
    width: f64,
    square: f64,
}

impl Line {
    #[inline(always)]
    fn closed(self, a: f64, b: f64) -> f64 {
        let [hi, lo] = self.centre;
        let along = fma((a - hi) - lo, (b - hi) - lo, self.square);
        self.scale * angle(along, self.width * (b - a).abs()).copysign(b - a)
    }

    /// As `cpu::with_fma`, whose closure would pass all this through memory.
    #[inline(always)]
    fn closed_with_fma(self, a: f64, b: f64) -> f64 {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if cpu::known_fma() {
            #[target_feature(enable = "avx2,fma")]
            fn fused(a: f64, b: f64, scale: f64, hi: f64, lo: f64, width: f64, square: f64) -> f64 {
                Line { scale, centre: [hi, lo], width, square }.closed(a, b)
            }
            let Line { scale, centre: [hi, lo], width, square } = self;
            // SAFETY: only a path that the CPU has is ever chosen.
            return unsafe { fused(a, b, scale, hi, lo, width, square) };
        }
        cpu::with_fma(
            #[inline(always)]
            move || self.closed(a, b),
        )
    }
}

/// An evaluator that leaves to [`Unbound`] whatever is outside the range of the closed form.
#[derive(Clone, Copy, Debug)]
pub struct Lorentzian<F, const P: usize, const N: usize> {
    formula: F,
    params: [f64; P],
    usable: bool,
    line: Line,
}

impl<F: AsFormula, const P: usize, const N: usize> Lorentzian<F, P, N> {
    /// `gain` and `square`, which is w^2, are products of a constant within 2^±100 and at most
    /// seven parameters or their reciprocals. `centre` is a double-double.
    #[inline(always)]
    pub fn new(formula: F, params: [f64; P], gain: f64, centre: [f64; 2], square: f64) -> Self {
        let within = |x: f64, k: i32| (x < two_to(k)) & (x > two_to(-k));
        let mut usable = within(gain.abs(), 400) & within(square, 400);
        for p in params {
            usable &= (p == 0.0) | within(p.abs(), 128);
        }
        let width = sqrt(square.abs());
        Lorentzian {
            formula,
            params,
            usable,
            line: Line { scale: gain / width, centre, width, square },
        }
    }

    /// By the closed form if it applies, with 2^400 for infinity.
    #[cold]
    #[inline(never)]
    fn estimate(self, a: f64, b: f64, pv: bool) -> Estimate {
        let (domain, fits) =
            (self.formula.get().domain, |x: f64| x.is_infinite() || x.abs() < two_to(199));
        let inside = least(a, b) >= domain[0] && most(a, b) <= domain[1];
        let endless = inside && fits(a) && fits(b) && (b - a).is_infinite();
        if !(self.usable && (is_tame(domain, a, b) || endless)) {
            return Unbound::<F, P, N>::new(self.formula, self.params).estimate(a, b, pv);
        }
        let [a, b] = [a, b].map(|x| x.clamp(-two_to(400), two_to(400)));
        let value = self.line.closed_with_fma(a, b);
        super::finished(value, 32.0 * f64::EPSILON * value.abs())
    }
}

impl<F: AsFormula, const P: usize, const N: usize> Kernel for Lorentzian<F, P, N> {
    #[inline(always)]
    fn value(&self, a: f64, b: f64) -> f64 {
        if self.usable & is_tame(self.formula.get().domain, a, b) {
            self.line.closed_with_fma(a, b)
        } else {
            self.estimate(a, b, false).value
        }
    }

    fn checked(&self, a: f64, b: f64) -> Estimate {
        self.estimate(a, b, false)
    }

    fn checked_pv(&self, a: f64, b: f64) -> Estimate {
        self.estimate(a, b, true)
    }

    #[track_caller]
    fn batch(&self, a: &[f64], b: &[f64], out: &mut [f64]) {
        if !self.usable {
            return Unbound::<F, P, N>::new(self.formula, self.params).batch(a, b, out);
        }
        check_batch(a, b, out);
        let domain = self.formula.get().domain;
        let (whole, mut wild) = (out.len() / LANES * LANES, false);
        with_vectors(
            #[inline(always)]
            || {
                let (line, mut tame) = (self.line, true);
                for ((out, &a), &b) in out[..whole].iter_mut().zip(a).zip(b) {
                    *out = line.closed(a, b);
                    tame &= is_tame(domain, a, b);
                }
                wild = !tame;
            },
        );
        for i in if wild { 0 } else { whole }..out.len() {
            if i >= whole || !is_tame(domain, a[i], b[i]) {
                out[i] = self.value(a[i], b[i]);
            }
        }
    }
}
