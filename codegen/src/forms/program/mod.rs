//! Expressions as programs for the runtime's stack of polynomials, for both forms that take
//! run-time parameters.
//!
//! A sum of monomials becomes its coefficients; anything else keeps the shape in which it was
//! typed, because that is what decides how well it is conditioned. Parts that are free of
//! parameters are worked out here, in multiprecision.

pub(crate) mod laurent;
pub(crate) mod spell;
pub(crate) mod terms;

use fpint_core::expr::{self, Expr, Node};
use fpint_core::number::Ball;
use fpint_core::{Error, Result, constant, limits};
use fpint_runtime::v1::params::{Func, Op, Wide};
use rug::Float;

use terms::{integer, monomials};

/// Integer powers up to this are done by multiplication.
const MULTIPLIED_POWER: i32 = 1024;

/// Makes the programs of one evaluator, which share its constants.
pub(crate) struct Assembler<'a> {
    params: &'a [String],
    pub constants: Vec<Wide>,
    /// If there is such a list, parts that are free of x join it, and `Op::Param` names them.
    pub slots: Option<Vec<Expr>>,
    /// Polynomials that the integrand divides by.
    pub divisors: Vec<Expr>,
    /// The greatest height of the stack in any program.
    pub room: usize,
    ops: Vec<Op>,
    height: usize,
    length: usize,
}

pub(crate) fn too_large(what: &str, limit: usize) -> Error {
    Error::limit(format!("with run-time parameters, {what} is limited to {limit}"))
        .with_help("write values in the place of the parameters, or split the integrand")
}

fn degree_too_high() -> Error {
    too_large("the degree of one factor", limits::PARAMETRIC_FACTOR_DEGREE)
}

/// A ball that holds the value of a constant.
pub(crate) fn wide(expr: &Expr) -> Result<Wide> {
    Ok(enclosing(&constant::scalar(expr, constant::deciding_precision(expr))?.to_ball(320)))
}

/// A ball of the runtime that holds this one.
pub(crate) fn enclosing(ball: &Ball) -> Wide {
    let exp = ball.mid().get_exp().filter(|exp| exp.abs() > 190).unwrap_or(0);
    let mid = Float::with_val(ball.prec(), ball.mid() >> exp);
    let hi = mid.to_f64();
    let lo = (mid.clone() - hi).to_f64();
    let rad = (mid - hi - lo).abs() + (ball.radius() >> exp);
    Wide::new(hi, lo, rad.to_f64_round(rug::float::Round::Up), exp.into())
}

impl<'a> Assembler<'a> {
    pub fn new(params: &'a [String]) -> Self {
        let (constants, divisors, ops) = (Vec::new(), Vec::new(), Vec::new());
        Assembler { params, constants, divisors, slots: None, room: 1, ops, height: 0, length: 0 }
    }

    /// Ends a program and hands it over.
    pub fn finish(&mut self) -> Vec<Op> {
        self.height = 0;
        std::mem::take(&mut self.ops)
    }

    pub fn push(&mut self, op: Op) -> Result<()> {
        let (popped, pushed, scratch) = match op {
            Op::Var | Op::Param(_) | Op::Const(_) => (0, 1, 0),
            Op::Zeros(n) | Op::Dup(n) => (0, n, 0),
            Op::Add(m, n) => (m + n, m.max(n), 0),
            Op::Mul(m, n) => (m + n, m + n - 1, m + n - 1),
            Op::Div | Op::Pow | Op::Min | Op::Max => (2, 1, 0),
            _ => (0, 0, 0),
        };
        self.room = self.room.max(self.height + usize::from(scratch));
        self.height = self.height + usize::from(pushed) - usize::from(popped);
        self.room = self.room.max(self.height);
        self.length += 1;
        match (self.ops.last_mut(), op) {
            (Some(Op::Zeros(m)), Op::Zeros(n)) => *m += n,
            _ => self.ops.push(op),
        }
        if usize::from(pushed) > limits::PARAMETRIC_FACTOR_DEGREE + 1 {
            return Err(degree_too_high());
        }
        if self.room > limits::PARAMETRIC_NUMBERS {
            return Err(too_large("the count of numbers held at once", limits::PARAMETRIC_NUMBERS));
        }
        if self.length > limits::PARAMETRIC_OPERATIONS {
            return Err(too_large("the count of operations", limits::PARAMETRIC_OPERATIONS));
        }
        Ok(())
    }

    /// Raises the polynomial on top, of `length` coefficients, to the power `n > 0`.
    fn power(&mut self, length: u16, n: u32) -> Result<u16> {
        if n == 1 {
            return Ok(length);
        }
        let (left, right) = if n.is_multiple_of(2) {
            let half = self.power(length, n / 2)?;
            self.push(Op::Dup(half))?;
            (half, half)
        } else {
            self.push(Op::Dup(length))?;
            (length, self.power(length, n - 1)?)
        };
        self.push(Op::Mul(left, right))?;
        Ok(left + right - 1)
    }

