//! Tables for polynomials times symbolic powers of one base, after DITLU's figures 2 and 3.
//!
//! With a linear base u, the integrand is a sum of terms c u^(m - 1) u', each of which gives
//! c u^m / m, or a logarithm where m = 0. It converges at u = 0 if every m is positive, and at
//! infinity if every m is negative. Below 0 it is real only if the exponents are whole.
//!
//! A quadratic base q must be positive. The terms in q' go as those above. Any other gives one step
//! of its reduction formula, or between infinity and the vertex a ratio of gamma functions.

use super::branch::{Branch, Step};
use super::range::SymbolicLimit::{Finite, Infinite};
use super::rows::{self, Case, Options};
use super::table::Outcome;
use super::{definite, tidy};
use crate::Result;
use crate::algebra::multivariate::{Fraction, MultiPoly, X};
use crate::expr::{Expr, Func};
use crate::print::Term;
use crate::symbolic::hermite::integrate_polynomial;
use crate::symbolic::logic::{Condition, Signs, solved};
use crate::symbolic::place::{Oracle, discriminant};
use crate::symbolic::powers::{Powers, has_pole, refusal};
use crate::symbolic::radical;
use crate::symbolic::read::Reader;
use crate::symbolic::reduction::Power;
use crate::symbolic::spell::{falls, led_by_plus};
use crate::symbolic::summand::{Function, Summand};

/// A term of the integrand: its coefficient, and the power m that its integral has.
type Monomial = (Fraction, Fraction);

/// What needs atoms, and so is read before the work starts.
pub(super) struct Exponents {
    /// Each exponent as typed, with the condition that it is whole.
    typed: Vec<(Fraction, Condition)>,
    /// For a lone product, the condition that its exponent is even.
    even: Option<Condition>,
}

impl Exponents {
    pub fn read(reader: &mut Reader<'_>, powers: &Powers) -> Result<Exponents> {
        if powers.bases.len() > 1 || powers.products.iter().any(|p| has_pole(&p.factor)) {
            return Err(refusal(
                "a table needs polynomials times symbolic powers of just one base",
            ));
        }
        let mut whole = |v: Expr| -> Result<(Fraction, Condition)> {
            let (value, floor) = (reader.read(&v)?, reader.read(&Expr::call(Func::Floor, v))?);
            Ok((value.clone(), reader.logic.test(&value.minus(&floor)?, Signs::ZERO)?))
        };
        let typed = powers.typed.iter().cloned().map(&mut whole).collect::<Result<Vec<_>>>()?;
        let mut even = None;
        if let ([product], [(exponent, _)]) = (&powers.products[..], &typed[..]) {
            for sum in [product.exponents[0].minus(exponent)?, product.exponents[0].plus(exponent)?]
            {
                if let Some(offset) = sum.as_number() {
                    let is_even = whole(powers.typed[0].clone() / Expr::number(2))?.1;
                    even = Some(if offset.numer().is_even() { is_even } else { !is_even });
                }
            }
        }
        Ok(Exponents { typed, even })
    }

    pub fn rows(&self, branch: &Branch<'_>, options: Options) -> Step<Vec<Case>> {
        let base = &branch.integrand.bases[0];
        let cases = match base.degree(X) {
            2 => quadratic(branch, base, options)?,
            ..2 if branch.vanish(&[base.coefficient(X, 1)?])? => self.constant(branch, base)?,
            ..2 => self.linear(branch, base, options)?,
            _ => {
                return Err(
                    refusal("the base of a symbolic power must be linear or quadratic").into()
                );
            }
        };
        let mut kept = Vec::new();
        for case in cases {
            kept.extend(branch.possible(&case.condition)?.then_some(case));
        }
        Ok(kept)
    }

    /// The condition that all the exponents are whole.
    fn whole(&self, branch: &Branch<'_>) -> Result<Condition> {
        let mut all = Condition::TRUE;
        for (exponent, whole) in &self.typed {
            let number = solved(exponent, &branch.solutions)?.and_then(|e| e.as_number());
            all = all & number.map_or_else(|| whole.clone(), |n| n.is_integer().into());
        }
        Ok(all)
    }

