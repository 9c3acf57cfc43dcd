//! The integral of S / q for a place q, as real logarithms and arctangents where the roots allow,
//! and else as a sum over the roots. The residues of q'/q are all 1 and the sum of all residues is
//! a ratio of leading coefficients, so that much always comes out as one plain logarithm.

use rug::Integer;

use super::constants::AtRoot;
use super::place::{Kind, Place, discriminant};
use super::symbols::Symbols;
use crate::Result;
use crate::algebra::multivariate::{Fraction, MultiPoly, X};
use crate::print::split_square;

/// One summand of an antiderivative. Weights and radicands are free of x; a radicand R is positive.
pub(super) enum Summand {
    Rational(Fraction),
    /// `weight * log|argument|`.
    Log {
        weight: Fraction,
        argument: MultiPoly,
    },
    /// `weight / sqrt(R) * atan(argument / sqrt(R))`.
    Angle {
        weight: Fraction,
        argument: Fraction,
        radicand: Fraction,
    },
    /// `weight / sqrt(R) * log|(argument - gap sqrt(R)) / (argument + gap sqrt(R))|`.
    Ratio {
        weight: Fraction,
        argument: Fraction,
        gap: Fraction,
        radicand: Fraction,
    },
}

/// The plain logarithm in the integral of `simple / q`, and the numerator that is left.
pub(super) fn split_logarithm(simple: &Fraction, q: &MultiPoly) -> Result<(Summand, Fraction)> {
    let slope = q.derivative(X);
    let weight = simple.coefficient(X, slope.degree(X))?.over(&slope.leading(X).into())?;
    let rest = simple.minus(&weight.times(&slope.into())?)?;
    Ok((Summand::Log { weight, argument: q.clone() }, rest))
}

/// The integral of `simple / place`, for any kind of place but `General`.
pub(super) fn logarithms(
    simple: &Fraction,
    place: &Place,
    symbols: &Symbols,
) -> Result<Vec<Summand>> {
    let q = &place.poly;
    let (plain, rest) = split_logarithm(simple, q)?;
    Ok(match place.kind {
        _ if rest.is_zero() => vec![plain],
        Kind::Fixed => at_numeric_roots(simple, place, symbols)?,
        kind => vec![plain, of_quadratic(&rest, q, kind == Kind::Real)?],
    })
}

/// The integral of `constant / q`. Both forms are even in the square root, so a square factor
/// comes out of it whatever its sign.
pub(super) fn of_quadratic(
    constant: &Fraction,
    q: &MultiPoly,
    real_roots: bool,
) -> Result<Summand> {
    let size =
        Fraction::from(discriminant(q)?).scaled(if real_roots { 1 } else { -1 }).factored()?;
    let number = size.rest().constant_term();
    let (whole, inside) = split_square(&number.clone().abs());
    let mut outside = Fraction::number(whole);
    let mut radicand = Fraction::number(inside * Integer::from(number.cmp0() as i8));
    for (factor, exponent) in size.powers() {
        outside = outside.times(&Fraction::irreducible(factor, exponent / 2))?;
        radicand = radicand.times(&Fraction::irreducible(factor, exponent % 2))?;
    }
    let weight = constant.over(&outside)?;
    let argument = Fraction::from(q.derivative(X)).over(&outside)?;
    Ok(match real_roots {
        true => {
            let (content, argument) = argument.split_content(X)?;
            Summand::Ratio { weight, argument, gap: content.pow(-1)?, radicand }
        }
        false => Summand::Angle { weight: weight.scaled(2), argument, radicand },
    })
}

/// A residue w at u + iv and its conjugate give Re w log((x - u)^2 + v^2) - 2 Im w atan((x - u)/v).
fn at_numeric_roots(simple: &Fraction, place: &Place, symbols: &Symbols) -> Result<Vec<Summand>> {
    let (numerator, scale) = simple.as_polynomial(X)?;
    let by_parameters = numerator.grouped(|var| var != X && !symbols.is_constant(var));
    let mut summands = Vec::new();
    for (index, part) in place.parts(symbols)?.into_iter().enumerate() {
        let root = |imaginary| AtRoot::root(&place.poly, index, imaginary);
        let residue = |imaginary| {
            let mut sum = MultiPoly::zero();
            for (monomial, numerator) in &by_parameters {
                let value =
                    AtRoot { numerator: numerator.clone(), over_slope: true, ..root(imaginary) };
                sum =
                    sum + &symbols.at_root(&value)?.times(&MultiPoly::term(monomial.clone(), 1))?;
            }
            scale.times(&sum.into())
        };
        summands.push(Summand::Log { weight: residue(false)?, argument: part.poly });
        if part.kind == Kind::Complex {
            let shifted = Fraction::from(MultiPoly::var(X) - &symbols.at_root(&root(false))?);
            let argument = shifted.over(&symbols.at_root(&root(true))?.into())?;
            let (weight, radicand) = (residue(true)?.scaled(-2), Fraction::number(1));
            summands.push(Summand::Angle { weight, argument, radicand });
        }
    }
    Ok(summands)
}
