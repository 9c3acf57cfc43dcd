//! The usual route: Gauss-Legendre panels on the product of roots, graded by those roots.
//!
//! A panel is as long as leaves every pole outside the ellipse with the panel's ends for foci and
//! `kappa` half-lengths for semi-axis. The generator chooses `kappa` from the degrees, so that the
//! rule is good to 16 eps even if all poles coincide: no peak can be missed and nothing is
//! estimated. Unlike partial fractions, nothing here cancels as roots merge or leave for infinity.
//! Whatever is in doubt returns `None`. The C twin is `panels.h`.

use super::Grading;
use super::gauss::{LONG, Rule, SHORT, total};
use super::roots::{Root, Shape};
use crate::cpu::{seldom, with_fma};
use crate::math::{least, most, sqrt};
use crate::{Estimate, Status};

/// Past so many panels `expansions` are faster, and the plain sum would lose accuracy.
const MOST_PANELS: usize = 200;

/// The factored integrand.
#[derive(Clone, Copy)]
pub(crate) struct Product<'a> {
    pub grading: &'a Grading,
    pub shape: &'a Shape,
    pub roots: &'a [Root],
}

/// The integrals of f and of |f| so far, without the gain.
#[derive(Default)]
struct Sum {
    value: f64,
    size: f64,
    panels: usize,
}

impl Sum {
    /// `one_sign` says that all the terms have the same sign.
    #[inline(always)]
    fn add<const G: usize>(&mut self, mut terms: [f64; G], scale: f64, one_sign: bool) {
        let mut sum = total(terms);
        self.value += scale * sum;
        if !one_sign {
            for term in &mut terms {
                *term = term.abs();
            }
            sum = total(terms);
        }
        self.size += (scale * sum).abs();
        self.panels += 1;
    }
}

/// Multiplies `into` by the factors of `roots` at the points `origin + middle + t`, where `origin`
/// and `middle` repeat.
#[inline(always)]
pub(crate) fn multiply<const G: usize, const L: usize>(
    into: &mut [f64; G],
    roots: &[Root],
    origin: [f64; L],
    middle: [f64; L],
    t: &[f64; G],
) {
    for root in roots {
        let (mut offset, mut factor) = ([0.0; L], [0.0; G]);
        for i in 0..L {
            offset[i] = ((origin[i] - root.re.hi) - root.re.lo) + middle[i];
        }
        for i in 0..G {
            factor[i] = offset[i % L] + t[i];
        }
        if root.im > 0.0 {
            for factor in &mut factor {
                *factor = *factor * *factor + root.im * root.im;
            }
        }
        for i in 0..G {
            into[i] *= factor[i];
        }
        for _ in 1..root.power.abs() {
            for i in 0..G {
                into[i] *= factor[i];
            }
        }
    }
}

