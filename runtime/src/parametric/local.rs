//! The integrand expanded about one point, and its integral over a range on which one term of each
//! factor outweighs the others.
//!
//! There f is a power of t, the distance from the point, times a function that is nearly constant.
//! Doubles then evaluate it without cancellation, and panels in geometric progression integrate it,
//! from the heavy end until the rest is negligible. At a root of the denominator, leading
//! coefficients that cannot be told from zero are dropped, which is how a factor cancels. The C twin is `local.h`.

use super::gauss::{LONG, total};
use super::program::{Inputs, expand};
use super::roots::{length, order};
use super::wide::{Wide, scaled};
use super::{Factor, Formula};
use crate::math::{floor, least, most};

/// Where a power law holds, three quarters of these are enough for the regular part of a series.
const LAURENT_TERMS: usize = 128;

/// The logarithm of a distance at which every power below -1 has died away.
const FARTHEST: f64 = 65_536.0;

/// The integral so far and a bound on its error.
pub(crate) struct PartialSum {
    pub value: Wide,
    pub error: Wide,
    /// A denominator was lost in its own rounding.
    pub lost: bool,
}

/// The coefficients of all factors, end to end, in powers of t.
pub(crate) struct Local<'a> {
    pub formula: &'a Formula<'a>,
    pub coefficients: &'a mut [Wide],
}

/// What f looks like from some t onwards.
pub(crate) struct PowerLaw {
    /// f is like `sign t^power`.
    pub power: i32,
    pub sign: f64,
    /// The logarithm of the t up to which that holds.
    pub until: f64,
    /// Whether it holds all the way from t = 0.
    pub inner: bool,
}

/// Expands `factor` in powers of t, where x = centre + direction t.
pub(crate) fn expand_towards(
    factor: &Factor,
    inputs: Inputs,
    centre: Wide,
    direction: f64,
    stack: &mut [Wide],
) {
    expand(factor.ops, inputs, centre, stack);
    if direction < 0.0 {
        stack[..factor.length].iter_mut().skip(1).step_by(2).for_each(|c| *c = -*c);
    }
}

/// The logarithm of the t at which a later term first equals term `j`.
pub(crate) fn overtaken(c: &[Wide], j: usize) -> f64 {
    let meets = (j + 1..c.len()).map(|k| (c[j].rough_log2() - c[k].rough_log2()) / (k - j) as f64);
    meets.fold(f64::INFINITY, |x, y| if y < x { y } else { x })
}

impl<'a> Local<'a> {
    /// False if some factor is all rounding error there.
    pub fn move_to(
        &mut self,
        inputs: Inputs,
        centre: Wide,
        direction: f64,
        stack: &mut [Wide],
    ) -> bool {
        let mut start = 0;
        for factor in self.formula.factors.iter().filter(|factor| factor.power != 0) {
            expand_towards(factor, inputs, centre, direction, stack);
            if length(&stack[..factor.length]) == 0 {
                return false;
            }
            self.coefficients[start..][..factor.length].copy_from_slice(&stack[..factor.length]);
            start += factor.length;
        }
        true
    }

    pub fn factors(&self) -> impl Iterator<Item = (&'a Factor, &[Wide])> {
        let mut start = 0;
        self.formula.factors.iter().filter(|factor| factor.power != 0).map(move |factor| {
            let c = &self.coefficients[start..start + factor.length];
            start += factor.length;
            (factor, &c[..length(c)])
        })
    }

    /// The power law at the t whose logarithm is `at`, if each factor has a term that outweighs the
    /// one k places away by a factor of 2^(k lead).
    pub fn power_law(&self, at: f64) -> Option<PowerLaw> {
        let lead = self.formula.grading.lead;
        let mut law = PowerLaw { power: 0, sign: 1.0, until: f64::INFINITY, inner: true };
        for (factor, c) in self.factors() {
            let first = order(c);
            let mut j = first;
            if at > f64::NEG_INFINITY {
                let height = |k: usize| c[k].rough_log2() + k as f64 * at;
                j = (first..c.len()).fold(first, |j, k| if height(k) > height(j) { k } else { j });
                if c[j].vanishes()
                    || (first..j).any(|k| height(k) + (j - k) as f64 * lead > height(j))
                {
                    return None;
                }
            }
            let until = overtaken(c, j) - lead;
            law.until = if until < law.until { until } else { law.until };
            law.power += factor.power * j as i32;
            law.inner &= j == first;
            if c[j].hi < 0.0 && factor.power % 2 != 0 {
                law.sign = -law.sign;
            }
        }
        (law.until > at + 0.01).then_some(law)
    }

    /// The logarithm of the t up to which the Laurent series about t = 0 serves. Zeros do not
    /// limit it, if they leave room among its terms, and going far keeps the finite part small.
    pub fn laurent_reach(&self, law: &PowerLaw) -> f64 {
        let (mut reach, mut zeros) = (FARTHEST, 0);
        for (factor, c) in self.factors() {
            match factor.power < 0 {
                true => reach = least(overtaken(c, order(c)) - self.formula.grading.lead, reach),
                false => zeros += factor.power as usize * (c.len() - 1),
            }
        }
        if zeros <= LAURENT_TERMS / 4 { reach } else { least(law.until, FARTHEST) }
    }

