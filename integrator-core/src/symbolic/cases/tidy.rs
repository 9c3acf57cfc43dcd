//! The value of a row as a person would write it. Each summand is first put in a normal form: the
//! special values of the arctangent are known, and a logarithm is not taken of a power. Like terms
//! are then added, and pairs of logarithms or arctangents are joined where that is shorter. Any
//! sign that a step needs is proved for the whole row.

use rug::{Complete, Integer, Rational};

use crate::Result;
use crate::algebra::multivariate::{Fraction, MultiPoly};
use crate::expr::Func;
use crate::number::{Ball, bits_for_digits, refine, split_power};
use crate::print::Term;
use crate::symbolic::logic::Signs;
use crate::symbolic::place::Oracle;
use crate::symbolic::radical::times_sign;
use crate::symbolic::spell::{Speller, led_by_plus, length};
use crate::symbolic::summand::{Function, Summand};
use crate::symbolic::symbols::Symbols;

/// What has more terms than this is not tried over one denominator, or under one function.
const JOINED_TERMS: usize = 30;

/// With more summands than this, pairs are not tried.
const JOINED_SUMMANDS: usize = 12;

/// Two logarithms are tried as one if neither argument needs a higher power than this.
const JOINED_POWER: i32 = 4;

/// The same sum in its normal form, with like terms added. Rational terms come first, and apart.
pub(super) fn collected(oracle: &impl Oracle, summands: &[Summand]) -> Result<Vec<Summand>> {
    let (symbols, mut sum) = (oracle.symbols(), Vec::<Summand>::new());
    for summand in summands.iter().filter(|summand| !summand.weight.is_zero()) {
        let normal = match summand.function {
            Function::Atan => angle(oracle, summand)?,
            Function::Log | Function::LogAbs => logarithm(oracle, summand)?.into_iter().collect(),
            _ => vec![summand.clone()],
        };
        'next: for new in normal {
            for old in sum.iter_mut().filter(|old| old.function != Function::One) {
                if let Some(sign) = likeness(old, &new)? {
                    old.weight = old.weight.plus(&new.weight.scaled(sign))?;
                    continue 'next;
                }
            }
            sum.push(new);
        }
    }
    let mut kept = Vec::new();
    for summand in sum {
        if !symbols.is_zero(&summand.weight)? {
            kept.push(Summand {
                weight: in_absolute_values(symbols, &symbols.simplest(&summand.weight)?)?,
                ..summand
            });
        }
    }
    kept.sort_by_key(|summand| summand.function != Function::One);
    Ok(kept)
}

/// The same weight with a^2 as |a|^2, if more then cancels, as in (|a| - |b|) / (a^2 - b^2).
fn in_absolute_values(symbols: &Symbols, weight: &Fraction) -> Result<Fraction> {
    if !symbols.is_radical(weight.rest()) || length(weight) > JOINED_TERMS {
        return Ok(weight.clone());
    }
    let mut sides = [weight.numerator()?, weight.denominator()?];
    for size in weight.rest().vars() {
        let Some((2, square)) = symbols.as_root(&MultiPoly::var(size)) else { continue };
        let Some(var) = square.vars().pop_first().filter(|&v| square == MultiPoly::power(v, 2))
        else {
            continue;
        };
        if sides.iter().all(|side| side.stride(var) % 2 == 0) {
            sides = [
                sides[0].at(var, &MultiPoly::var(size))?,
                sides[1].at(var, &MultiPoly::var(size))?,
            ];
        }
    }
    let [above, below] = sides.map(Fraction::from);
    let other = above.over(&below)?;
    Ok(if length(&other) < length(weight) { other } else { weight.clone() })
}

/// 1 if both are multiples of one function, and -1 if of a function and its negative.
fn likeness(a: &Summand, b: &Summand) -> Result<Option<i32>> {
    if a.function != b.function && !(a.function.is_log() && b.function.is_log()) {
        return Ok(None);
    }
    let opposite = if a.function.is_log() { b.argument.pow(-1)? } else { -&b.argument };
    let is_same = |u: &Fraction| a.argument == *u || a.function.is_log() && a.argument == -u;
    Ok([(&b.argument, 1), (&opposite, -1)].into_iter().find(|u| is_same(u.0)).map(|u| u.1))
}

