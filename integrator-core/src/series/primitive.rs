//! Direct integration of a series, with respect to log X.
//!
//! A term T has an antiderivative whose leading part G is T divided by its own rate of change, and
//! T - G' is a few smaller terms, so the step repeats: this is integration by parts. It ends for
//! powers and whole powers of logarithms. For exponentials and waves it gives the asymptotic series
//! of the incomplete gamma function and its kin, which is how an oscillating tail is summed. The
//! integral converges exactly when G tends to zero.

use super::term::combine;
use super::{Monomial, Term};
use crate::algebra::poly::Scalar;
use crate::budget::Meter;
use crate::number::{Ball, Mag};

impl Term {
    /// The leading part of an antiderivative: one term, or a sine and a cosine.
    pub fn primitive(&self) -> Vec<Term> {
        let (c, prec) = (&self.coefficient, self.coefficient.prec());
        if let Some(log) = self.monomial.logarithmic_primitive().filter(|_| !self.oscillates()) {
            return vec![Term::new(c.clone(), log)];
        }
        // G is of order T / pace, where pace is the order of G'/G; that settles in a step or two.
        let turning = self.phase.derivative();
        let (mut monomial, mut pace) = (self.monomial.clone(), Monomial::one());
        for _ in 0..=self.monomial.depth() + 1 {
            let rate = monomial.rate();
            let leads = [&rate, &turning].into_iter().filter_map(|sum| sum.0.first());
            let Some((_, next)) = leads.max_by(|a, b| a.1.compare(&b.1)) else { break };
            if next.compare(&pace).is_eq() {
                break;
            }
            (monomial, pace) = (self.monomial.div(next), next.clone());
        }
        let (a, b) = (
            monomial.rate().coefficient(&pace).to_ball(prec),
            turning.coefficient(&pace).to_ball(prec),
        );
        let share = c / &(&a.square() + &b.square());
        let across = if self.sine { -&b } else { b };
        let parts =
            [(a, false), (across, true)].into_iter().filter(|(weight, _)| !weight.is_zero());
        parts
            .map(|(weight, quarter)| self.resized(&share * &weight, monomial.clone(), quarter))
            .collect()
    }

    /// Appends minus the derivative to `terms`.
    pub fn subtract_derivative(&self, terms: &mut Vec<Term>) {
        let part = |(c, m): &(Scalar, Monomial), negative: bool, quarter: bool| {
            let product = &self.coefficient * &c.to_ball(self.coefficient.prec());
            self.resized(if negative { -&product } else { product }, self.monomial.mul(m), quarter)
        };
        terms.extend(self.monomial.rate().0.iter().map(|item| part(item, true, false)));
        terms.extend(self.phase.derivative().0.iter().map(|item| part(item, self.sine, true)));
    }
}

/// The integral of `terms` from X = 2^k on, with an error of about `tolerance` if their asymptotic
/// series get that small. Of a term that diverges it takes the finite part.
pub(crate) fn integrate_terms(
    meter: &Meter,
    terms: &[Term],
    k: i64,
    tolerance: Mag,
    prec: u32,
) -> Ball {
    /// How far, in natural logarithms, terms may grow before a series counts as diverging.
    const GROWTH: f64 = 16.0;
    let x = Ball::from_i64(1, prec).mul_pow2(k as i32);
    let size = |term: &Term| {
        term.coefficient.mag().log2() * std::f64::consts::LN_2 + term.monomial.log_at(k)
    };
    let ceiling = terms.iter().map(size).fold(f64::NEG_INFINITY, f64::max) + GROWTH;
    let (mut pending, mut sum) = (terms.to_vec(), Ball::zero(prec));
    for _ in 0..8 * (prec as usize + terms.len()) {
        let Some(term) = pending.first() else { break };
        meter.spend(100.0 + 4.0 * pending.len() as f64);
        let bound = term.integral_bound(k);
        let ends = !term.oscillates()
            && !term.monomial.is_exponential()
            && term.monomial.power(1).exact().is_some_and(|n| n.is_integer() && *n >= 0);
        if bound <= tolerance {
            sum = sum.widened(bound);
            pending.remove(0);
            continue;
        }
        let primitive = term.primitive();
        let hopeless = (size(term) > ceiling && !ends) || term.monomial.is_compound();
        if primitive.is_empty() || hopeless || meter.is_exhausted() {
            break;
        }
        let mut residual = Vec::new();
        for part in primitive {
            sum = &sum - &part.at(&x);
            part.subtract_derivative(&mut residual);
        }
        if residual.iter().any(|term| term.coefficient.contains_zero()) {
            return Ball::unknown(prec);
        }
        pending.append(&mut residual);
        combine(&mut pending);
    }
    pending.iter().fold(sum, |sum, term| sum.widened(term.integral_bound(k)))
}
