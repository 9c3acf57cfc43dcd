//! Roots and absolute values of fractions. What is rational comes out, as far as the signs that are
//! known allow, and the rest becomes a symbol of its own, so that like terms can be collected.

use rug::Rational;

use super::logic::{Signs, Solution, solved};
use super::place::Oracle;
use super::symbols::{Circle, Meaning, Symbol, Symbols};
use crate::Result;
use crate::algebra::multivariate::{Fraction, MultiPoly};
use crate::expr::{Expr, Func, Node};
use crate::number::split_power;
use crate::print::Term;

/// A real nth root of a value that is not zero; for even n it may be either one. Unless the value
/// is a power, or n is 3, it must be positive.
pub(super) fn root(oracle: &impl Oracle, value: &Fraction, n: u32) -> Result<Fraction> {
    let value = plainest(oracle.symbols(), value)?;
    let number = value.rest().constant_term();
    let (whole, inside) = split_power(&number.clone().abs(), n);
    let (n, sign) = (n as i32, number.cmp0() as i32);
    let outside = value.with_exponents(|e| e / n).scaled(whole);
    let radicand = value.with_exponents(|e| e % n).scaled(inside.clone() * sign);
    if radicand.as_number().is_some_and(|number| number.abs() == 1) {
        return Ok(outside.scaled(sign));
    }
    // The fourth root of a square is the square root of an absolute value, and so on.
    for k in (2..n).filter(|k| n % k == 0) {
        let (lower, left) = split_power(&inside.clone().into(), k as u32);
        if left == 1 && radicand.powers().all(|power| power.1 % k == 0) {
            let lower = abs(oracle, &radicand.with_exponents(|e| e / k).scaled(lower))?;
            let sign = if n % 2 == 1 { sign } else { 1 };
            if n % 2 == 0 || oracle.surely(&radicand.scaled(sign), Signs::NONNEGATIVE)? {
                return outside.times(&root(oracle, &lower, (n / k) as u32)?.scaled(sign));
            }
        }
    }
    for sign in [1, -1] {
        if n % 2 == 0 || oracle.surely(&radicand.scaled(sign), Signs::NONNEGATIVE)? {
            return outside.scaled(sign).times(&symbol(oracle, radicand.scaled(sign), n, false)?);
        }
    }
    match n {
        3 => outside.scaled(sign).times(&symbol(oracle, radicand.scaled(sign), n, true)?),
        _ => symbol(oracle, value, n, false),
    }
}

/// The same value, factored, with powers of roots lowered and 1 - cos^2 as sin^2.
fn plainest(symbols: &Symbols, value: &Fraction) -> Result<Fraction> {
    let reduced = |poly: &MultiPoly| symbols.reduce(poly).map(Fraction::from);
    let mut plain = reduced(value.rest())?.factored()?;
    for (factor, exponent) in value.powers() {
        plain = plain.times(&match symbols.as_root(factor) {
            Some((n, power)) if exponent % n as i32 == 0 => {
                Fraction::from(power).pow(exponent / n as i32)?
            }
            _ => Fraction::irreducible(factor, exponent),
        })?;
    }
    for Circle { sine, cosine, .. } in symbols.circles.borrow().iter() {
        for (one, other) in [(*cosine, *sine), (*sine, *cosine)] {
            let square = Fraction::from(MultiPoly::one() - &MultiPoly::power(one, 2)).factored()?;
            if square.powers().all(|(side, _)| plain.powers().any(|p| p.0 == side && p.1 > 0)) {
                plain = plain.over(&square)?.times(&Fraction::var(other).pow(2)?)?;
            }
        }
    }
    plain.factored()
}

fn symbol(oracle: &impl Oracle, radicand: Fraction, n: i32, signed: bool) -> Result<Fraction> {
    let speller = oracle.speller();
    let forms = [radicand.with_numerator(radicand.numerator()?)?, radicand.clone()];
    let forms = [speller.fraction(&forms[0])?, speller.fraction(&forms[1])?];
    let base = forms.into_iter().min_by_key(Term::length).unwrap_or(Term::NotANumber);
    let term = if signed { Term::call(Func::Cbrt, base) } else { base.pow((1, n)) };
    add(oracle.symbols(), term, n as u32, radicand, signed)
}

