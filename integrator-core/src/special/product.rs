//! A product as an exponential times powers of factors, and each special function as one.

use rug::Rational;

use super::square::completed;
use crate::algebra::poly::{Field, Scalar};
use crate::expr::{Expr, Family, Func, Node, Op};
use crate::rewrite::Sum;

/// Above this order the argument is divided by it, so that its power stays within a double.
const LARGE_ORDER: f64 = 8.0;

/// The largest power that is taken of a product factor by factor.
const MOST_POWER: i32 = 4096;

/// For a whole order, exp(u) times the reduced I is even, so either of u and -u may stand for u.
/// Neither factor overflows where the one that is chosen is positive. With u = c g, for the part c
/// that is free of the variable:
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mirror {
    /// |c| g.
    BySign,
    Plain,
    Negated,
    /// |u|.
    Size,
    /// c |g|.
    VaryingSize,
}

impl Mirror {
    pub const OTHERS: [Mirror; 4] =
        [Mirror::Plain, Mirror::Negated, Mirror::Size, Mirror::VaryingSize];

    fn of(self, u: &Expr) -> Expr {
        let (varying, fixed): (Vec<_>, Vec<_>) =
            factors_of(u).into_iter().partition(|f| f.0.has_var());
        let (c, g, abs) = (multiplied(&fixed), multiplied(&varying), |u| Expr::call(Func::Abs, u));
        match self {
            Mirror::BySign if fixed.is_empty() => u.clone(),
            Mirror::BySign => abs(c) * g,
            Mirror::Plain => u.clone(),
            Mirror::Negated => -u.clone(),
            Mirror::Size => abs(u.clone()),
            Mirror::VaryingSize => c * abs(g),
        }
    }
}

type Factors = Vec<(Expr, i32)>;

#[derive(Clone, Default)]
pub(super) struct Product {
    /// The terms of the exponent, each with a multiple.
    exponent: Factors,
    factors: Factors,
    /// The powers that were taken out of calls, which may cancel against the factors.
    powers: Factors,
    /// Whether it depends on the [`Mirror`].
    pub is_mirrored: bool,
}

/// A whole exponent that is not zero and not large.
pub(super) fn small_power(exponent: &Expr) -> Option<i32> {
    match exponent.node() {
        Node::Neg(n) => small_power(n).map(|n| -n),
        Node::Number(n) if n.is_integer() => n.numer().to_i32().filter(|n| (1..=64).contains(n)),
        _ => None,
    }
}

fn factors_of(expr: &Expr) -> Factors {
    let raised = |u: &Expr, n: i32| factors_of(u).into_iter().map(move |(u, m)| (u, m * n));
    match expr.node() {
        Node::Binary(Op::Mul, u, v) => raised(u, 1).chain(raised(v, 1)).collect(),
        Node::Binary(Op::Div, u, v) => raised(u, 1).chain(raised(v, -1)).collect(),
        _ => vec![(expr.clone(), 1)],
    }
}

/// Whether the `other` factor is a power of u of the other sign than `n`.
fn opposes(u: &Expr, n: i32, other: &(Expr, i32)) -> bool {
    other.0 == *u && other.1 * n < 0
}

fn multiplied(factors: &[(Expr, i32)]) -> Expr {
    let side = |sign: i32| {
        let raised = factors.iter().filter(|(_, n)| n * sign > 0).map(|(u, n)| match n * sign {
            1 => u.clone(),
            n => u.clone().pow(Expr::number(n)),
        });
        balanced(Op::Mul, &raised.collect::<Vec<_>>())
    };
    let top = side(1).unwrap_or_else(|| Expr::number(1));
    side(-1).into_iter().fold(top, |top, bottom| top / bottom)
}

fn balanced(op: Op, items: &[Expr]) -> Option<Expr> {
    if items.len() < 2 {
        return items.first().cloned();
    }
    let (left, right) = items.split_at(items.len() / 2);
    Some(Expr::binary(op, balanced(op, left)?, balanced(op, right)?))
}

impl Product {
    pub fn of(factor: Expr) -> Product {
        Product { factors: vec![(factor, 1)], ..Product::default() }
    }

