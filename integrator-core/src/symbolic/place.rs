//! A *place* is a real polynomial in x with simple roots, at all of which the integrand has poles
//! of one order. What kind of place a factor gives depends on the symbols, and an [`Oracle`] is
//! asked about them.

use std::cmp::Ordering;

use super::logic::Signs;
use super::spell::Speller;
use super::symbols::Symbols;
use crate::Error;
use crate::algebra::multivariate::{Fraction, MultiPoly, X};

/// Answers questions about the symbols, for general values or within one case.
pub(super) trait Oracle {
    /// Why a question got no answer.
    type Stop: From<Error>;

    /// Whether coincidences at special values of the parameters are ignored.
    const GENERAL: bool;

    fn speller(&self) -> &Speller<'_>;

    fn symbols(&self) -> &Symbols {
        self.speller().symbols
    }

    /// Whether `value` is known to have one of `signs`; this asks nothing new.
    fn surely(&self, value: &Fraction, signs: Signs) -> crate::Result<bool>;

    /// Whether all the values are zero.
    fn vanish(&self, values: &[Fraction]) -> Result<bool, Self::Stop>;

    /// The sign of a value that is not zero, if it is to be had.
    fn sign(&self, value: &Fraction) -> Result<Option<Ordering>, Self::Stop>;

    /// Whether it matters if the pole at `place` cancels.
    fn reaches(&self, place: &Place) -> Result<bool, Self::Stop>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Linear,
    /// A quadratic with two real roots.
    Real,
    /// A quadratic with no real root.
    Complex,
    /// A higher degree, without parameters.
    Fixed,
    /// A higher degree with parameters, or a quadratic whose discriminant has no known sign.
    General,
}

#[derive(Clone, Debug)]
pub(super) struct Place {
    pub poly: MultiPoly,
    pub kind: Kind,
}

pub(super) fn discriminant(quadratic: &MultiPoly) -> crate::Result<MultiPoly> {
    let [c, b, a] = [0, 1, 2].map(|power| quadratic.coefficient(X, power));
    Ok(b.pow(2)? - &a.times(&c)?.scaled(&4.into()))
}

impl Place {
    /// The root of a polynomial of degree 1.
    pub fn linear(poly: &Fraction) -> crate::Result<Place> {
        Ok(Place { poly: poly.as_polynomial(X)?.0.primitive(X)?, kind: Kind::Linear })
    }

    /// The real factors of a place of the kind `Fixed`.
    pub fn parts(&self, symbols: &Symbols) -> crate::Result<Vec<Place>> {
        let part = |poly: MultiPoly| Place {
            kind: if poly.degree(X) == 1 { Kind::Linear } else { Kind::Complex },
            poly,
        };
        Ok(symbols.real_factors(&self.poly)?.into_iter().map(part).collect())
    }
}
