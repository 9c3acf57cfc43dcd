//! Exact algebra on an expression: polynomials with rational coefficients in its atoms and their
//! reciprocals. An atom is whatever is not multiplied out: the variable, a parameter, a call, or a
//! sum that is a divisor or is better left whole.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Add, Mul, Neg, Sub};

use fpint_core::constant;
use fpint_core::expr::{Expr, Node, Op};
use rug::Rational;

use super::terms::integer;

/// The work of multiplying out, in products of two terms, past which it is given up.
const MOST_WORK: usize = 100_000;
/// The same for an exponent, and for the bits of a coefficient.
const MOST_POWER: u32 = 1024;
const MOST_BITS: u64 = 1 << 14;

/// The exponent of each atom that occurs, by its index.
pub(crate) type Monomial = BTreeMap<usize, i32>;

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Laurent(BTreeMap<Monomial, Rational>);

impl Laurent {
    pub fn number(value: impl Into<Rational>) -> Laurent {
        Laurent::term(Monomial::new(), value.into())
    }

    pub fn term(monomial: Monomial, coefficient: Rational) -> Laurent {
        Laurent([(monomial, coefficient)].into_iter().filter(|term| term.1 != 0).collect())
    }

    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&Monomial, &Rational)> {
        self.0.iter()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_number(&self) -> bool {
        self.0.keys().all(Monomial::is_empty)
    }

    /// The coefficients of the powers of the variable, which must not be a divisor, up to the last
    /// that is not zero.
    pub fn coefficients(&self) -> Vec<Laurent> {
        let mut all = Vec::new();
        for (monomial, coefficient) in self.terms() {
            let mut rest = monomial.clone();
            let k = rest.remove(&Atoms::VARIABLE).unwrap_or(0) as usize;
            all.resize(all.len().max(k + 1), Laurent::default());
            all[k].add_term(rest, coefficient.clone());
        }
        all
    }

    pub fn add_term(&mut self, monomial: Monomial, coefficient: Rational) {
        let sum = self.0.remove(&monomial).unwrap_or_default() + coefficient;
        if sum != 0 {
            self.0.insert(monomial, sum);
        }
    }
}

impl Add<&Laurent> for Laurent {
    type Output = Laurent;
    fn add(mut self, other: &Laurent) -> Laurent {
        other.terms().for_each(|(monomial, c)| self.add_term(monomial.clone(), c.clone()));
        self
    }
}

impl Neg for &Laurent {
    type Output = Laurent;
    fn neg(self) -> Laurent {
        self * &Laurent::number(-1)
    }
}

impl Sub<&Laurent> for Laurent {
    type Output = Laurent;
    fn sub(self, other: &Laurent) -> Laurent {
        self + &-other
    }
}

impl Mul for &Laurent {
    type Output = Laurent;
    #[allow(clippy::suspicious_arithmetic_impl, reason = "exponents add")]
    fn mul(self, other: &Laurent) -> Laurent {
        let mut product = Laurent::default();
        for ((left, c), (right, d)) in self.terms().flat_map(|x| other.terms().map(move |y| (x, y)))
        {
            let mut monomial = left.clone();
            right.iter().for_each(|(&atom, k)| *monomial.entry(atom).or_default() += k);
            monomial.retain(|_, k| *k != 0);
            product.add_term(monomial, Rational::from(c * d));
        }
        product
    }
}

#[derive(Clone, PartialEq)]
pub(crate) enum Atom {
    Typed(Expr),
    Sum(Laurent),
}

/// The atoms of one integrand. Its methods give `None` for a divisor of zero, or too much work.
pub(crate) struct Atoms {
    pub list: Vec<Atom>,
    /// Those that something divides by, even if they then cancel.
    pub divisors: BTreeSet<usize>,
    /// Which parts to leave as they were typed.
    whole: fn(&Expr) -> bool,
    work: usize,
}

impl Atoms {
    const VARIABLE: usize = 0;

    pub fn new(whole: fn(&Expr) -> bool) -> Atoms {
        Atoms { list: vec![Atom::Typed(Expr::var())], divisors: BTreeSet::new(), whole, work: 0 }
    }

    fn atom(&mut self, atom: Atom) -> Laurent {
        let index = self.list.iter().take_while(|old| **old != atom).count();
        if index == self.list.len() {
            self.list.push(atom);
        }
        Laurent::term([(index, 1)].into(), 1.into())
    }

