//! What exact algebra costs, and the error when it would cost too much.

use crate::algebra::poly::{Poly, Scalar};
use crate::budget::Meter;
use crate::constant::height;
use crate::{Error, Result, limits};

/// The work spent so far, in operations on machine words.
pub(super) struct Budget(Meter);

impl Default for Budget {
    fn default() -> Budget {
        Budget(Meter::new(limits::EXACT_WORK))
    }
}

impl Budget {
    /// Fails if `work` more would pass the limit.
    pub fn foresee(&self, work: f64, stage: &str) -> Result<()> {
        if self.0.affords(work) {
            return Ok(());
        }
        let limit = limits::EXACT_WORK;
        Err(Error::limit(format!(
            "{stage} would pass the limit of {limit} word operations on exact algebra"
        ))
        .with_help("the default, `--method pfd` with Hermite's reduction, needs none of this"))
    }

    pub fn spend(&mut self, work: f64, stage: &str) -> Result<()> {
        self.foresee(work, stage)?;
        self.0.spend(work);
        Ok(())
    }
}

/// The work in a product of integers with these many bits: Karatsuba's, then nearly linear.
pub(super) fn product_work(a: u64, b: u64) -> f64 {
    let (short, long) = ((a.min(b) / 64 + 1) as f64, (a.max(b) / 64 + 1) as f64);
    10.0 + long * short.powf(0.585).min(150.0)
}

/// The work in a product and a sum of fractions, most of which goes on gcds.
pub(super) fn fraction_work(bits: u64) -> f64 {
    10.0 * product_work(bits, bits)
}

/// The bits that a number occupies.
pub(super) fn bits(value: &Scalar) -> u64 {
    match value {
        Scalar::Exact(value) => height(value),
        Scalar::Approx(value) => value.prec().into(),
    }
}

/// The bits of the longest coefficient.
pub(super) fn longest(poly: &Poly<Scalar>) -> u64 {
    poly.coefficients().iter().map(bits).max().unwrap_or(0)
}
