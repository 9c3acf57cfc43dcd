//! The integrand at a point: in plain doubles, or on balls that keep the distance from an end.
//!
//! Generated source inlines the plain version, and the interpreter here gives the same bits for an
//! evaluator that is used in the process that made it. The C twin is `sample.h`.

use super::{NODES, Nodes, elementary};
use crate::math;
use crate::parametric::program::binary;
use crate::parametric::{Op, Wide};

/// A factor of the integrand. Its `Op::Param`s name slots: its parts that are free of x.
#[derive(Clone, Copy, Debug)]
pub struct Part<'a> {
    pub ops: &'a [Op],
    /// The same operations, compiled: the values at these points, given the slots.
    pub inlined: Option<fn(&Nodes, &[f64]) -> Nodes>,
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

impl Part<'_> {
    pub(crate) fn plain(&self, x: &Nodes, slots: &[f64], stack: &mut [f64]) -> Nodes {
        if let Some(inlined) = self.inlined {
            return inlined(x, slots);
        }
        let mut values = [0.0; NODES];
        for (value, &x) in values.iter_mut().zip(x) {
            let binary = |op, u: f64, v: f64| match op {
                Op::Add(..) => u + v,
                Op::Mul(..) => u * v,
                Op::Div => u / v,
                Op::Pow => math::pow(u, v),
                Op::Min => min(u, v),
                _ => max(u, v),
            };
            run(self.ops, x, slots, stack, |func, u| func.of(u), binary);
            *value = stack[0];
        }
        values
    }
}

/// Runs `ops` on balls; the results are at the bottom of `stack`.
pub(crate) fn precise(ops: &[Op], x: Wide, slots: &[Wide], stack: &mut [Wide]) {
    let binary = |op, u: Wide, v: Wide| match op {
        Op::Add(..) => u + v,
        Op::Mul(..) => u * v,
        Op::Pow => elementary::pow(u, v),
        _ => binary(op, u, v),
    };
    run(ops, x, slots, stack, elementary::apply, binary);
}

fn run<T: Copy + core::ops::Neg<Output = T>>(
    ops: &[Op],
    x: T,
    slots: &[T],
    stack: &mut [T],
    call: impl Fn(crate::parametric::Func, T) -> T,
    binary: impl Fn(Op, T, T) -> T,
) {
    let mut top = 0;
    for &op in ops {
        match op {
            Op::Var => (stack[top], top) = (x, top + 1),
            Op::Param(i) => (stack[top], top) = (slots[i as usize], top + 1),
            Op::Dup(_) => (stack[top], top) = (stack[top - 1], top + 1),
            Op::Neg(_) => stack[top - 1] = -stack[top - 1],
            Op::Call(func) => stack[top - 1] = call(func, stack[top - 1]),
            _ => {
                top -= 1;
                stack[top - 1] = binary(op, stack[top - 1], stack[top]);
            }
        }
    }
}
