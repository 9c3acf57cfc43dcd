//! One integral as a weighted sum of differences of antiderivatives, and the test that it must
//! pass.
//!
//! The size of the result, less its error, is a lower bound on the integral of |f|. A result passes
//! if its error is within the tolerance of that. One that does not gets two more chances: close
//! limits take widths times means, and a result that is small by symmetry is split to find a better
//! lower bound.

use super::enclosure::SLACK;
use super::profile::{Edge, Sum};
use super::{Enclosure, Scope, Term};
use crate::cpu::{seldom, with_fma};
use crate::math::{fma, least, most};

/// The most terms in a sum. A term's product meets one rounding for each, and four of its own.
pub const MOST_TERMS: usize = 12;
const ROUNDINGS: f64 = (MOST_TERMS + 4) as f64 * f64::EPSILON / 2.0;
/// The contract lets an integral of |f| that is below this underflow.
const SMALLEST: f64 = 1e-290;

impl Sum {
    /// Adding to -0 changes no bit. The error is what the products of a sum can lose to underflow.
    pub const EMPTY: Sum = Sum { value: -0.0, error: f64::MIN_POSITIVE };

    #[inline(always)]
    pub fn plus(self, weight: Enclosure, part: Sum) -> Sum {
        let size = weight.hi.abs();
        let error = fma(part.value.abs(), fma(size, ROUNDINGS, weight.radius), self.error);
        let error = fma(part.error, (size + weight.radius) * SLACK, error);
        Sum { value: fma(weight.hi, part.value, self.value), error }
    }
}

impl Term<'_> {
    /// G at the limit `x`, where the variable is `u`.
    #[inline(always)]
    pub(super) fn edge(&self, x: f64, u: Enclosure) -> Edge {
        let edge = self.profile.row(u.hi).at(u);
        if edge.is_ordinary(u) {
            return edge;
        }
        seldom();
        self.rare_edge(x)
    }

    #[inline(never)]
    pub(super) fn rare_edge(&self, x: f64) -> Edge {
        with_fma(
            #[inline(always)]
            || match self.at_end(x) {
                Some(u) => self.profile.anywhere(u),
                None => self.profile.anywhere(self.at(x)),
            },
        )
    }

    #[inline(always)]
    pub(super) fn difference(&self, from: Edge, to: Edge) -> Sum {
        Sum::between(from, to, self.profile.gap(from.segment, to.segment))
    }
}

/// A substitution at given values of its parameters.
#[derive(Clone, Copy)]
pub(super) struct Bound<'a> {
    pub scope: &'a Scope,
    pub terms: &'a [Term<'a>],
}

impl Bound<'_> {
    /// `x`, or NaN if it is outside the domain.
    #[inline(always)]
    pub fn confined(self, x: f64) -> f64 {
        if (self.scope.domain[0] <= x) & (x <= self.scope.domain[1]) { x } else { f64::NAN }
    }

    /// Whether an error is within the tolerance, where the integral of |f| is at least `size` less
    /// it.
    #[inline(always)]
    pub fn allows(self, error: f64, size: f64) -> bool {
        (error < self.scope.share * size) | (error < self.scope.share * SMALLEST)
    }

    /// The integral if it can be proved, and else NaN.
    pub fn single(self, a: f64, b: f64) -> Sum {
        with_fma(
            #[inline(always)]
            || self.integral(a, b),
        )
    }

    #[inline(always)]
    pub fn integral(self, a: f64, b: f64) -> Sum {
        let (a, b, mut sum) = (self.confined(a), self.confined(b), Sum::EMPTY);
        for term in self.terms {
            let (u, v) = (term.at(a), term.at(b));
            sum = sum.plus(term.weight, term.difference(term.edge(a, u), term.edge(b, v)));
        }
        if self.passes(sum) { sum } else { self.second_try(a, b) }
    }

    #[inline(always)]
    pub fn passes(self, sum: Sum) -> bool {
        self.allows(sum.error, sum.value.abs()) & (sum.value.abs() < f64::INFINITY)
    }

    /// For limits that are confined.
    #[inline(never)]
    pub fn second_try(self, a: f64, b: f64) -> Sum {
        if a.is_nan() || b.is_nan() {
            return Sum::UNKNOWN;
        }
        let (low, high) = (least(a, b), most(a, b));
        let sum = self.sharpest(low, high);
        if !(sum.error + sum.value.abs()).is_finite() {
            return Sum::UNKNOWN;
        }
        if a == b {
            return Sum { value: 0.0, error: 0.0 };
        }
        match self.passes(sum) || self.passes_in_halves(sum.error, low, high) {
            true => Sum { value: if a < b { sum.value } else { -sum.value }, ..sum },
            false => Sum::UNKNOWN,
        }
    }

    /// Each term by whichever formula has the lesser bound.
    #[inline(never)]
    fn sharpest(self, a: f64, b: f64) -> Sum {
        with_fma(
            #[inline(always)]
            || {
                let mut sum = Sum::EMPTY;
                for term in self.terms {
                    let (u, v) = (term.at(a), term.at(b));
                    let far = term.difference(term.edge(a, u), term.edge(b, v));
                    let near = term.profile.narrow(u, v, term.width(a, b));
                    sum = sum.plus(term.weight, if near.error < far.error { near } else { far });
                }
                sum
            },
        )
    }

    /// Cuts the range at the centre of each term in turn, and then at its middle. The sizes of the
    /// two integrals together are a lower bound on that of |f|.
    fn passes_in_halves(self, error: f64, a: f64, b: f64) -> bool {
        let centres = self.terms.iter().map(Term::centre);
        centres.chain([0.5 * a + 0.5 * b]).filter(|&cut| a < cut && cut < b).any(|cut| {
            let (left, right) = (self.sharpest(a, cut), self.sharpest(cut, b));
            let size = (left.value.abs() - left.error) + (right.value.abs() - right.error);
            size < f64::INFINITY && self.allows(error, size)
        })
    }
}
