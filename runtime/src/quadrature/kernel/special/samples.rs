//! A special function in doubles, with a bound on its error.

use super::super::lane::{self, FUNCTION_ERROR, TINY, U, eighth_power, septic};
use super::super::program::Code;
use super::super::sample::{Sample, Samples, points};
use super::Special;
use super::layout::{
    FAR_AT, FAR_PHASE, FAR_POWER, HEADER_LENGTH, NEAR_AT, NEAR_PARTS, NEAR_POWERS,
    POLYNOMIAL_CENTRE, POLYNOMIAL_ERROR, POLYNOMIAL_HEADS, POLYNOMIAL_LENGTH, POLYNOMIAL_SCALE,
    POLYNOMIAL_SLOPE, POWER_LENGTH,
};
use crate::math::sqrt;

#[inline(always)]
fn polynomial_sample(polynomial: &[f64], t: Sample) -> Sample {
    let c = &polynomial[..POLYNOMIAL_LENGTH];
    let high = eighth_power(t.value) * septic(t.value, c, POLYNOMIAL_HEADS + 8);
    let error = c[POLYNOMIAL_ERROR] + c[POLYNOMIAL_SLOPE] * t.error;
    Sample { value: septic(t.value, c, POLYNOMIAL_HEADS) + high, error }.only_if(t.error <= 0.009)
}

/// The variable of a polynomial, which adds no rounding.
#[inline(always)]
fn variable_of(polynomial: &[f64], u: Sample) -> Sample {
    let scale = polynomial[POLYNOMIAL_SCALE];
    Sample { value: (u.value - polynomial[POLYNOMIAL_CENTRE]) * scale, error: u.error * scale }
}

#[inline(always)]
fn centred_sample(polynomial: &[f64], u: Sample) -> Sample {
    polynomial_sample(polynomial, variable_of(polynomial, u))
}

/// t to a power of at most 101, for t up to 1. The whole part is multiplied out, since the error of
/// an exponential grows with its argument.
#[inline(always)]
fn raised_sample(t: Sample, power: &[f64]) -> Sample {
    let (whole, rest) = (power[0].abs(), power[1].abs());
    let (mut value, mut own) = (1.0, (whole + 3.0) * U);
    if rest == 0.5 && power[2] == 0.0 {
        value = sqrt(t.value);
    } else if rest > 0.0 {
        let exponent = rest * lane::log(t.value);
        value = lane::exp(exponent);
        own += FUNCTION_ERROR + (FUNCTION_ERROR + 3.0 * U) * exponent.abs();
    }
    let (mut square, mut left) = (t.value, whole as usize);
    while left > 0 {
        value *= if left & 1 == 1 { square } else { 1.0 };
        square *= square;
        left >>= 1;
    }
    let (slip, is_inverse) = (t.error / t.value, power[0] + power[1] < 0.0);
    let holds = t.value > 1e-300 && slip <= 1e-3 && (value > 1e-300 || !is_inverse);
    let result = if is_inverse { 1.0 / value } else { value };
    Sample { value: result, error: result * (own + 1.12 * (whole + rest) * slip) + TINY }
        .only_if(holds)
}

impl Special<'_> {
    fn near_sample(&self, u: Sample) -> Sample {
        let mut sum = Sample { value: 0.0, error: 0.0 };
        for k in 0..self.table[NEAR_PARTS] as usize {
            let (polynomial, power) =
                (self.polynomial(NEAR_AT, k), &self.table[NEAR_POWERS + k * POWER_LENGTH..]);
            let t = variable_of(polynomial, u);
            let part = polynomial_sample(polynomial, t).times(raised_sample(t, power));
            sum = sum.plus(if power[4] > 0.0 { part.times(u.log()) } else { part });
        }
        sum
    }

    fn far_sample(&self, u: Sample) -> Sample {
        let even = self.polynomial(FAR_AT, 0);
        let (value, slip) = (even[POLYNOMIAL_SCALE] / u.value, u.error / u.value);
        let t = Sample { value, error: value * (1.01 * slip + U) }.only_if(slip <= 1e-3);
        let decay = raised_sample(t, &self.table[FAR_POWER..]);
        if !self.is_wave() {
            return polynomial_sample(even, t).times(decay);
        }
        let (phase, square) = (self.table[FAR_PHASE], t.times(t));
        let angle = u.plus(Sample { value: -phase, error: 1.01 * U * phase.abs() });
        let along = polynomial_sample(even, square).times(angle.wave(0.5));
        let across = polynomial_sample(self.polynomial(FAR_AT, 1), square).times(t);
        along.plus(across.times(angle.wave(0.0))).times(decay)
    }

    /// Outside the pieces, and the near zone of an entire function. J is even, and so is I times exp(u).
    fn outer_sample(&self, u: Sample) -> Sample {
        if !self.is_entire() && u.value < self.near_edge {
            return self.near_sample(u);
        }
        let size = Sample { value: u.value.abs(), error: u.error };
        let f = if size.value < self.far_edge {
            centred_sample(self.piece_at(size.value), size)
        } else {
            self.far_sample(size)
        };
        if u.value < 0.0 && self.code == Code::Besseli {
            return f.times(Sample { value: 2.0 * size.value, error: 2.0 * u.error }.exp());
        }
        f
    }

    #[inline(always)]
    pub fn sample(&self, u: Sample) -> Sample {
        let is_inside = u.value >= self.near_edge && u.value < self.far_edge;
        if is_inside || (self.is_entire() && u.value.abs() < self.near_edge) {
            let near = &self.table[HEADER_LENGTH..];
            return centred_sample(if is_inside { self.piece_at(u.value) } else { near }, u);
        }
        self.outer_sample(u)
    }
}

pub fn sample_special(out: &mut Samples, u: &Samples, f: Special, blocks: usize) {
    for i in 0..points(blocks) {
        out.set(i, f.sample(u.get(i)));
    }
}