fn add(
    symbols: &Symbols,
    term: Term,
    degree: u32,
    radicand: Fraction,
    signed: bool,
) -> Result<Fraction> {
    let relation = match radicand.denominators().next() {
        None => Some(MultiPoly::power(symbols.count(), degree) - &radicand.numerator()?),
        Some(_) => None,
    };
    let meaning = Meaning::Radical { degree, radicand, signed };
    Ok(symbols.find_or_add(Symbol { relation, ..Symbol::new(term, meaning) }))
}

/// The absolute value of what is not zero.
pub(super) fn abs(oracle: &impl Oracle, value: &Fraction) -> Result<Fraction> {
    times_sign(oracle, &value.factored()?, value)
}

/// `weight * sign(value)`, for a value that is not zero.
pub(super) fn times_sign(
    oracle: &impl Oracle,
    weight: &Fraction,
    value: &Fraction,
) -> Result<Fraction> {
    for sign in [1, -1] {
        if oracle.surely(&value.scaled(sign), Signs::NONNEGATIVE)? {
            return Ok(weight.scaled(sign));
        }
    }
    let value = value.factored()?;
    let mut weight = weight.scaled(value.rest().constant_term().signum());
    for (factor, _) in value.powers().filter(|(_, exponent)| exponent % 2 != 0) {
        let whole = Fraction::irreducible(factor, 1);
        if oracle.surely(&whole, Signs::NONPOSITIVE)? {
            weight = -&weight;
        } else if !oracle.surely(&whole, Signs::NONNEGATIVE)? {
            let term = oracle.speller().poly(factor)?.abs();
            let sign = add(oracle.symbols(), term, 2, whole.pow(2)?, false)?.over(&whole)?;
            let is_below = weight.denominators().any(|below| below == factor);
            weight = weight.times(&sign.pow(if is_below { -1 } else { 1 })?)?;
        }
    }
    Ok(weight)
}

/// The cosine or the sine of `turn` times pi, in square roots if its square is rational.
pub(super) fn circular(oracle: &impl Oracle, func: Func, turn: Rational) -> Result<Fraction> {
    let half = || Rational::from((1, 2));
    let turn = if func == Func::Cos { turn + half() } else { turn };
    let (part, whole) = turn.fract_floor(rug::Integer::new());
    // It is the sine of this part of pi, but for its sign.
    let part = half() - (part - half()).abs();
    let squares = [((1, 6), 1), ((1, 4), 2), ((1, 3), 3), ((1, 2), 4)];
    let size = match squares.into_iter().find(|known| part == Rational::from(known.0)) {
        _ if part == 0 => Fraction::zero(),
        Some((_, quarters)) => root(oracle, &Fraction::number((quarters, 4)), 2)?,
        None => {
            let part = if func == Func::Cos { half() - part } else { part };
            oracle.symbols().constant(Expr::call(func, Expr::number(part) * Expr::new(Node::Pi)))
        }
    };
    Ok(size.scaled(if whole.is_even() { 1 } else { -1 }))
}

/// A value from one case as it stands in another, which has these `solutions`; `None` unless its
/// denominators and radicands are there known to be as they must.
pub(super) fn carried(
    oracle: &impl Oracle,
    value: &Fraction,
    solutions: &[Solution],
) -> Result<Option<Fraction>> {
    let mut product = Fraction::number(1);
    for (part, exponent) in value.powers().chain([(value.rest(), 1)]) {
        let Some(mut image) = solved(&part.clone().into(), solutions)? else { return Ok(None) };
        for var in part.vars().into_iter().rev() {
            let symbol = oracle.symbols().get(var);
            let Meaning::Radical { degree, radicand, signed } = &symbol.meaning else { continue };
            let Some(radicand) = carried(oracle, radicand, solutions)? else { return Ok(None) };
            if !oracle.surely(&radicand, if *signed { Signs::NONZERO } else { Signs::POSITIVE })? {
                return Ok(None);
            }
            let root = root(oracle, &radicand, *degree)?;
            let root = if *signed { root } else { abs(oracle, &root)? };
            let Some(next) = image.at(var, &root)? else { return Ok(None) };
            image = next;
        }
        if exponent < 0 && !oracle.surely(&image, Signs::NONZERO)? {
            return Ok(None);
        }
        product = product.times(&image.pow(exponent)?)?;
    }
    Ok(Some(product))
}
