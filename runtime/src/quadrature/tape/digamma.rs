//! The digamma function, which the derivatives of gamma and lgamma need.

use super::super::kernel::ball::Ball;
use super::super::kernel::program::Code;
use super::{Tape, Value};

/// The steps by which the argument is raised. The series is then right to 1e-21.
const SHIFT: u8 = 10;

/// B(2k)/(2k) for k from 1, as fractions.
const COEFFICIENTS: [[f64; 2]; 13] = [
    [1.0, 12.0],
    [-1.0, 120.0],
    [1.0, 252.0],
    [-1.0, 240.0],
    [1.0, 132.0],
    [-691.0, 32760.0],
    [1.0, 12.0],
    [-3617.0, 8160.0],
    [43867.0, 14364.0],
    [-174_611.0, 6600.0],
    [77683.0, 276.0],
    [-236_364_091.0, 65520.0],
    [657_931.0, 12.0],
];

impl Tape<'_> {
    /// For u <= 0, by reflection: psi(u) = psi(1 - u) - pi cot(pi u).
    pub fn digamma(&mut self, u: Value) -> Value {
        let negated = self.neg(u);
        let mirrored = self.plus(negated, 1.0);
        let positive = self.select(u, u, mirrored);
        let direct = self.positive_digamma(positive);
        let pi = self.constant(Ball::PI);
        let phase = self.mul(pi, u);
        let (sine, cosine) = (self.apply(Code::Sin, phase), self.apply(Code::Cos, phase));
        let top = self.mul(pi, cosine);
        let pole = self.div(top, sine);
        let reflected = self.sub(direct, pole);
        self.select(u, direct, reflected)
    }

    /// At w = u + n it is log w - 1/(2w), less the sum of B(2k)/(2k w^2k). What is left of that sum
    /// lies between 0 and its next term, so the last coefficient is a ball.
    fn positive_digamma(&mut self, u: Value) -> Value {
        let [earlier @ .., last] = COEFFICIENTS.map(|[top, bottom]| Ball::exact(top).over(bottom));
        let w = self.plus(u, SHIFT.into());
        let inverse = self.reciprocal(w);
        let ratio = self.mul(inverse, inverse);
        let half = last.times(0.5);
        let mut sum = self.constant(half.widened(half));
        for coefficient in earlier.into_iter().rev() {
            let (rest, coefficient) = (self.mul(sum, ratio), self.constant(coefficient));
            sum = self.add(rest, coefficient);
        }
        let (series, first) = (self.mul(sum, ratio), self.times(inverse, 0.5));
        let mut less = self.add(series, first);
        for k in (0..SHIFT).rev() {
            let factor = self.plus(u, k.into());
            let term = self.reciprocal(factor);
            less = self.add(less, term);
        }
        let log = self.apply(Code::Log, w);
        self.sub(log, less)
    }
}
