//! The programs that a gradient needs, and the filling of their slots.

use super::super::ball::Ball;
use super::super::program::{Code, Program, apply};

/// Stands for no program, and for no parameter.
pub const ABSENT: usize = 65535;
/// A nudged parameter has this relative radius, which sums can tell from zero. Zero itself gets a
/// radius below that of any double.
const NUDGE: f64 = 1e-22;
const NUDGE_OF_ZERO_BITS: f64 = -1100.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    Zero,
    /// Any whole number.
    Whole,
}

/// A part of the integrand f, which may jump or be singular where that part is at its level.
/// Programs are named by their places in the system.
#[derive(Clone, Copy, Debug)]
pub struct Guard {
    pub(crate) level: Level,
    pub(crate) value: usize,
    /// Its derivative in x; absent if it is free of x.
    pub(crate) slope: usize,
    /// A bit for each parameter that it holds. Its derivatives in those follow `slope`, in order.
    pub(crate) moves: u64,
}

/// The programs of one parameter p. Either may be absent.
#[derive(Clone, Copy, Debug)]
pub struct Partial {
    /// df/dp, between the jumps.
    pub(crate) plain: usize,
    /// df/dp + v df/dx, where v is one more parameter.
    pub(crate) carried: usize,
}

/// The first program is the integrand.
#[derive(Clone, Copy, Debug)]
pub struct System<'a> {
    pub(crate) programs: &'a [Program<'a>],
    pub(crate) guards: &'a [Guard],
    pub(crate) partials: &'a [Partial],
    pub(crate) guard_count: usize,
    pub(crate) param_count: usize,
}

/// A system at given values of its parameters. Either array of slots can hold those of any program.
pub struct Bench<'a> {
    pub system: &'a System<'a>,
    pub params: &'a [f64],
    /// The integrand's, during a search.
    pub kept: &'a mut [Ball],
    /// Those of the program that was last loaded.
    pub slots: &'a mut [Ball],
    /// The last parameter of a carried derivative.
    pub velocity: Ball,
    /// Passes of enclosures, in the search for one parameter.
    pub passes: usize,
}

impl Guard {
    pub(crate) fn moves_with(&self, param: usize) -> bool {
        param != ABSENT && (self.moves >> param) & 1 == 1
    }

    /// The program of its derivative in a parameter that it holds.
    pub(crate) fn rate(&self, param: usize) -> usize {
        let mut index = self.slope + 1;
        for earlier in 0..param {
            index += if self.moves_with(earlier) { 1 } else { 0 };
        }
        index
    }
}

impl Bench<'_> {
    /// Fills the slots for a program, and returns whether the parameters leave it defined. The
    /// parameter `nudged` becomes a small ball, so that what is then proved holds all around it.
    pub fn load(&mut self, index: usize, nudged: usize) -> bool {
        let program = &self.system.programs[index];
        for i in 0..program.param_count {
            self.slots[i] = if i < self.system.param_count {
                Ball::exact(self.params[i])
            } else {
                self.velocity
            };
        }
        if nudged != ABSENT {
            let p = self.slots[nudged];
            let radius =
                if p.is_zero() { Ball::ONE.shifted(NUDGE_OF_ZERO_BITS) } else { p.times(NUDGE) };
            self.slots[nudged] = p.widened(radius);
        }
        for i in 0..program.constant_count {
            self.slots[program.param_count + i] = program.constants[i];
        }
        for i in 0..program.setup_count {
            let step = program.setup[i];
            let (u, v) = (self.slots[step.u as usize], self.slots[step.v as usize]);
            let (w, a) = (self.slots[step.w as usize], self.slots[step.a as usize]);
            self.slots[step.out as usize] = if u.hi.is_nan() || a.hi.is_nan() {
                Ball::NAN
            } else if step.code == Code::Add {
                u.settled_sum(v)
            } else {
                apply(step.code, u, v, w, a)
            };
        }
        let mut defined = true;
        for i in 0..program.step_count {
            let step = program.steps[i];
            let sum = self.slots[step.a as usize].hi + self.slots[step.b as usize].hi;
            defined = defined && !sum.is_nan();
        }
        defined
    }

    /// Loads the integrand, and keeps its slots.
    pub fn keep(&mut self, nudged: usize) -> bool {
        let defined = self.load(0, nudged);
        for i in 0..self.slot_count(0) {
            self.kept[i] = self.slots[i];
        }
        defined
    }

    fn slot_count(&self, index: usize) -> usize {
        let program = &self.system.programs[index];
        program.param_count + program.constant_count + program.setup_count
    }

    /// Counts those that are not constants.
    fn zero_slots(&mut self, index: usize, nudged: usize) -> usize {
        let (program, mut count) = (&self.system.programs[index], 0);
        self.load(index, nudged);
        for i in 0..self.slot_count(index) {
            let varies =
                i < program.param_count || i >= program.param_count + program.constant_count;
            count += if varies && self.slots[i].is_zero() { 1 } else { 0 };
        }
        count
    }

    /// Whether some part of a program is zero at just this value of a parameter. A term that
    /// decides convergence may then be missing.
    pub fn is_special(&mut self, index: usize, param: usize) -> bool {
        let exact = self.zero_slots(index, ABSENT);
        exact > 0 && exact > self.zero_slots(index, param)
    }
}
