//! Powers and logarithms.

use super::super::kernel::ball::Ball;
use super::super::kernel::program::Code;
use super::Shape::{Fixed, Line, Scaled};
use super::{Id, Kind, ONE, Operation, Tape, Value};

/// Whole powers up to this are done by multiplication.
const MULTIPLIED_POWER: f64 = 32.0;
/// Stands for the logarithm of zero in a power with a varying exponent.
const LOG_OF_ZERO: f64 = -1e200;

impl Tape<'_> {
    fn whole_power(&mut self, u: Value, n: i32) -> Value {
        match n {
            ..0 => {
                let power = self.whole_power(u, -n);
                self.reciprocal(power)
            }
            0 => Value(Fixed(ONE)),
            1 => u,
            _ => {
                let half = self.whole_power(u, n / 2);
                let square = self.mul(half, half);
                if n % 2 == 0 { square } else { self.mul(square, u) }
            }
        }
    }

    pub fn pow(&mut self, u: Value, v: Value) -> Value {
        let Fixed(p) = v.0 else { return self.varying_power(u, v) };
        match self.known(p).filter(|p| p.is_double()).map(Ball::value) {
            Some(n) if n.abs() <= MULTIPLIED_POWER && n == f64::from(n as i32) => {
                self.whole_power(u, n as i32)
            }
            Some(n) if [0.5, 1.5, 2.5].contains(&n.abs()) => {
                let root = self.apply(Code::Sqrt, u);
                self.whole_power(root, (2.0 * n) as i32)
            }
            _ => self.step(Code::Pow, u, p),
        }
    }

    /// exp(v log u). A fixed base may be zero, and negative if the exponent is a floor.
    fn varying_power(&mut self, u: Value, v: Value) -> Value {
        if !matches!(u.0, Fixed(_)) {
            let log = self.log(u);
            let exponent = self.mul(v, log);
            return self.apply(Code::Exp, exponent);
        }
        let is_whole = matches!(v.0, Scaled(node, a)
            if self.known(a).is_some_and(Ball::is_whole)
                && self.opened(node).is_some_and(|(operation, _)| operation.code == Code::Floor));
        let (negated, of_zero) = (self.neg(u), self.number(LOG_OF_ZERO));
        let log = self.apply(Code::Log, u);
        let of_negative = if is_whole { self.apply(Code::Log, negated) } else { log };
        let otherwise = self.select(negated, of_negative, of_zero);
        let log = self.select(u, log, otherwise);
        let exponent = self.mul(v, log);
        let size = self.apply(Code::Exp, exponent);
        let pi = self.constant(Ball::PI);
        let turn = self.select(negated, pi, Value::ZERO);
        if !is_whole || turn == Value::ZERO {
            return size;
        }
        let phase = self.mul(v, turn);
        let sign = self.apply(Code::Cos, phase);
        self.mul(size, sign)
    }

    /// The root of a fixed node, if it is a positive constant or was made as a square.
    fn plain_root(&mut self, id: Id) -> Option<Id> {
        match self.kind(id) {
            Kind::Constant(c) if c.sign() > 0.0 => Some(self.intern(Kind::Constant(c.sqrt()))),
            Kind::Fixed(Operation { code: Code::Mul, operands: [u, v, _], .. }) if u == v => {
                Some(u)
            }
            Kind::Fixed(Operation { code: Code::Mul, operands: [u, v, _], .. }) => {
                let (u, v) = (self.plain_root(u)?, self.plain_root(v)?);
                Some(self.fixed_product(u, v))
            }
            _ => None,
        }
    }

    /// The same for its negative.
    fn plain_root_of_negative(&mut self, id: Id) -> Option<Id> {
        match self.kind(id) {
            Kind::Constant(_) => {
                let negative = self.fixed_negative(id);
                self.plain_root(negative)
            }
            Kind::Fixed(Operation { code: Code::Mul, operands: [u, v, _], .. }) => {
                let (u, v) = if self.known(u).is_some() { (u, v) } else { (v, u) };
                let (u, v) = (self.plain_root_of_negative(u)?, self.plain_root(v)?);
                Some(self.fixed_product(u, v))
            }
            _ => None,
        }
    }

    /// r^2 - l^2 or its negative, for a line l, as a product of two lines. Those keep their digits
    /// beside their zeros, where a root or a quotient needs them.
    pub(super) fn difference_of_squares(&mut self, u: Value) -> Option<Value> {
        let Scaled(node, outer) = u.0 else { return None };
        let (Operation { code: Code::Offset, slots: [c, _], .. }, inner) = self.opened(node)?
        else {
            return None;
        };
        let Scaled(square, a) = inner.0 else { return None };
        let (Operation { code: Code::Square, .. }, line @ Value(Line(..))) = self.opened(square)?
        else {
            return None;
        };
        let (slope, root, rises) = match (self.plain_root(a), self.plain_root_of_negative(c)) {
            (Some(slope), Some(root)) => (slope, root, true),
            _ => (self.plain_root_of_negative(a)?, self.plain_root(c)?, false),
        };
        let (line, root) = (self.scaled(line, slope), Value(Fixed(root)));
        let first = if rises { self.sub(line, root) } else { self.sub(root, line) };
        let second = self.add(line, root);
        let product = self.mul(first, second);
        Some(self.scaled(product, outer))
    }

    pub(super) fn log(&mut self, u: Value) -> Value {
        let inner = if let Scaled(node, ONE) = u.0 { self.opened(node) } else { None };
        match inner {
            Some((Operation { code: Code::Offset, slots: [ONE, _], .. }, v)) => {
                self.apply(Code::Log1p, v)
            }
            Some((Operation { code: Code::Exp, .. }, v)) => v,
            _ => self.apply(Code::Log, u),
        }
    }
}
