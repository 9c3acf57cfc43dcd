//! One program for the integrand and all its derivatives, which share their steps and so their passes.
//!
//! Where the integrand is shown to be analytic around a range, nothing in it can move, and each
//! derivative is just an integral. Whatever is not proved that way is left to `entries`.

use super::super::ball::Ball;
use super::super::enclose::{Cover, Pass, enclose};
use super::super::enclosure::LANES;
use super::super::job::{Frame, Job};
use super::super::lane::{U, down, up};
use super::super::program::{Program, fill_slots};
use super::super::sample::{Sample, sample_of};
use super::search::NO_LANE;

/// The integral, and a derivative for each of the most parameters that there can be.
pub const RESULTS: usize = 33;

/// A result is a register, which no later step sets, times a slot.
#[derive(Clone, Copy, Debug)]
pub struct Output {
    pub(crate) register: u16,
    pub(crate) factor: u16,
}

/// The first `count` outputs are f and its derivative in each parameter. The slots of any others are
/// NaN where a switch that is free of x turns.
#[derive(Clone, Copy, Debug)]
pub struct Bundle<'a> {
    pub(crate) program: Program<'a>,
    pub(crate) outputs: &'a [Output],
    pub(crate) count: usize,
    pub(crate) output_count: usize,
}

impl Bundle<'_> {
    /// Fills the slots, and returns whether the bundle serves at these parameters. Enclosures count
    /// zero as either sign, so a guard that a zero slot has left touching its level would go unseen.
    pub(crate) fn fill(&self, params: &[f64], slots: &mut [Ball]) -> bool {
        let program = &self.program;
        let mut serves = fill_slots(program, params, slots);
        for r in 0..self.output_count {
            let factor = slots[self.outputs[r].factor as usize];
            let size = factor.value().abs();
            serves = serves && (factor.is_zero() || (size > 1e-290 && size < 1e290));
        }
        if program.has_switches {
            let setup = program.param_count + program.constant_count;
            for i in 0..setup + program.setup_count {
                serves = serves && (!slots[i].is_zero() || (i >= program.param_count && i < setup));
            }
        }
        serves
    }

    #[inline(always)]
    pub(crate) fn register(&self, r: usize) -> usize {
        self.outputs[r].register as usize
    }

    /// The factor of a result. Its error covers the rounding of a product with it.
    #[inline(always)]
    pub(crate) fn factor(&self, slots: &[Ball], r: usize) -> Sample {
        let factor = sample_of(slots[self.outputs[r].factor as usize]);
        Sample { value: factor.value, error: factor.error + 1.01 * U * factor.value.abs() }
    }
}

/// Settles the switches on the real range of each lane and a little beyond, for the complex passes
/// that follow. Returns a bit for each lane in which one may turn.
pub fn settle_switches(job: &mut Job, bundle: &Bundle, frame: &Frame, ranges: &Cover) -> u64 {
    let mut real = Cover::BLANK;
    let margin = 4.0 * U * frame.anchor.abs() + 1e-300;
    for i in 0..LANES {
        real.lo[i] = down(ranges.lo[i]) - margin;
        real.hi[i] = up(ranges.hi[i]) + margin;
        real.im[i] = 0.0;
    }
    real.scale = 0.0;
    enclose(job, frame, &real, Pass::Real, job.program.step_count);
    let mut turning = NO_LANE;
    for r in 0..bundle.count {
        for i in 0..LANES {
            if job.enclosures[bundle.register(r)].flaw[i] > 0.0 {
                turning |= 1 << i;
            }
        }
    }
    turning
}