    /// The rows where the base has lost its term in x.
    fn constant(&self, branch: &Branch<'_>, base: &Fraction) -> Step<Vec<Case>> {
        let [product] = &branch.integrand.products[..] else {
            let help = "rule out a base that is constant with --assume, as in 'a != 0'";
            return Err(refusal("a sum of powers needs a base that varies").with_help(help).into());
        };
        let (base, exponent) = (base.coefficient(X, 0)?, &product.exponents[0]);
        let test = |value, signs| branch.logic.test(value, signs);
        let defined = test(&base, Signs::POSITIVE)?
            | test(&base, Signs::ZERO)? & test(exponent, Signs::NONNEGATIVE)?
            | test(&base, Signs::NEGATIVE)? & self.whole(branch)?;
        let mut cases = vec![Case::new(!defined.clone(), Outcome::Undefined, None)];
        if let [Finite(_), Finite(_)] = branch.ends {
            let summands =
                integrate_polynomial(&product.factor)?.into_iter().map(Summand::rational);
            let sum = definite::between(branch, &summands.collect::<Vec<_>>(), true)?;
            let sum = tidy::shortened(branch, &sum)?;
            let value =
                tidy::spell(&branch.speller, &sum)? * branch.speller.power(&base, exponent)?;
            cases.push(Case::new(defined, Outcome::Value, Some(value)));
        } else {
            let coefficients = product.factor.numerator()?.coefficients(X).into_values();
            let none = branch.vanish(&coefficients.map(Fraction::from).collect::<Vec<_>>())?;
            let zero = test(&base, Signs::ZERO)? & test(exponent, Signs::POSITIVE)? | none.into();
            cases.push(Case::zero(defined.clone() & zero.clone()));
            cases.push(Case::new(defined & !zero, Outcome::Diverges, None));
        }
        Ok(cases)
    }

    fn linear(&self, branch: &Branch<'_>, base: &Fraction, options: Options) -> Step<Vec<Case>> {
        let (logic, slope) = (branch.logic, base.coefficient(X, 1)?);
        let values = [branch.ends[0].value_of(base)?, branch.ends[1].value_of(base)?];
        let across = |signs| logic.test_product(&[&values[0], &values[1]], signs);
        let has_tail = branch.ends.iter().any(|end| matches!(end, Infinite { .. }));
        let is_singular = has_tail || branch.possible(&across(Signs::NONPOSITIVE)?)?;

        let x = Fraction::var(X).minus(&base.coefficient(X, 0)?)?.over(&slope)?;
        let mut terms = Vec::new();
        for product in &branch.integrand.products {
            let in_u = product.factor.at(X, &x)?.unwrap_or_default().over(&slope)?;
            for j in (0..=in_u.degree(X).max(0) as u32).rev() {
                let m = product.exponents[0].plus(&Fraction::number(j + 1))?;
                terms.push((in_u.coefficient(X, j)?, m));
            }
        }
        let terms = distinct(branch, terms, is_singular)?;
        let all = |signs| every(branch, &terms, signs);
        let negative =
            logic.test(&values[0], Signs::NEGATIVE)? | logic.test(&values[1], Signs::NEGATIVE)?;
        let defined = !negative | self.whole(branch)?;
        let tails = if has_tail { all(Signs::NEGATIVE)? } else { Condition::TRUE };
        let regular = tails.clone() & (across(Signs::POSITIVE)? | all(Signs::POSITIVE)?);
        let mut principal = Condition::FALSE;
        let crosses = across(Signs::NEGATIVE)? & tails & !regular.clone();
        if options.principal_value && branch.possible(&(crosses.clone() & defined.clone()))? {
            principal = crosses;
            for (_, m) in &terms {
                principal =
                    principal & (logic.test(m, Signs::POSITIVE)? | self.is_even(branch, m)?);
            }
        }

        let mut cases = vec![Case::new(!defined.clone(), Outcome::Undefined, None)];
        for (condition, outcome) in
            [(&regular, Outcome::Value), (&principal, Outcome::PrincipalValue)]
        {
            let condition = defined.clone() & condition.clone();
            if branch.possible(&condition)? {
                let value = integrated(branch, base, &terms, outcome == Outcome::Value)?;
                cases.push(Case::new(condition, outcome, Some(value)));
            }
        }
        cases.push(Case::new(defined & !regular & !principal, Outcome::Diverges, None));
        Ok(cases)
    }