    /// Leaves the value of `expr`.
    pub fn number(&mut self, expr: &Expr) -> Result<()> {
        if let Some(slots) = self.slots.as_mut().filter(|_| !expr.has_var()) {
            let index = place(slots, expr.clone(), |x, y| x == y);
            return self.push(Op::Param(index));
        }
        if !expr.has_var() && !expr.has_params() {
            let index = place(&mut self.constants, wide(expr)?, |x, y| x.parts() == y.parts());
            return self.push(Op::Const(index));
        }
        match expr.node() {
            Node::Param(name) => {
                let index = self.params.iter().take_while(|param| *param != name).count();
                self.push(Op::Param(index as u16))
            }
            Node::Neg(u) => self.number(u).and_then(|()| self.push(Op::Neg(1))),
            Node::Call(func, u) => {
                let refusal = || {
                    let name = func.name();
                    Error::input(format!("this form takes no `{name}` of a parameter"))
                        .at(expr.span())
                };
                let func = twin(*func).ok_or_else(refusal)?;
                self.number(&u[0]).and_then(|()| self.push(Op::Call(func)))
            }
            Node::Binary(op, u, v) => self.binary(*op, u, v),
            _ => self.push(Op::Var),
        }
    }

    fn binary(&mut self, op: expr::Op, u: &Expr, v: &Expr) -> Result<()> {
        let exponent = if op == expr::Op::Pow { integer(v) } else { None };
        if let Some(n) = exponent.filter(|n| (1..=MULTIPLIED_POWER).contains(&n.abs())) {
            if n < 0 {
                self.number(&Expr::number(1))?;
            }
            self.number(u)?;
            self.power(1, n.unsigned_abs())?;
            return if n < 0 { self.push(Op::Div) } else { Ok(()) };
        }
        if let Some(slots) = self.slots.as_mut().filter(|_| op == expr::Op::Div && !v.has_var()) {
            // Never read: it makes a divisor of zero a fault of the parameters.
            place(slots, Expr::number(1) / v.clone(), |x, y| x == y);
        }
        self.number(u)?;
        self.number(v)?;
        if op == expr::Op::Sub {
            self.push(Op::Neg(1))?;
        }
        self.push(match op {
            expr::Op::Add | expr::Op::Sub => Op::Add(1, 1),
            expr::Op::Mul => Op::Mul(1, 1),
            expr::Op::Div => Op::Div,
            expr::Op::Pow => Op::Pow,
            expr::Op::Min => Op::Min,
            expr::Op::Max => Op::Max,
        })
    }

    /// Leaves the coefficients of `expr`, in which no divisor holds x, and counts them.
    pub fn polynomial(&mut self, expr: &Expr) -> Result<u16> {
        use expr::Op::{Add, Div, Mul, Pow, Sub};
        if let Some(terms) = monomials(expr) {
            return self.coefficients(&terms);
        }
        match expr.node() {
            Node::Neg(u) => {
                let length = self.polynomial(u)?;
                self.push(Op::Neg(length)).map(|()| length)
            }
            Node::Binary(op @ (Add | Sub), u, v) => {
                let (m, n) = (self.polynomial(u)?, self.polynomial(v)?);
                if *op == Sub {
                    self.push(Op::Neg(n))?;
                }
                self.push(Op::Add(m, n)).map(|()| m.max(n))
            }
            Node::Binary(Mul, u, v) => {
                let (m, n) = (self.polynomial(u)?, self.polynomial(v)?);
                self.push(Op::Mul(m, n)).map(|()| m + n - 1)
            }
            Node::Binary(Div, u, v) => {
                self.polynomial(&(u.clone() * (Expr::number(1) / v.clone())))
            }
            Node::Binary(Pow, u, n) => match integer(n).unwrap_or(i32::MAX).unsigned_abs() {
                0 => self.polynomial(&Expr::number(1)),
                n => {
                    let length = self.polynomial(u)?;
                    if self.divisors.contains(u) {
                        self.push(Op::Snap(length))?;
                    }
                    self.power(length, n)
                }
            },
            _ => Err(Error::input("this part is not a polynomial").at(expr.span())),
        }
    }

    fn coefficients(&mut self, terms: &[(usize, Expr)]) -> Result<u16> {
        let degree = terms.iter().map(|term| term.0).max().unwrap_or(0);
        if degree > limits::PARAMETRIC_FACTOR_DEGREE {
            return Err(degree_too_high());
        }
        for k in 0..=degree {
            let mut alike = terms.iter().filter(|term| term.0 == k);
            match alike.next() {
                Some((_, first)) => self.number(first)?,
                None => self.push(Op::Zeros(1))?,
            }
            for (_, other) in alike {
                self.number(other)?;
                self.push(Op::Add(1, 1))?;
            }
        }
        if degree > 0 {
            self.push(Op::Shift(degree as u16 + 1))?;
        }
        Ok(degree as u16 + 1)
    }
}

/// The index of `item` in `list`, to which it is added if it is new.
fn place<T>(list: &mut Vec<T>, item: T, same: impl Fn(&T, &T) -> bool) -> u16 {
    let index = list.iter().take_while(|old| !same(old, &item)).count();
    if index == list.len() {
        list.push(item);
    }
    index as u16
}

/// Whether these programs have every function that `expr` applies to a parameter.
pub(crate) fn can_hold(expr: &Expr) -> bool {
    let is_foreign = |part: &Expr| match part.node() {
        Node::Call(func, _) => twin(*func).is_none(),
        node => matches!(node, Node::Data(..)),
    };
    !expr.parts().any(|part| part.has_params() && is_foreign(part))
}

/// The runtime's name for a function, if its stored programs have one.
pub(crate) fn twin(func: expr::Func) -> Option<Func> {
    macro_rules! by_name {
        ($($name:ident)*) => { match func { $(expr::Func::$name => Some(Func::$name),)* _ => None } };
    }
    by_name!(Sqrt Cbrt Exp Log Sin Cos Tan Asin Acos Atan Sinh Cosh Tanh Asinh Acosh Atanh Abs Sign Floor Erf Erfc Gamma)
}
