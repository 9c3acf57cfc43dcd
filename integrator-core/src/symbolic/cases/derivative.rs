//! Denominators with symbols in a factor of high degree. Their roots need not be written down
//! if the proper part of the integrand is c q'/q or c (1/q)', for a product q of powers
//! of the factors. Every real root of q is then a pole, whatever its multiplicity, and Sturm's
//! theorem tells whether there is one in the range.

use super::branch::{Branch, Step};
use super::rows::Polar;
use crate::algebra::multivariate::{Fraction, MultiPoly, X};
use crate::symbolic::hermite;
use crate::symbolic::logic::{Condition, Signs};
use crate::symbolic::place::Oracle;
use crate::symbolic::summand::{Function, Summand};

/// The polar parts of `f`, if it has such a form and, where that is asked, its principal value can
/// be decided.
pub(super) fn polar(branch: &Branch<'_>, f: &Fraction, pv: bool) -> Step<Option<Polar>> {
    let factors: Vec<_> =
        f.powers().filter(|&(q, n)| n < 0 && q.has(X)).map(|(q, n)| (q, -n)).collect();
    let is_logarithmic = factors.iter().all(|&(_, power)| power == 1);
    if !is_logarithmic && factors.iter().any(|&(_, power)| power == 1) {
        return Ok(None);
    }
    // The numerator must be c times the sum of weight_i q_i' (product of the other factors).
    let numerator = hermite::divide(f)?.1;
    let (mut model, mut weights, mut first) = (Fraction::zero(), Vec::new(), None);
    for &(q, power) in &factors {
        let mut others = factors.iter().filter(|other| other.0 != q);
        let term = others.try_fold(q.derivative(X), |term, other| term.times(other.0))?;
        let term = Fraction::from(term);
        let weight = if is_logarithmic && factors.len() > 1 {
            let residue = numerator.modulo(q, X)?.over(&term.modulo(q, X)?)?;
            let ratio = residue.over(first.get_or_insert(residue.clone()))?.as_number();
            let Some(ratio) = ratio.filter(|ratio| *ratio > 0) else { return Ok(None) };
            ratio
        } else {
            (power - 1).max(1).into()
        };
        model = model.plus(&term.scaled(&weight))?;
        weights.push(weight);
    }
    let degree = model.degree(X) as u32;
    let c = numerator.coefficient(X, degree)?.over(&model.coefficient(X, degree)?)?;
    for rest in numerator.minus(&c.times(&model)?)?.numerator()?.coefficients(X).into_values() {
        if !branch.surely(&rest.into(), Signs::ZERO)? {
            return Ok(None);
        }
    }

    let (mut regular, mut clear) = (Condition::TRUE, Condition::TRUE);
    for &(q, _) in &factors {
        regular = regular & branch.has_no_root(q, &branch.ends)?;
        clear = clear & branch.across(q, &branch.ends, Signs::NONZERO)?;
    }
    if !branch.possible(&!regular.clone())? || branch.vanish(std::slice::from_ref(&c))? {
        (regular, clear) = (Condition::TRUE, Condition::TRUE);
    } else if pv && !is_logarithmic {
        return Ok(None);
    }
    let summands = if branch.surely(&c, Signs::ZERO)? {
        Vec::new()
    } else if is_logarithmic {
        let log = |(&(q, _), weight): (&(&MultiPoly, i32), _)| {
            Function::LogAbs.of(q.clone().into(), c.scaled(weight))
        };
        factors.iter().zip(weights).map(log).collect()
    } else {
        let lower = |g: Fraction, &(q, power): &(&MultiPoly, i32)| {
            g.times(&Fraction::irreducible(q, 1 - power))
        };
        vec![Summand::rational(factors.iter().try_fold(-&c, lower)?)]
    };
    Ok(Some(Polar { summands, principal: if pv { clear } else { regular.clone() }, regular }))
}
