//! When a value that cannot be told from zero may be taken for zero.
//!
//! A sum can be far smaller than its terms and yet not vanish, as cosh x - sinh x is. What is left
//! is then made of the quantities that went into it, among them the distance of a function that
//! has levelled off from its limit. So the precision must exceed the span of all those several
//! times over. The constants and limits as typed are allowed for in the program's precision.

use super::Halt;
use super::program::{Program, Step};
use crate::number::{Ball, Disc, Mag};

/// The bits to spare, and how many times the span of a function's value or slope, and of a product.
const MARGIN: f64 = 512.0;
const CALLS: f64 = 8.0;
const PRODUCTS: f64 = 2.0;

impl Step {
    fn operands(self) -> impl Iterator<Item = usize> {
        let (first, second) = match self {
            Step::Var | Step::Const(_) => (None, None),
            Step::Neg(u)
            | Step::Powi(u, _)
            | Step::Pow(u, _)
            | Step::Call(_, u)
            | Step::Abs(u)
            | Step::Sign(u)
            | Step::Floor(u) => (Some(u), None),
            Step::Add(u, v)
            | Step::Mul(u, v)
            | Step::Max { left: u, right: v, .. }
            | Step::Select { above: u, below: v, .. } => (Some(u), Some(v)),
        };
        first.into_iter().chain(second)
    }
}

/// Whether `value` may be zero, and may not.
pub(crate) fn is_lost(value: &Ball) -> bool {
    value.is_finite() && value.contains_zero() && !value.is_zero()
}

impl Program {
    /// Whether the program's precision settles that a `step` is zero, or at a level, if it cannot
    /// be told from that. `values` are those of all steps, at that precision.
    pub fn decides(&self, step: usize, values: &[Ball]) -> bool {
        // Underflow leaves a ball about zero, far narrower than any rounding would.
        let span = |value: &Ball| match value.mag().log2() {
            _ if value.is_zero() || !value.is_finite() => 0.0,
            size if value.contains_zero() && size > -8.0 * f64::from(self.prec) => 0.0,
            size => size.abs(),
        };
        let (mut feeds, mut needed) = (vec![false; step + 1], 0.0f64);
        feeds[step] = true;
        for i in (0..=step).rev() {
            if !feeds[i] {
                continue;
            }
            self.steps[i].operands().for_each(|u| feeds[u] = true);
            needed = needed.max(match self.steps[i] {
                Step::Call(function, u) => {
                    let around = Disc::within(values[u].with_prec(64), Mag::pow2(-8));
                    let change =
                        self.functions[function].image_about(&around, values[i].clone()).reach;
                    CALLS * span(&values[i]).max(-change.log2())
                }
                Step::Mul(..) | Step::Powi(..) | Step::Pow(..) => PRODUCTS * span(&values[i]),
                _ => 0.0,
            });
        }
        MARGIN + needed <= f64::from(self.prec)
    }

    /// An error unless each divisor or argument that seems to vanish at `point` is settled to.
    pub fn confirm_singular(&self, point: &Ball) -> Result<(), Halt> {
        let values = self.values(&point.with_prec(self.prec));
        let mut guards = self.steps.iter().filter_map(|&step| self.guard(step));
        match guards.any(|u| is_lost(&values[u]) && !self.decides(u, &values)) {
            true => Err(self.cancels_near(point)),
            false => Ok(()),
        }
    }

    pub fn cancels_near(&self, x: &Ball) -> Halt {
        Halt::Cancellation(format!("near {}", self.place(x)))
    }
}
