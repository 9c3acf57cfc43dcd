//! A rational integrand as a gain times powers of polynomials, with nothing multiplied out.
//!
//! Products, quotients and powers only collect factors. A sum of fractions goes over the least
//! common denominator of the factors as they were typed; what else cancels depends on the
//! parameters, and is found at run time.

use fpint_core::expr::{Expr, Node, Op};
use fpint_core::{Result, limits};

use crate::forms::program::terms::{integer, times};
use crate::forms::program::too_large;

#[derive(Clone)]
pub(super) struct Power {
    pub base: Expr,
    /// It may come to zero, where a divisor cancels.
    pub power: i32,
    pub divides: bool,
}

pub(super) struct Fraction {
    /// Free of x.
    pub gain: Expr,
    pub factors: Vec<Power>,
}

pub(super) fn total_degree_too_high() -> fpint_core::Error {
    too_large("the degree of numerator and denominator together", limits::PARAMETRIC_DEGREE)
}

/// Takes from `budget` one for each node of `expr`; false if it runs out. Shared parts count each
/// time, and nested fractions can double them at every level.
fn afford(expr: &Expr, budget: &mut usize) -> bool {
    *budget = budget.saturating_sub(1);
    *budget > 0 && expr.children().all(|child| afford(child, budget))
}

impl Fraction {
    /// `expr` must be rational.
    pub fn new(expr: &Expr) -> Result<Fraction> {
        match expr.node() {
            _ if !expr.has_var() => Ok(Fraction { gain: expr.clone(), factors: Vec::new() }),
            Node::Neg(u) => Fraction::new(u).map(|u| Fraction { gain: -u.gain, ..u }),
            Node::Binary(Op::Mul, u, v) => Fraction::new(u)?.times(Fraction::new(v)?),
            Node::Binary(Op::Div, u, v) => Fraction::new(u)?.times(Fraction::new(v)?.pow(-1)?),
            Node::Binary(Op::Pow, u, n) => Fraction::new(u)?.pow(integer(n).unwrap_or(i32::MAX)),
            Node::Binary(op, u, v) => {
                let (left, right) = (Fraction::new(u)?, Fraction::new(v)?);
                match left.factors.iter().chain(&right.factors).any(|factor| factor.divides) {
                    true => left.sum(*op, &right),
                    false => Ok(Fraction::of(expr.clone())),
                }
            }
            _ => Ok(Fraction::of(expr.clone())),
        }
    }

    fn of(base: Expr) -> Fraction {
        match base.has_var() {
            true => Fraction {
                gain: Expr::number(1),
                factors: vec![Power { base, power: 1, divides: false }],
            },
            false => Fraction { gain: base, factors: Vec::new() },
        }
    }

    fn power_of(&self, base: &Expr) -> i32 {
        self.factors.iter().find(|factor| factor.base == *base).map_or(0, |factor| factor.power)
    }

    fn times(mut self, other: Fraction) -> Result<Fraction> {
        for new in other.factors {
            match self.factors.iter_mut().find(|old| old.base == new.base) {
                Some(old) => {
                    (old.power, old.divides) = (old.power + new.power, old.divides | new.divides)
                }
                None => self.factors.push(new),
            }
        }
        Fraction { gain: times(self.gain, other.gain), ..self }.within_limits()
    }

    fn pow(mut self, n: i32) -> Result<Fraction> {
        for factor in &mut self.factors {
            factor.power = factor.power.checked_mul(n).ok_or_else(total_degree_too_high)?;
            factor.divides |= n < 0;
        }
        self.factors.retain(|factor| factor.divides || factor.power != 0);
        if self.gain != Expr::number(1) {
            self.gain = self.gain.pow(Expr::number(n));
        }
        self.within_limits()
    }

    fn within_limits(self) -> Result<Fraction> {
        let least_degree: u64 =
            self.factors.iter().map(|f| u64::from(f.power.unsigned_abs().max(1))).sum();
        if least_degree > limits::PARAMETRIC_DEGREE as u64 {
            Err(total_degree_too_high())
        } else {
            Ok(self)
        }
    }

    fn sum(&self, op: Op, other: &Fraction) -> Result<Fraction> {
        let mut common = Fraction::of(Expr::number(1));
        for Power { base, .. } in self.factors.iter().chain(&other.factors).filter(|f| f.divides) {
            if common.factors.iter().all(|old| old.base != *base) {
                let power = self.power_of(base).min(other.power_of(base)).min(0);
                common.factors.push(Power { base: base.clone(), power, divides: true });
            }
        }
        let numerator = |term: &Fraction| {
            let own = term.factors.iter().filter(|factor| common.power_of(&factor.base) == 0);
            let shared = common.factors.iter().filter(|factor| factor.power != 0);
            own.chain(shared).fold(term.gain.clone(), |product, Power { base, .. }| {
                match term.power_of(base) - common.power_of(base) {
                    0 => product,
                    // Even a first power is written, so that the divisor stays in one piece.
                    n => times(product, base.clone().pow(Expr::number(n))),
                }
            })
        };
        let numerator = Expr::binary(op, numerator(self), numerator(other));
        if !afford(&numerator, &mut limits::PARAMETRIC_OPERATIONS.clone()) {
            return Err(too_large("the count of operations", limits::PARAMETRIC_OPERATIONS));
        }
        common.times(Fraction::of(numerator))
    }
}
