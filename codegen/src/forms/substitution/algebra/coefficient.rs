//! Parts that are free of x, kept as products so that equal factors cancel.
//!
//! A sum is put over its common factor and multiplied out, so one that is zero as a rational
//! function of its symbols is seen to be. An exponential is a product of one symbol for each term
//! of its argument, so exp(a) exp(-a) cancels as any other factors do. `None` means that the rules
//! give up.

use std::collections::BTreeMap;

use fpint_core::constant::height;
use fpint_core::expr::{Expr, Func, Node};
use rug::ops::Pow;
use rug::{Integer, Rational};

use super::Conditions;

/// Bits in a number, and in an exponent.
const NUMBER_BITS: u64 = 8192;
const EXPONENT_BITS: u64 = 12;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Symbol {
    Param(usize),
    Pi,
    /// Two terms or more with no common factor, the first with the number 1. Its exponent is whole.
    Sum(Vec<Coefficient>),
    /// Its exponent is whole.
    Call(Func, Coefficient),
    /// Something positive, whose exponent is between 0 and 1.
    Radicand(Coefficient),
    /// e to this product.
    Exp(Product),
}

pub(crate) type Product = BTreeMap<Symbol, Rational>;

/// A number times powers of symbols. Zero has no symbols.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Coefficient {
    pub product: Product,
    pub number: Rational,
}

impl Symbol {
    pub fn is_constant(&self) -> bool {
        match self {
            Symbol::Param(_) => false,
            Symbol::Pi => true,
            Symbol::Sum(terms) => terms.iter().all(Coefficient::is_constant),
            Symbol::Call(_, inner) | Symbol::Radicand(inner) => inner.is_constant(),
            Symbol::Exp(product) => product.keys().all(Symbol::is_constant),
        }
    }

    fn is_positive(&self) -> bool {
        matches!(self, Symbol::Pi | Symbol::Radicand(_) | Symbol::Exp(_))
    }

    /// Whether its sign is anybody's guess. A parameter under a root is most likely positive.
    pub fn has_either_sign(&self) -> bool {
        matches!(self, Symbol::Sum(_) | Symbol::Call(..))
    }
}

impl<T: Into<Rational>> From<T> for Coefficient {
    fn from(number: T) -> Self {
        Coefficient { product: Product::new(), number: number.into() }
    }
}

impl Coefficient {
    pub fn symbol(symbol: Symbol) -> Self {
        Coefficient::of(Product::from([(symbol, 1.into())]))
    }

    pub fn of(product: Product) -> Self {
        Coefficient { product, number: 1.into() }
    }

    pub fn is_zero(&self) -> bool {
        self.number == 0
    }

    pub fn is_constant(&self) -> bool {
        self.product.keys().all(Symbol::is_constant)
    }

    pub fn rational(&self) -> Option<&Rational> {
        self.product.is_empty().then_some(&self.number)
    }

    /// The product of the factors that pass `test`.
    pub fn factors(&self, test: impl Fn(&Symbol, &Rational) -> bool) -> Self {
        let kept = self.product.iter().filter(|(symbol, exponent)| test(symbol, exponent));
        Coefficient::of(kept.map(|(symbol, exponent)| (symbol.clone(), exponent.clone())).collect())
    }

    /// Whether the quotient of the two is plainly free of parameters.
    pub fn is_proportional_to(&self, other: &Self) -> bool {
        let varies = |(symbol, _): &(&Symbol, &Rational)| !symbol.is_constant();
        self.product.iter().filter(varies).eq(other.product.iter().filter(varies))
    }

    pub fn times(&self, number: impl Into<Rational>) -> Self {
        match number.into() * &self.number {
            number if number == 0 => Coefficient::default(),
            number => Coefficient { product: self.product.clone(), number },
        }
    }

    /// With its number made positive.
    pub fn unsigned(&self) -> Self {
        self.times(if self.number < 0 { -1 } else { 1 })
    }

    pub fn mul(&self, other: &Self) -> Option<Self> {
        let mut result = self.times(&other.number);
        (height(&result.number) <= NUMBER_BITS).then_some(())?;
        for (symbol, exponent) in &other.product {
            result = result.raised(symbol, exponent.clone())?;
        }
        Some(result)
    }

    /// This times `symbol` to the `exponent`.
    fn raised(mut self, symbol: &Symbol, mut exponent: Rational) -> Option<Self> {
        if self.is_zero() {
            return Some(self);
        }
        exponent += self.product.remove(symbol).unwrap_or_default();
        let mut unfolded = None;
        if let Symbol::Radicand(base) = symbol {
            let (fraction, whole) = exponent.fract_floor(Integer::new());
            exponent = fraction;
            unfolded = if whole == 0 { None } else { Some(base.whole_power(&whole)?) };
        }
        let bits = if matches!(symbol, Symbol::Exp(_)) { NUMBER_BITS } else { 2 * EXPONENT_BITS };
        (height(&exponent) <= bits).then_some(())?;
        if exponent != 0 {
            self.product.insert(symbol.clone(), exponent);
        }
        unfolded.map_or(Some(self.clone()), |factor| self.mul(&factor))
    }

