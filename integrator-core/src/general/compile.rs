//! From an expression to the steps of a program.
//!
//! Equal parts are computed once, and constant parts ahead of time. Functions that others express
//! are rewritten (`tan` as a quotient, `asin` through `atan` and a root), so that f can fail to be
//! analytic only where the argument of a power, a logarithm, gamma or a step function reaches a
//! known level.
//!
//! Every step is run everywhere, even in a branch that is not taken. There, each operand that could
//! cause trouble is replaced by 1, so that the branch is real, finite and smooth.

use std::collections::HashMap;
use std::rc::Rc;

use rug::Float;

use super::program::{Number, Step};
use super::scaled::Scaled;
use super::small::Small;
use crate::algebra::poly::Scalar;
use crate::expr::{Expr, Func, Node, Op};
use crate::functions::{Analytic, Cos, Erfcx, Exp, Form, Log, Reduced};
use crate::number::Ball;
use crate::{Error, ErrorKind, Result, constant, limits, special};

#[derive(Default)]
pub(super) struct Compiled {
    pub steps: Vec<Step>,
    pub constants: Vec<Number>,
    pub functions: Vec<Rc<dyn Analytic>>,
    /// The part of the expression that each step comes from.
    pub origins: Vec<Expr>,
    pub small: Vec<Option<Small>>,
}

/// The program of `expr`, with its constants at `prec` bits.
pub(super) fn compile(expr: &Expr, prec: u32) -> Result<Compiled> {
    let mut compiler = Compiler { prec, ..Compiler::default() };
    let result = compiler.compile(expr)?;
    compiler.out.steps.truncate(result + 1);
    Ok(compiler.out)
}

#[derive(Default)]
struct Compiler {
    out: Compiled,
    prec: u32,
    known: HashMap<Step, usize>,
    parts: HashMap<Expr, usize>,
    /// The constants that round to each double.
    by_value: HashMap<u64, Vec<usize>>,
    /// Whether the work at hand is an identity, which has no place in the text.
    within_identity: bool,
    /// The branches that hold the work at hand, from the outermost.
    branches: Vec<Branch>,
}

struct Branch {
    guard: usize,
    is_above: bool,
    /// The parts that were compiled in it, and so are right only where it is taken.
    parts: Vec<Expr>,
}

impl Compiler {
    fn push(&mut self, step: Step) -> usize {
        let step = match step {
            Step::Powi(u, n) if n < 0 => Step::Powi(self.gated(u), n),
            Step::Pow(u, c) => Step::Pow(self.gated(u), c),
            Step::Call(function, u) => Step::Call(function, self.gated(u)),
            Step::Abs(u) => Step::Abs(self.gated(u)),
            Step::Sign(u) => Step::Sign(self.gated(u)),
            Step::Floor(u) => Step::Floor(self.gated(u)),
            Step::Max { left, right, gap } => Step::Max { left, right, gap: self.gated(gap) },
            _ => step,
        };
        *self.known.entry(step).or_insert_with(|| {
            self.out.steps.push(step);
            self.out.steps.len() - 1
        })
    }

    /// `u` where the branch at hand is taken, and 1 elsewhere.
    fn gated(&mut self, u: usize) -> usize {
        (0..self.branches.len()).rev().fold(u, |u, level| {
            let Branch { guard, is_above, .. } = self.branches[level];
            let one = self.whole(1);
            let (above, below) = if is_above { (u, one) } else { (one, u) };
            self.push(Step::Select { guard, above, below })
        })
    }

    fn select(&mut self, parts: &[Expr]) -> Result<usize> {
        let guard = self.compile(&parts[0])?;
        let guard = self.gated(guard);
        let above = self.branch(&parts[1], guard, true)?;
        let below = self.branch(&parts[2], guard, false)?;
        Ok(self.push(Step::Select { guard, above, below }))
    }

    fn branch(&mut self, expr: &Expr, guard: usize, is_above: bool) -> Result<usize> {
        self.branches.push(Branch { guard, is_above, parts: Vec::new() });
        let step = self.compile(expr).or_else(|error| match error.kind() {
            // A constant in it has no value, which matters only if it is taken.
            ErrorKind::Input | ErrorKind::NotReal => {
                let minus_one = self.whole(-1);
                let step = self.analytic(Rc::new(Log), minus_one);
                let origin = expr.clone().spanning(error.span().unwrap_or(expr.span()));
                self.out.origins.resize(self.out.steps.len(), origin);
                Ok(step)
            }
            _ => Err(error),
        });
        for part in self.branches.pop().into_iter().flat_map(|branch| branch.parts) {
            self.parts.remove(&part);
        }
        step
    }

