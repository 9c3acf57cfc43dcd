//! The integral of S / q in real radicals, for the q that allow it: binomials, their factors, and
//! quadratics in a power of x, about any centre. Only the logarithms need the radicals, so the
//! rational part and the conditions of a table are free of them.

use std::cmp::Ordering::{self, Greater, Less};
use std::collections::BTreeMap;

use rug::{Integer, Rational};

use super::place::{Kind, Oracle, Place, discriminant};
use super::radical::{abs, circular, root};
use super::summand::{Function, Summand, logarithms, split_logarithm};
use crate::Result;
use crate::algebra::multivariate::{Fraction, MultiPoly, X};
use crate::expr::Func;

/// The highest degree of a binomial that is written out in a table of cases.
pub(super) const BINOMIAL_DEGREE: u32 = 32;

/// `None` where there is no such form, or a sign that it needs is not to be had.
type Found<O> = Result<Option<Vec<Summand>>, <O as Oracle>::Stop>;

/// The mean of the roots of `q`, and `q` in the distance from it, if it is a polynomial in a higher
/// power of that.
pub(super) fn centred(q: &MultiPoly) -> Result<Option<(Fraction, Fraction)>> {
    let n = q.degree(X);
    let next = Fraction::from(q.coefficient(X, n - 1));
    if next.is_zero() || n > BINOMIAL_DEGREE {
        return Ok((q.stride(X) > 1).then(|| (Fraction::zero(), q.clone().into())));
    }
    let centre = next.over(&q.leading(X).into())?.scaled((-1, n));
    let moved = moved(&q.clone().into(), &centre)?;
    Ok((moved.as_polynomial(X)?.0.stride(X) > 1).then_some((centre, moved)))
}

/// `(n, c)` if `q` is a proper factor of x^n - c. Being irreducible, it then has no real root.
pub(super) fn binomial_multiple(q: &MultiPoly) -> Result<Option<(u32, Fraction)>> {
    let coefficients = q.coefficients(X);
    if coefficients.len() < 3 || coefficients.values().any(|c| c.len() > 1) || q.valuation(X) > 0 {
        return Ok(None);
    }
    let mut power = Fraction::number(1);
    for n in 1..=BINOMIAL_DEGREE {
        power = power.times(&Fraction::var(X))?.modulo(q, X)?;
        match power.numerator()? {
            above if !above.has(X) => return Ok(Some((n, power))),
            // The coefficients of such a remainder are single terms, as those of q are.
            above if above.len() > q.degree(X) as usize => break,
            _ => {}
        }
    }
    Ok(None)
}

/// `value` at `x + by`.
fn moved(value: &Fraction, by: &Fraction) -> Result<Fraction> {
    Ok(value.at(X, &Fraction::var(X).plus(by)?)?.unwrap_or_default())
}

/// `summands` as functions of `inner`.
fn composed(summands: Vec<Summand>, inner: &Fraction) -> Result<Vec<Summand>> {
    let at =
        |s: Summand| Ok(Summand { argument: s.argument.at(X, inner)?.unwrap_or_default(), ..s });
    summands.into_iter().map(at).collect()
}