    /// It records no condition, so a negative power is for what is known not to be zero.
    fn whole_power(&self, n: &Integer) -> Option<Self> {
        let count = n.to_i32().filter(|_| u64::from(n.significant_bits()) <= EXPONENT_BITS)?;
        let fits = height(&self.number) * u64::from(count.unsigned_abs()) <= NUMBER_BITS;
        (fits && (count >= 0 || !self.is_zero())).then_some(())?;
        let start = Coefficient::from(self.number.clone().pow(count));
        self.product.iter().try_fold(start, |all, (s, e)| all.raised(s, e.clone() * n))
    }

    pub fn div(&self, other: &Self, given: &mut Conditions<'_>) -> Option<Self> {
        self.mul(&other.pow(&(-1).into(), given)?)
    }

    pub fn pow(&self, exponent: &Rational, given: &mut Conditions<'_>) -> Option<Self> {
        if exponent.is_integer() {
            let may_vanish = self.product.keys().filter(|s| *exponent < 0 && !s.is_positive());
            given.nonzero.extend(may_vanish.cloned().map(Coefficient::symbol));
            return self.whole_power(exponent.numer());
        }
        let (plain, rest) = self.positive_parts(given)?;
        let (top, bottom) = (plain.number.numer().clone(), plain.number.denom().clone());
        let mut result = radical(top, exponent)?.mul(&radical(bottom, &-exponent.clone())?)?;
        for (symbol, own) in &plain.product {
            result = result.raised(symbol, own.clone() * exponent)?;
        }
        match rest {
            Some(rest) => result.raised(&Symbol::Radicand(rest), exponent.clone()),
            None => Some(result),
        }
    }

    /// Requires this to be positive, and splits it into a part whose every factor is, and a rest.
    pub fn positive_parts(&self, given: &mut Conditions<'_>) -> Option<(Self, Option<Self>)> {
        let negative = self.number < 0;
        let params_hold_sign = negative && !self.product.keys().any(Symbol::has_either_sign);
        let is_plain =
            |s: &Symbol| s.is_positive() || (matches!(s, Symbol::Param(_)) && !params_hold_sign);
        let plain = self.factors(|s, _| is_plain(s)).times(self.number.clone().abs());
        let rest = self.factors(|s, _| !is_plain(s)).times(if negative { -1 } else { 1 });
        let params = plain.product.keys().filter(|symbol| !symbol.is_positive());
        given.positive.extend(params.cloned().map(Coefficient::symbol));
        if rest.product.is_empty() {
            return (self.number > 0).then_some((plain, None));
        }
        given.positive.insert(rest.clone());
        Some((plain, Some(rest)))
    }

    pub fn add(&self, other: &Self, given: &Conditions<'_>) -> Option<Self> {
        if self.is_zero() || other.is_zero() {
            return Some(if self.is_zero() { other } else { self }.clone());
        }
        if self.product == other.product {
            let number = self.number.clone() + &other.number;
            return Some(Coefficient::of(self.product.clone()).times(number));
        }
        let (outer, both) = common_factor(&[self.clone(), other.clone()])?;
        let mut like = BTreeMap::<Product, Rational>::new();
        for part in both {
            for term in part.terms(given)? {
                *like.entry(term.product).or_default() += term.number;
            }
        }
        let terms = like.into_iter().map(|(product, number)| Coefficient { product, number });
        let terms: Vec<Self> = terms.filter(|term| !term.is_zero()).collect();
        if terms.len() < 2 {
            return outer.mul(&terms.into_iter().next().unwrap_or_default());
        }
        let (inner, mut terms) = common_factor(&terms)?;
        terms.sort();
        let lead = terms[0].number.clone();
        let sum = Symbol::Sum(terms.iter().map(|term| term.times(lead.clone().recip())).collect());
        outer.mul(&inner.times(lead))?.raised(&sum, 1.into())
    }

    /// The terms, once every sum in the numerator is multiplied out.
    fn terms(&self, given: &Conditions<'_>) -> Option<Vec<Self>> {
        given.spend(1)?;
        let sum = self.product.iter().find(|(s, e)| matches!(s, Symbol::Sum(_)) && **e > 0);
        let Some((symbol @ Symbol::Sum(parts), exponent)) = sum else {
            return Some(vec![self.clone()]);
        };
        (*exponent <= 16).then_some(())?;
        let (rest, mut terms) = (self.clone().raised(symbol, (-1).into())?, Vec::new());
        for part in parts {
            terms.extend(rest.mul(part)?.terms(given)?);
        }
        Some(terms)
    }

