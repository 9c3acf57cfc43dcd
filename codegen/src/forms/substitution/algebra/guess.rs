//! Shifts, scales and powers that might free a function of its parameters. A guess may be wrong,
//! and takes the conditions under which it has a value along with it.

use fpint_core::expr::Func;
use rug::Rational;

use super::normal::{Atom, Monomial, Normal};
use super::{Coefficient, Conditions, Symbol};

pub(super) type Guess<'a> = (Coefficient, Conditions<'a>);

/// `size * x^degree * exp(rate * x)`: a part of an argument that has to lose its parameters.
struct Balance {
    size: Coefficient,
    degree: Rational,
    rate: Coefficient,
}

fn degree(monomial: &Monomial) -> Rational {
    [Atom::Var, Atom::of_var(Func::Abs)].iter().filter_map(|atom| monomial.get(atom)).sum()
}

fn rate(monomial: &Monomial) -> Coefficient {
    let slope = monomial.keys().find_map(|atom| match atom {
        Atom::Exp(argument) => argument.slope(Atom::Var),
        _ => None,
    });
    slope.cloned().unwrap_or_default()
}

/// Each term of each argument in `f`. Where a common factor can leave the function, as it can a
/// root, a term counts only in its ratio to the first.
fn balances<'a>(f: &Normal, given: &Conditions<'a>) -> Vec<(Balance, Conditions<'a>)> {
    let mut found = Vec::new();
    for (atom, _) in f.atoms() {
        let mut terms = atom.arguments().iter().flat_map(|argument| &argument.0);
        let unit = (&Monomial::new(), &Coefficient::from(1));
        let (first, lead) = match atom {
            Atom::Base(_) | Atom::Max(_) => terms.next().unwrap_or(unit),
            Atom::Call(Func::Log | Func::Abs | Func::Sign | Func::Cbrt, _) => {
                terms.next().unwrap_or(unit)
            }
            _ => unit,
        };
        // An exponential most likely falls.
        let sign = if matches!(atom, Atom::Exp(_)) { -1 } else { 1 };
        found.extend(terms.rev().filter_map(|(monomial, coefficient)| {
            let mut given = given.clone();
            let mut size = coefficient.div(lead, &mut given)?.times(sign);
            if !size.product.keys().any(Symbol::has_either_sign) {
                size = size.unsigned();
            }
            let rate = rate(monomial).add(&rate(first).times(-1), &given)?;
            Some((Balance { size, degree: degree(monomial) - degree(first), rate }, given))
        }));
    }
    found
}

/// The mean of the roots of a polynomial.
fn centre(polynomial: &Normal, given: &mut Conditions<'_>) -> Option<Coefficient> {
    let is_power = |m: &Monomial| m.iter().all(|(a, e)| *a == Atom::Var && e.is_integer());
    let powers = || polynomial.0.iter().filter(|(monomial, _)| is_power(monomial));
    let (top, lead) = powers().map(|(m, c)| (degree(m), c)).max().filter(|(top, _)| *top > 0)?;
    let (_, next) = powers().find(|(monomial, _)| degree(monomial) + 1 == top)?;
    next.div(&lead.times(-top), given)
}

/// Points from which to measure x: the centre of a polynomial, or where an exponential is 1.
pub(super) fn shifts<'a>(f: &Normal, given: &Conditions<'a>) -> Vec<Guess<'a>> {
    let arguments = f.atoms().into_iter().flat_map(|(atom, _)| atom.arguments());
    let centres = arguments.filter_map(|argument| {
        let mut given = given.clone();
        Some((centre(argument, &mut given)?, given))
    });
    let outermost = f.0.iter().map(|(monomial, coefficient)| {
        let size = coefficient.factors(|symbol, _| matches!(symbol, Symbol::Exp(_)));
        (Balance { size, degree: Rational::new(), rate: rate(monomial) }, given.clone())
    });
    let levels = balances(f, given).into_iter().chain(outermost).filter_map(|(part, mut given)| {
        Some((part.size.log(&mut given)?.div(&part.rate.times(-1), &mut given)?, given))
    });
    centres.chain(levels).collect()
}

/// Factors s that make a term of an argument a power of s x.
pub(super) fn scales<'a>(f: &Normal, given: &Conditions<'a>) -> Vec<Guess<'a>> {
    let root = |(Balance { size, degree, .. }, mut given): (Balance, Conditions<'a>)| {
        let share = (degree != 0).then(|| degree.recip())?;
        // Either root will do, so that of an even power needs no condition.
        let mut even = size.factors(|symbol, exponent| {
            !matches!(symbol, Symbol::Radicand(_)) && (exponent.clone() * &share).is_integer()
        });
        let rest = size.factors(|symbol, _| !even.product.contains_key(symbol)).times(&size.number);
        even.product.values_mut().for_each(|exponent| *exponent *= &share);
        Some((even.mul(&rest.pow(&share, &mut given)?)?, given))
    };
    balances(f, given).into_iter().filter_map(root).collect()
}

/// Linear functions under a logarithm or a power, as their constant terms and slopes.
pub(super) fn lines(f: &Normal) -> Vec<(Coefficient, Coefficient)> {
    let line = |(atom, _): (&Atom, &Rational)| {
        let (Atom::Base(u) | Atom::Call(Func::Log, u)) = atom else { return None };
        let constant = u.0.get(&Monomial::new());
        (u.0.len() == 1 + usize::from(constant.is_some())).then_some(())?;
        Some((constant.cloned().unwrap_or_default(), u.slope(Atom::Var)?.clone()))
    };
    f.atoms().into_iter().filter_map(line).collect()
}

/// The exponents of x, other than 1, inside the functions of `f`.
pub(super) fn powers(f: &Normal) -> Vec<Coefficient> {
    let arguments = f.atoms().into_iter().flat_map(|(atom, _)| atom.arguments());
    let inner = arguments.flat_map(|argument| argument.0.keys().flatten());
    let exponent = |(atom, exponent): (&Atom, &Rational)| match atom {
        Atom::Var if *exponent != 1 => Some(exponent.into()),
        Atom::Exp(argument) => argument.slope(Atom::of_var(Func::Log)).cloned(),
        _ => None,
    };
    inner.filter_map(exponent).collect()
}