/// The integral of `simple / q`, where q has distinct roots, with binomials of at most the degree
/// `highest`.
pub(super) fn in_radicals<O: Oracle>(
    oracle: &O,
    simple: &Fraction,
    q: &MultiPoly,
    highest: u32,
) -> Found<O> {
    let (plain, rest) = split_logarithm(simple, q)?;
    if q.degree(X) == 2 {
        let kind = match oracle.sign(&discriminant(q)?.into())? {
            Some(Greater) => Kind::Real,
            Some(_) => Kind::Complex,
            None => return Ok(rest.is_zero().then(|| vec![plain])),
        };
        return Ok(Some(logarithms(oracle, simple, &Place { poly: q.clone(), kind })?));
    }
    if rest.is_zero() {
        return Ok(Some(vec![plain]));
    }
    let Some((centre, about_centre)) = centred(q)? else {
        return without_substitution(oracle, simple, q, highest);
    };
    if !centre.is_zero() {
        let (q, scale) = about_centre.as_polynomial(X)?;
        let found = in_radicals(oracle, &moved(simple, &centre)?.over(&scale)?, &q, highest)?;
        let back = Fraction::var(X).minus(&centre)?;
        return Ok(found.map(|found| composed(found, &back)).transpose()?);
    }
    // With q a polynomial in x^k, the terms x^(m - 1) for which k divides m are slopes of functions of x^k.
    let (poly, scale) = simple.as_polynomial(X)?;
    let mut classes = BTreeMap::<u32, MultiPoly>::new();
    for (monomial, c) in poly.shifted(X, 1).terms() {
        let k = Integer::from(q.stride(X)).gcd_u(monomial.exponent(X)).to_u32_wrapping();
        classes.entry(k).or_default().add_term(monomial.clone(), c.clone());
    }
    let mut all = Vec::new();
    for (k, class) in classes.into_iter().rev() {
        let simple = scale.times(&class.deflated(X, k).shifted(X, -1).into())?.scaled((1, k));
        let found = match k {
            1 => without_substitution(oracle, &simple, q, highest)?,
            _ => in_radicals(oracle, &simple, &q.deflated(X, k), highest)?,
        };
        let Some(found) = found else { return Ok(None) };
        all.extend(composed(found, &MultiPoly::power(X, k).into())?);
    }
    Ok(Some(all))
}

fn without_substitution<O: Oracle>(
    oracle: &O,
    simple: &Fraction,
    q: &MultiPoly,
    highest: u32,
) -> Found<O> {
    let (n, lead) = (q.degree(X), Fraction::from(q.leading(X)));
    if n > highest {
        return Ok(None);
    }
    let monic = |k| Fraction::from(q.coefficient(X, k)).over(&lead);
    let (above, p, c) = (simple.over(&lead)?, monic(n / 2)?, monic(0)?);
    if q.stride(X) == n {
        return binomial(oracle, &above, n, &-&c, None);
    }
    if (n > 4 || q.stride(X) == 1)
        && let Some((n, power)) = binomial_multiple(q)?
    {
        let whole = Fraction::from(MultiPoly::power(X, n)).minus(&power)?;
        return binomial(oracle, &simple.times(&whole.divide(q, X)?.0)?, n, &power, None);
    }
    if 2 * q.stride(X) != n || n % 4 != 0 && n != 6 {
        return Ok(None);
    }

    // Now q is y^2 + p y + c in y = x^(n/2). Where its roots are real, these are their signs.
    let Some(product) = oracle.sign(&c)? else { return Ok(None) };
    let discriminant = p.times(&p)?.minus(&c.scaled(4))?;
    let signs = match product {
        Less => Some([Greater, Less]),
        _ => match oracle.sign(&discriminant)? {
            Some(Less) => None,
            Some(_) => match oracle.sign(&p)? {
                Some(sign) => Some([sign.reverse(); 2]),
                None => return Ok(None),
            },
            None => return Ok(None),
        },
    };
    if n == 4 && product == Greater {
        return Ok(Some(biquadratic(oracle, &above, &p, &c, signs.map(|signs| signs[0]))?));
    }
    let Some(signs) = signs else { return Ok(None) };
    let gap = abs(oracle, &root(oracle, &discriminant, 2)?)?;
    let (high, low) = above.divide(&MultiPoly::power(X, n / 2), X)?;
    let mut all = Vec::new();
    for (gap, sign) in [gap.clone(), -&gap].into_iter().zip(signs) {
        let y = gap.minus(&p)?.scaled((1, 2));
        let above = low.plus(&high.times(&y)?)?.over(&gap)?;
        let Some(found) = binomial(oracle, &above, n / 2, &y, Some(sign))? else { return Ok(None) };
        all.extend(found);
    }
    Ok(Some(all))
}

