//! Parts of a piece that holds a zero or a singular point, or reaches infinity.
//!
//! There the antiderivative is a sum of terms φ(y) S(t), with φ = y^power log(y)^logs. Let w be
//! the end at which y^power is larger, and o the other. Between them a term gives
//!
//! ```text
//! (φ(w) - φ(o)) S(w) + φ(o) (t(w) - t(o)) S[o, w]
//! ```
//!
//! in which nothing cancels. φ and the lead of S are double-doubles; the rest of S, in doubles,
//! is at most a quarter of f. At the singular point φ counts as 0, which gives the finite part.

use super::extended::{Extended, ROUNDER, log_ratio, scaled};
use super::summation::Summation;
use super::{Side, Term, Zone, flag};
use crate::cpu::with_fma;
use crate::dd::{Dd, two_sum};
use crate::math::fma;

/// Distances u < v on one side of the anchor.
struct Stretch {
    /// The end nearer the singular point, unless it is on it.
    inner: Option<Extended>,
    outer: Extended,
    tail: bool,
    /// The variable of the series at the inner and the outer end.
    t: [f64; 2],
    /// u/v.
    ratio: Extended,
    /// 1 - u/v.
    share: Dd,
}

impl Zone {
    /// x less the anchor.
    #[inline(always)]
    pub(super) fn offset(&self, x: f64) -> Dd {
        match self.anchor {
            [0.0, ..] => x.into(),
            [hi, mid, lo] => two_sum(x, -hi) - Dd::new(mid, lo),
        }
    }

    /// Adds the integral from `from` up to `to`.
    #[inline(always)]
    pub(super) fn integrate(&self, terms: &[Term], from: f64, to: f64, total: &mut Summation) {
        self.between(terms, [self.offset(from), self.offset(to)], two_sum(to, -from), total);
    }

    /// Adds the integral between two offsets from the anchor, which are `width` apart.
    #[inline(always)]
    pub(super) fn between(
        &self,
        terms: &[Term],
        [start, end]: [Dd; 2],
        width: Dd,
        total: &mut Summation,
    ) {
        let across = start.hi < 0.0 && end.hi > 0.0;
        for (side, (u, v)) in self.sides.iter().zip([(-end, -start), (start, end)]) {
            if v.hi <= 0.0 {
                continue;
            }
            let (inner, outer) = if self.tail { (v, u) } else { (u, v) };
            let singular = inner.hi <= 0.0 || inner.hi == f64::INFINITY;
            if singular && side.flags != 0 {
                total.flags |= side.flags | if across { 0 } else { flag::NO_PRINCIPAL_VALUE };
            }
            let inner = (!singular).then_some(inner);
            let stretch = Stretch::new(side, self.tail, inner, outer, width);
            for term in &terms[side.first as usize..side.end as usize] {
                let part = stretch.of(term);
                total.add(part, part.hi.abs());
            }
        }
    }
}

impl Stretch {
    #[inline(always)]
    fn new(side: &Side, tail: bool, inner: Option<Dd>, outer: Dd, width: Dd) -> Stretch {
        let variable = |y: Extended| match tail {
            true => scaled((1.0 / y.mantissa.hi).into(), side.unit - y.exponent).hi,
            false => scaled(y.mantissa, y.exponent - side.unit).hi,
        };
        let outer = Extended::new(outer);
        let t = [0.0, variable(outer)];
        let Some(inner) = inner else {
            return Stretch { inner: None, outer, tail, t, ratio: Extended::ONE, share: Dd::ONE };
        };
        let inner = Extended::new(inner);
        let (u, v) = if tail { (outer, inner) } else { (inner, outer) };
        let ratio =
            Extended { mantissa: u.mantissa / v.mantissa, exponent: u.exponent - v.exponent };
        let share = scaled(width, -v.exponent) / v.mantissa;
        Stretch { inner: Some(inner), outer, tail, t: [variable(inner), t[1]], ratio, share }
    }