fn logarithm(oracle: &impl Oracle, summand: &Summand) -> Result<Option<Summand>> {
    let (symbols, argument) = (oracle.symbols(), summand.argument.factored()?);
    let number = argument.rest().constant_term();
    let is_short = length(&argument) <= JOINED_TERMS && argument.powers().all(|p| p.1.abs() <= 8);
    for unit in [1, -1].map(Fraction::number) {
        if is_short && symbols.is_zero(&argument.minus(&unit)?)? {
            return Ok(None);
        }
    }
    // The highest power that the argument is.
    let size = number.clone().abs();
    let common = argument.powers().fold(Integer::new(), |gcd, power| gcd.gcd(&power.1.into()));
    let highest = common.to_u32().filter(|&n| n > 0).unwrap_or(64);
    let roots = (1..=highest).rev().filter(|&n| common.is_divisible_u(n));
    let is_power =
        |n: &u32| [size.numer(), size.denom()].iter().all(|k| k.root_rem_ref(*n).complete().1 == 0);
    let n = roots.into_iter().find(is_power).unwrap_or(1);
    let size = if n == 1 { size } else { split_power(&size, n).0 };
    // Of a ratio and its reciprocal, the one with a numerator is shown, or the number above 1.
    let is_inverted =
        argument.powers().all(|p| p.1 < 0) && (*size.numer() == 1 || common == 0 && size < 1);
    let n = if is_inverted { -(n as i32) } else { n as i32 };
    let size = if is_inverted { size.recip() } else { size };
    let (base, weight) =
        (argument.with_exponents(|e| e / n).scaled(size), summand.weight.scaled(n));
    if summand.function == Function::Log && n % 2 != 0 {
        return Ok(Some(Function::Log.of(base.scaled(number.signum()), weight)));
    }
    for sign in [1, -1] {
        if oracle.surely(&base.scaled(sign), Signs::NONNEGATIVE)? {
            return Ok(Some(Function::Log.of(base.scaled(sign), weight)));
        }
    }
    Ok(Some(Function::LogAbs.of(base, weight)))
}

/// An arctangent as a multiple of pi, and of the angle of a sine and cosine, if it is one.
fn angle(oracle: &impl Oracle, summand: &Summand) -> Result<Vec<Summand>> {
    let (symbols, Summand { weight, argument: tangent, .. }) = (oracle.symbols(), summand);
    if symbols.is_zero(tangent)? {
        return Ok(Vec::new());
    }
    let turn = |u: &[Ball]| &u[0].apply(Func::Atan) / &Ball::pi(u[0].prec());
    if symbols.is_number(tangent)
        && let Some(turn) = symbols.recognise(&[tangent], turn)?
    {
        return Ok(vec![Function::Pi.times(weight.scaled(turn))]);
    }
    let circles = symbols.circles.borrow().clone();
    for circle in circles.iter().filter(|c| tangent.has(c.sine) || tangent.has(c.cosine)) {
        let (sine, cosine) = (Fraction::var(circle.sine), Fraction::var(circle.cosine));
        let beside_half = cosine.plus(&Fraction::number(1))?;
        for (share, known) in [((1, 1), sine.over(&cosine)?), ((1, 2), sine.over(&beside_half)?)] {
            for (quarters, sign) in (-4..=4).flat_map(|quarters| [(quarters, 1), (quarters, -1)]) {
                let known = if quarters % 2 == 0 { known.clone() } else { -&known.pow(-1)? };
                let angle = circle.angle.scaled(share);
                let beyond = |k: i32| angle.plus(&symbols.pi().scaled((quarters + k, 2)));
                if symbols.is_zero(&tangent.minus(&known.scaled(sign))?)?
                    && oracle.surely(&beyond(1)?, Signs::POSITIVE)?
                    && oracle.surely(&beyond(-1)?, Signs::NEGATIVE)?
                {
                    let weight = weight.scaled(sign);
                    let turn = Function::Pi.times(weight.scaled((quarters, 2)));
                    return Ok(vec![Summand::rational(weight.times(&angle)?), turn]);
                }
            }
        }
    }
    let is_short = length(tangent) <= JOINED_TERMS;
    Ok(vec![
        Function::Atan
            .of(if is_short { tangent.factored()? } else { tangent.clone() }, weight.clone()),
    ])
}

/// The shortest sum that joining pairs leads to.
pub(super) fn shortened(oracle: &impl Oracle, summands: &[Summand]) -> Result<Vec<Summand>> {
    let mut sum = over_one_denominator(collected(oracle, summands)?)?;
    'again: while sum.len() <= JOINED_SUMMANDS {
        for (i, j) in (0..sum.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let Some(joined) = joined(oracle, &sum[i], &sum[j])? else { continue };
            let other = [&sum[..i], &joined, &sum[i + 1..j], &sum[j + 1..]].concat();
            let other = over_one_denominator(collected(oracle, &other)?)?;
            if spell(oracle.speller(), &other)?.length() < spell(oracle.speller(), &sum)?.length() {
                sum = other;
                continue 'again;
            }
        }
        break;
    }
    Ok(sum)
}

