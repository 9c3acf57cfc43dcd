//! The poles of an integrand with symbols. Each factor of the denominator gives a place.
//! The order of the pole at a place is found by dividing
//! every factor by it for as long as the remainder vanishes, which an [`Oracle`] decides. A place
//! is split only when just some of its roots are roots of another factor, and the parts of a
//! quadratic are then rational in the symbols.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::{BTreeSet, VecDeque};

use super::place::{Kind, Oracle, Place, discriminant};
use crate::algebra::multivariate::{Fraction, MultiPoly, X};

/// Near the roots of its place, the integrand is the product of `cofactors` over `place^order`.
pub(super) struct Pole {
    pub place: Place,
    pub order: u32,
    pub cofactors: Vec<(Fraction, i32)>,
}

/// How the roots of a place lie among those of a polynomial.
enum Meeting {
    None,
    All,
    /// Some do and some do not; these are the parts of the place.
    Some(Vec<Place>),
}

/// What became of a place.
enum Finding {
    Pole(Pole),
    Nothing,
    Split(Vec<Place>),
    /// The integrand is zero.
    Zero,
}

/// A factor of the denominator.
struct Divisor {
    value: Fraction,
    exponent: i32,
    place: Place,
    /// The power of the place in the factor: 2 for a quadratic with a double root.
    multiplicity: i32,
}

struct Search<'a, O> {
    oracle: &'a O,
    divisors: Vec<Divisor>,
    /// The factors of the numerator; the first is all that is free of x.
    above: Vec<(Fraction, i32)>,
    /// The pairs of divisors that have a root in common.
    shared: BTreeSet<(usize, usize)>,
    /// Parts of places, each with a polynomial that it is known to have no root of.
    apart: RefCell<Vec<(MultiPoly, Fraction)>>,
}

/// The poles of a factored `f` whose denominator has no leading coefficient that vanishes; `None`
/// if `f` turns out to be zero.
pub(super) fn poles<O: Oracle>(f: &Fraction, oracle: &O) -> Result<Option<Vec<Pole>>, O::Stop> {
    let mut above = vec![(Fraction::from(f.rest().clone()), 1)];
    let mut divisors = Vec::new();
    for (factor, exponent) in f.powers() {
        match (factor.has(X), exponent > 0) {
            (false, _) => {
                above[0].0 = above[0].0.times(&Fraction::irreducible(factor, exponent))?
            }
            (true, true) => above.push((Fraction::irreducible(factor, 1), exponent)),
            (true, false) => classify(factor, -exponent, oracle, &mut divisors)?,
        }
    }
    divisors.sort_by_key(|divisor| (divisor.place.kind != Kind::Fixed, divisor.value.degree(X)));
    let mut pending: VecDeque<_> = divisors.iter().map(|d| d.place.clone()).enumerate().collect();
    let (shared, apart) = Default::default();
    let mut search = Search { oracle, divisors, above, shared, apart };
    let mut poles = Vec::new();
    while let Some((origin, place)) = pending.pop_front() {
        match search.examine(origin, place)? {
            Finding::Zero => return Ok(None),
            Finding::Nothing => {}
            Finding::Pole(pole) => poles.push(pole),
            Finding::Split(parts) => {
                parts.into_iter().rev().for_each(|part| pending.push_front((origin, part)))
            }
        }
    }
    Ok(Some(poles))
}

fn classify<O: Oracle>(
    poly: &MultiPoly,
    exponent: i32,
    oracle: &O,
    divisors: &mut Vec<Divisor>,
) -> Result<(), O::Stop> {
    let symbols = oracle.symbols();
    let whole = |kind| (Place { poly: poly.clone(), kind }, 1);
    let (place, multiplicity) = match poly.degree(X) {
        1 => whole(Kind::Linear),
        2 => {
            let discriminant = Fraction::from(discriminant(poly)?);
            match oracle.vanish(std::slice::from_ref(&discriminant))? {
                true => (Place::linear(&poly.derivative(X).into())?, 2),
                false => whole(match oracle.sign(&discriminant)? {
                    Some(Ordering::Greater) => Kind::Real,
                    Some(_) => Kind::Complex,
                    None => Kind::General,
                }),
            }
        }
        _ if !symbols.has_fixed_coefficients(poly, X) => whole(Kind::General),
        _ if poly.vars().len() == 1 => whole(Kind::Fixed),
        _ => {
            // Relations among irrational coefficients can hide a multiple root.
            let chain = poly.sturm(X, |c| symbols.vanishes(c))?;
            let gcd = &chain[chain.len() - 1].poly;
            if gcd.has(X) {
                let division = poly.pseudo_divide(gcd, X)?;
                let first = divisors.len();
                classify(gcd, exponent, oracle, divisors)?;
                classify(&division.quotient, exponent, oracle, divisors)?;
                let lead = Fraction::from(gcd.leading(X)).pow(division.steps as i32)?;
                divisors[first].value = divisors[first].value.over(&lead)?;
                return Ok(());
            }
            whole(Kind::Fixed)
        }
    };
    divisors.push(Divisor { value: poly.clone().into(), exponent, place, multiplicity });
    Ok(())
}