    pub fn exp(&self, given: &mut Conditions<'_>) -> Option<Self> {
        let mut result = Coefficient::from(1);
        for Coefficient { product, number } in self.terms(given)? {
            result = match product.first_key_value() {
                _ if number == 0 => result,
                Some((Symbol::Call(Func::Log, base), e)) if product.len() == 1 && *e == 1 => {
                    result.mul(&base.pow(&number, given)?)?
                }
                _ => result.raised(&Symbol::Exp(product), number)?,
            };
        }
        Some(result)
    }

    pub fn log(&self, given: &mut Conditions<'_>) -> Option<Self> {
        let (plain, rest) = self.positive_parts(given)?;
        let log = |inner: Self| Coefficient::symbol(Symbol::Call(Func::Log, inner));
        let mut sum = rest.map(log).unwrap_or_default();
        if plain.number != 1 {
            sum = sum.add(&log(plain.number.into()), given)?;
        }
        for (symbol, exponent) in plain.product {
            let term = match symbol {
                Symbol::Exp(product) => Coefficient::of(product),
                Symbol::Radicand(base) => log(base),
                symbol => log(Coefficient::symbol(symbol)),
            };
            sum = sum.add(&term.times(exponent), given)?;
        }
        Some(sum)
    }

    /// As an expression, in which parameters have these names.
    pub fn expr(&self, names: &[String]) -> Expr {
        let factor = |(symbol, exponent): (&Symbol, &Rational)| match symbol {
            Symbol::Exp(product) => {
                let argument = Coefficient::of(product.clone()).times(exponent);
                (Expr::call(Func::Exp, argument.expr(names)), Rational::from(1))
            }
            Symbol::Param(index) => {
                (Expr::new(Node::Param(names[*index].clone())), exponent.into())
            }
            Symbol::Pi => (Expr::new(Node::Pi), exponent.into()),
            Symbol::Sum(terms) => (sum_of(terms.iter().map(|t| t.expr(names))), exponent.into()),
            Symbol::Call(func, inner) => (Expr::call(*func, inner.expr(names)), exponent.into()),
            Symbol::Radicand(base) => (base.expr(names), exponent.into()),
        };
        product_of(&self.number, self.product.iter().map(factor))
    }
}

/// The least power of each symbol among the terms, and the terms without that. An exponential is
/// taken out only if all have it alike: exp(-p) (exp(p) + 1) would overflow for no reason.
fn common_factor(terms: &[Coefficient]) -> Option<(Coefficient, Vec<Coefficient>)> {
    let mut common = Product::new();
    for symbol in terms.iter().flat_map(|term| term.product.keys()) {
        let exponents = terms.iter().map(|t| t.product.get(symbol).cloned().unwrap_or_default());
        let least = exponents.clone().min()?;
        if least != 0 && (!matches!(symbol, Symbol::Exp(_)) || exponents.max()? == least) {
            common.insert(symbol.clone(), least);
        }
    }
    let without = |term: &Coefficient| {
        common.iter().try_fold(term.clone(), |rest, (s, e)| rest.raised(s, -e.clone()))
    };
    let terms = terms.iter().map(without).collect::<Option<_>>()?;
    Some((Coefficient::of(common), terms))
}

/// A positive integer to a power. Small primes stand alone, so that sqrt(8) is 2 sqrt(2).
fn radical(mut n: Integer, exponent: &Rational) -> Option<Coefficient> {
    let mut result = Coefficient::from(1);
    for prime in [2, 3, 5, 7] {
        let count = n.remove_factor_mut(&prime.into());
        result = result.raised(&Symbol::Radicand(prime.into()), exponent.clone() * count)?;
    }
    let mut exponent = exponent.clone();
    while n > 1 && n.is_perfect_square() {
        (n, exponent) = (n.sqrt(), exponent * 2);
    }
    if n == 1 { Some(result) } else { result.raised(&Symbol::Radicand(n.into()), exponent) }
}

pub(super) fn sum_of(terms: impl Iterator<Item = Expr>) -> Expr {
    let join = |sum: Expr, term: Expr| match term.node() {
        Node::Neg(opposite) => sum - opposite.clone(),
        _ => sum + term,
    };
    terms.reduce(join).unwrap_or_else(|| Expr::number(0))
}

/// A number times powers, with those whose exponent is negative in a denominator.
pub(super) fn product_of(
    number: &Rational,
    powers: impl Iterator<Item = (Expr, Rational)>,
) -> Expr {
    let numbers = [number.numer().clone().abs(), number.denom().clone()];
    let mut sides = numbers.map(|n| (n != 1).then(|| Expr::number(n)));
    for (base, exponent) in powers {
        let side = &mut sides[usize::from(exponent < 0)];
        let power = match exponent.abs() {
            size if size == 1 => base,
            size if size == 0.5 => Expr::call(Func::Sqrt, base),
            size => base.pow(Expr::number(size)),
        };
        *side = Some(side.take().map_or(power.clone(), |others| others * power));
    }
    let [top, bottom] = sides;
    let top = top.unwrap_or_else(|| Expr::number(1));
    let size = bottom.map_or(top.clone(), |bottom| top / bottom);
    if *number < 0 { -size } else { size }
}
