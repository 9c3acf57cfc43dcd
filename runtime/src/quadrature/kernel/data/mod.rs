//! One integral of an integrand with tabulated data.
//!
//! Where every argument of the data is linear in x, the range is cut at the knots into `spans`, and
//! those get short rules, a `block` at a time. What they cannot prove, and any other integrand, is
//! left to `windows`, which is slower and has all the means of the ordinary panels.

mod block;
pub mod many;
pub mod model;
mod pieces;
mod spans;
mod windows;

use super::adapt::{Outcome, failure, new_task, verdict};
use super::ball::Ball;
use super::entries::one;
use super::piece::{PIECES, Piece};
use super::program::run_setup;
use super::room::Room;
use crate::Status;
use crate::math::{least, most};
use model::{Model, bind_model};
use spans::{Sweep, start_sweep, sweep_spans};
use windows::{Budget, cover_by_windows};

/// By windows alone, or with `spans` first.
fn integrate_model(
    model: &Model,
    slots: &mut [Ball],
    lo: f64,
    hi: f64,
    spans: bool,
    principal_value: bool,
) -> Outcome {
    let mut pieces: Room<Piece, PIECES> = Room::new();
    let mut task = new_task(&mut pieces, lo, hi, model.whole.tolerance, principal_value);
    let mut budget = Budget { windows: 0, work: 0, defined: true };
    let mut sweep = Sweep::BLANK;
    if spans && start_sweep(&mut sweep, model, slots) {
        sweep.set_range(model, lo, hi);
        while !sweep.is_done() && budget.defined && !task.not_real {
            sweep_spans(&mut sweep, &mut task, model, slots);
            for i in 0..sweep.hard_count {
                let span = sweep.hard[i];
                cover_by_windows(&mut task, model, slots, span.from, span.to, &mut budget);
            }
            sweep.hard_count = 0;
        }
    } else {
        cover_by_windows(&mut task, model, slots, lo, hi, &mut budget);
    }
    if budget.defined { verdict(&task) } else { failure(f64::NAN, Status::BadParameter) }
}

/// The checked call, for any limits. `slots` is work space.
pub fn estimate_model(
    model: &Model,
    params: &[f64],
    slots: &mut [Ball],
    a: f64,
    b: f64,
    principal_value: bool,
) -> Outcome {
    if a.is_nan() || b.is_nan() {
        return failure(f64::NAN, Status::NanInput);
    }
    if !bind_model(model, params, slots) {
        return failure(f64::NAN, Status::BadParameter);
    }
    if model.fixed_count == model.reading_count {
        let defined = run_setup(model.whole, slots);
        return one(model.whole, slots, defined, a, b, principal_value);
    }
    let (lo, hi) = (least(a, b), most(a, b));
    if lo < model.whole.first || hi > model.whole.last {
        return failure(f64::NAN, Status::OutsideDomain);
    }
    if a == b {
        return Outcome { value: 0.0, error: 0.0, size: 0.0, status: Status::Ok };
    }
    let mut outcome = integrate_model(model, slots, lo, hi, model.has_spans, false);
    // A span ends within an ulp of a knot, which is an awkward place if the integrand is singular there.
    if model.has_spans && outcome.status == Status::Inaccurate {
        let again = integrate_model(model, slots, lo, hi, false, false);
        if again.error <= outcome.error {
            outcome = again;
        }
    }
    if principal_value && outcome.status == Status::Diverges {
        outcome = integrate_model(model, slots, lo, hi, false, true);
    }
    if a > b && !outcome.value.is_nan() {
        outcome.value = -outcome.value;
    }
    outcome
}
