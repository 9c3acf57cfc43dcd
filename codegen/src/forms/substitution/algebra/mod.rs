//! Writes an integrand as a sum of terms c(p) g(u) u'(x), with each g free of the parameters p.
//!
//! The integrand is brought to a normal form (`normal`), whose coefficients hold all that is free
//! of x (`coefficient`). The arguments of its functions suggest shifts and scales (`guess`). Each
//! guess is substituted, and kept only if no parameter is left inside a function (`search`). So a
//! guess needs no proof: the result rests on the rules of the normal form alone, and a rule that
//! holds only under a condition records it among the [`Conditions`].

mod coefficient;
mod guess;
mod normal;
mod rates;
mod read;
mod search;
#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::collections::BTreeSet;

pub(super) use coefficient::{Coefficient, Symbol};
pub(super) use rates::rates;
pub(super) use search::{Change, Curve, Profile, separate};

/// Operations on terms that the whole search may take.
const WORK: usize = 40_000;

/// What the rules that were applied take for granted.
#[derive(Clone)]
pub(super) struct Conditions<'a> {
    pub positive: BTreeSet<Coefficient>,
    pub nonzero: BTreeSet<Coefficient>,
    /// Whether the variable must not be negative.
    pub half_line: bool,
    /// Roots, logarithms and the like that are not real everywhere. If one of them were to cancel,
    /// the result would have a value where the integrand has none.
    partial: BTreeSet<normal::Atom>,
    work_left: &'a Cell<usize>,
}

impl<'a> Conditions<'a> {
    fn new(work_left: &'a Cell<usize>) -> Self {
        let (positive, nonzero, partial) = Default::default();
        Conditions { positive, nonzero, half_line: false, partial, work_left }
    }

    /// `None` once the work is used up.
    fn spend(&self, operations: usize) -> Option<()> {
        let left = self.work_left.get().checked_sub(operations);
        self.work_left.set(left.unwrap_or(0));
        left.map(drop)
    }
}
