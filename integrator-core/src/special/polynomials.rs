//! The polynomials, with bounds, from which an evaluator computes a reduced function at run time.

use super::order_of;
use crate::expr::{Expr, Family};
use crate::functions::{Analytic, Exp, Reduced};
use crate::number::{Ball, Disc, Mag, exp_above};
use crate::series::{Jet, power};
use crate::{Error, Result, limits};

/// Twice as many coefficients are computed as are kept, and Cauchy's estimate on |t| = 8 bounds the
/// others.
const RADIUS_BITS: i64 = 3;

/// A function of t, as its first coefficients and a `tail`. What they leave, and its derivatives up
/// to the tenth, are no larger than those of the tail times the next power of |t|.
pub struct Polynomial {
    pub coefficients: Vec<Ball>,
    pub tail: Mag,
}

/// A term of the function near 0: a polynomial in t, times a power of t, and perhaps log u.
pub struct NearPart {
    pub polynomial: Polynomial,
    pub power: Ball,
    pub has_log: bool,
}

/// A reduced function, as polynomials with a given count of terms, at least 24.
pub struct Polynomials {
    function: Reduced,
    terms: usize,
    prec: u32,
}

impl Polynomials {
    pub fn new(family: Family, order: &Expr, terms: usize, prec: u32) -> Result<Polynomials> {
        let (order, most) = (order_of(order, prec + 64 * terms as u32)?, limits::PARAMETRIC_ORDER);
        if order.to_f64().abs() > most as f64 {
            let message =
                format!("with run-time parameters, an order may be at most {most} in size");
            return Err(Error::limit(message));
        }
        Ok(Polynomials { function: Reduced::new(family, order), terms, prec })
    }

    /// Roughly.
    pub fn order(&self) -> f64 {
        self.function.order.to_f64()
    }

    /// Bounds -x F'/F for a function that falls; for a wave it is the order plus 1, or just above.
    pub fn steepness(&self) -> f64 {
        self.function.steepness()
    }

    /// Far out the function is about c u^-s, for a wave times cos(u - φ). These are c, s and φ.
    pub fn asymptote(&self) -> [Ball; 3] {
        let (f, prec) = (&self.function, self.prec);
        [f.amplitude(prec), f.decay().to_ball(prec), f.phase(prec)]
    }

    /// For |t| up to 2, given twice the coefficients and a bound on the wide circle. A derivative
    /// gains a factor below 2 from one term to the next.
    fn truncated(&self, mut coefficients: Vec<Ball>, bound: Mag) -> Polynomial {
        let beyond = bound.mul_pow2(1 - RADIUS_BITS * coefficients.len() as i64);
        let others = coefficients.split_off(self.terms);
        let tail = others.iter().rev().fold(beyond, |sum, c| sum.mul_pow2(2) + c.mag());
        Polynomial { coefficients, tail }
    }

    /// At u = `centre` + t 2^`unit`.
    pub fn piece(&self, centre: f64, unit: i32) -> Polynomial {
        let centre = Ball::from_f64(centre, self.prec);
        let taylor = self.function.coefficients(&centre, 2 * self.terms);
        let circle = Disc::within(centre, Mag::pow2(i64::from(unit) + RADIUS_BITS));
        let bound = self.function.image_about(&circle, taylor[0].clone()).reach;
        self.truncated(taylor.iter().zip(0..).map(|(c, k)| c.mul_pow2(k * unit)).collect(), bound)
    }

    /// At u = t 2^`unit`.
    pub fn near(&self, unit: i32) -> Vec<NearPart> {
        let (f, prec, n) = (&self.function, self.prec, 2 * self.terms);
        let (radius, scale) =
            (Mag::pow2(i64::from(unit) + RADIUS_BITS), Ball::from_i64(1, prec).mul_pow2(unit));
        let (count, stride) = (f.count(radius, 32) + n, f.stride());
        let exponent = Jet(vec![Ball::zero(prec), scale.mul_i64(f.rate())]);
        let growth = Exp.jet(&exponent, Ball::from_i64(1, prec), n);
        let parts = f.parts(count, prec);
        let parts = parts.iter().map(|part| {
            let size = power(&scale, &part.power);
            let spread = |k: usize| match k % stride {
                0 => (&part.coefficients[k / stride] * &size).mul_pow2(k as i32 * unit),
                _ => Ball::zero(prec),
            };
            let bound = part.tail(0, count, radius.powi(stride as u64)) * size.mag();
            let product = Jet((0..n).map(spread).collect()).mul(&growth, n);
            let polynomial = self.truncated(product.0, bound * exp_above(radius.to_f64()));
            NearPart { polynomial, power: part.power.to_ball(prec), has_log: part.has_log }
        });
        parts.collect()
    }

    /// At u = 2^`unit`/t, from `edge` over 1.01 on, where the function is t^s times the polynomial.
    /// A wave has one in t^2 for the cosine, and one, times t, for the sine.
    ///
    /// Cauchy's estimate for the derivatives of the remainder takes a disc that reaches down to
    /// 0.55 of the edge, and loses a factor below 8.
    pub fn far(&self, unit: i32, edge: f64) -> Vec<Polynomial> {
        let (f, scale) = (&self.function, Ball::from_i64(1, self.prec).mul_pow2(unit));
        let size = &f.amplitude(self.prec) / &power(&scale, &f.decay());
        let stride = if f.is_wave() { 2 } else { 1 };
        let terms = f.far_terms(&scale, stride * (self.terms + 1));
        let polynomial = |first: usize| {
            let l = first + stride * self.terms;
            let (factor, hidden) = f.far_slack(l, Mag::from_f64(0.55 * edge));
            let rest = factor * terms[l].mag() + hidden.mul_pow2(-i64::from(unit) * l as i64);
            let coefficients = terms[first..l].iter().step_by(stride).map(|c| c * &size).collect();
            Polynomial { coefficients, tail: (rest * size.mag()).mul_pow2(3) }
        };
        (0..stride).map(polynomial).collect()
    }
}