    fn constant(&mut self, scalar: Scalar) -> usize {
        let alike = self.by_value.entry(scalar.to_f64().to_bits()).or_default();
        alike.iter().copied().find(|&c| self.out.constants[c].scalar == scalar).unwrap_or_else(
            || {
                alike.push(self.out.constants.len());
                self.out.constants.push(Number { ball: scalar.to_ball(self.prec), scalar });
                self.out.constants.len() - 1
            },
        )
    }

    fn number(&mut self, scalar: Scalar) -> usize {
        let index = self.constant(scalar);
        self.push(Step::Const(index))
    }

    fn whole(&mut self, n: i32) -> usize {
        self.number(Scalar::Exact(n.into()))
    }

    fn sub(&mut self, u: usize, v: usize) -> usize {
        let minus = self.push(Step::Neg(v));
        self.push(Step::Add(u, minus))
    }

    fn div(&mut self, u: usize, v: usize) -> usize {
        let inverse = self.push(Step::Powi(v, -1));
        self.push(Step::Mul(u, inverse))
    }

    /// A constant part. Only one that may be an integer needs the slow, deciding evaluation.
    fn evaluate(&self, expr: &Expr) -> Result<Scalar> {
        if let Some(value) = constant::exact(expr)? {
            return Ok(Scalar::Exact(value));
        }
        let prec = self.prec;
        let ball = constant::enclose(expr, prec + 64)?;
        let near_integer =
            !ball.floor().rad().is_zero() && ball.rad().log2() < -f64::from(prec / 2);
        match ball.accuracy() >= f64::from(prec) && !near_integer {
            true => Ok(Scalar::Approx(ball)),
            false => constant::scalar(expr, prec + constant::deciding_precision(expr)),
        }
    }

    fn compile(&mut self, expr: &Expr) -> Result<usize> {
        if let Some(&step) = self.parts.get(expr) {
            return Ok(step);
        }
        let step = self.operation(expr)?;
        self.parts.insert(expr.clone(), step);
        if let Some(branch) = self.branches.last_mut() {
            branch.parts.push(expr.clone());
        }
        self.out.small.resize(self.out.steps.len(), None);
        let small = |u: Option<&Expr>, function| {
            Some(Small { operand: *self.parts.get(u.filter(|u| u.has_var())?)?, function })
        };
        if let Some(small) = small(expr.as_expm1(), Float::exp_m1_round)
            .or(small(expr.as_log1p(), Float::ln_1p_round))
        {
            self.out.small[step] = Some(small);
        }
        if !self.within_identity {
            self.out.origins.resize(self.out.steps.len(), expr.clone());
        }
        Ok(step)
    }

    fn operation(&mut self, expr: &Expr) -> Result<usize> {
        if !expr.has_var() {
            return Ok(self.number(self.evaluate(expr)?));
        }
        if let Node::Binary(Op::Pow, base, exponent) = expr.node() {
            return self.power(base, exponent);
        }
        if let Node::Call(Func::Select, parts) = expr.node() {
            return self.select(parts);
        }
        if let Some(scaled) = Scaled::find(expr, self.prec) {
            return self.scaled_erfc(scaled);
        }
        let operands =
            expr.children().map(|child| self.compile(child)).collect::<Result<Vec<_>>>()?;
        Ok(match expr.node() {
            Node::Neg(_) => self.push(Step::Neg(operands[0])),
            Node::Call(func, arguments) => {
                self.call(*func, arguments, operands[operands.len() - 1])?
            }
            Node::Binary(op, ..) => self.binary(*op, operands[0], operands[1]),
            Node::Data(..) => unreachable!("a stretch has pieces in the place of data"),
            Node::Number(_) | Node::Pi | Node::Var | Node::Param(_) => self.push(Step::Var),
        })
    }

    fn scaled_erfc(&mut self, scaled: Scaled<'_>) -> Result<usize> {
        let (argument, n) = scaled.argument;
        let argument = self.compile(argument)?;
        let mut factors = vec![(self.analytic(Rc::new(Erfcx), argument), n)];
        for (factor, n) in scaled.others {
            factors.push((self.compile(factor)?, n));
        }
        let scale = self.number(Scalar::Approx(scaled.exponent.to_ball(self.prec).exp()));
        Ok(factors.into_iter().fold(scale, |product, (factor, n)| {
            let power = if n == 1 { factor } else { self.push(Step::Powi(factor, n)) };
            self.push(Step::Mul(product, power))
        }))
    }