    /// Adds the finite part of the integral from a pole of order `pole` at t = 0, by its Laurent
    /// series; what is left out cancels against the other side. False if it would not, because an
    /// even power is there.
    pub fn finite_part(&self, pole: usize, to: Wide, so_far: &mut PartialSum) -> bool {
        let mut series = [Wide::ZERO; LAURENT_TERMS];
        series[0] = Wide::ONE;
        for (factor, c) in self.factors() {
            let c = &c[order(c)..];
            for _ in 0..factor.power.abs() {
                for i in 0..LAURENT_TERMS {
                    let k = if factor.power > 0 { LAURENT_TERMS - 1 - i } else { i };
                    let terms = 1..c.len().min(k + 1);
                    let rest = terms.fold(Wide::ZERO, |sum, j| sum + c[j] * series[k - j]);
                    series[k] = match factor.power > 0 {
                        true => series[k] * c[0] + rest,
                        false => (series[k] - rest) / c[0],
                    };
                }
            }
        }
        so_far.lost |= pole > LAURENT_TERMS / 4;
        let (mut sum, mut power) = (Wide::ZERO, to.powi(1 - pole as i32));
        for (k, &term) in series.iter().enumerate() {
            let exponent = k as i32 + 1 - pole as i32;
            if exponent < 0 && exponent % 2 != 0 && !term.vanishes() {
                return false;
            }
            let integral =
                if exponent == 0 { to.log() } else { power / Wide::exact(exponent.into()) };
            (sum, power) = (sum + term * integral, power * to);
        }
        so_far.value = so_far.value + sum;
        so_far.error =
            so_far.error + Wide::make((sum.rad + f64::EPSILON * sum.hi.abs()).into(), 0.0, sum.exp);
        true
    }

    /// Adds the integral from `from` to `to`, or to infinity, where one power law holds.
    pub fn span(&self, law: &PowerLaw, from: Wide, to: Option<Wide>, so_far: &mut PartialSum) {
        let ratio = 1.0 + 6.0 / (6.0 + f64::from(law.power.abs()));
        let mut size = Wide::ZERO;
        let mut negligible = |near: Wide, far: Wide| {
            let part = self.panel(near, far, so_far);
            size = size + part;
            so_far.lost || part.rough_log2() < size.rough_log2() - 64.0
        };
        match to {
            Some(to) if law.inner && (0..=8).contains(&law.power) => _ = negligible(from, to),
            Some(mut far) if law.power >= 0 => loop {
                let near = Wide::make((far.hi / ratio).into(), 0.0, far.exp);
                let last = !from.below(near);
                if negligible(if last { from } else { near }, far) || last {
                    break;
                }
                far = near;
            },
            _ => {
                let mut near = from;
                loop {
                    let far = Wide::make((near.hi * ratio).into(), 0.0, near.exp);
                    let end = to.filter(|&to| !far.below(to));
                    if negligible(near, end.unwrap_or(far)) || end.is_some() {
                        break;
                    }
                    near = far;
                }
            }
        }
    }

    /// Adds one panel, and returns the integral of |f| over it.
    pub fn panel(&self, near: Wide, far: Wide, so_far: &mut PartialSum) -> Wide {
        // In s = t / 2^unit the panel ends between 1 and 2.
        let unit = floor(far.rough_log2());
        let (start, end) = (near.shifted(-unit).to_f64(), far.shifted(-unit).to_f64());
        let s = LONG.x.map(|x| 0.5 * (start + end) + 0.5 * (end - start) * x);
        let (mut terms, mut exp, mut net_order, mut noise) = (LONG.w, 0.0, 0, 0.0);
        let cancels =
            near.is_zero() && self.factors().any(|(factor, c)| factor.power < 0 && order(c) > 0);
        for (factor, c) in self.factors() {
            let first =
                if cancels { order(c) } else { c.iter().take_while(|c| c.is_zero()).count() };
            let heights = (first..c.len()).map(|k| c[k].rough_log2() + k as f64 * unit);
            let top = floor(heights.fold(f64::NEG_INFINITY, most));

            // The values at the nodes; and at both ends, the values and their uncertainties.
            let ends = [most(start, 0.5 * end), end];
            let (mut values, mut at_ends, mut doubts) = ([0.0; 16], [0.0; 2], [0.0; 2]);
            for (k, c) in c.iter().enumerate().rev() {
                let shift = c.exp + k as f64 * unit - top;
                let term = if k >= first { scaled(c.hi, shift) } else { 0.0 };
                let doubt = scaled(if k >= first { c.rad } else { c.rad + c.hi.abs() }, shift);
                for i in 0..2 {
                    at_ends[i] = at_ends[i] * ends[i] + term;
                    doubts[i] = doubts[i] * ends[i] + doubt;
                }
                if k >= first {
                    (0..16).for_each(|i| values[i] = values[i] * s[i] + term);
                }
            }
            let doubt = 2.0 * most(doubts[0] / at_ends[0].abs(), doubts[1] / at_ends[1].abs());
            so_far.lost |= factor.power < 0 && doubt > 0.25;
            for _ in 0..factor.power.abs() {
                noise = least(noise + doubt * (1.0 + noise), 1e300);
                raise(&mut terms, &values, factor.power);
            }
            exp += f64::from(factor.power) * top;
            net_order += factor.power * first as i32;
        }
        for _ in 0..net_order.abs() {
            raise(&mut terms, &s, net_order);
        }
        let half = (far - near).midpoint().shifted(exp - 1.0);
        let size = Wide::exact(total(terms.map(f64::abs))) * half;
        so_far.value = so_far.value + Wide::exact(total(terms)) * half;
        so_far.error = so_far.error + size * Wide::exact(noise + self.formula.grading.rounding);
        so_far.lost |= size.hi.is_nan();
        size
    }
}

/// Multiplies by `values` if `power` is positive, else divides.
fn raise(terms: &mut [f64; 16], values: &[f64; 16], power: i32) {
    for (term, value) in terms.iter_mut().zip(values) {
        *term = if power > 0 { *term * value } else { *term / value };
    }
}