    /// The condition that a whole power m is even.
    fn is_even(&self, branch: &Branch<'_>, m: &Fraction) -> Result<Condition> {
        let offset = m.minus(&branch.integrand.products[0].exponents[0])?.as_number();
        match (m.as_number(), &self.even, offset) {
            (Some(m), ..) => Ok(m.numer().is_even().into()),
            (_, Some(even), Some(offset)) => {
                Ok(if offset.numer().is_even() { even.clone() } else { !even.clone() })
            }
            _ => Err(refusal("a principal value needs just one symbolic power")),
        }
    }
}

/// The terms with equal powers added, and none that is zero. Only if they decide convergence is
/// the branch cut to make sure of that.
fn distinct(branch: &Branch<'_>, terms: Vec<Monomial>, is_singular: bool) -> Step<Vec<Monomial>> {
    let vanishes =
        |value: Fraction| if is_singular { branch.vanish(&[value]) } else { Ok(value.is_zero()) };
    let mut sum: Vec<Monomial> = Vec::new();
    'next: for (c, m) in terms.into_iter().filter(|term| !term.0.is_zero()) {
        for other in &mut sum {
            if vanishes(other.1.minus(&m)?)? {
                other.0 = other.0.plus(&c)?;
                continue 'next;
            }
        }
        sum.push((c, m));
    }
    let mut kept = Vec::new();
    for term in sum {
        kept.extend((!vanishes(term.0.clone())?).then_some(term));
    }
    Ok(kept)
}

fn every(branch: &Branch<'_>, terms: &[Monomial], signs: Signs) -> Result<Condition> {
    let tests = terms.iter().map(|(_, m)| branch.logic.test(m, signs));
    tests.collect::<Result<Vec<_>>>().map(Condition::all)
}

/// The sum of c u^m / m between the limits, where it converges; u is the `base`.
fn integrated(
    branch: &Branch<'_>,
    base: &Fraction,
    terms: &[Monomial],
    regular: bool,
) -> Step<Term> {
    let (speller, [from, to]) = (&branch.speller, &branch.ends);
    let mut ends = Vec::new();
    for (end, sign) in [(to, 1), (from, -1)] {
        let u = end.value_of(base)?;
        ends.extend((matches!(end, Finite(_)) && !u.is_zero()).then_some((u, sign)));
    }
    let mut sum = Vec::new();
    for (c, m) in terms {
        let power = |u| -> Result<Term> { Ok(speller.fraction(u)?.power(speller.expanded(m)?)) };
        // With a limit at 0 or infinity, the row for m = 0 diverges.
        sum.push(match &ends[..] {
            [] => continue,
            [(u, sign)] => speller.fraction(&c.over(m)?.scaled(*sign))? * power(u)?,
            [(u, _), (v, _), ..] if branch.vanish(std::slice::from_ref(m))? => {
                let log = if regular { Function::Log } else { Function::LogAbs };
                tidy::spell(speller, &tidy::collected(branch, &[log.of(u.over(v)?, c.clone())])?)?
            }
            [(u, _), (v, _), ..] => speller.fraction(&c.over(m)?)? * (power(u)? - power(v)?),
        });
    }
    Ok(led_by_plus(sum))
}

