//! Cuts a range into *spans*, between the doubles nearest to where linear arguments meet their knots,
//! and settles them a block at a time.
//!
//! A span that is too long for the rules is cut in four. Its parts wait until the rest is done, when
//! more is known of what is negligible. What still fails is *hard*, and is left to the caller.

use super::super::ball::Ball;
use super::super::enclose::Branches;
use super::super::enclosure::{Enclosures, LANES};
use super::super::job::Job;
use super::super::lane::U;
use super::super::piece::Task;
use super::super::program::{Code, REGISTERS, SWITCHES, run_setup};
use super::super::room::Room;
use super::super::sample::Samples;
use super::block::Block;
use super::model::{Model, READINGS, Reading};
use super::pieces::{Argument, load_pieces};
use crate::math::{least, most, sqrt};

/// The most spans that may wait, and that may be hard.
const WAITING_SPANS: usize = 128;
const HARD_SPANS: usize = 2 * LANES;
/// How often a span may be cut.
const SPAN_DEPTH: usize = 3;

#[derive(Clone, Copy)]
pub struct Span {
    pub from: f64,
    pub to: f64,
    depth: usize,
}

impl Span {
    pub const NONE: Span = Span { from: 0.0, to: 0.0, depth: 0 };
}

#[derive(Clone, Copy)]
pub struct Sweep {
    /// The lower limit, and what is still to be cut into spans.
    lo: f64,
    from: f64,
    to: f64,
    /// For each reading that varies: its argument, the knots that are behind, and where it meets the next.
    arguments: [Argument; READINGS],
    passed: [usize; READINGS],
    cuts: [f64; READINGS],
    waiting: [Span; WAITING_SPANS],
    waiting_count: usize,
    pub hard: [Span; HARD_SPANS],
    pub hard_count: usize,
}

/// Whether x is within a few ulps of `limit`.
fn is_beside(x: f64, limit: f64) -> bool {
    (x - limit).abs() <= 8.0 * U * x.abs()
}

impl Sweep {
    pub const BLANK: Sweep = Sweep {
        lo: 0.0,
        from: 0.0,
        to: 0.0,
        arguments: [Argument { a: Ball::ZERO, b: Ball::ZERO, piece: 0 }; READINGS],
        passed: [0; READINGS],
        cuts: [0.0; READINGS],
        waiting: [Span::NONE; WAITING_SPANS],
        waiting_count: 0,
        hard: [Span::NONE; HARD_SPANS],
        hard_count: 0,
    };

    pub fn is_done(&self) -> bool {
        self.from >= self.to && self.waiting_count == 0
    }

    pub fn set_range(&mut self, model: &Model, lo: f64, hi: f64) {
        // Adjacent bins go on with the cuts that are known.
        let goes_on = lo == self.to;
        self.lo = lo;
        self.from = lo;
        self.to = hi;
        for j in 0..model.reading_count - model.fixed_count {
            let (reading, a) = (&model.readings[model.fixed_count + j], self.arguments[j].a.hi);
            if !goes_on || self.passed[j] > reading.pieces || self.passed[j] <= 1 {
                let below = reading.knots_up_to(a * lo + self.arguments[j].b.hi);
                let behind = if a > 0.0 { below } else { reading.pieces + 1 - below };
                self.passed[j] = behind.max(1) - 1;
                self.cuts[j] = f64::NEG_INFINITY;
            }
        }
    }

    /// Moves the cut of a reading to its first knot after `from`. Callers compute their limits in
    /// doubles, so an end of the data that is beside one makes no cut.
    #[inline(always)]
    fn next_cut(&mut self, reading: &Reading, j: usize) {
        let (a, b) = (self.arguments[j].a, self.arguments[j].b);
        while self.cuts[j] <= self.from && self.cuts[j] < f64::INFINITY {
            let passed = self.passed[j].min(reading.pieces);
            let row = reading.row(if a.hi > 0.0 { passed } else { reading.pieces - passed });
            let cut = ((reading.rows[row] - b.hi) + (reading.rows[row + 1] - b.lo)) / a.hi;
            let is_last = passed == reading.pieces && is_beside(cut, self.to);
            if self.passed[j] > reading.pieces || is_last {
                self.cuts[j] = f64::INFINITY;
            } else if passed > 0 || !is_beside(cut, self.lo) {
                self.cuts[j] = cut;
            }
            self.passed[j] += 1;
        }
    }

    #[inline(always)]
    pub fn next_span(&mut self, model: &Model) -> Span {
        let (from, mut to) = (self.from, self.to);
        for j in 0..model.reading_count - model.fixed_count {
            self.next_cut(&model.readings[model.fixed_count + j], j);
            to = least(self.cuts[j], to);
        }
        self.from = to;
        Span { from, to, depth: 0 }
    }

    fn give_up(&mut self, span: Span) {
        for i in 0..self.hard_count {
            if self.hard[i].to == span.from || self.hard[i].from == span.to {
                self.hard[i].from = least(self.hard[i].from, span.from);
                self.hard[i].to = most(self.hard[i].to, span.to);
                return;
            }
        }
        self.hard[self.hard_count] = span;
        self.hard_count += 1;
    }