impl<O: Oracle> Search<'_, O> {
    fn examine(&mut self, origin: usize, place: Place) -> Result<Finding, O::Stop> {
        let (mut order, mut cofactors) = (0, Vec::new());
        for (index, divisor) in self.divisors.iter().enumerate() {
            let kinds = [place.kind, divisor.place.kind];
            let apart = kinds.contains(&Kind::Complex)
                && kinds.iter().any(|kind| matches!(kind, Kind::Linear | Kind::Real))
                // Within a case, such factors have been parted from the others beforehand.
                || !O::GENERAL && index != origin && kinds.contains(&Kind::General)
                || index < origin && !self.shared.contains(&(index, origin));
            let mut rest = divisor.value.clone();
            for _ in 0..if apart { 0 } else { divisor.multiplicity } {
                if index != origin {
                    match self.meet(&place, &rest, false)? {
                        Meeting::None => break,
                        Meeting::Some(parts) => return Ok(Finding::Split(parts)),
                        Meeting::All if index < origin => return Ok(Finding::Nothing),
                        Meeting::All => self.shared.insert((origin, index)),
                    };
                }
                rest = rest.divide(&place.poly, X)?.0;
                order += divisor.exponent;
            }
            cofactors.push((rest, -divisor.exponent));
        }
        let matters = self.oracle.reaches(&place)?;
        for (factor, exponent) in &self.above {
            let mut rest = factor.clone();
            while matters && order > 0 {
                match self.meet(&place, &rest, true)? {
                    Meeting::None => break,
                    Meeting::Some(parts) => return Ok(Finding::Split(parts)),
                    Meeting::All => rest = rest.divide(&place.poly, X)?.0,
                }
                if rest.is_zero() {
                    return Ok(Finding::Zero);
                }
                order -= exponent;
            }
            cofactors.push((rest, *exponent));
        }
        Ok(match order {
            1.. => Finding::Pole(Pole { place, order: order as u32, cofactors }),
            _ => Finding::Nothing,
        })
    }

    fn meet(&self, place: &Place, poly: &Fraction, only_real: bool) -> Result<Meeting, O::Stop> {
        let (oracle, symbols) = (self.oracle, self.oracle.symbols());
        let whole = |all| if all { Meeting::All } else { Meeting::None };
        if self.apart.borrow().iter().any(|(part, other)| *part == place.poly && other == poly) {
            return Ok(Meeting::None);
        }
        let remainder = poly.modulo(&place.poly, X)?;
        if !remainder.has(X) {
            return oracle.vanish(&[remainder]).map(whole);
        }
        let (inner, outer) = remainder.as_polynomial(X)?;
        let slope = remainder.coefficient(X, 1)?;
        match (place.kind, place.poly.degree(X)) {
            (Kind::Complex, _) => oracle.vanish(&[slope, remainder.coefficient(X, 0)?]).map(whole),
            (_, 2) => {
                if !oracle.vanish(&[outer.times(&inner.norm(&place.poly, X)?.into())?])? {
                    return Ok(Meeting::None);
                }
                if oracle.vanish(&[slope])? {
                    return Ok(Meeting::All);
                }
                let first = Place::linear(&remainder)?;
                let second =
                    Place::linear(&Fraction::from(place.poly.clone()).divide(&first.poly, X)?.0)?;
                self.apart.borrow_mut().push((second.poly.clone(), poly.clone()));
                Ok(Meeting::Some(vec![first, second]))
            }
            (Kind::Fixed, _) => {
                // An irreducible polynomial shares no root with a lower one over the same field.
                let rational =
                    place.poly.vars().len() == 1 && inner.primitive(X)?.vars().len() == 1;
                if rational || O::GENERAL && !symbols.has_fixed_coefficients(&inner, X) {
                    return oracle.vanish(&[outer.times(&inner.content(X)?.into())?]).map(whole);
                }
                let parts = place.parts(symbols)?;
                for part in parts.iter().filter(|part| !only_real || part.kind == Kind::Linear) {
                    if !matches!(self.meet(part, poly, only_real)?, Meeting::None) {
                        return Ok(Meeting::Some(parts));
                    }
                }
                Ok(Meeting::None)
            }
            _ => Ok(Meeting::None),
        }
    }
}