/// The sum with its rational terms as one, if that is no longer.
fn over_one_denominator(mut sum: Vec<Summand>) -> Result<Vec<Summand>> {
    let size = |terms: &[Summand]| terms.iter().map(|term| length(&term.weight) + 1).sum::<usize>();
    let rational = &sum[..sum.partition_point(|summand| summand.function == Function::One)];
    if rational.len() > 1 && size(rational) <= JOINED_TERMS {
        let joined =
            rational.iter().try_fold(Fraction::zero(), |sum, term| sum.plus(&term.weight))?;
        if length(&joined) <= size(rational) {
            sum.splice(..rational.len(), [Summand::rational(joined)]);
        }
    }
    Ok(sum)
}

/// Two logarithms or two arctangents as one.
fn joined(oracle: &impl Oracle, a: &Summand, b: &Summand) -> Result<Option<Vec<Summand>>> {
    let are_logs = a.function.is_log() && b.function.is_log();
    let parts = [&a.weight, &a.argument, &b.weight, &b.argument];
    if !are_logs && [a.function, b.function] != [Function::Atan; 2]
        || parts.into_iter().map(length).sum::<usize>() > JOINED_TERMS
    {
        return Ok(None);
    }
    let ratio = b.weight.over(&a.weight)?.factored()?.as_number();
    let small =
        |k: &Integer| k.to_i32().filter(|k| k.abs() <= if are_logs { JOINED_POWER } else { 1 });
    let Some((m, n)) = ratio.and_then(|ratio| small(ratio.numer()).zip(small(ratio.denom())))
    else {
        return Ok(None);
    };
    if are_logs {
        let function = if a.function == b.function { a.function } else { Function::LogAbs };
        let product = a.argument.pow(n)?.times(&b.argument.pow(m)?)?;
        return Ok(Some(vec![function.of(product, a.weight.scaled((1, n)))]));
    }
    // The cosine of the sum of the angles has the sign of 1 - u v.
    let (u, v) = (&a.argument, b.argument.scaled(m));
    let cosine = Fraction::number(1).minus(&u.times(&v)?)?;
    let cosine = cosine.with_numerator(oracle.symbols().reduce(&cosine.numerator()?)?)?;
    let half_turn = || times_sign(oracle, &a.weight, u).map(|weight| Function::Pi.times(weight));
    if oracle.symbols().is_zero(&cosine)? {
        return Ok(Some(vec![Function::Pi.times(half_turn()?.weight.scaled((1, 2)))]));
    }
    let angle = || Ok(Function::Atan.of(u.plus(&v)?.over(&cosine)?, a.weight.clone()));
    if oracle.surely(&cosine, Signs::POSITIVE)? {
        return angle().map(|angle| Some(vec![angle]));
    }
    Ok(if oracle.surely(&cosine, Signs::NEGATIVE)? {
        Some(vec![half_turn()?, angle()?])
    } else {
        None
    })
}

/// The sum, with all its constants as one decimal if any of them is a decimal.
pub(super) fn spell(speller: &Speller<'_>, summands: &[Summand]) -> Result<Term> {
    let symbols = speller.symbols;
    let is_number = |s: &&Summand| symbols.is_number(&s.weight) && symbols.is_number(&s.argument);
    let is_rounded =
        |s: &&Summand| s.weight.parts().chain(s.argument.parts()).any(|p| speller.is_rounded(p));
    let has_decimal = summands.iter().filter(is_number).any(|s| is_rounded(&s));
    let (numbers, others): (Vec<_>, Vec<_>) =
        summands.iter().partition(|s| has_decimal && is_number(s));
    let mut terms = others.iter().map(|s| s.spell(speller)).collect::<Result<Vec<_>>>()?;
    if has_decimal {
        terms.push(Term::decimal(&approximate(symbols, &numbers, speller.digits)?, speller.digits));
    }
    Ok(led_by_plus(terms))
}

/// A sum of constants, right to so many digits.
fn approximate(symbols: &Symbols, summands: &[&Summand], digits: usize) -> Result<Rational> {
    let parts: Vec<&Fraction> = summands.iter().flat_map(|s| [&s.weight, &s.argument]).collect();
    let (bits, deciding) = (bits_for_digits(digits), symbols.precision_for(&parts));
    refine(128, |prec| {
        let mut sum = Ball::zero(prec);
        for summand in summands {
            let u = symbols.ball_of(&summand.argument, prec)?;
            let value = match summand.function {
                Function::One => u,
                Function::Pi => Ball::pi(prec),
                Function::Log | Function::LogAbs => u.abs().log(),
                Function::Atan => u.apply(Func::Atan),
            };
            sum = &sum + &(&symbols.ball_of(&summand.weight, prec)? * &value);
        }
        Ok(match sum.contains_zero() {
            true => (sum.is_finite() && prec >= deciding + bits).then(Rational::new),
            false => sum.mid().to_rational().filter(|_| sum.accuracy() >= f64::from(bits)),
        })
    })
}