impl Product<'_> {
    /// `weights` times f, without the gain, at the points `origin + middle + t`.
    #[inline(always)]
    fn sample<const G: usize>(
        &self,
        origin: f64,
        middle: f64,
        t: &[f64; G],
        mut weights: [f64; G],
    ) -> [f64; G] {
        let (poles, zeros) = self.roots.split_at(self.shape.poles);
        let mut below = [1.0; G];
        multiply(&mut below, poles, [origin], [middle], t);
        multiply(&mut weights, zeros, [origin], [middle], t);
        for i in 0..G {
            weights[i] /= below[i];
        }
        weights
    }

    /// The terms of `rule` within `half` of `origin + middle`, to be multiplied by `half`.
    #[inline(always)]
    fn terms<const G: usize>(
        &self,
        rule: &Rule<G>,
        origin: f64,
        middle: f64,
        half: f64,
    ) -> [f64; G] {
        let mut t = rule.x;
        for t in &mut t {
            *t *= half;
        }
        self.sample(origin, middle, &t, rule.w)
    }

    /// The longest panel that starts at each `x`. A root at distance d, of which u lies ahead, is
    /// outside the ellipse of a panel no longer than 2 (kappa d - u) / (kappa^2 - 1). Either the
    /// poles alone grade it, with a `kappa` that allows for any numerator, or all roots do.
    #[inline(always)]
    pub fn steps<const L: usize>(
        &self,
        [by_poles, by_all]: [[f64; 2]; 2],
        x: &[f64; L],
    ) -> [f64; L] {
        let by = |roots: &[Root], [kappa, scale]: [f64; 2]| {
            let mut steps = [f64::MAX; L];
            for root in roots {
                let (mut ahead, mut distance) = ([0.0; L], [0.0; L]);
                for i in 0..L {
                    ahead[i] = (root.re.hi - x[i]) + root.re.lo;
                    distance[i] = ahead[i].abs();
                }
                if root.im > 0.0 {
                    for distance in &mut distance {
                        *distance = sqrt(*distance * *distance + root.im * root.im);
                    }
                } else {
                    seldom();
                }
                for i in 0..L {
                    steps[i] = least(kappa * distance[i] - ahead[i], steps[i]);
                }
            }
            for step in &mut steps {
                *step *= scale;
            }
            steps
        };
        let mut steps = by(&self.roots[..self.shape.poles], by_poles);
        if self.roots.len() > self.shape.poles {
            let others = by(self.roots, by_all);
            for i in 0..L {
                steps[i] = most(steps[i], others[i]);
            }
        }
        steps
    }

    /// The least length at x for which neither the errors of the roots nor underflow matter.
    #[inline(always)]
    pub fn floor(&self, x: f64) -> f64 {
        self.shape.grain * x.abs() + self.grading.finest
    }

    #[inline(always)]
    fn march(&self, mut from: f64, to: f64, sum: &mut Sum) -> Option<()> {
        let one_sign = self.roots.len() == self.shape.poles;
        while from < to {
            let [step] = self.steps(self.grading.panels, &[from]);
            if step < self.floor(from) || sum.panels >= MOST_PANELS {
                return None;
            }
            let end = least(from + step, to);
            let half = 0.5 * (end - from);
            if to - from <= self.grading.short * step {
                sum.add(self.terms(&SHORT, from, half, half), half, one_sign);
            } else {
                sum.add(self.terms(&LONG, from, half, half), half, one_sign);
            }
            from = end;
        }
        Some(())
    }

    /// Adds the tail beyond `x`, in the variable s = x/t, where f dt is regular at s = 0.
    #[inline(never)]
    fn tail(&self, x: f64, sum: &mut Sum) -> Option<()> {
        let Grading { finest, reach, .. } = *self.grading;
        if !((-30..=-2).contains(&self.shape.degree) && x.abs() > finest && 256.0 * x.abs() < reach)
        {
            return None;
        }
        let (mut t, mut weights) = ([0.0; 16], LONG.w);
        for i in 0..16 {
            let stretch = 2.0 / (1.0 + LONG.x[i]);
            t[i] = x * stretch;
            weights[i] *= stretch * stretch;
        }
        sum.add(self.sample(0.0, 0.0, &t, weights), 0.5 * x.abs(), false);
        Some(())
    }

    /// The first real pole in [from, to].
    #[inline(always)]
    fn first_pole(&self, from: f64, to: f64) -> Option<usize> {
        let mut first: Option<usize> = None;
        for (i, pole) in self.roots[..self.shape.poles].iter().enumerate() {
            let inside = (pole.im == 0.0) & (from <= pole.re.hi) & (pole.re.hi <= to);
            if inside && first.is_none_or(|j| pole.re.hi < self.roots[j].re.hi) {
                first = Some(i);
            }
        }
        first
    }

    /// Adds the principal value across a lone simple pole, and returns the range covered. A rule
    /// centred on the pole gives just that; a sliver then makes both ends doubles.
    #[inline(never)]
    fn cross(&self, index: usize, from: f64, to: f64, sum: &mut Sum) -> Option<(f64, f64)> {
        let Root { re, power, .. } = self.roots[index];
        let mut half = least(re.hi - from, to - re.hi);
        for (_, other) in self.roots.iter().enumerate().filter(|&(i, _)| i != index) {
            let distance = most((other.re.hi - re.hi).abs(), other.im);
            half = least(half, distance / (1.0 + self.grading.panels[1][0]));
        }
        if power != -1 || half < 64.0 * self.floor(re.hi) {
            return None;
        }
        let (start, end) = (most(re.hi - half, from), least(re.hi + half, to));
        let (left, right) = ((re.hi - start) + re.lo, (end - re.hi) - re.lo);
        let sliver = 0.5 * (right - left);
        sum.add(self.terms(&LONG, re.hi, re.lo, left), left, false);
        sum.add(self.terms(&LONG, re.hi, re.lo + (left + sliver), sliver), sliver, false);
        Some((start, end))
    }

    /// The integral over [lo, hi] without the gain, if no real pole is there.
    pub fn between_poles(&self, lo: f64, hi: f64) -> Option<f64> {
        let mut sum = Sum::default();
        self.first_pole(lo, hi).is_none().then_some(())?;
        with_fma(
            #[inline(always)]
            || self.march(lo, hi, &mut sum).map(|()| sum.value),
        )
    }

    /// The integral over [lo, hi], where lo < hi.
    pub fn integrate(&self, lo: f64, hi: f64, pv: bool) -> Option<Estimate> {
        with_fma(
            #[inline(always)]
            move || self.by_panels(lo, hi, pv),
        )
    }

    #[inline(always)]
    fn by_panels(&self, mut lo: f64, mut hi: f64, pv: bool) -> Option<Estimate> {
        let Grading { reach, tail, rounding, .. } = *self.grading;
        let mut sum = Sum::default();
        if hi == f64::INFINITY {
            hi = most(tail * self.shape.size, lo);
            self.tail(hi, &mut sum)?;
        }
        if lo == f64::NEG_INFINITY {
            lo = least(-tail * self.shape.size, hi);
            self.tail(lo, &mut sum)?;
        }
        if !(-reach < lo && hi < reach) || (sum.panels == 0 && hi - lo < self.floor(lo)) {
            return None;
        }
        loop {
            let pole = self.first_pole(lo, hi);
            let (start, end) =
                pole.map_or(Some((hi, hi)), |pole| self.cross(pole, lo, hi, &mut sum))?;
            if pole.is_some() && !pv {
                return Some(Estimate::failed(f64::NAN, Status::Diverges));
            }
            self.march(lo, start, &mut sum)?;
            if pole.is_none() {
                break;
            }
            lo = end;
        }
        let rounding = rounding + 0.5 * f64::EPSILON * sum.panels as f64;
        let gain = self.shape.gain;
        Some(super::finished(gain * sum.value, gain.abs() * (rounding * sum.size)))
    }
}