/// The integral of `simple / (x^n - power)`. With `power` = ±r^n, the roots are r e^(i t) for the
/// even or the odd multiples t of pi/n, and there the residue of x^(m-1) is ±r^(m-n) e^(i m t) / n.
fn binomial<O: Oracle>(
    oracle: &O,
    simple: &Fraction,
    n: u32,
    power: &Fraction,
    sign: Option<Ordering>,
) -> Found<O> {
    let power = power.factored()?;
    let any_sign = n == 3 || n % 2 == 1 && power.powers().all(|(_, e)| e % n as i32 == 0);
    let sign = match sign {
        None if any_sign => Some(power.rest().constant_term().cmp0()),
        None => oracle.sign(&power)?,
        known => known,
    };
    let Some(sign) = sign.map(|sign| sign as i32) else { return Ok(None) };
    let (r, x) = (root(oracle, &power.scaled(sign), n)?, Fraction::var(X));
    let (poly, scale) = simple.as_polynomial(X)?;
    let (mut logs, mut angles) = (Vec::new(), Vec::new());
    let turns = (u32::from(sign < 0)..=n).step_by(2);
    // A residue may be a multiple of the cosine at a later root, which must then be known.
    turns.clone().try_for_each(|j| circular(oracle, Func::Cos, (j, n).into()).map(drop))?;
    for j in turns {
        let part = |func, m: u32| circular(oracle, func, Rational::from((j * m, n)));
        let residue = |func| -> Result<Fraction> {
            let mut sum = Fraction::zero();
            for (m, c) in poly.shifted(X, 1).coefficients(X) {
                sum = sum
                    .plus(&r.pow(m as i32 - n as i32)?.times(&part(func, m)?)?.times(&c.into())?)?;
            }
            let is_zero = oracle.symbols().is_zero(&sum)?;
            Ok(if is_zero {
                Fraction::zero()
            } else {
                oracle.symbols().simplest(&sum)?.times(&scale)?.scaled((sign, n))
            })
        };
        let beside = x.minus(&r.times(&part(Func::Cos, 1)?)?)?;
        if j % n == 0 {
            logs.insert(0, Function::LogAbs.of(beside, residue(Func::Cos)?));
            continue;
        }
        let norm = x.times(&beside.scaled(2).minus(&x)?)?.plus(&r.pow(2)?)?;
        logs.push(Function::Log.of(norm, residue(Func::Cos)?));
        let tangent = beside.over(&r.times(&part(Func::Sin, 1)?)?)?;
        angles.push(Function::Atan.of(tangent, residue(Func::Sin)?.scaled(-2)));
    }
    Ok(Some(logs.into_iter().chain(angles).filter(|summand| !summand.weight.is_zero()).collect()))
}

/// The integral of an even `simple` over x^4 + p x^2 + c, where c = r^2 is positive. It is a sum of
/// multiples of dy / (y^2 + p ± 2r), with y = x ∓ r/x. `squares` is the sign of x^2 at the roots,
/// if that is real, and settles those of p ± 2r.
fn biquadratic(
    oracle: &impl Oracle,
    simple: &Fraction,
    p: &Fraction,
    c: &Fraction,
    squares: Option<Ordering>,
) -> Result<Vec<Summand>> {
    let (size, x) = (abs(oracle, &root(oracle, c, 2)?)?, Fraction::var(X));
    let (mut all, square) = (Vec::new(), x.pow(2)?);
    for side in [-1, 1] {
        let r = size.scaled(side);
        let weight = simple.coefficient(X, 2)?.plus(&simple.coefficient(X, 0)?.over(&r)?)?;
        let is_angle = squares.map_or(side > 0, Ordering::is_lt);
        let w = root(oracle, &p.plus(&r.scaled(2))?.scaled(if is_angle { 1 } else { -1 }), 2)?;
        let (weight, above, wx) =
            (weight.over(&w)?.scaled((1, 2)), square.minus(&r)?, w.times(&x)?);
        if !is_angle {
            let log = if squares.is_none() { Function::Log } else { Function::LogAbs };
            let ratio = above.minus(&wx)?.factored()?.over(&above.plus(&wx)?)?;
            all.push(log.of(ratio, weight.scaled((1, 2))));
        } else if side < 0 {
            all.push(Function::Atan.of(wx.over(&above)?, -&weight));
        } else {
            // Rioboo's form of atan(y/w), which does not jump at 0.
            let cubic = x.times(&square.plus(&p.plus(&r)?)?)?.over(&r.times(&w)?)?;
            all.extend(
                [x.over(&w)?, cubic].map(|tangent| Function::Atan.of(tangent, weight.clone())),
            );
        }
    }
    all.retain(|summand| !summand.weight.is_zero());
    Ok(all)
}
