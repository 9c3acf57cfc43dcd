//! Into the normal form: from an expression, and from another normal form by a substitution.

use fpint_core::expr::{Expr, Func, Node, Op};
use rug::Rational;

use super::normal::{Atom, Normal, content};
use super::{Coefficient, Conditions, Symbol};

/// `names` are those of the parameters.
pub(super) fn read(f: &Expr, names: &[String], given: &mut Conditions<'_>) -> Option<Normal> {
    let normal = f.fold(|expr, operands: Vec<Option<Normal>>| {
        given.spend(1)?;
        let operands = operands.into_iter().collect::<Option<Vec<_>>>()?;
        let symbol = |symbol| Some(Coefficient::symbol(symbol).into());
        match (expr.node(), &operands[..]) {
            (Node::Number(number), _) => Some(Coefficient::from(number).into()),
            (Node::Pi, _) => symbol(Symbol::Pi),
            (Node::Var, _) => Some(Normal::var()),
            (Node::Param(name), _) => symbol(Symbol::Param(names.iter().position(|n| n == name)?)),
            (Node::Neg(_), [u]) => Some(u.negated()),
            (Node::Binary(op, ..), [u, v]) => binary(*op, u, v, given),
            (Node::Call(func, _), [u]) => call(*func, u, given),
            _ => None,
        }
    });
    normal?.complete(given)
}

fn binary(op: Op, u: &Normal, v: &Normal, given: &mut Conditions<'_>) -> Option<Normal> {
    match op {
        Op::Add => u.clone().add(v.clone(), given),
        Op::Sub => u.clone().add(v.negated(), given),
        Op::Mul => u.mul(v, given),
        Op::Div => u.mul(&v.pow(&(-1).into(), given)?, given),
        Op::Pow => match v.coefficient().as_ref().and_then(Coefficient::rational) {
            Some(exponent) => u.pow(exponent, given),
            None => v.mul(&u.log(given)?, given)?.exp(given),
        },
        Op::Max => greater(u, v, given),
        Op::Min => Some(greater(&u.negated(), &v.negated(), given)?.negated()),
    }
}

fn greater(u: &Normal, v: &Normal, given: &mut Conditions<'_>) -> Option<Normal> {
    if let (Some(u), Some(v)) = (u.coefficient(), v.coefficient()) {
        let gap = absolute(u.add(&v.times(-1), given)?);
        return Some(u.add(&v, given)?.add(&gap, given)?.times((1, 2)).into());
    }
    let (factor, pair) = content([u, v], given)?;
    factor.positive_parts(given)?;
    Normal::power(Atom::Max(pair), 1).scaled(&factor)
}

fn absolute(value: Coefficient) -> Coefficient {
    match value.rational() {
        Some(_) => value.unsigned(),
        None => Coefficient::symbol(Symbol::Call(Func::Abs, value)),
    }
}

fn call(func: Func, u: &Normal, given: &mut Conditions<'_>) -> Option<Normal> {
    use Func::*;
    match (func, u.coefficient()) {
        (Sqrt, _) => u.pow(&(1, 2).into(), given),
        (Exp, _) => u.exp(given),
        (Log, _) => u.log(given),
        (_, Some(value)) => of_coefficient(func, value, given).map(Normal::from),
        (Abs | Sign | Cbrt, None) => {
            let (factor, [rest]) = content([u], given)?;
            factor.positive_parts(given)?;
            let degree =
                Rational::from((i32::from(func != Sign), if func == Cbrt { 3 } else { 1 }));
            with_parity(func, rest, given).scaled(&factor.pow(&degree, given)?)
        }
        _ => Some(with_parity(func, u.clone(), given)),
    }
}

/// The call, with the sign of its argument taken out if the function is even or odd.
fn with_parity(func: Func, u: Normal, given: &mut Conditions<'_>) -> Normal {
    use Func::*;
    let is_negative = u.0.values().next().is_some_and(|lead| lead.number < 0);
    match func {
        Cos | Cosh | Abs if is_negative => Normal::call(func, u.negated(), given),
        Sin | Tan | Atan | Sinh | Tanh | Asinh | Erf | Sign | Cbrt if is_negative => {
            Normal::call(func, u.negated(), given).negated()
        }
        _ => Normal::call(func, u, given),
    }
}

/// Of a parameter, only the functions whose error the runtime can bound.
fn of_coefficient(func: Func, u: Coefficient, given: &mut Conditions<'_>) -> Option<Coefficient> {
    let mut half_sum = |sign: i32| {
        let (up, down) = (u.exp(given)?, u.times(-1).exp(given)?);
        Some(up.add(&down.times(sign), given)?.times((1, 2)))
    };
    match func {
        Func::Abs => Some(absolute(u)),
        _ if u.is_constant() => Some(Coefficient::symbol(Symbol::Call(func, u))),
        Func::Sinh => half_sum(-1),
        Func::Cosh => half_sum(1),
        Func::Tanh => half_sum(-1)?.div(&half_sum(1)?, given),
        Func::Cbrt => u.pow(&(1, 3).into(), given),
        _ => None,
    }
}

impl Normal {
    /// This with `value` for the variable.
    pub fn at(&self, value: &Normal, given: &mut Conditions<'_>) -> Option<Normal> {
        let mut sum = Normal::default();
        for (monomial, coefficient) in &self.0 {
            let mut term = Normal::from(coefficient.clone());
            for (atom, exponent) in monomial {
                let base = match atom {
                    Atom::Var => value.clone(),
                    Atom::Exp(u) => u.at(value, given)?.exp(given)?,
                    Atom::Base(u) => u.at(value, given)?,
                    Atom::Call(func, u) => call(*func, &u.at(value, given)?, given)?,
                    Atom::Max([u, v]) => {
                        greater(&u.at(value, given)?, &v.at(value, given)?, given)?
                    }
                };
                let power = if *exponent == 1 { base } else { base.pow(exponent, given)? };
                term = term.mul(&power, given)?;
            }
            sum = sum.add(term, given)?;
        }
        Some(sum)
    }
}
