//! Into the normal form: from an expression, and from another normal form by a substitution.

use fpint_core::expr::{Expr, Func, Node, Op};
use rug::Rational;

use super::normal::{Atom, Normal, POWER, content};
use super::{Coefficient, Conditions, Symbol};

/// A product that is not yet multiplied out, so that a divisor keeps its factors.
type Factors = Vec<Normal>;

/// `names` are those of the parameters.
pub(super) fn read(f: &Expr, names: &[String], given: &mut Conditions<'_>) -> Option<Normal> {
    let factors = f.fold(|expr, operands: Vec<Option<Factors>>| {
        let operands = operands.into_iter().collect::<Option<Vec<_>>>()?;
        given.spend(1 + operands.iter().map(Vec::len).sum::<usize>())?;
        let symbol = |symbol| Coefficient::symbol(symbol).into();
        Some(vec![match (expr.node(), &operands[..]) {
            (Node::Number(number), _) => Coefficient::from(number).into(),
            (Node::Pi, _) => symbol(Symbol::Pi),
            (Node::Var, _) => Normal::var(),
            (Node::Param(name), _) => symbol(Symbol::Param(names.iter().position(|n| n == name)?)),
            (Node::Neg(_), [u]) => return Some([&u[..], &[Coefficient::from(-1).into()]].concat()),
            (Node::Binary(op, ..), [u, v]) => return binary(*op, u, v, given),
            (Node::Call(func, _), [u]) => call(*func, &product(u, given)?, given)?,
            _ => return None,
        }])
    });
    product(&factors?, given)?.complete(given)
}

fn product(factors: &[Normal], given: &mut Conditions<'_>) -> Option<Normal> {
    let (first, others) = factors.split_first()?;
    others.iter().try_fold(first.clone(), |product, factor| product.mul(factor, given))
}

fn whole_power(u: &[Normal], n: &Rational, given: &mut Conditions<'_>) -> Option<Factors> {
    let mut factors = Vec::new();
    for factor in u {
        match n.numer().to_u32().filter(|count| (1..=POWER).contains(count) && factor.0.len() > 1) {
            Some(count) => factors.extend((0..count).map(|_| factor.clone())),
            None => factors.push(factor.pow(n, given)?),
        }
    }
    Some(factors)
}

fn binary(op: Op, u: &[Normal], v: &[Normal], given: &mut Conditions<'_>) -> Option<Factors> {
    let result = match op {
        Op::Mul => return Some([u, v].concat()),
        Op::Div => return Some([u, &whole_power(v, &(-1).into(), given)?].concat()),
        Op::Add => product(u, given)?.add(product(v, given)?, given),
        Op::Sub => product(u, given)?.add(product(v, given)?.negated(), given),
        Op::Max => greater(&product(u, given)?, &product(v, given)?, given),
        Op::Min => {
            let (u, v) = (product(u, given)?.negated(), product(v, given)?.negated());
            Some(greater(&u, &v, given)?.negated())
        }
        Op::Pow => {
            let v = product(v, given)?;
            match v.coefficient().as_ref().and_then(Coefficient::rational) {
                Some(n) if n.is_integer() => return whole_power(u, n, given),
                Some(exponent) => product(u, given)?.pow(exponent, given),
                None => v.mul(&product(u, given)?.log(given)?, given)?.exp(given),
            }
        }
    };
    Some(vec![result?])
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