    fn binary(&mut self, op: Op, u: usize, v: usize) -> usize {
        match op {
            Op::Add => self.push(Step::Add(u, v)),
            Op::Sub if u == v => {
                let zero = self.whole(0);
                self.push(Step::Mul(zero, u))
            }
            Op::Sub => self.sub(u, v),
            Op::Mul => self.push(if u == v { Step::Powi(u, 2) } else { Step::Mul(u, v) }),
            Op::Div => self.div(u, v),
            Op::Pow => {
                let log = self.analytic(Rc::new(Log), u);
                let product = self.push(Step::Mul(v, log));
                self.analytic(Rc::new(Exp), product)
            }
            Op::Max => {
                let gap = self.binary(Op::Sub, u, v);
                self.push(Step::Max { left: u, right: v, gap })
            }
            Op::Min => {
                let (u, v) = (self.push(Step::Neg(u)), self.push(Step::Neg(v)));
                let most = self.binary(Op::Max, u, v);
                self.push(Step::Neg(most))
            }
        }
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> Result<usize> {
        if exponent.has_var() {
            let (u, v) = (self.compile(base)?, self.compile(exponent)?);
            return Ok(if is_whole(exponent) {
                self.whole_power(u, v)
            } else {
                self.binary(Op::Pow, u, v)
            });
        }
        let value = self.evaluate(exponent)?;
        let integer = value
            .exact()
            .filter(|n| n.is_integer())
            .map(|n| n.numer().to_i32().filter(|n| n.unsigned_abs() < 1 << limits::EXPONENT_BITS));
        if integer == Some(Some(0)) {
            return Ok(self.whole(1));
        }
        let u = self.compile(base)?;
        Ok(match integer {
            Some(Some(1)) => u,
            Some(Some(n)) => self.push(Step::Powi(u, n)),
            Some(None) => {
                return Err(Error::limit(format!(
                    "this exponent is past 2^{}",
                    limits::EXPONENT_BITS
                ))
                .at(exponent.span()));
            }
            None => {
                let index = self.constant(value);
                self.push(Step::Pow(u, index))
            }
        })
    }

    /// For an exponent with whole values, as in `(-1)^floor(x)`, the base may be negative:
    /// u^v = |u|^v cos(pi v min(sign u, 0)).
    fn whole_power(&mut self, u: usize, v: usize) -> usize {
        let (size, sign, zero) = (self.push(Step::Abs(u)), self.push(Step::Sign(u)), self.whole(0));
        let (size, negative) = (self.binary(Op::Pow, size, v), self.binary(Op::Min, sign, zero));
        let pi = self.number(Scalar::Approx(Ball::pi(self.prec)));
        let angle =
            [v, negative].into_iter().fold(pi, |product, w| self.push(Step::Mul(product, w)));
        let sign = self.analytic(Rc::new(Cos), angle);
        self.push(Step::Mul(size, sign))
    }

    /// `u` is the step of the last argument.
    fn call(&mut self, func: Func, arguments: &[Expr], u: usize) -> Result<usize> {
        Ok(match (func.definition().form)(arguments) {
            Form::Analytic(function) => self.analytic(function, u),
            Form::Ordered => {
                let Func::Reduced(family) = func else {
                    return self.compile(&Expr::new(Node::Call(func, arguments.into())).reduced()?);
                };
                let order = special::order_of(&arguments[0], self.prec)?;
                self.analytic(Rc::new(Reduced::new(family, order)), u)
            }
            Form::Abs => self.push(Step::Abs(u)),
            Form::Sign => self.push(Step::Sign(u)),
            Form::Floor => self.push(Step::Floor(u)),
            Form::Select => self.select(arguments)?,
            Form::Identity(identity) => {
                let outer = std::mem::replace(&mut self.within_identity, true);
                let step = self.compile(&identity);
                self.within_identity = outer;
                step?
            }
        })
    }

    fn analytic(&mut self, function: Rc<dyn Analytic>, u: usize) -> usize {
        let (functions, name) = (&mut self.out.functions, format!("{function:?}"));
        let index =
            functions.iter().position(|known| format!("{known:?}") == name).unwrap_or_else(|| {
                functions.push(function);
                functions.len() - 1
            });
        self.push(Step::Call(index, u))
    }
}

/// Whether `expr` plainly takes whole values only.
fn is_whole(expr: &Expr) -> bool {
    match expr.node() {
        Node::Number(value) => value.is_integer(),
        Node::Call(Func::Floor | Func::Sign, _) => true,
        Node::Call(Func::Select, parts) => parts[1..].iter().all(is_whole),
        Node::Neg(_) | Node::Binary(Op::Add | Op::Sub | Op::Mul, ..) => {
            expr.children().all(is_whole)
        }
        _ => false,
    }
}