    pub fn exp(exponent: Expr) -> Product {
        Product { exponent: vec![(exponent, 1)], ..Product::default() }
    }

    /// A call whose `order` has this `value`. A negative order is first reflected.
    pub fn of_call(
        family: Family,
        order: &Expr,
        value: &Scalar,
        u: &Expr,
        mirror: Mirror,
    ) -> Product {
        let order = value.exact().map_or_else(|| order.detached(), Expr::number);
        let whole = value.exact().filter(|n| n.is_integer()).and_then(|n| n.numer().to_i32());
        if value.to_f64() < 0.0 && family != Family::E {
            let of = |family| Product::of_call(family, &-order.clone(), &value.neg(), u, mirror);
            return reflected(family, &order, value, of);
        }
        let reduced = |u: &Expr| {
            let call = Node::Call(Func::Reduced(family), vec![order.clone(), u.clone()]);
            Product::of(Expr::new(call).spanning(u.span()))
        };
        let product = match family {
            Family::Y => return reduced(u),
            Family::K | Family::E => return reduced(u).times(Product::exp(u.clone()).powi(-1)),
            Family::J => reduced(u),
            Family::I => {
                let w = if whole.is_some() { mirror.of(u) } else { u.clone() };
                Product { is_mirrored: whole.is_some(), ..reduced(&w).times(Product::exp(w)) }
            }
        };
        let unit = if value.to_f64() > LARGE_ORDER { value.to_f64() as i32 } else { 1 };
        let base = if unit > 1 { u.clone() / Expr::number(unit) } else { u.clone() };
        let power = match whole {
            Some(0) => return product,
            Some(n) => Product { powers: vec![(base, n)], ..Product::default() },
            None => Product::of(base.pow(order.clone())),
        };
        let factorial = Expr::call(Func::Gamma, order.clone() + Expr::number(1));
        product.times(power).times(Product::of(Expr::number((unit, 2)).pow(order) / factorial))
    }

    pub fn times(mut self, other: Product) -> Product {
        self.exponent.extend(other.exponent);
        self.factors.extend(other.factors);
        self.powers.extend(other.powers);
        Product { is_mirrored: self.is_mirrored || other.is_mirrored, ..self }
    }

    pub fn can_be_raised(&self, n: i32) -> bool {
        let mut all = self.exponent.iter().chain(&self.factors).chain(&self.powers);
        all.all(|(_, m)| (m * n).abs() <= MOST_POWER)
    }

    pub fn powi(mut self, n: i32) -> Product {
        let all = self.exponent.iter_mut().chain(&mut self.factors).chain(&mut self.powers);
        all.for_each(|(_, m)| *m *= n);
        self
    }

    /// The sum or the difference, with an exponential that both have taken out.
    pub fn joined(mut self, op: Op, mut other: Product) -> Product {
        let is_mirrored = self.is_mirrored || other.is_mirrored;
        let mut exponent = Vec::new();
        if self.exponent == other.exponent {
            (exponent, other.exponent) = (std::mem::take(&mut self.exponent), Vec::new());
        }
        Product {
            exponent,
            is_mirrored,
            ..Product::of(Expr::binary(op, self.to_expr(), other.to_expr()))
        }
    }

    /// The exponent as it stands, and as a sum with its like terms collected.
    fn sums(&self) -> (Option<Expr>, Option<Sum>) {
        let term = |(u, n): &(Expr, i32)| if *n == 1 { u.clone() } else { *n * u.clone() };
        let plain = balanced(Op::Add, &self.exponent.iter().map(term).collect::<Vec<_>>());
        let sum = plain.as_ref().and_then(Sum::of);
        (plain, sum)
    }

    /// How many terms the exponent has.
    pub fn exponent_terms(&self) -> usize {
        let terms = self.sums().1.into_iter().flat_map(|sum| sum.terms);
        terms.filter(|term| term.coefficient != 0).count()
    }

