//! The evaluator for an integrand that has both run-time parameters and tabulated data.

use super::kernel::data::estimate_model;
use super::kernel::data::many::many_of_model;
pub use super::kernel::data::model::{
    GUARD_SLOTS, MARGIN_SHARE, Model, READINGS, ROW_COEFFICIENTS, ROW_JUMP, ROW_SLOPE, Reading,
};
use super::{Ball, Program};
use crate::kernel::{check_batch, check_bins};
use crate::{Estimate, Kernel};

/// What data add to [`SOURCES`](super::SOURCES).
pub const SOURCES: &[&str] = sources! {
    "kernel/data/model.rs" "kernel/data/windows.rs" "kernel/data/pieces.rs" "kernel/data/block.rs"
    "kernel/data/spans.rs" "kernel/data/mod.rs" "kernel/data/many.rs"
};

impl<'a> Reading<'a> {
    /// A reading of polynomials with so many `terms`, or of power laws.
    pub const fn new(
        argument: &'a Program<'a>,
        rows: &'a [f64],
        terms: usize,
        is_power: bool,
        slot: usize,
    ) -> Self {
        let pieces = rows.len() / (ROW_COEFFICIENTS + 2 * terms) - 1;
        Reading { argument, rows, pieces, terms, is_power, slot }
    }
}

impl<'a> Model<'a> {
    /// The first `fixed` of the readings are free of x.
    pub const fn new(
        params: usize,
        whole: &'a Program<'a>,
        given: Option<&'a Program<'a>>,
        readings: &'a [Reading<'a>],
        fixed: usize,
    ) -> Self {
        Model {
            whole,
            given: if let Some(given) = given { given } else { whole },
            readings,
            reading_count: readings.len(),
            fixed_count: fixed,
            param_count: params,
            has_spans: given.is_some(),
        }
    }
}

/// What lends a model, its parameters, and as many slots as the longest of its programs needs.
pub trait Source: Send + Sync {
    fn with<T>(&self, work: impl FnOnce(&Model<'_>, &[f64], &mut [Ball]) -> T) -> T;
}

/// The kernel of a [`Source`].
#[derive(Clone, Debug)]
pub struct Tabulated<S>(pub S);

impl<S: Source> Tabulated<S> {
    fn estimate(&self, a: f64, b: f64, pv: bool) -> Estimate {
        let found =
            self.0.with(|model, params, slots| estimate_model(model, params, slots, a, b, pv));
        Estimate::new(found.value, found.error, found.status)
    }

    fn many(&self, bins: bool, a: &[f64], b: &[f64], out: &mut [f64]) {
        self.0.with(|model, params, slots| {
            many_of_model(model, params, slots, bins, out.len(), a, b, out)
        });
    }
}

impl<S: Source> Kernel for Tabulated<S> {
    fn checked(&self, a: f64, b: f64) -> Estimate {
        self.estimate(a, b, false)
    }

    fn checked_pv(&self, a: f64, b: f64) -> Estimate {
        self.estimate(a, b, true)
    }

    fn batch(&self, a: &[f64], b: &[f64], out: &mut [f64]) {
        check_batch(a, b, out);
        self.many(false, a, b, out);
    }

    fn bins(&self, edges: &[f64], out: &mut [f64]) {
        check_bins(edges, out);
        if let Some(upper) = edges.get(1..) {
            self.many(true, edges, upper, out);
        }
    }
}

/// A [`Model`] at given values of its `P` parameters. None of its programs has more than `N` slots.
#[derive(Clone, Debug)]
pub struct BoundModel<'a, const P: usize, const N: usize> {
    model: &'a Model<'a>,
    params: [f64; P],
}

impl<'a, const P: usize, const N: usize> BoundModel<'a, P, N> {
    #[inline]
    pub const fn kernel(model: &'a Model<'a>, params: [f64; P]) -> Tabulated<Self> {
        Tabulated(BoundModel { model, params })
    }
}

impl<const P: usize, const N: usize> Source for BoundModel<'_, P, N> {
    fn with<T>(&self, work: impl FnOnce(&Model<'_>, &[f64], &mut [Ball]) -> T) -> T {
        work(self.model, &self.params, &mut [Ball::ZERO; N])
    }
}
