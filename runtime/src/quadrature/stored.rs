//! The layout that source of the first release names. Each call turns its programs into a tape, so
//! that it gets the same proved values as new source, for a few microseconds more.

use super::tape::{Node, Tape, Value};
use super::{Ball, Panels, Step, TOLERANCE};
use crate::parametric::{Op, Wide};
use crate::{Estimate, Kernel, Status};

/// Points in a row of a [`General`]'s table.
pub const NODES: usize = 21;
pub type Nodes = [f64; NODES];

/// The most parameters that the first release allowed.
const PARAMETERS: usize = 32;

/// A factor of the integrand. Its `Op::Param`s name slots: its parts that are free of x.
#[derive(Clone, Copy, Debug)]
pub struct Part<'a> {
    pub ops: &'a [Op],
    /// Not read.
    pub inlined: Option<fn(&Nodes, &[f64]) -> Nodes>,
}

/// An integrand, as `varying` times `fixed`. The marks, the table and the ends are not read.
#[derive(Clone, Copy, Debug)]
pub struct General<'a> {
    /// Leaves the values of the slots, given the parameters and `constants`.
    pub setup: &'a [Op],
    pub slots: usize,
    pub constants: &'a [Wide],
    pub find_marks: &'a [Op],
    pub marks: usize,
    pub varying: Part<'a>,
    pub fixed: Option<Part<'a>>,
    pub table: &'a [Nodes],
    pub domain: [f64; 2],
    pub ends: [Wide; 2],
}

/// The points at which a row of a [`General`]'s table holds its fixed factor: Lobatto-Kronrod nodes
/// on a part of [0, 1] got by halving, mapped to the domain.
pub fn table_nodes([lo, hi]: [f64; 2], row: usize) -> Nodes {
    #[rustfmt::skip]
    const UPPER: [f64; 11] = [
        0.0, 0.1504522460704303, 0.2957581355869394, 0.4344194359209035, 0.565235326996205,
        0.6835121954283676, 0.7844834736631444, 0.8677655346306572, 0.9340014304080592,
        0.9796643704761729, 1.0,
    ];
    let parts = 1usize << (row + 1).ilog2();
    let half = 0.5 / parts as f64;
    let centre = (2 * (row + 1 - parts) + 1) as f64 * half;
    core::array::from_fn(|i| {
        let s = centre + half * if i < 10 { -UPPER[10 - i] } else { UPPER[i - 10] };
        let far = (1.0 - s) * (1.0 / s.max(f64::EPSILON / 256.0));
        match (lo.is_finite(), hi.is_finite()) {
            (true, true) if s < 0.5 => lo + s * (hi - lo),
            (true, true) => hi + (s - 1.0) * (hi - lo),
            (true, false) => lo + far,
            (false, _) => hi - far,
        }
    })
}

/// The lesser, or NaN.
#[inline]
pub fn min(x: f64, y: f64) -> f64 {
    if x < y || x.is_nan() { x } else { y }
}

/// The greater, or NaN.
#[inline]
pub fn max(x: f64, y: f64) -> f64 {
    if x > y || x.is_nan() { x } else { y }
}

/// A [`General`] at given values of its parameters. `N` is room for the stack of any program.
#[derive(Clone, Debug)]
pub struct Quadrature<'a, const N: usize> {
    general: General<'a>,
    params: [f64; PARAMETERS],
    count: usize,
}

/// Runs a program on numbers. `Op::Param` reads `slots`, if there are any.
fn translate(
    tape: &mut Tape,
    ops: &[Op],
    constants: &[Wide],
    slots: Option<&[Value]>,
    stack: &mut [Value],
) {
    let mut top = 0usize;
    for &op in ops {
        let (u, v) = (stack[top.saturating_sub(2)], stack[top.saturating_sub(1)]);
        let (taken, value) = match op {
            Op::Var => (0, Value::VARIABLE),
            Op::Param(i) => (0, slots.map_or_else(|| tape.param(i), |slots| slots[usize::from(i)])),
            Op::Const(i) => {
                let [hi, lo, rad, exp] = constants[usize::from(i)].parts();
                (0, tape.constant(Ball::new(hi, lo, rad, exp)))
            }
            Op::Dup(_) => (0, v),
            Op::Neg(_) => (1, tape.neg(v)),
            Op::Call(func) => (1, tape.call(func, v)),
            Op::Add(..) => (2, tape.add(u, v)),
            Op::Mul(..) => (2, tape.mul(u, v)),
            Op::Div => (2, tape.div(u, v)),
            Op::Pow => (2, tape.pow(u, v)),
            Op::Min => (2, tape.min(u, v)),
            Op::Max => (2, tape.max(u, v)),
            // These are for polynomials, which this form never had.
            Op::Zeros(_) | Op::Shift(_) | Op::Snap(_) => continue,
        };
        top = top - taken + 1;
        stack[top - 1] = value;
    }
}

/// What is to be done with the kernel.
type Work<'a> = &'a mut dyn FnMut(&dyn Kernel);

impl<'a, const N: usize> Quadrature<'a, N> {
    pub fn new(general: General<'a>, params: &[f64]) -> Self {
        let mut kept = [0.0; PARAMETERS];
        kept[..params.len()].copy_from_slice(params);
        Quadrature { general, params: kept, count: params.len() }
    }

    /// Does the work if the tape fits so many nodes and slots.
    #[inline(never)]
    fn try_with<const NODES: usize, const SLOTS: usize>(
        &self,
        memory: usize,
        work: Work,
    ) -> Option<()> {
        let General { setup, constants, varying, fixed, domain, .. } = self.general;
        let mut nodes = [Node::EMPTY; NODES];
        let mut tape = Tape::new(&mut nodes, memory);
        let (mut slots, mut stack) = ([Value::ZERO; N], [Value::ZERO; N]);
        translate(&mut tape, setup, constants, None, &mut slots);
        let mut f = tape.number(1.0);
        for part in [Some(varying), fixed].into_iter().flatten() {
            translate(&mut tape, part.ops, constants, Some(&slots), &mut stack);
            f = tape.mul(f, stack[0]);
        }
        let (mut constants, mut steps) = ([Ball::ZERO; SLOTS], [Step::EMPTY; NODES]);
        let layout = tape.finish(f, self.count, &mut constants, &mut steps)?;
        let program = layout.program(&constants, &steps, domain, TOLERANCE);
        (layout.slots() <= SLOTS)
            .then(|| work(&Panels::<[Ball; SLOTS]>::new(program, &self.params[..self.count])))
    }

    fn with_kernel(&self, work: Work) {
        let _ = (self.try_with::<128, 64>(128, work))
            .or_else(|| self.try_with::<1024, 512>(1024, work))
            .or_else(|| self.try_with::<8192, 2048>(0, work));
    }

    fn estimate(&self, call: impl Fn(&dyn Kernel) -> Estimate) -> Estimate {
        let mut found = Estimate::failed(f64::NAN, Status::Inaccurate);
        self.with_kernel(&mut |kernel| found = call(kernel));
        found
    }
}

impl<const N: usize> Kernel for Quadrature<'_, N> {
    fn checked(&self, a: f64, b: f64) -> Estimate {
        self.estimate(|kernel| kernel.checked(a, b))
    }

    fn checked_pv(&self, a: f64, b: f64) -> Estimate {
        self.estimate(|kernel| kernel.checked_pv(a, b))
    }

    fn batch(&self, a: &[f64], b: &[f64], out: &mut [f64]) {
        crate::kernel::check_batch(a, b, out);
        out.fill(f64::NAN);
        self.with_kernel(&mut |kernel| kernel.batch(a, b, out));
    }
}
