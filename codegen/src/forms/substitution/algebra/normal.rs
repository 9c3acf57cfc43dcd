//! The normal form of a function of one variable: a sum of coefficients times powers of atoms.
//!
//! Products of sums are multiplied out, the exponentials of a product become one, and whatever is
//! free of the variable leaves an exponential, a logarithm or a root if it can. `None` means that
//! the rules give up.

use std::collections::BTreeMap;

use fpint_core::expr::{Expr, Func, Op};
use rug::Rational;

use super::coefficient::{product_of, sum_of};
use super::{Coefficient, Conditions};

/// Terms in one sum, and the highest power of a sum that is multiplied out.
const TERMS: usize = 64;
pub(super) const POWER: u32 = 16;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Atom {
    Var,
    /// A monomial has at most one, with the exponent 1. Its argument has no constant term.
    Exp(Normal),
    /// A sum, to a power that is negative or not whole.
    Base(Normal),
    Call(Func, Normal),
    Max([Normal; 2]),
}

pub(super) type Monomial = BTreeMap<Atom, Rational>;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Normal(pub BTreeMap<Monomial, Coefficient>);

impl Atom {
    pub fn arguments(&self) -> &[Normal] {
        match self {
            Atom::Var => &[],
            Atom::Exp(u) | Atom::Base(u) | Atom::Call(_, u) => std::slice::from_ref(u),
            Atom::Max(pair) => pair,
        }
    }

    pub fn of_var(func: Func) -> Atom {
        Atom::Call(func, Normal::var())
    }
}

impl From<Coefficient> for Normal {
    fn from(coefficient: Coefficient) -> Normal {
        Normal::term(Monomial::new(), coefficient)
    }
}

impl Normal {
    pub fn term(monomial: Monomial, coefficient: Coefficient) -> Normal {
        Normal((!coefficient.is_zero()).then_some((monomial, coefficient)).into_iter().collect())
    }

    pub fn power(atom: Atom, exponent: impl Into<Rational>) -> Normal {
        Normal::term(Monomial::from([(atom, exponent.into())]), 1.into())
    }

    pub fn var() -> Normal {
        Normal::power(Atom::Var, 1)
    }

    fn one() -> Normal {
        Coefficient::from(1).into()
    }

    /// The value, if it is free of the variable.
    pub fn coefficient(&self) -> Option<Coefficient> {
        let is_free = self.0.keys().all(Monomial::is_empty);
        is_free.then(|| self.0.values().next().cloned().unwrap_or_default())
    }

    /// The coefficient of `atom` to the first power, alone.
    pub fn slope(&self, atom: Atom) -> Option<&Coefficient> {
        self.0.get(&Monomial::from([(atom, 1.into())]))
    }

    /// Every atom at any depth, with its exponent.
    pub fn atoms(&self) -> Vec<(&Atom, &Rational)> {
        let mut all: Vec<_> = self.0.keys().flatten().collect();
        let inner: Vec<_> = all.iter().flat_map(|(atom, _)| atom.arguments()).collect();
        all.extend(inner.into_iter().flat_map(Normal::atoms));
        all
    }

    pub fn add(mut self, other: Normal, given: &Conditions<'_>) -> Option<Normal> {
        for (monomial, term) in other.0 {
            let sum = self.0.remove(&monomial).unwrap_or_default().add(&term, given)?;
            self.0.extend(Normal::term(monomial, sum).0);
        }
        (self.0.len() <= TERMS).then_some(self)
    }

    pub fn scaled(&self, factor: &Coefficient) -> Option<Normal> {
        let terms = self.0.iter().filter(|_| !factor.is_zero());
        terms.map(|(m, c)| Some((m.clone(), c.mul(factor)?))).collect::<Option<_>>().map(Normal)
    }

    pub fn negated(&self) -> Normal {
        Normal(self.0.iter().map(|(monomial, c)| (monomial.clone(), c.times(-1))).collect())
    }

    pub fn mul(&self, other: &Normal, given: &mut Conditions<'_>) -> Option<Normal> {
        given.spend(self.0.len() * other.0.len())?;
        let mut sum = Normal::default();
        for (first, c) in &self.0 {
            for (second, d) in &other.0 {
                let term = Normal::tidied(first.iter().chain(second), given)?.scaled(&c.mul(d)?)?;
                sum = sum.add(term, given)?;
            }
        }
        Some(sum)
    }

