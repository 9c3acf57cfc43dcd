//! The first stage of every formula: the polynomial part, the rational part, and the fraction
//! with simple poles that is left for the logarithms.

use super::Reduction;
use super::budget::Budget;
use super::horowitz::horowitz;
use super::rounding::Rounding;
use super::trace::Trace;
use crate::Result;
use crate::algebra::poly::{Poly, Scalar};
use crate::print::Term;
use crate::rational::Algebra;

/// The integral is `polynomial + numerator/(product of powers)` plus that of `g/h`.
#[derive(Clone)]
pub(super) struct Reduced {
    pub polynomial: Poly<Scalar>,
    pub numerator: Poly<Scalar>,
    pub powers: Vec<(Poly<Scalar>, usize)>,
    pub g: Poly<Scalar>,
    /// Monic, square-free and coprime to `g`.
    pub h: Poly<Scalar>,
}

impl Reduced {
    pub fn new(
        algebra: &Algebra,
        by: Reduction,
        budget: &mut Budget,
        trace: Trace,
    ) -> Result<Reduced> {
        let parts = match by {
            Reduction::Hermite => algebra.reduction.clone(),
            Reduction::Horowitz => {
                let proper = algebra.f.numerator.remainder(&algebra.f.denominator);
                horowitz(&proper, &algebra.factors, budget)?
            }
        };
        let common = parts.log_numerator.gcd(&parts.log_denominator);
        let repeated = algebra.factors.iter().filter(|(_, m)| *m > 1);
        let reduced = Reduced {
            polynomial: algebra.polynomial.clone(),
            numerator: parts.numerator,
            powers: repeated.map(|(v, m)| (v.clone(), m - 1)).collect(),
            g: parts.log_numerator.quotient(&common),
            h: parts.log_denominator.quotient(&common),
        };
        let (x, rounding) = (Term::symbol(trace.var), Trace::ROUNDING);
        trace.say(|| format!("polynomial part: {}", rounding.polynomial(&reduced.polynomial, &x)));
        trace.say(|| {
            let powers = algebra.factors.iter().map(|(v, m)| trace.in_x(v).pow(*m));
            format!("square-free factors of the denominator: {}", Term::product(powers))
        });
        trace.say(|| {
            let part = fraction(&reduced.numerator, &reduced.powers, rounding, &x);
            format!("rational part, by {by:?}'s reduction: {part}")
        });
        trace.say(|| {
            let rest = fraction(&reduced.g, &[(reduced.h.clone(), 1)], rounding, &x);
            format!("left to integrate: {rest}")
        });
        Ok(reduced)
    }

    /// The right bits of the worst coefficient.
    pub fn accuracy(&self) -> f64 {
        let all = [&self.polynomial, &self.numerator, &self.g, &self.h].into_iter();
        all.chain(self.powers.iter().map(|(v, _)| v))
            .map(Poly::accuracy)
            .fold(f64::INFINITY, f64::min)
    }

    /// The polynomial part plus the rational part.
    pub fn term(&self, rounding: Rounding, x: &Term) -> Term {
        rounding.polynomial(&self.polynomial, x)
            + fraction(&self.numerator, &self.powers, rounding, x)
    }
}

fn fraction(
    top: &Poly<Scalar>,
    powers: &[(Poly<Scalar>, usize)],
    rounding: Rounding,
    x: &Term,
) -> Term {
    let (scale, above) = rounding.up_to_scale(top, x);
    let mut factors = vec![scale, above];
    for (v, m) in powers {
        // A scale must not meet a rounded numerator, which would then be rounded again.
        let (scale, base) = match top.exact() {
            Some(_) => rounding.up_to_scale(v, x),
            None => (Term::number(1), rounding.polynomial(v, x)),
        };
        factors.extend([scale, base].map(|factor| factor.pow(-(*m as i64))));
    }
    Term::product(factors)
}
