//! The evaluator for an integrand that has run-time parameters and is not rational: Gauss panels
//! whose truncation and rounding errors are both bounded, and series at singular and infinite ends.
//!
//! `kernel` is the method, which is also printed as C. `tape` makes its programs, and `stored` runs
//! the source of the first release through both.

mod kernel;
pub(crate) mod stored;
pub mod tape;

pub use kernel::ball::Ball;
pub use kernel::program::{Code, Program, REGISTERS, SWITCHES, Step};
// For the generator, which fills those tables.
pub use kernel::special::layout;
// For the tests against MPFR, which this crate must not link.
pub use kernel::{lane, program::apply};

use crate::kernel::{check_batch, check_bins};
use crate::{Estimate, Kernel};
use kernel::entries::{many, one};
use kernel::program::fill_slots;

/// The tolerance, unless another is asked for.
pub const TOLERANCE: f64 = 1e-12;

macro_rules! sources {
    ($($path:literal)*) => { &[$(include_str!($path)),*] };
}

// After the macro, which they use.
pub mod data;
pub mod gradient;

/// The text of the kernel and of what it calls, for the generator to print as C.
pub const SOURCES: &[&str] = sources! {
    "../dd.rs" "kernel/tables.rs" "kernel/lane.rs" "kernel/ball.rs" "kernel/elementary.rs"
    "kernel/program.rs" "kernel/job.rs" "kernel/precise.rs" "kernel/enclosure.rs"
    "kernel/enclose.rs" "kernel/rectangle.rs" "kernel/rectangles.rs"
    "kernel/rule.rs" "kernel/quick.rs"
    "kernel/sample.rs" "kernel/relative.rs"
    "kernel/special/layout.rs" "kernel/special/mod.rs" "kernel/special/samples.rs"
    "kernel/special/balls.rs" "kernel/special/bounds.rs" "kernel/series/special.rs"
    "kernel/series/sum.rs" "kernel/series/taylor.rs"
    "kernel/series/mod.rs" "kernel/series/functions.rs" "kernel/series/integral.rs"
    "kernel/piece.rs" "kernel/survey.rs" "kernel/panel.rs" "kernel/trouble.rs" "kernel/decay.rs"
    "kernel/ends.rs"
    "kernel/adapt.rs" "kernel/chunk.rs" "kernel/boxes.rs" "kernel/bins.rs"
    "kernel/batch.rs" "kernel/entries.rs"
};

impl Step {
    pub const EMPTY: Step = Step::new(Code::Constant, 0, [0; 3], [0; 2]);

    pub const fn new(code: Code, out: u16, [u, v, w]: [u16; 3], [a, b]: [u16; 2]) -> Step {
        Step { code, out, u, v, w, a, b }
    }

    /// The arguments of [`new`](Self::new).
    pub const fn parts(self) -> (Code, u16, [u16; 3], [u16; 2]) {
        (self.code, self.out, [self.u, self.v, self.w], [self.a, self.b])
    }
}

impl<'a> Program<'a> {
    pub const fn new(
        params: usize,
        constants: &'a [Ball],
        setup: &'a [Step],
        steps: &'a [Step],
        [first, last]: [f64; 2],
        tolerance: f64,
    ) -> Self {
        let (mut has_switches, mut i) = (false, 0);
        while i < steps.len() {
            has_switches |= matches!(steps[i].code, Code::Select | Code::Floor);
            i += 1;
        }
        Program {
            constants,
            setup,
            steps,
            param_count: params,
            constant_count: constants.len(),
            setup_count: setup.len(),
            step_count: steps.len(),
            label: 0,
            has_switches,
            first,
            last,
            tolerance,
            tables: &[],
        }
    }

    /// The same, with the tables of its special functions.
    #[must_use]
    pub const fn with_tables(self, tables: &'a [f64]) -> Self {
        Program { tables, ..self }
    }
}

/// A [`Program`] at given values of its parameters. `S` holds its slots.
#[derive(Clone, Debug)]
pub struct Panels<'a, S> {
    program: Program<'a>,
    slots: S,
    defined: bool,
}

impl<'a, const N: usize> Panels<'a, [Ball; N]> {
    /// `N` counts the program's parameters, constants and steps of setup.
    #[inline]
    pub fn new(program: Program<'a>, params: &[f64]) -> Self {
        Panels::within([Ball::ZERO; N], program, params)
    }
}

impl<'a, S: AsMut<[Ball]>> Panels<'a, S> {
    #[inline]
    pub fn within(mut slots: S, program: Program<'a>, params: &[f64]) -> Self {
        let defined = fill_slots(&program, params, slots.as_mut());
        Panels { program, slots, defined }
    }
}

impl<S: AsRef<[Ball]>> Panels<'_, S> {
    #[inline]
    fn estimate(&self, a: f64, b: f64, principal_value: bool) -> Estimate {
        let found = one(&self.program, self.slots.as_ref(), self.defined, a, b, principal_value);
        Estimate::new(found.value, found.error, found.status)
    }
}

impl<S: AsRef<[Ball]> + Send + Sync> Kernel for Panels<'_, S> {
    #[inline]
    fn checked(&self, a: f64, b: f64) -> Estimate {
        self.estimate(a, b, false)
    }

    #[inline]
    fn checked_pv(&self, a: f64, b: f64) -> Estimate {
        self.estimate(a, b, true)
    }

    fn batch(&self, a: &[f64], b: &[f64], out: &mut [f64]) {
        check_batch(a, b, out);
        many(&self.program, self.slots.as_ref(), self.defined, false, out.len(), a, b, out);
    }

    fn bins(&self, edges: &[f64], out: &mut [f64]) {
        check_bins(edges, out);
        if let Some(upper) = edges.get(1..) {
            many(
                &self.program,
                self.slots.as_ref(),
                self.defined,
                true,
                out.len(),
                edges,
                upper,
                out,
            );
        }
    }
}