    /// The product of any powers of atoms.
    fn tidied<'a>(
        powers: impl Iterator<Item = (&'a Atom, &'a Rational)>,
        given: &mut Conditions<'_>,
    ) -> Option<Normal> {
        let (mut monomial, mut argument) = (Monomial::new(), Normal::default());
        for (atom, exponent) in powers {
            match atom {
                Atom::Exp(u) => argument = argument.add(u.scaled(&exponent.into())?, given)?,
                _ => *monomial.entry(atom.clone()).or_default() += exponent,
            }
        }
        // exp(r log x) is a power, if r is a number.
        let log = Monomial::from([(Atom::of_var(Func::Log), 1.into())]);
        if let Some(power) = argument.0.get(&log).and_then(Coefficient::rational).cloned() {
            argument.0.remove(&log);
            *monomial.entry(Atom::Var).or_default() += power;
        }
        if !argument.0.is_empty() {
            monomial.insert(Atom::Exp(argument), 1.into());
        }
        monomial.retain(|_, exponent| *exponent != 0);
        monomial.values().all(|e| fpint_core::constant::height(e) <= 24).then_some(())?;
        let whole = monomial.iter().find_map(|(atom, e)| match atom {
            Atom::Base(u) if e.is_integer() && *e > 0 => Some((u.clone(), e.clone())),
            _ => None,
        });
        let Some((base, exponent)) = whole else { return Some(Normal::term(monomial, 1.into())) };
        monomial.remove(&Atom::Base(base.clone()));
        Normal::term(monomial, 1.into()).mul(&base.pow(&exponent, given)?, given)
    }

    pub fn pow(&self, exponent: &Rational, given: &mut Conditions<'_>) -> Option<Normal> {
        let Some((monomial, coefficient)) = self.0.first_key_value() else {
            return (*exponent > 0).then(Normal::default);
        };
        if self.0.len() > 1 && exponent.is_integer() && *exponent >= 0 {
            let count = exponent.numer().to_u32().filter(|&count| count <= POWER)?;
            return (0..count).try_fold(Normal::one(), |power, _| power.mul(self, given));
        }
        let (factor, mut powers, rest) = match self.0.len() {
            1 if exponent.is_integer() => (coefficient.clone(), monomial.clone(), Normal::one()),
            _ => self.positive_parts(given)?,
        };
        powers.values_mut().for_each(|own| *own *= exponent);
        if rest != Normal::one() {
            if !exponent.is_integer() {
                given.partial.insert(Atom::Base(rest.clone()));
            }
            *powers.entry(Atom::Base(rest)).or_default() += exponent;
        }
        Normal::tidied(powers.iter(), given)?.scaled(&factor.pow(exponent, given)?)
    }

    /// This as a coefficient, times powers of atoms that are not negative, times a rest.
    fn positive_parts(
        &self,
        given: &mut Conditions<'_>,
    ) -> Option<(Coefficient, Monomial, Normal)> {
        let (monomial, coefficient) = self.0.first_key_value()?;
        if monomial.is_empty() && self.0.len() == 1 {
            return Some((coefficient.clone(), Monomial::new(), Normal::one()));
        }
        if self.0.len() > 1 {
            let (factor, [rest]) = content([self], given)?;
            return Some((factor, Monomial::new(), rest));
        }
        let (mut powers, mut rest) = (Monomial::new(), Monomial::new());
        for (atom, exponent) in monomial {
            let (side, atom) = match atom {
                Atom::Var if exponent.is_integer() && exponent.numer().is_even() => {
                    (&mut powers, if given.half_line { Atom::Var } else { Atom::of_var(Func::Abs) })
                }
                Atom::Var if coefficient.number > 0 => {
                    given.half_line = true;
                    (&mut powers, Atom::Var)
                }
                Atom::Exp(_) | Atom::Call(Func::Abs | Func::Cosh, _) => (&mut powers, atom.clone()),
                _ if !exponent.is_integer() => (&mut powers, atom.clone()),
                _ => (&mut rest, atom.clone()),
            };
            *side.entry(atom).or_default() += exponent;
        }
        Some(match rest.is_empty() {
            true => (coefficient.clone(), powers, Normal::one()),
            false => {
                let sign = coefficient.number.clone().signum();
                (coefficient.unsigned(), powers, Normal::term(rest, sign.into()))
            }
        })
    }

    pub fn exp(&self, given: &mut Conditions<'_>) -> Option<Normal> {
        let mut argument = self.clone();
        let factor = argument.0.remove(&Monomial::new()).unwrap_or_default().exp(given)?;
        Normal::tidied([(&Atom::Exp(argument), Rational::ONE)].into_iter(), given)?.scaled(&factor)
    }

    pub fn log(&self, given: &mut Conditions<'_>) -> Option<Normal> {
        let (factor, powers, rest) = self.positive_parts(given)?;
        let mut sum = Normal::from(factor.log(given)?);
        for (atom, exponent) in powers {
            let log = match atom {
                Atom::Exp(argument) => argument,
                Atom::Var => Normal::power(Atom::of_var(Func::Log), 1),
                Atom::Base(base) => Normal::call(Func::Log, base, given),
                atom => Normal::call(Func::Log, Normal::power(atom, 1), given),
            };
            sum = sum.add(log.scaled(&exponent.into())?, given)?;
        }
        match rest == Normal::one() {
            true => Some(sum),
            false => sum.add(Normal::call(Func::Log, rest, given), given),
        }
    }

    /// The call as it stands.
    pub fn call(func: Func, argument: Normal, given: &mut Conditions<'_>) -> Normal {
        use Func::*;
        let atom = Atom::Call(func, argument);
        let is_total = matches!(func, Sin | Cos | Tan | Atan | Sinh | Cosh | Tanh | Asinh)
            || matches!(func, Cbrt | Abs | Sign | Floor | Erf | Erfc | Erfcx);
        if !is_total {
            given.partial.insert(atom.clone());
        }
        Normal::power(atom, 1)
    }

    /// This, if every function that was seen not to be real everywhere is still in it.
    pub fn complete(self, given: &mut Conditions<'_>) -> Option<Normal> {
        let mut lost = std::mem::take(&mut given.partial);
        for (atom, exponent) in self.atoms() {
            if !(matches!(atom, Atom::Base(_)) && exponent.is_integer()) {
                lost.remove(atom);
            }
        }
        lost.is_empty().then_some(self)
    }

    /// As an expression, in which parameters have these names.
    pub fn expr(&self, names: &[String]) -> Expr {
        let factor = |(atom, exponent): (&Atom, &Rational)| {
            let base = match atom {
                Atom::Var => Expr::var(),
                Atom::Exp(u) => Expr::call(Func::Exp, u.expr(names)),
                Atom::Base(u) => u.expr(names),
                Atom::Call(func, u) => Expr::call(*func, u.expr(names)),
                Atom::Max([u, v]) => Expr::binary(Op::Max, u.expr(names), v.expr(names)),
            };
            (base, exponent.clone())
        };
        sum_of(self.0.iter().map(|(monomial, coefficient)| {
            let symbols = coefficient.factors(|_, _| true);
            let symbols = (!symbols.product.is_empty()).then(|| (symbols.expr(names), 1.into()));
            product_of(&coefficient.number, symbols.into_iter().chain(monomial.iter().map(factor)))
        }))
    }
}

/// A factor that leaves the coefficients of these sums free of parameters, or else 1; and the sums
/// without it. Its number is positive.
pub(super) fn content<const N: usize>(
    sums: [&Normal; N],
    given: &mut Conditions<'_>,
) -> Option<(Coefficient, [Normal; N])> {
    let mut all = sums.iter().flat_map(|sum| sum.0.values());
    let lead = all.next().filter(|lead| all.all(|other| other.is_proportional_to(lead)));
    let factor = lead.map_or(1.into(), Coefficient::unsigned);
    let inverse = Coefficient::from(1).div(&factor, given)?;
    let rests: Vec<Normal> = sums.iter().map(|sum| sum.scaled(&inverse)).collect::<Option<_>>()?;
    Some((factor, rests.try_into().ok()?))
}
