//! From an expression to the steps of a program.
//!
//! Equal parts are computed once, and constant parts ahead of time. Functions that others express
//! are rewritten (`tan` as a quotient, `asin` through `atan` and a root), so that f can fail to be
//! analytic only where the argument of a power, a logarithm, gamma or a step function reaches a
//! known level.

use std::collections::HashMap;

use rug::Rational;

use super::erfcx::Scaled;
use super::program::{Number, Smooth, Step};
use crate::expr::{Expr, Func, Node, Op};
use crate::number::Ball;
use crate::poly::Scalar;
use crate::{Error, Result, constant, limits};

/// The steps, their constants at `prec` bits, and the part of `expr` that each step comes from.
pub(crate) fn compile(expr: &Expr, prec: u32) -> Result<(Vec<Step>, Vec<Number>, Vec<Expr>)> {
    let (known, by_value, origin) = (HashMap::new(), HashMap::new(), expr.clone());
    let mut compiler = Compiler {
        steps: vec![],
        constants: vec![],
        origins: vec![],
        prec,
        known,
        by_value,
        origin,
    };
    let result = compiler.compile(expr)?;
    compiler.steps.truncate(result + 1);
    Ok((compiler.steps, compiler.constants, compiler.origins))
}

struct Compiler {
    steps: Vec<Step>,
    constants: Vec<Number>,
    origins: Vec<Expr>,
    prec: u32,
    known: HashMap<Step, usize>,
    /// The constants that round to each double.
    by_value: HashMap<u64, Vec<usize>>,
    origin: Expr,
}

impl Compiler {
    fn push(&mut self, step: Step) -> usize {
        *self.known.entry(step).or_insert_with(|| {
            self.steps.push(step);
            self.origins.push(self.origin.clone());
            self.steps.len() - 1
        })
    }

    fn constant(&mut self, scalar: Scalar) -> usize {
        let alike = self.by_value.entry(scalar.to_f64().to_bits()).or_default();
        alike.iter().copied().find(|&c| self.constants[c].scalar == scalar).unwrap_or_else(|| {
            alike.push(self.constants.len());
            self.constants.push(Number { ball: scalar.to_ball(self.prec), scalar });
            self.constants.len() - 1
        })
    }

    fn number(&mut self, scalar: Scalar) -> usize {
        let index = self.constant(scalar);
        self.push(Step::Const(index))
    }

    fn fraction(&mut self, top: i32, bottom: i32) -> usize {
        self.number(Scalar::Exact(Rational::from((top, bottom))))
    }

    fn sub(&mut self, u: usize, v: usize) -> usize {
        let minus = self.push(Step::Neg(v));
        self.push(Step::Add(u, minus))
    }

    fn div(&mut self, u: usize, v: usize) -> usize {
        let inverse = self.push(Step::Powi(v, -1));
        self.push(Step::Mul(u, inverse))
    }

    fn scaled(&mut self, u: usize, top: i32, bottom: i32) -> usize {
        let factor = self.fraction(top, bottom);
        self.push(Step::Mul(factor, u))
    }

    fn root(&mut self, u: usize, degree: i32) -> usize {
        let exponent = self.constant(Scalar::Exact(Rational::from((1, degree))));
        self.push(Step::Pow(u, exponent))
    }

    /// A constant part. Only one that may be an integer needs the slow, deciding evaluation.
    fn evaluate(&self, expr: &Expr) -> Result<Scalar> {
        if let Some(value) = constant::exact(expr)? {
            return Ok(Scalar::Exact(value));
        }
        let prec = self.prec;
        let ball = constant::enclose(expr, prec + 64)?;
        let near_integer =
            !ball.apply(Func::Floor).rad().is_zero() && ball.rad().log2() < -f64::from(prec / 2);
        match ball.accuracy() >= f64::from(prec) && !near_integer {
            true => Ok(Scalar::Approx(ball)),
            false => constant::scalar(expr, prec + constant::deciding_precision(expr)),
        }
    }

    fn compile(&mut self, expr: &Expr) -> Result<usize> {
        if !expr.has_var() {
            return Ok(self.number(self.evaluate(expr)?));
        }
        if let Node::Binary(Op::Pow, base, exponent) = expr.node() {
            return self.power(expr, base, exponent);
        }
        if let Some(scaled) = Scaled::find(expr, self.prec) {
            return self.scaled_erfc(expr, scaled);
        }
        let operands =
            expr.children().map(|child| self.compile(child)).collect::<Result<Vec<_>>>()?;
        self.origin = expr.clone();
        Ok(match (expr.node(), &operands[..]) {
            (Node::Neg(_), &[u]) => self.push(Step::Neg(u)),
            (Node::Call(func, _), &[u]) => self.call(*func, u),
            (Node::Binary(op, ..), &[u, v]) => self.binary(*op, u, v),
            _ => self.push(Step::Var),
        })
    }

