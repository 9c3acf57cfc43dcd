//! Finds a period of an integrand from its expression.
//!
//! Each part is shown to be a multiple of x plus something periodic. A sine, a tangent or a floor
//! of such a part is so again, if a period moves its argument by whole turns. The frequencies that
//! these ask for must be rational multiples of one another, as written.

use std::collections::BTreeMap;

use rug::Rational;
use rug::ops::Pow;

use crate::expr::{Expr, Func, Node, Op};
use crate::{Constant, Integrand, constant};

/// The highest power of a constant that is multiplied out.
const HIGHEST_POWER: i32 = 16;

/// A rational times whole powers of other constants, each under its text.
#[derive(Clone)]
struct Product {
    ratio: Rational,
    powers: BTreeMap<String, (Expr, i32)>,
}

impl Product {
    fn number(ratio: impl Into<Rational>) -> Product {
        Product { ratio: ratio.into(), powers: BTreeMap::new() }
    }

    fn symbol(expr: &Expr) -> Product {
        Product { ratio: 1.into(), powers: [(expr.to_string(), (expr.detached(), 1))].into() }
    }

    /// This times a power of `other`.
    fn times(mut self, other: &Product, power: i32) -> Option<Product> {
        (other.ratio != 0 || power > 0).then_some(())?;
        self.ratio *= other.ratio.clone().pow(power);
        for (text, (expr, count)) in &other.powers {
            let own = &mut self.powers.entry(text.clone()).or_insert((expr.clone(), 0)).1;
            *own = own.checked_add(count.checked_mul(power)?)?;
        }
        self.powers.retain(|_, (_, count)| *count != 0);
        Some(self)
    }

    fn plus(self, other: Product) -> Option<Product> {
        let powers = if self.ratio == 0 { &other.powers } else { &self.powers }.clone();
        let is_alike = other.ratio == 0 || other.powers == powers;
        is_alike.then(|| Product { ratio: self.ratio + other.ratio, powers })
    }
}

/// The value of a part that is free of x, or the slope of any other; `None` if it has neither.
fn read(part: &Expr, below: Vec<Option<Product>>, waves: &mut Vec<Product>) -> Option<Product> {
    let below: Vec<Product> = below.into_iter().collect::<Option<_>>()?;
    let minus = |u: &Product| Product::number(-1).times(u, 1);
    if !part.has_var() {
        if let Ok(Some(exact)) = constant::exact(part) {
            return Some(Product::number(exact));
        }
        let is_small = |n: &Product| {
            n.powers.is_empty() && n.ratio.is_integer() && n.ratio.clone().abs() <= HIGHEST_POWER
        };
        return match (part.node(), &below[..]) {
            (Node::Neg(_), [u]) => minus(u),
            (Node::Binary(Op::Mul, ..), [u, v]) => u.clone().times(v, 1),
            (Node::Binary(Op::Div, ..), [u, v]) => u.clone().times(v, -1),
            (Node::Binary(Op::Pow, ..), [u, n]) if is_small(n) => {
                Product::number(1).times(u, n.ratio.numer().to_i32()?)
            }
            _ => Some(Product::symbol(part)),
        };
    }
    let slope = |(child, u): (&Expr, &Product)| {
        if child.has_var() { u.clone() } else { Product::number(0) }
    };
    let slopes: Vec<Product> = part.children().zip(&below).map(slope).collect();
    let pi = Product::symbol(&Expr::new(Node::Pi));
    match (part.node(), &slopes[..]) {
        (Node::Var, _) => Some(Product::number(1)),
        _ if slopes.iter().all(|slope| slope.ratio == 0) => Some(Product::number(0)),
        (Node::Neg(_), [u]) => minus(u),
        (Node::Binary(Op::Add, ..), [u, v]) => u.clone().plus(v.clone()),
        (Node::Binary(Op::Sub, ..), [u, v]) => u.clone().plus(minus(v)?),
        (Node::Binary(Op::Mul, u, v), _) if !(u.has_var() && v.has_var()) => {
            below[0].clone().times(&below[1], 1)
        }
        (Node::Binary(Op::Div, _, v), _) if !v.has_var() => below[0].clone().times(&below[1], -1),
        (Node::Call(func @ (Func::Sin | Func::Cos | Func::Tan), _), [u]) => {
            let turn = Product::number(if *func == Func::Tan { 1 } else { 2 }).times(&pi, 1)?;
            waves.push(u.clone().times(&turn, -1)?);
            Some(Product::number(0))
        }
        (Node::Call(Func::Floor, _), [u]) => {
            waves.push(u.clone());
            Some(u.clone())
        }
        _ => None,
    }
}

/// A positive period of `f`, if its expression shows one. It need not be the least.
pub fn period(f: &Integrand) -> Option<Constant> {
    let mut waves = Vec::new();
    let slope = f.expr().fold(|part, below| read(part, below, &mut waves))?;
    let powers = &waves.first().filter(|_| slope.ratio == 0 && !f.expr().has_params())?.powers;
    waves.iter().all(|wave| wave.powers == *powers).then_some(())?;
    let common = waves.iter().map(|wave| wave.ratio.clone()).reduce(|a, b| {
        (a.numer().clone().gcd(b.numer()), a.denom().clone().lcm(b.denom())).into()
    })?;
    let divided =
        |period: Expr, (base, n): &(Expr, i32)| period / base.clone().pow(Expr::number(*n));
    Constant::new(Expr::call(
        Func::Abs,
        powers.values().fold(Expr::number(common.recip()), divided),
    ))
    .ok()
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{PI, SQRT_2, TAU};

    use crate::Integrand;

    #[test]
    fn periods_are_read_from_the_expression() {
        let period = |text| super::period(&Integrand::parse(text).unwrap()).map(|p| p.to_f64());
        for (text, length) in [
            ("sin(x)", TAU),
            ("tan(1 - 2x)", PI / 2.0),
            ("sin(x/2) cos(x/3 + 1)", 6.0 * TAU),
            ("exp(cos(2*pi*50*x)) + sin(pi x/0.005)", 0.02),
            ("sin(x + sin(x))", TAU),
            ("(x - floor(x))^2", 1.0),
            ("cos(pi x/sqrt(2))", 2.0 * SQRT_2),
        ] {
            assert!((period(text).unwrap() / length - 1.0).abs() < 1e-15, "{text}");
        }
        for text in ["x sin(x)", "sin(x^2)", "sin(x) + sin(pi x)", "floor(x)", "sin(x) + x", "2"] {
            assert_eq!(period(text), None, "{text}");
        }
    }
}
