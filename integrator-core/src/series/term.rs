//! One term of a series: a coefficient, a monomial, and perhaps a sine or cosine of a large phase.

use std::cmp::Ordering;

use super::monomial::{Monomial, Sum};
use crate::number::{Ball, Mag};

#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub coefficient: Ball,
    pub monomial: Monomial,
    /// It tends to plus infinity, or is empty in a term that does not oscillate.
    pub phase: Sum,
    pub sine: bool,
}

impl Term {
    pub fn new(coefficient: Ball, monomial: Monomial) -> Term {
        Term { coefficient, monomial, phase: Sum::default(), sine: false }
    }

    /// The term with any `phase`; none for the sine of nothing.
    pub fn wave(coefficient: Ball, monomial: Monomial, phase: Sum, sine: bool) -> Option<Term> {
        match phase.sign() {
            Ordering::Equal if sine => None,
            Ordering::Less if sine => {
                Some(Term { coefficient: -&coefficient, monomial, phase: phase.neg(), sine })
            }
            Ordering::Less => Some(Term { coefficient, monomial, phase: phase.neg(), sine }),
            _ => Some(Term { coefficient, monomial, phase, sine }),
        }
    }

    pub fn oscillates(&self) -> bool {
        !self.phase.0.is_empty()
    }

    /// The same oscillation, or with `quarter` the other of sine and cosine, at another size.
    pub fn resized(&self, coefficient: Ball, monomial: Monomial, quarter: bool) -> Term {
        Term { coefficient, monomial, phase: self.phase.clone(), sine: self.sine != quarter }
    }

    /// Appends the product with `other`, whose `monomial` is known, to `terms`.
    pub fn mul_into(&self, other: &Term, monomial: Monomial, terms: &mut Vec<Term>) {
        let product = &self.coefficient * &other.coefficient;
        if !(self.oscillates() && other.oscillates()) {
            return terms.push(
                if self.oscillates() { self } else { other }.resized(product, monomial, false),
            );
        }
        let (half, sine) = (product.mul_pow2(-1), self.sine != other.sine);
        let signed = |negative: bool| if negative { -&half } else { half.clone() };
        let (sum, difference) = (self.phase.add(&other.phase), self.phase.add(&other.phase.neg()));
        terms.extend(Term::wave(signed(self.sine && other.sine), monomial.clone(), sum, sine));
        terms.extend(Term::wave(signed(!self.sine && other.sine), monomial, difference, sine));
    }

    /// The order of a series: larger monomials first, and among equals the steady term.
    pub fn order(&self, other: &Term) -> Ordering {
        let by_phase = || self.phase.add(&other.phase.neg()).sign();
        other.monomial.compare(&self.monomial).then_with(by_phase).then(self.sine.cmp(&other.sine))
    }

    pub fn at(&self, x: &Ball) -> Ball {
        let size = &self.coefficient.with_prec(x.prec()) * &self.monomial.at(x);
        let wave = if self.sine { Ball::sin } else { Ball::cos };
        if self.oscillates() { &size * &wave(&self.phase.at(x)) } else { size }
    }

    pub fn integral_bound(&self, k: i64) -> Mag {
        self.coefficient.mag() * self.monomial.integral_bound(k)
    }
}

/// Sorts `terms` and adds like ones. A sum that cannot be told from zero is zero.
pub(crate) fn combine(terms: &mut Vec<Term>) {
    terms.sort_by(Term::order);
    terms.dedup_by(|next, kept| {
        let same = next.order(kept).is_eq();
        if same {
            kept.coefficient = &kept.coefficient + &next.coefficient;
        }
        same
    });
    terms.retain(|term| !term.coefficient.contains_zero());
}
