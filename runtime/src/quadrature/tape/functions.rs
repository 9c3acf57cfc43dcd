//! The functions of the grammar in terms of the steps, by formulas that do not cancel.

use super::super::kernel::ball::Ball;
use super::super::kernel::program::Code;
use super::Shape::Fixed;
use super::{Kind, Operation, Tape, Value, ZERO};
use crate::parametric::Func;

/// The steps by which the argument of gamma is raised, to suit Stirling's series.
const GAMMA_SHIFT: u8 = 8;

/// From here on, so many terms of its asymptotic series give erfcx to 1e-33.
const ERFCX_FAR: f64 = 12.0;
const ERFCX_TERMS: usize = 30;

impl Tape<'_> {
    pub fn call(&mut self, func: Func, u: Value) -> Value {
        match func {
            Func::Sqrt => self.apply(Code::Sqrt, u),
            Func::Exp => self.apply(Code::Exp, u),
            Func::Log => self.log(u),
            Func::Sin => self.apply(Code::Sin, u),
            Func::Cos => self.apply(Code::Cos, u),
            Func::Atan => self.apply(Code::Atan, u),
            Func::Erf => self.apply(Code::Erf, u),
            Func::Erfc => self.apply(Code::Erfc, u),
            Func::Floor => self.apply(Code::Floor, u),
            Func::Abs => {
                let negated = self.neg(u);
                self.select(u, u, negated)
            }
            Func::Sign => {
                let (negated, one, minus_one) = (self.neg(u), self.number(1.0), self.number(-1.0));
                let otherwise = self.select(negated, minus_one, Value::ZERO);
                self.select(u, one, otherwise)
            }
            Func::Tan => {
                let (sine, cosine) = (self.apply(Code::Sin, u), self.apply(Code::Cos, u));
                self.div(sine, cosine)
            }
            Func::Sinh => self.half_sum(Code::Expm1, u, -1.0),
            Func::Cosh => self.half_sum(Code::Exp, u, 1.0),
            Func::Atanh => self.half_sum(Code::Log1p, u, -1.0),
            Func::Cbrt => self.odd(u, Self::cube_root),
            Func::Tanh => self.odd(u, Self::tanh),
            Func::Asinh => self.odd(u, Self::asinh),
            Func::Asin => self.asin(u),
            Func::Acos => self.acos(u),
            Func::Acosh => self.acosh(u),
            Func::Gamma => self.gamma(u),
        }
    }

    /// A step whose table starts at `start`. A tape has no tables, so even of a constant it is a step.
    pub fn special(&mut self, code: Code, start: usize, u: Value) -> Value {
        let slot = self.intern(Kind::Constant(Ball::exact(start as f64)));
        let Fixed(u) = u.0 else { return self.step(code, u, slot) };
        let operation = Operation { code, operands: [u, ZERO, ZERO], slots: [slot, ZERO] };
        Value(Fixed(self.intern(Kind::Fixed(operation))))
    }

    pub fn min(&mut self, u: Value, v: Value) -> Value {
        let gap = self.sub(u, v);
        self.select(gap, v, u)
    }

    pub fn max(&mut self, u: Value, v: Value) -> Value {
        let gap = self.sub(u, v);
        self.select(gap, u, v)
    }

    /// (g(u) + sign g(-u))/2.
    fn half_sum(&mut self, code: Code, u: Value, sign: f64) -> Value {
        let negated = self.neg(u);
        let (first, second) = (self.apply(code, u), self.apply(code, negated));
        let second = self.times(second, sign);
        let sum = self.add(first, second);
        self.times(sum, 0.5)
    }

    /// The odd function that is `g` for u >= 0.
    fn odd(&mut self, u: Value, g: fn(&mut Self, Value) -> Value) -> Value {
        let size = self.call(Func::Abs, u);
        let value = g(self, size);
        let negated = self.neg(value);
        self.select(u, value, negated)
    }

    fn cube_root(&mut self, u: Value) -> Value {
        let third = self.constant(Ball::ONE.over(3.0));
        self.pow(u, third)
    }

    /// -m/(2 + m), with m = exp(-2u) - 1.
    fn tanh(&mut self, u: Value) -> Value {
        let exponent = self.times(u, -2.0);
        let excess = self.apply(Code::Expm1, exponent);
        let (top, bottom) = (self.neg(excess), self.plus(excess, 2.0));
        self.div(top, bottom)
    }

    /// log1p(u + u^2/(1 + sqrt(1 + u^2))).
    fn asinh(&mut self, u: Value) -> Value {
        let square = self.mul(u, u);
        let root = self.root_of_sum(square, 1.0, 1.0);
        let bottom = self.plus(root, 1.0);
        let rest = self.div(square, bottom);
        let excess = self.add(u, rest);
        self.apply(Code::Log1p, excess)
    }

    /// sqrt(a u + b).
    fn root_of_sum(&mut self, u: Value, a: f64, b: f64) -> Value {
        let multiple = self.times(u, a);
        let sum = self.plus(multiple, b);
        self.apply(Code::Sqrt, sum)
    }

    /// 2 atan(u/(1 + sqrt(1 - u) sqrt(1 + u))).
    fn asin(&mut self, u: Value) -> Value {
        let (left, right) = (self.root_of_sum(u, -1.0, 1.0), self.root_of_sum(u, 1.0, 1.0));
        let cosine = self.mul(left, right);
        let bottom = self.plus(cosine, 1.0);
        self.angle(u, bottom, 2.0)
    }

    /// 4 atan(s/(1 + c)), from the sine and cosine of half the angle.
    fn acos(&mut self, u: Value) -> Value {
        let (sine, cosine) = (self.root_of_sum(u, -0.5, 0.5), self.root_of_sum(u, 0.5, 0.5));
        let bottom = self.plus(cosine, 1.0);
        self.angle(sine, bottom, 4.0)
    }

    fn angle(&mut self, top: Value, bottom: Value, multiple: f64) -> Value {
        let tangent = self.div(top, bottom);
        let angle = self.apply(Code::Atan, tangent);
        self.times(angle, multiple)
    }

    /// log1p(u - 1 + sqrt(u - 1) sqrt(u + 1)).
    fn acosh(&mut self, u: Value) -> Value {
        let (left, right) = (self.root_of_sum(u, 1.0, -1.0), self.root_of_sum(u, 1.0, 1.0));
        let (root, less) = (self.mul(left, right), self.plus(u, -1.0));
        let excess = self.add(less, root);
        self.apply(Code::Log1p, excess)
    }

    /// For u <= 0, by reflection.
    fn gamma(&mut self, u: Value) -> Value {
        let negated = self.neg(u);
        let mirrored = self.plus(negated, 1.0);
        let positive = self.select(u, u, mirrored);
        let (raised, product) = self.raised_lgamma(positive);
        let raised = self.apply(Code::Exp, raised);
        let gamma = self.div(raised, product);
        let pi = self.constant(Ball::PI);
        let phase = self.mul(pi, u);
        let sine = self.apply(Code::Sin, phase);
        let bottom = self.mul(sine, gamma);
        let reflected = self.div(pi, bottom);
        self.select(u, gamma, reflected)
    }

    /// log|gamma(u)|; for u <= 0, by reflection.
    pub fn lgamma(&mut self, u: Value) -> Value {
        let negated = self.neg(u);
        let mirrored = self.plus(negated, 1.0);
        let [direct, of_mirror] = [u, mirrored].map(|u| self.positive_lgamma(u));
        let pi = self.constant(Ball::PI);
        let phase = self.mul(pi, u);
        let sine = self.apply(Code::Sin, phase);
        let size = self.call(Func::Abs, sine);
        let [log_pi, log_size] = [pi, size].map(|u| self.log(u));
        let both = self.add(log_size, of_mirror);
        let reflected = self.sub(log_pi, both);
        self.select(u, direct, reflected)
    }

    /// A large argument is not raised, since the product would overflow.
    fn positive_lgamma(&mut self, u: Value) -> Value {
        let (raised, product) = self.raised_lgamma(u);
        let log = self.log(product);
        let (near, far) = (self.sub(raised, log), self.stirling(u));
        let excess = self.plus(u, -4.0 * f64::from(GAMMA_SHIFT));
        self.select(excess, far, near)
    }

    /// exp(u^2) erfc(u). For large u that is 1/(u sqrt pi) times the sum of (2k - 1)!! (-2 u^2)^-k.
    /// What is left of the sum is between 0 and its next term, so the last coefficient is a ball.
    pub fn erfcx(&mut self, u: Value) -> Value {
        let square = self.mul(u, u);
        let (growth, tail) = (self.apply(Code::Exp, square), self.apply(Code::Erfc, u));
        let near = self.mul(growth, tail);
        let mut coefficients = [Ball::ERF_SLOPE.times(0.5); ERFCX_TERMS + 1];
        for k in 1..=ERFCX_TERMS {
            coefficients[k] = coefficients[k - 1].times(0.5 - k as f64);
        }
        let half = coefficients[ERFCX_TERMS].times(0.5);
        let mut sum = self.constant(half.widened(half));
        let inverse = self.reciprocal(u);
        let ratio = self.mul(inverse, inverse);
        for &coefficient in coefficients[..ERFCX_TERMS].iter().rev() {
            let (rest, coefficient) = (self.mul(sum, ratio), self.constant(coefficient));
            sum = self.add(rest, coefficient);
        }
        let (far, excess) = (self.mul(sum, inverse), self.plus(u, -ERFCX_FAR));
        self.select(excess, far, near)
    }

    /// log gamma(w) at w = u + n, and u (u + 1) ... (w - 1).
    fn raised_lgamma(&mut self, u: Value) -> (Value, Value) {
        let product = (1..GAMMA_SHIFT).fold(u, |product, k| {
            let factor = self.plus(u, k.into());
            self.mul(product, factor)
        });
        let w = self.plus(u, GAMMA_SHIFT.into());
        (self.stirling(w), product)
    }

    /// log gamma(w), as w (log w - 1) - (log w - log 2 pi)/2 + binet(w).
    fn stirling(&mut self, w: Value) -> Value {
        let log = self.apply(Code::Log, w);
        let less = self.plus(log, -1.0);
        let (main, half) = (self.mul(w, less), self.times(log, -0.5));
        let constant = self.constant(Ball::PI.times(2.0).log().times(0.5));
        let parts = [half, constant, self.apply(Code::Binet, w)];
        parts.into_iter().fold(main, |sum, part| self.add(sum, part))
    }
}