    /// The term at v less the term at u.
    #[inline(always)]
    fn of(&self, term: &Term) -> Dd {
        let grows_inwards = if self.tail { term.power.hi > 0.0 } else { term.power.hi < 0.0 };
        let (w, t, other, step, w_is_v) = match self.inner {
            Some(inner) if grows_inwards => {
                (inner, self.t[0], self.t[1], -self.share.hi, self.tail)
            }
            _ => (self.outer, self.t[1], self.t[0], self.share.hi, !self.tail),
        };
        let whole = term.power.lo == 0.0 && (term.power.hi + ROUNDER) - ROUNDER == term.power.hi;
        let (size, gap, rest) = match whole && term.logs == 0 {
            true => self.integer_power(term.power.hi as i32, w),
            false => self.any_power_apart(term, w, w_is_v),
        };
        // The partial sums at t are the quotient by the other end, as on a row.
        let (mut sum, mut slope) = (term.rest[11], term.rest[11]);
        for &c in term.rest[..11].iter().rev() {
            sum = fma(sum, t, c);
            slope = fma(slope, other, sum);
        }
        let small = fma(gap.hi, sum * t, rest * (step * self.t[1]) * slope);
        let value =
            scaled((gap * term.lead + small) * size.mantissa, size.exponent + term.exponent);
        if w_is_v { value } else { -value }
    }

    /// w^n, and in units of that, φ(w) - φ(o) and φ(o).
    #[inline(always)]
    fn integer_power(&self, n: i32, w: Extended) -> (Extended, Dd, f64) {
        if n == 0 {
            let rest = f64::from(u8::from(self.inner.is_some()));
            return (Extended::ONE, (1.0 - rest).into(), rest);
        }
        let count = n.unsigned_abs();
        let mut size = w.powi(count);
        if n < 0 {
            size = Extended { mantissa: Dd::ONE / size.mantissa, exponent: -size.exponent };
        }
        if self.inner.is_none() {
            return (size, Dd::ONE, 0.0);
        }
        let rest = self.ratio.powi(count);
        let rest = scaled(rest.mantissa, rest.exponent);
        if self.share.hi > SHORT {
            return (size, -rest + 1.0, rest.hi);
        }
        let gap = self.share * f64::from(count);
        (size, gap - gap.hi * self.share.hi * (0.5 * f64::from(count - 1)), rest.hi)
    }

    /// Inlined, its logarithms would be hoisted out of the loop over terms, and so always computed.
    #[inline(never)]
    fn any_power_apart(&self, term: &Term, w: Extended, w_is_v: bool) -> (Extended, Dd, f64) {
        with_fma(
            #[inline(always)]
            || self.any_power(term, w, w_is_v),
        )
    }

    /// The same for any power and any number of logarithms.
    #[inline(always)]
    fn any_power(&self, term: &Term, w: Extended, w_is_v: bool) -> (Extended, Dd, f64) {
        let plain_log = term.power.hi == 0.0 && term.logs == 1;
        if plain_log && self.inner.is_some() && term.rest == [0.0; 12] {
            return (Extended::ONE, self.log_of_w_over_o(w_is_v), 0.0);
        }
        let log_w = w.log();
        let size = Extended::exp(term.power * log_w).0;
        let step = if self.inner.is_some() { self.log_of_w_over_o(w_is_v) } else { Dd::ZERO };
        // Powers of the two logarithms, and their difference.
        let (log_o, mut at_w, mut at_o, mut difference) =
            (log_w - step, Dd::ONE, Dd::ONE, Dd::ZERO);
        for _ in 0..term.logs {
            difference = difference * log_w + at_o * step;
            (at_w, at_o) = (at_w * log_w, at_o * log_o);
        }
        if self.inner.is_none() {
            return (size, at_w, 0.0);
        }
        let (fall, less_one) = Extended::exp(-(term.power * step));
        let rest = scaled(fall.mantissa * at_o, fall.exponent);
        (size, if fall.exponent == 0 { difference - less_one * at_o } else { at_w - rest }, rest.hi)
    }

    #[inline(always)]
    fn log_of_w_over_o(&self, w_is_v: bool) -> Dd {
        let log = if self.share.hi < 0.25 {
            log_ratio(self.share / (self.share - 2.0))
        } else {
            let ratio = Extended::new(self.ratio.mantissa);
            Extended { exponent: ratio.exponent + self.ratio.exponent, ..ratio }.log()
        };
        if w_is_v { -log } else { log }
    }
}

/// Below this share, 1 - (u/v)^n comes from its series: 2^-42.
const SHORT: f64 = 1.0 / 4_398_046_511_104.0;
