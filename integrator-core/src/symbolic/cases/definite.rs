//! The difference of an antiderivative's values at the limits. Each logarithm becomes that of one
//! ratio, which is positive when no pole lies in the range. Towards infinity the tail converges, so
//! the weights of the logarithms cancel and only their leading coefficients are left.

use super::branch::{Branch, Step, Stop};
use super::range::SymbolicLimit;
use crate::Result;
use crate::algebra::multivariate::{Fraction, X};
use crate::expr::Func;
use crate::print::Term;
use crate::symbolic::logic::Signs;
use crate::symbolic::spell::{Speller, length};
use crate::symbolic::summand::Summand;

/// Rational terms with more terms than this in all are not tried over one denominator.
const JOINED_TERMS: usize = 30;

/// A sum in which like terms are collected.
#[derive(Default)]
struct Sum {
    rational: Vec<Fraction>,
    others: Vec<(Fraction, Term)>,
}

impl Sum {
    fn add(&mut self, weight: Fraction, term: Term) -> Result<()> {
        if term.has_minus() {
            return self.add(-&weight, -term);
        }
        match self.others.iter_mut().find(|(_, like)| *like == term) {
            Some((sum, _)) => *sum = sum.plus(&weight)?,
            None => self.others.push((weight, term)),
        }
        Ok(())
    }

    fn spell(mut self, speller: &Speller<'_>) -> Result<Term> {
        let size = |terms: &[Fraction]| terms.iter().map(|term| length(term) + 1).sum::<usize>();
        self.rational.retain(|term| !term.is_zero());
        if size(&self.rational) <= JOINED_TERMS {
            let joined = [self.rational.iter().try_fold(Fraction::zero(), |sum, t| sum.plus(t))?];
            if size(&joined) <= size(&self.rational) + 1 {
                self.rational = joined.into();
            }
        }
        let rational = self.rational.iter().map(|term| speller.fraction(term));
        let others =
            self.others.iter().map(|(weight, term)| Ok(speller.fraction(weight)? * term.clone()));
        rational.chain(others).collect::<Result<Vec<_>>>().map(Term::sum)
    }
}

/// The integral from the first limit to the second; `regular` if no pole lies between them.
pub(super) fn between(
    branch: &Branch<'_>,
    summands: &[Summand],
    speller: &Speller<'_>,
    regular: bool,
) -> Step<Term> {
    let [from, to] = &branch.ends;
    let at = |value: &Fraction, x: &Fraction| value.at(X, x)?.ok_or(Stop::Empty);
    let log = |ratio: Term| if regular { ratio.log() } else { ratio.abs().log() };
    let mut sum = Sum::default();
    for summand in summands {
        match summand {
            Summand::Rational(value) => {
                for (end, sign) in [(to, 1), (from, -1)] {
                    if let SymbolicLimit::Finite(x) = end {
                        sum.rational.push(at(value, x)?.scaled(sign));
                    }
                }
            }
            Summand::Log { weight, .. } if weight.is_zero() => {}
            Summand::Log { weight, argument } => {
                let ratio = to.value(argument)?.over(&from.value(argument)?)?.factored()?;
                // Of a ratio and its reciprocal, the one with a numerator is shown.
                let sign = if ratio.powers().all(|p| p.1 < 0)
                    && ratio.rest().constant_term().numer().significant_bits() == 1
                {
                    -1
                } else {
                    1
                };
                let ratio = ratio.pow(sign)?;
                let positive = regular || branch.surely(&ratio, Signs::NONNEGATIVE)?;
                let is_minus = !positive && ratio.rest().constant_term() < 0;
                let term = speller.fraction(&ratio.scaled(if is_minus { -1 } else { 1 }))?;
                sum.add(weight.scaled(sign), if positive { term.log() } else { log(term) })?;
            }
            Summand::Angle { weight, argument, radicand } => {
                let root = speller.root(radicand)?;
                for (end, sign) in [(to, 1), (from, -1)] {
                    let (weight, angle) = match end {
                        SymbolicLimit::Finite(x) => {
                            match speller.fraction(&at(argument, x)?)? / root.clone() {
                                tangent if tangent.clone().abs().is_one() => {
                                    (weight.scaled((1, 4)), tangent * Term::Pi)
                                }
                                tangent => (weight.clone(), tangent.atan()),
                            }
                        }
                        SymbolicLimit::Infinite { positive } => {
                            let (weight, side) =
                                times_sign(branch, weight, &argument.coefficient(X, 1)?, speller)?;
                            (weight.scaled((if *positive { 1 } else { -1 }, 2)), Term::Pi * side)
                        }
                    };
                    sum.add(weight.scaled(sign), root.clone().pow(-1) * angle)?;
                }
            }
            Summand::Ratio { weight, argument, gap, radicand } => {
                let root = speller.root(radicand)?;
                let gap = speller.fraction(gap)? * root.clone();
                let mut ratio = Term::number(1);
                for (end, sign) in [(to, 1), (from, -1)] {
                    let SymbolicLimit::Finite(x) = end else { continue };
                    ratio = ratio
                        * match speller.fraction(&at(argument, x)?)? {
                            u if u.is_zero() => Term::number(-1),
                            u => ((u.clone() - gap.clone()) / (u + gap.clone())).pow(sign),
                        };
                }
                sum.add(weight.clone(), root.pow(-1) * log(ratio))?;
            }
        }
    }
    Ok(sum.spell(speller)?)
}

/// `weight * sign(value)`, for a value that is not zero, as a new weight and a term.
fn times_sign(
    branch: &Branch<'_>,
    weight: &Fraction,
    value: &Fraction,
    speller: &Speller<'_>,
) -> Result<(Fraction, Term)> {
    let value = value.factored()?;
    let (mut weight, mut term) =
        (weight.scaled(value.rest().constant_term().signum()), Term::number(1));
    for (factor, _) in value.powers().filter(|(_, exponent)| exponent % 2 != 0) {
        let whole = Fraction::irreducible(factor, 1);
        if branch.surely(&whole, Signs::NONPOSITIVE)? {
            weight = -&weight;
        } else if branch.surely(&whole, Signs::NONNEGATIVE)? {
        } else if weight.denominators().any(|below| below == factor) {
            (weight, term) = (weight.times(&whole)?, term / speller.poly(factor)?.abs());
        } else {
            term = term * Term::call(Func::Sign, speller.poly(factor)?);
        }
    }
    Ok((weight, term))
}
