//! A polynomial and its derivative at a complex point, in place, with bounds on their errors.

use rug::{Assign, Float};

use crate::algebra::poly::{Poly, Scalar};
use crate::number::{CBall, Mag};

struct Step {
    /// The distance to the next lower power present.
    gap: usize,
    coefficient: Float,
    /// What this term adds to the error of the sum, before the powers of |z|.
    error: Mag,
}

pub(super) struct Horner {
    value: Vec<Step>,
    slope: Vec<Step>,
    prec: u32,
}

impl Horner {
    pub fn new(poly: &Poly<Scalar>, prec: u32) -> Horner {
        // A term passes through at most n products and n sums, each with a relative error below
        // 2^(1 - prec); a power by squaring is no worse than the products that it replaces.
        let rounding = Mag::from_f64(5.0 * (poly.degree() + 1) as f64).mul_pow2(-i64::from(prec));
        let steps = |poly: &Poly<Scalar>| {
            let step = |(gap, c): (usize, &Scalar)| {
                let c = c.to_ball(prec);
                Step { gap, error: c.rad() + c.mag() * rounding, coefficient: c.into_mid() }
            };
            poly.horner_steps().map(step).collect()
        };
        Horner { value: steps(poly), slope: steps(&poly.derivative()), prec }
    }

    /// The cost of one call of [`at`](Self::at), in multiplications of words.
    pub fn cost(&self) -> u64 {
        let products: u64 =
            self.value.iter().map(|s| 1 + 2 * u64::from(s.gap.max(1).ilog2())).sum();
        8 * products * self.product_cost()
    }

    /// The same for one pass of Horner's rule that skips no power.
    pub fn dense_cost(&self) -> u64 {
        4 * self.value.iter().map(|s| s.gap as u64).sum::<u64>() * self.product_cost()
    }

    fn product_cost(&self) -> u64 {
        (50.0 + (f64::from(self.prec) / 64.0).powf(1.6)) as u64
    }

    /// p and p' at the centre of `z`.
    pub fn at(&self, z: &CBall) -> (CBall, CBall) {
        (self.sum(&self.value, z), self.sum(&self.slope, z))
    }

    fn sum(&self, steps: &[Step], z: &CBall) -> CBall {
        let [mut re, mut im, mut spare] = [(); 3].map(|()| Float::new(self.prec));
        let (modulus, mut error) = (z.mag(), Mag::ZERO);
        for step in steps {
            re += &step.coefficient;
            error = (error + step.error) * modulus.powi(step.gap as u64);
            if step.gap > 0 {
                let power = (step.gap > 1).then(|| z.powi(step.gap as u64));
                let (x, y) = power.as_ref().unwrap_or(z).mid();
                spare.assign(&re * x - &im * y);
                im.mul_add_mul_mut(x, &re, y);
                std::mem::swap(&mut re, &mut spare);
            }
        }
        CBall::disc(re, im, error)
    }
}