fn quadratic(branch: &Branch<'_>, q: &Fraction, options: Options) -> Step<Vec<Case>> {
    let (speller, (poly, scale)) = (&branch.speller, q.as_polynomial(X)?);
    let (lead, slope) = (q.coefficient(X, 2)?, q.derivative(X)?);
    let least =
        -&Fraction::from(discriminant(&poly)?).times(&scale.pow(2)?)?.over(&lead.scaled(4))?;
    let [product] = &branch.integrand.products[..] else {
        return Err(refusal("a sum of symbolic powers needs a linear base").into());
    };
    if !(branch.surely(&lead, Signs::POSITIVE)? && branch.surely(&least, Signs::POSITIVE)?) {
        let base = speller.fraction(q)?;
        return Err(refusal(&format!(
            "the quadratic base {base} is not known to be positive for all x"
        ))
        .with_help("say that it is with --assume, as in 'a > 0 and b^2 < 4*a*c'")
        .into());
    }
    if let Some(f) = product.rational(&branch.integrand.bases)? {
        return rows::rows(branch, &f, options);
    }
    let has_tail = branch.ends.iter().any(|end| matches!(end, Infinite { .. }));
    // The factor is a sum of (r q' + s) q^j.
    let (mut odd, mut even, mut rest) = (Vec::new(), Vec::new(), product.factor.clone());
    for j in 1.. {
        let m = product.exponents[0].plus(&Fraction::number(j))?;
        if rest.is_zero() {
            break;
        } else if !has_tail && branch.vanish(std::slice::from_ref(&m))? {
            return rows::rows(branch, &product.factor.times(&q.pow(-j)?)?, options);
        }
        let (quotient, part) = rest.divide(&poly, X)?;
        let r = part.coefficient(X, 1)?.over(&slope.coefficient(X, 1)?)?;
        even.push((part.minus(&r.times(&slope)?)?, m.minus(&Fraction::number((1, 2)))?));
        odd.push((r, m));
        rest = quotient.over(&scale)?;
    }
    let (odd, even) = (distinct(branch, odd, has_tail)?, distinct(branch, even, has_tail)?);
    let converges = match has_tail {
        true => every(branch, &odd, Signs::NEGATIVE)? & every(branch, &even, Signs::NEGATIVE)?,
        false => Condition::TRUE,
    };
    let mut cases = vec![Case::new(!converges.clone(), Outcome::Diverges, None)];
    if branch.possible(&converges)? {
        let mut value = integrated(branch, q, &odd, true)?;
        for term in &even {
            value = value
                + if has_tail {
                    to_infinity(branch, q, &least, term)?
                } else {
                    reduced(branch, q, term)?
                };
        }
        cases.push(Case::new(converges, Outcome::Value, Some(value)));
    }
    Ok(cases)
}

/// The integral of s q^(m - 1/2), where each limit is infinite or the vertex. From the vertex, where
/// q is `least`, to infinity, it is s least^m sqrt(pi/a) gamma(-m) / (2 gamma(1/2 - m)).
fn to_infinity(
    branch: &Branch<'_>,
    q: &Fraction,
    least: &Fraction,
    (s, m): &Monomial,
) -> Result<Term> {
    let (speller, mut halves) = (&branch.speller, 0);
    for (end, sign) in branch.ends.iter().zip([-1, 1]) {
        match end {
            Infinite { positive } => halves += if *positive { sign } else { -sign },
            Finite(_) if branch.surely(&end.value_of(&q.derivative(X)?)?, Signs::ZERO)? => {}
            Finite(_) => {
                return Err(refusal(
                    "a power of a quadratic reaches infinity only from its vertex",
                ));
            }
        }
    }
    let gamma = |u: &Fraction| speller.expanded(u).map(|u| Term::call(Func::Gamma, u));
    let ratio = gamma(&-m)? / gamma(&Fraction::number((1, 2)).minus(m)?)?;
    let root = |value: &Fraction| radical::abs(branch, &radical::root(branch, value, 2)?);
    let weight = s.scaled((halves, 2)).over(&root(&q.coefficient(X, 2)?)?)?;
    let power = match root(least)? {
        root if root.parts().any(|part| branch.symbols().is_radical(part)) => {
            speller.fraction(least)?.power(speller.expanded(m)?)
        }
        root => speller.fraction(&root)?.power(speller.expanded(&m.scaled(2))?),
    };
    Ok(Term::Pi.sqrt() * speller.fraction(&weight)? * power * ratio)
}

/// One step for the integral of s q^(m - 1/2) between finite limits.
fn reduced(branch: &Branch<'_>, q: &Fraction, (s, m): &Monomial) -> Result<Term> {
    let (speller, exponent) = (&branch.speller, m.minus(&Fraction::number((1, 2)))?);
    if exponent.as_number().is_some() || !falls(&exponent)? {
        return Err(refusal(
            "a quadratic is reduced between finite limits only as 1/q^n, with a symbol n",
        ));
    }
    let (outside, left) =
        Power { factor: s.clone(), base: q.clone(), exponent, second: None }.raise()?;
    let (mut terms, mut limits) = (Vec::new(), Vec::new());
    for (end, sign) in branch.ends.iter().zip([-1, 1]) {
        let (factor, base) = (end.value_of(&outside.factor)?.scaled(sign), end.value_of(q)?);
        terms.insert(0, Power { factor, base, ..outside.clone() }.spell(speller)?);
        limits.push(speller.fraction(&end.value(&MultiPoly::var(X))?)?);
    }
    Ok(Term::sum(terms) + left.integral(limits, speller)?)
}
