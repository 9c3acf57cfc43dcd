//! From a Taylor series to the twelve coefficients of a piece, by Chebyshev economisation, and the
//! one place where a piece is judged accurate enough.
//!
//! The runtime's error analysis (`table/rows.rs`) assumes what [`Fit::FULL`] asks: that the
//! fit is within 2^-55 of f, relatively, and that f stays within 40% of its value at the centre.

use rug::Float;

use super::Expansion;
use super::piece::{BITS, NEGLIGIBLE, OVERFLOWING, Piece, Polynomial, Shape, Signs};
use crate::number::Mag;

const TERMS: usize = 12;
/// The terms of a loose fit; its other coefficients are zero.
pub const LOOSE_TERMS: usize = 7;

/// What a piece must achieve.
#[derive(Clone, Copy)]
pub(super) struct Fit {
    terms: usize,
    /// The relative error allowed to economisation, and to the truncation of the Taylor series.
    economy: f64,
    truncation: f64,
    /// How far f may stray from its value at the centre, and from that at 0.
    variation: [f64; 2],
}

impl Fit {
    /// For 4 eps. Around 0 widths are rounded too, so f may vary less there.
    pub const FULL: Fit = Fit {
        terms: TERMS,
        economy: f64::EPSILON / 10.0,
        truncation: f64::EPSILON / 40.0,
        variation: [0.4, 0.25],
    };

    /// Within three quarters of `tolerance`, which leaves the rest to rounding.
    pub fn loose(tolerance: f64) -> Fit {
        let (economy, truncation) = (0.7 * tolerance, 0.05 * tolerance);
        Fit { terms: LOOSE_TERMS, economy, truncation, variation: [0.75; 2] }
    }
}

/// A series on a proposed piece, in s = (x - centre) / 2^unit.
pub(super) struct Trial {
    fit: Fit,
    centre: f64,
    unit: i32,
    /// The largest |s|.
    reach: f64,
    /// Of f * 2^unit, the derivative of the antiderivative in s.
    series: Vec<Float>,
    /// Each term at the reach, and the remainder, in units of 2^level.
    terms: Vec<f64>,
    remainder: f64,
    level: i32,
}

impl Trial {
    pub fn new(centre: f64, radius: f64, expansion: Expansion, fit: Fit) -> Trial {
        let unit = (Mag::from_f64(radius).log2().ceil() as i32).clamp(-1022, 1022);
        let reach = (Float::with_val(53, radius) >> unit).to_f64();
        let mut series = expansion.coefficients;
        series.resize(series.len().max(TERMS), Float::new(BITS));
        series.iter_mut().zip(1..).for_each(|(c, k)| *c <<= k * unit);
        let size =
            |(c, k): (&Float, i32)| Some(c.get_exp()? + (f64::from(k) * reach.log2()) as i32);
        let level = series.iter().zip(0..).filter_map(size).max().unwrap_or(0);
        let term = |(c, k): (&Float, i32)| {
            let (mantissa, exponent) = c.to_f64_exp();
            let size = f64::from(exponent - level) + f64::from(k) * reach.log2();
            if mantissa == 0.0 { 0.0 } else { mantissa * size.exp2() }
        };
        let terms = series.iter().zip(0..).map(term).collect();
        let remainder = expansion.remainder.mul_pow2(i64::from(unit - level)).to_f64();
        Trial { fit, centre, unit, reach, series, terms, remainder, level }
    }

    /// log2 of a bound on the mass between the centre and either end.
    pub fn size(&self) -> f64 {
        let bound = self.terms.iter().map(|t| t.abs()).sum::<f64>() + self.remainder;
        (bound * self.reach).log2() + f64::from(self.level)
    }

    /// The error of economisation: T_k has the leading coefficient 2^(k-1), and is at most 1.
    fn fit_error(&self) -> f64 {
        let mut terms = self.terms.clone();
        economise(&mut terms, self.fit.terms)
    }

    /// The factor by which the radius could grow; at least 1 if and only if the piece is good.
    pub fn growth(&self) -> f64 {
        if self.size() < NEGLIGIBLE {
            return f64::INFINITY;
        }
        let value = self.terms[0].abs();
        let variation = self.terms[1..].iter().map(|t| t.abs()).sum::<f64>() / value;
        let most = self.fit.variation[usize::from(self.centre == 0.0)];
        let least = value * (1.0 - variation.min(most));
        let limits = [
            most / variation,
            (self.fit.economy * least / self.fit_error()).powf(1.0 / self.fit.terms as f64),
            (self.fit.truncation * least / self.remainder).powf(1.0 / self.terms.len() as f64),
        ];
        limits.into_iter().map(|x| if x.is_nan() { 0.0 } else { x }).fold(f64::INFINITY, f64::min)
    }

