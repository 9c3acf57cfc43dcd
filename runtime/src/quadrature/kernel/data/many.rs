//! Many integrals of a model. Their spans share blocks, so that short ones fill the lanes; one whose
//! spans do not all reach the tolerance at once is then done alone.

use super::super::ball::Ball;
use super::super::enclose::Branches;
use super::super::enclosure::{Enclosures, LANES};
use super::super::entries::many;
use super::super::job::Job;
use super::super::lane::U;
use super::super::piece::UNDERFLOW;
use super::super::program::{REGISTERS, SWITCHES, run_setup};
use super::super::room::Room;
use super::super::sample::Samples;
use super::block::Block;
use super::estimate_model;
use super::model::{Model, bind_model};
use super::spans::{Span, Sweep, load_block, start_sweep};
use crate::dd::Dd;
use crate::math::{least, most};

/// The spans so far of the integral with this index.
#[derive(Clone, Copy)]
struct Gathered {
    index: usize,
    value: Dd,
    error: f64,
    size: f64,
}

impl Gathered {
    fn of_none(index: usize) -> Gathered {
        Gathered { index, value: Dd { hi: 0.0, lo: 0.0 }, error: 0.0, size: 0.0 }
    }

    fn add_span(&mut self, block: &Block, i: usize) {
        let error = block.span_error(i);
        self.value = self.value + block.lanes.width[i] * block.lanes.value[i];
        self.error += error;
        self.size += block.span_size(i, error);
    }

    /// NaN unless it is within the tolerance.
    fn accepted(&self, tolerance: f64) -> f64 {
        let error = 1.001 * (self.error + U * self.value.hi.abs());
        if error <= tolerance * self.size + 1e3 * UNDERFLOW { self.value.hi } else { f64::NAN }
    }
}

fn sweep_many(
    sweep: &mut Sweep,
    model: &Model,
    slots: &[Ball],
    n: usize,
    a: &[f64],
    b: &[f64],
    out: &mut [f64],
) {
    let mut enclosures: Room<Enclosures, REGISTERS> = Room::new();
    let mut branches: Room<Branches, SWITCHES> = Room::new();
    let mut samples: Room<Samples, REGISTERS> = Room::new();
    let mut job = Job {
        program: model.given,
        slots,
        enclosures: &mut enclosures,
        branches: &mut branches,
        samples: &mut samples,
        work: 0,
        rectangles: !model.given.has_switches,
    };
    let mut block = Block::BLANK;
    let mut spans = [Span::NONE; LANES];
    let mut owners = [0; LANES];
    let (mut next, mut gathered) = (0, Gathered::of_none(n));
    block.start_blocks();
    while next < n || !sweep.is_done() {
        let mut count = 0;
        while count < LANES && (next < n || !sweep.is_done()) {
            if sweep.is_done() {
                let (lo, hi) = (least(a[next], b[next]), most(a[next], b[next]));
                if lo < hi && lo >= model.given.first && hi <= model.given.last {
                    sweep.set_range(model, lo, hi);
                }
                next += 1;
            } else {
                spans[count] = sweep.next_span(model);
                owners[count] = next - 1;
                count += 1;
            }
        }
        if count > 0 && load_block(&mut block, sweep, model, &mut spans, count) {
            block.integrate_spans(&mut job, model, 0.0);
        }
        for i in 0..count {
            let index = owners[i];
            if index != gathered.index {
                gathered = Gathered::of_none(index);
            }
            if block.lanes.usable[i] > 0.0 {
                gathered.add_span(&block, i);
            } else {
                gathered.error = f64::INFINITY;
            }
            if spans[i].to == most(a[index], b[index]) {
                let value = gathered.accepted(model.given.tolerance);
                out[index] = if a[index] > b[index] { -value } else { value };
            }
        }
    }
}

/// `out[i]` is the integral from `a[i]` to `b[i]`, for i < n. `bins` says that they are adjacent.
#[allow(clippy::too_many_arguments)]
pub fn many_of_model(
    model: &Model,
    params: &[f64],
    slots: &mut [Ball],
    bins: bool,
    n: usize,
    a: &[f64],
    b: &[f64],
    out: &mut [f64],
) {
    let mut sweep = Sweep::BLANK;
    let is_bound = bind_model(model, params, slots);
    if model.fixed_count == model.reading_count {
        let defined = is_bound && run_setup(model.whole, slots);
        many(model.whole, slots, defined, bins, n, a, b, out);
        return;
    }
    for i in 0..n {
        out[i] = f64::NAN;
    }
    if is_bound && model.has_spans && start_sweep(&mut sweep, model, slots) {
        sweep_many(&mut sweep, model, slots, n, a, b, out);
    }
    for i in 0..n {
        if out[i].is_nan() {
            out[i] = estimate_model(model, params, slots, a[i], b[i], false).value;
        }
    }
}