    /// `expr`, with the variable taken from `centre`.
    pub fn expand(&mut self, expr: &Expr, centre: &Laurent) -> Option<Laurent> {
        self.afford(1)?;
        if !expr.has_var() && !expr.has_params() {
            let exact = constant::exact(expr).ok()?;
            return Some(
                exact.map_or_else(|| self.atom(Atom::Typed(expr.clone())), Laurent::number),
            );
        }
        Some(match expr.node() {
            _ if (self.whole)(expr) => self.atom(Atom::Typed(expr.clone())),
            Node::Var => self.atom(Atom::Typed(Expr::var())) + centre,
            Node::Neg(u) => -&self.expand(u, centre)?,
            Node::Binary(Op::Add, u, v) => self.expand(u, centre)? + &self.expand(v, centre)?,
            Node::Binary(Op::Sub, u, v) => self.expand(u, centre)? - &self.expand(v, centre)?,
            Node::Binary(op @ (Op::Mul | Op::Div), u, v) => {
                let (u, v) = (self.factor(u, centre)?, self.factor(v, centre)?);
                let v = if *op == Op::Div { self.inverse(&v)? } else { v };
                self.product(&u, &v)?
            }
            Node::Binary(Op::Pow, u, n) if integer(n).is_some() => {
                let base = self.factor(u, centre)?;
                self.power(&base, integer(n)?)?
            }
            _ => self.atom(Atom::Typed(expr.clone())),
        })
    }

    /// The same for a factor. If it is a sum that is free of the variable, it stays whole:
    /// multiplied out, it could only cancel more.
    fn factor(&mut self, expr: &Expr, centre: &Laurent) -> Option<Laurent> {
        let value = self.expand(expr, centre)?;
        Some(if value.0.len() > 1 && !expr.has_var() { self.atom(Atom::Sum(value)) } else { value })
    }

    pub fn inverse(&mut self, x: &Laurent) -> Option<Laurent> {
        let x = if x.0.len() > 1 { self.atom(Atom::Sum(x.clone())) } else { x.clone() };
        let (monomial, coefficient) = x.0.into_iter().next()?;
        self.divisors.extend(monomial.keys());
        Some(Laurent::term(monomial.iter().map(|(&i, k)| (i, -k)).collect(), coefficient.recip()))
    }

    pub fn product(&mut self, x: &Laurent, y: &Laurent) -> Option<Laurent> {
        self.afford(x.0.len() * y.0.len())?;
        let modest = |(monomial, c): (&Monomial, &Rational)| {
            monomial.values().all(|k| k.unsigned_abs() <= MOST_POWER)
                && constant::height(c) <= MOST_BITS
        };
        Some(x * y).filter(|product| product.terms().all(modest))
    }

    pub fn power(&mut self, x: &Laurent, n: i32) -> Option<Laurent> {
        let base = if n < 0 { self.inverse(x)? } else { x.clone() };
        (n.unsigned_abs() <= MOST_POWER).then_some(())?;
        (0..n.abs()).try_fold(Laurent::number(1), |power, _| self.product(&power, &base))
    }

    fn afford(&mut self, work: usize) -> Option<()> {
        self.work += work;
        (self.work <= MOST_WORK).then_some(())
    }

    /// `x` as an expression again.
    pub fn expr(&self, x: &Laurent) -> Expr {
        let power = |(&index, &k): (&usize, &i32)| {
            let base = match &self.list[index] {
                Atom::Typed(expr) => expr.clone(),
                Atom::Sum(sum) => self.expr(sum),
            };
            if k == 1 { base } else { base.pow(Expr::number(k)) }
        };
        let term = |(monomial, c): (&Monomial, &Rational)| {
            monomial.iter().map(power).fold(Expr::number(c.clone()), super::terms::times)
        };
        // In halves, so that a long sum is not a deep one.
        fn sum(terms: &[Expr]) -> Expr {
            match terms {
                [] => Expr::number(0),
                [only] => only.clone(),
                _ => sum(&terms[..terms.len() / 2]) + sum(&terms[terms.len() / 2..]),
            }
        }
        sum(&x.terms().map(term).collect::<Vec<_>>())
    }
}