    /// The piece, given that it is good.
    pub fn piece(&self, start: f64, end: f64) -> Piece {
        if self.size() < NEGLIGIBLE {
            return Piece::negligible(start, end);
        }
        if self.size() > OVERFLOWING {
            return Piece::overflowing(start, end, Signs::of(&self.series[0]));
        }
        let (polynomial, mass) = self.polynomial(start, end);
        Piece::new(start, end, &[mass], Shape::Ordinary(polynomial))
    }

    /// The economised antiderivative, and the mass from the whole series.
    pub fn polynomial(&self, start: f64, end: f64) -> (Polynomial, Float) {
        // Economisation is linear, so it can work on the high terms alone and yield corrections,
        // which are so small that doubles hold them well enough.
        let mut corrections = self.terms.clone();
        corrections[..self.fit.terms].fill(0.0);
        let fit_error = economise(&mut corrections, self.fit.terms);
        let integral: Vec<Float> =
            self.series.iter().zip(1u32..).map(|(c, k)| Float::with_val(BITS, c / k)).collect();
        let (mut coefficients, mut rounding) = ([0.0; TERMS], 0.0);
        let mut exact = Float::new(BITS);
        for (k, coefficient) in coefficients.iter_mut().enumerate().take(self.fit.terms) {
            let power = self.reach.powi(k as i32);
            rug::Assign::assign(&mut exact, corrections[k] / (power * (k + 1) as f64));
            exact <<= self.level;
            exact += &integral[k];
            *coefficient = exact.to_f64();
            exact -= *coefficient;
            rounding += exact.to_f64().abs() * power / f64::EPSILON;
        }
        let at = |x: f64| {
            let s = (Float::with_val(BITS, x) - self.centre) >> self.unit;
            integral.iter().rev().fold(Float::new(BITS), |sum, c| (sum + c) * &s)
        };
        let unfitted =
            Mag::from_f64(fit_error + self.remainder).mul_pow2(i64::from(self.level) + 52);
        let (before, scale) = (-at(start), Mag::pow2((-self.unit).into()).to_f64());
        let mass = at(end) + &before;
        let error = (rounding + unfitted.to_f64()) * self.reach;
        let offset = 0.0 - self.centre * scale;
        (Polynomial { scale, offset, coefficients, before, reach: self.reach, error }, mass)
    }
}

/// Folds the terms past the first `kept` into those, on [-1, 1], by subtracting multiples of
/// Chebyshev polynomials from the top down. Returns a bound on the change.
pub(super) fn economise(terms: &mut [f64], kept: usize) -> f64 {
    let mut error = 0.0;
    for n in (kept..terms.len()).rev() {
        let mut c = terms[n];
        error += c.abs() * 0.5f64.powi(n as i32 - 1);
        for j in 1..=n / 2 {
            let k = n - 2 * j;
            c *= -(((k + 2) * (k + 1)) as f64) / (4 * j * (n - j)) as f64;
            terms[k] -= c;
        }
    }
    error
}

/// The double between `a` and `b`, which share a sign, that has the fewest bits.
pub(super) fn simplest(a: f64, b: f64) -> f64 {
    let (small, large) = (a.abs().min(b.abs()).to_bits(), a.abs().max(b.abs()).to_bits());
    let spare = (small.saturating_sub(1) ^ large).checked_ilog2().unwrap_or(0);
    f64::from_bits(large >> spare << spare).copysign(a + b)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn economisation_subtracts_a_chebyshev_polynomial() {
        let mut terms = [0.0; 13];
        terms[12] = 2048.0;
        assert_eq!(economise(&mut terms, 12), 1.0);
        let even: Vec<f64> = terms[..12].iter().step_by(2).map(|c| c.round()).collect();
        assert_eq!(even, [-1.0, 72.0, -840.0, 3584.0, -6912.0, 6144.0]);
    }

    #[test]
    fn simplest_doubles() {
        assert_eq!(
            [simplest(1.1, 1.6), simplest(-3.0, -3.9), simplest(0.3, 0.3)],
            [1.5, -3.0, 0.3]
        );
    }
}