    fn scaled_erfc(&mut self, whole: &Expr, scaled: Scaled<'_>) -> Result<usize> {
        let (argument, n) = scaled.argument;
        let argument = self.compile(argument)?;
        let mut factors = vec![(self.push(Step::Call(Smooth::Erfcx, argument)), n)];
        for (factor, n) in scaled.others {
            factors.push((self.compile(factor)?, n));
        }
        self.origin = whole.clone();
        let scale = self.number(Scalar::Approx(scaled.exponent.to_ball(self.prec).exp()));
        Ok(factors.into_iter().fold(scale, |product, (factor, n)| {
            let power = if n == 1 { factor } else { self.push(Step::Powi(factor, n)) };
            self.push(Step::Mul(product, power))
        }))
    }

    fn binary(&mut self, op: Op, u: usize, v: usize) -> usize {
        match op {
            Op::Add => self.push(Step::Add(u, v)),
            Op::Sub if u == v => self.scaled(u, 0, 1),
            Op::Sub => self.sub(u, v),
            Op::Mul => self.push(if u == v { Step::Powi(u, 2) } else { Step::Mul(u, v) }),
            Op::Div => self.div(u, v),
            Op::Pow => {
                let log = self.push(Step::Call(Smooth::Log, u));
                let product = self.push(Step::Mul(v, log));
                self.push(Step::Call(Smooth::Exp, product))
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

    fn power(&mut self, whole: &Expr, base: &Expr, exponent: &Expr) -> Result<usize> {
        if exponent.has_var() {
            let (u, v) = (self.compile(base)?, self.compile(exponent)?);
            self.origin = whole.clone();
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
            return Ok(self.fraction(1, 1));
        }
        let u = self.compile(base)?;
        self.origin = whole.clone();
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
        let (size, sign, zero) =
            (self.push(Step::Abs(u)), self.push(Step::Sign(u)), self.fraction(0, 1));
        let (size, negative) = (self.binary(Op::Pow, size, v), self.binary(Op::Min, sign, zero));
        let pi = self.number(Scalar::Approx(Ball::pi(self.prec)));
        let angle =
            [v, negative].into_iter().fold(pi, |product, w| self.push(Step::Mul(product, w)));
        let sign = self.push(Step::Call(Smooth::Cos, angle));
        self.push(Step::Mul(size, sign))
    }

    fn call(&mut self, func: Func, u: usize) -> usize {
        let smooth = match func {
            Func::Exp => Smooth::Exp,
            Func::Log => Smooth::Log,
            Func::Sin => Smooth::Sin,
            Func::Cos => Smooth::Cos,
            Func::Atan => Smooth::Atan,
            Func::Sinh => Smooth::Sinh,
            Func::Cosh => Smooth::Cosh,
            Func::Tanh => Smooth::Tanh,
            Func::Asinh => Smooth::Asinh,
            Func::Erf => Smooth::Erf,
            Func::Erfc => Smooth::Erfc,
            Func::Gamma => Smooth::Gamma,
            Func::Abs => return self.push(Step::Abs(u)),
            Func::Sign => return self.push(Step::Sign(u)),
            Func::Floor => return self.push(Step::Floor(u)),
            Func::Sqrt => return self.root(u, 2),
            Func::Cbrt => {
                let (size, sign) = (self.push(Step::Abs(u)), self.push(Step::Sign(u)));
                let root = self.root(size, 3);
                return self.push(Step::Mul(sign, root));
            }
            Func::Tan => {
                let (sine, cosine) = (self.call(Func::Sin, u), self.call(Func::Cos, u));
                return self.div(sine, cosine);
            }
            // asin u = 2 atan(u / (1 + sqrt(1 - u^2)))
            Func::Asin => {
                let (one, root) = (self.fraction(1, 1), self.complement(u));
                let below = self.push(Step::Add(one, root));
                let tangent = self.div(u, below);
                let half = self.call(Func::Atan, tangent);
                return self.scaled(half, 2, 1);
            }
            Func::Acos => {
                let right_angle = self.number(Scalar::Approx(Ball::pi(self.prec).mul_pow2(-1)));
                let angle = self.call(Func::Asin, u);
                return self.sub(right_angle, angle);
            }
            // atanh u = asinh(u / sqrt(1 - u^2))
            Func::Atanh => {
                let root = self.complement(u);
                let sine = self.div(u, root);
                return self.call(Func::Asinh, sine);
            }
            // acosh u = 2 asinh(sqrt((u - 1) / 2))
            Func::Acosh => {
                let one = self.fraction(1, 1);
                let excess = self.sub(u, one);
                let square = self.scaled(excess, 1, 2);
                let sine = self.root(square, 2);
                let half = self.call(Func::Asinh, sine);
                return self.scaled(half, 2, 1);
            }
        };
        self.push(Step::Call(smooth, u))
    }

    /// sqrt((1 - u)(1 + u))
    fn complement(&mut self, u: usize) -> usize {
        let one = self.fraction(1, 1);
        let (less, more) = (self.sub(one, u), self.push(Step::Add(one, u)));
        let product = self.push(Step::Mul(less, more));
        self.root(product, 2)
    }
}

/// Whether `expr` plainly takes whole values only.
fn is_whole(expr: &Expr) -> bool {
    match expr.node() {
        Node::Number(value) => value.is_integer(),
        Node::Call(Func::Floor | Func::Sign, _) => true,
        Node::Neg(_) | Node::Binary(Op::Add | Op::Sub | Op::Mul, ..) => {
            expr.children().all(is_whole)
        }
        _ => false,
    }
}