    fn quarter(&mut self, span: Span) {
        let middle = middle_of(span.from, span.to);
        let (left, right) = (middle_of(span.from, middle), middle_of(middle, span.to));
        let (at, depth) = (self.waiting_count, span.depth + 1);
        let is_cut = span.from < left && left < middle && middle < right && right < span.to;
        if !is_cut || span.depth == SPAN_DEPTH || at + 4 > WAITING_SPANS {
            self.give_up(span);
            return;
        }
        self.waiting[at] = Span { from: right, to: span.to, depth };
        self.waiting[at + 1] = Span { from: middle, to: right, depth };
        self.waiting[at + 2] = Span { from: left, to: middle, depth };
        self.waiting[at + 3] = Span { from: span.from, to: left, depth };
        self.waiting_count += 4;
    }
}

fn middle_of(from: f64, to: f64) -> f64 {
    if from > 0.0 && to > 2.0 * from { sqrt(from) * sqrt(to) } else { 0.5 * from + 0.5 * to }
}

/// Returns false unless every argument is a plain line.
pub fn start_sweep(sweep: &mut Sweep, model: &Model, slots: &mut [Ball]) -> bool {
    sweep.from = 0.0;
    sweep.to = 0.0;
    sweep.waiting_count = 0;
    sweep.hard_count = 0;
    for j in 0..model.reading_count - model.fixed_count {
        let reading = &model.readings[model.fixed_count + j];
        let line = reading.argument.steps[0];
        if !run_setup(reading.argument, slots) || line.code != Code::Line {
            return false;
        }
        let (a, b) = (slots[line.a as usize], slots[line.b as usize]);
        if a.sign() == 0.0 || a.exp != 0.0 || b.exp != 0.0 {
            return false;
        }
        sweep.arguments[j] = Argument { a, b, piece: 0 };
        sweep.passed[j] = 0;
    }
    run_setup(model.given, slots)
}

/// Adds the first `count` spans of a block to the task, or puts them back.
fn settle_spans(sweep: &mut Sweep, task: &mut Task, block: &Block, spans: &[Span], count: usize) {
    let lanes = &block.lanes;
    let mut errors = [0.0; LANES];
    let mut sizes = [0.0; LANES];
    let mut seen = task.size;
    for i in 0..count {
        errors[i] = block.span_error(i);
        sizes[i] = block.span_size(i, errors[i]);
        seen += sizes[i];
    }
    task.scale = most(least(seen, 1e300), task.scale);
    for i in 0..count {
        let allowed = most(0.8 * task.tolerance * sizes[i], task.negligible());
        let is_blurred = lanes.truncation[i] < lanes.rounding[i] + lanes.overshoot[i];
        if errors[i] <= allowed {
            task.value = task.value + lanes.width[i] * lanes.value[i];
            task.error += errors[i];
            task.size += sizes[i];
        } else if lanes.width[i] > 0.0 && !is_blurred {
            sweep.quarter(spans[i]);
        } else {
            sweep.give_up(spans[i]);
        }
    }
}

/// Fills a block with `count` spans, and marks those that lie on a piece of every reading. Returns whether
/// there are any.
pub fn load_block(
    block: &mut Block,
    sweep: &mut Sweep,
    model: &Model,
    spans: &mut [Span],
    count: usize,
) -> bool {
    for i in 0..LANES {
        spans[i] = spans[i.min(count - 1)];
        block.ends.from[i] = spans[i].from;
        block.ends.to[i] = spans[i].to;
        block.lanes.usable[i] = 1.0;
    }
    for j in 0..model.reading_count - model.fixed_count {
        let reading = &model.readings[model.fixed_count + j];
        load_pieces(&mut block.pieces[j], reading, &mut sweep.arguments[j], &block.ends);
        for i in 0..LANES {
            let far = most(spans[i].from.abs(), spans[i].to.abs());
            if !block.pieces[j].holds(i) || block.pieces[j].beyond[i] > 9.0 * U * far {
                block.lanes.usable[i] = 0.0;
            }
        }
    }
    let mut any = false;
    for i in 0..LANES {
        block.lanes.width[i] = block.lanes.usable[i] * least(spans[i].to - spans[i].from, 1e300);
        any = any || block.lanes.usable[i] > 0.0;
    }
    any
}

/// Works until all is done, or there may be no room for more hard spans.
pub fn sweep_spans(sweep: &mut Sweep, task: &mut Task, model: &Model, slots: &mut [Ball]) {
    run_setup(model.given, slots);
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
    block.start_blocks();
    while !sweep.is_done() && sweep.hard_count + LANES <= HARD_SPANS {
        let mut count = 0;
        while count < LANES && !sweep.is_done() {
            if sweep.from < sweep.to && sweep.waiting_count < WAITING_SPANS / 4 {
                spans[count] = sweep.next_span(model);
            } else {
                sweep.waiting_count -= 1;
                spans[count] = sweep.waiting[sweep.waiting_count];
            }
            count += 1;
        }
        if load_block(&mut block, sweep, model, &mut spans, count) {
            block.integrate_spans(&mut job, model, least(task.negligible(), 1e300));
            settle_spans(sweep, task, &block, &spans, count);
        } else {
            for i in 0..count {
                sweep.give_up(spans[i]);
            }
        }
    }
}