    fn exponent(&self) -> Option<Expr> {
        let (plain, sum) = self.sums();
        let apart: usize =
            self.exponent.iter().filter_map(|(u, _)| Sum::of(u)).map(|sum| sum.terms.len()).sum();
        let exponent = match sum {
            Some(mut sum) if sum.terms.len() < apart => {
                sum.terms.retain(|term| term.coefficient != 0);
                (!sum.terms.is_empty()).then(|| sum.to_expr())
            }
            _ => plain,
        }?;
        Some(
            Some(&exponent)
                .filter(|_| self.exponent.len() > 1)
                .and_then(completed)
                .unwrap_or(exponent),
        )
    }

    /// With run-time parameters a removable point is slow to pass, so a sine that is divided by its
    /// argument, as in the form factor of a cylinder, becomes that times the reduced J of order 1/2.
    fn with_cardinal_sines(&self) -> (Factors, Factors) {
        let (mut factors, mut powers) = (self.factors.clone(), self.powers.clone());
        for (factor, n) in factors.iter_mut().filter(|factor| factor.1 > 0 && factor.0.has_params())
        {
            let Some((Func::Sin, u)) = factor.as_call() else { continue };
            let is_divisor = |(v, m): &(Expr, i32)| {
                !v.has_var() || self.factors.iter().any(|other| opposes(v, *m, other))
            };
            if u.has_var() && factors_of(u).iter().all(is_divisor) {
                powers.push((u.clone(), *n));
                let arguments = vec![Expr::number((1, 2)), u.clone()];
                *factor = Expr::new(Node::Call(Func::Reduced(Family::J), arguments));
            }
        }
        (factors, powers)
    }

    /// All but the exponential.
    fn rest(&self) -> Expr {
        let (mut factors, powers) = self.with_cardinal_sines();
        for (base, n) in &powers {
            let parts = factors_of(base);
            if !parts.iter().any(|(u, m)| factors.iter().any(|other| opposes(u, m * n, other))) {
                factors.push((base.clone(), *n));
                continue;
            }
            for (u, m) in parts {
                match factors.iter_mut().find(|other| opposes(&u, m * n, other)) {
                    Some(other) => other.1 += m * n,
                    None => factors.push((u, m * n)),
                }
            }
        }
        multiplied(&factors)
    }

    pub fn to_expr(&self) -> Expr {
        self.exponent().into_iter().fold(self.rest(), |rest, u| rest * Expr::call(Func::Exp, u))
    }

    pub fn logarithm(&self) -> Expr {
        self.exponent().into_iter().fold(Expr::call(Func::Log, self.rest()), |log, u| log + u)
    }
}

/// A function of a negative order, from those `of` the opposite one (DLMF 10.4 and 10.27).
fn reflected(
    family: Family,
    order: &Expr,
    value: &Scalar,
    of: impl Fn(Family) -> Product,
) -> Product {
    let halves = value.exact().map(|n| n.clone() * -2i32).filter(Rational::is_integer);
    let quarter_turns = halves.map(|n| n.numer().mod_u(4));
    let angle = -order.clone() * Expr::new(Node::Pi);
    let [cosine, sine] = match quarter_turns {
        Some(turns) => [[1, 0], [0, 1], [-1, 0], [0, -1]][turns as usize].map(Expr::number),
        None => [Func::Cos, Func::Sin].map(|func| Expr::call(func, angle.clone())),
    };
    let (own, other, across) = match family {
        Family::J => (cosine, Family::Y, Some(-sine.clone())),
        Family::Y => (cosine, Family::J, Some(sine.clone())),
        Family::I => (Expr::number(1), Family::K, Some(2 * sine.clone() / Expr::new(Node::Pi))),
        _ => (Expr::number(1), family, None),
    };
    let first = of(family).times(Product::of(own.clone()));
    let Some(across) = across.filter(|_| sine != Expr::number(0)) else { return first };
    let second = of(other).times(Product::of(across));
    if own == Expr::number(0) {
        return second;
    }
    // The larger exponential is taken out of both.
    let common = Product { exponent: first.exponent.clone(), ..Product::default() };
    let second = second.times(common.clone().powi(-1));
    common.times(Product::of(first.rest() + second.to_expr()))
}
