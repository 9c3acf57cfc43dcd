//! The b for which F(a, b) = y, from values of F alone, where f keeps one sign.
//!
//! The secant method runs inside a shrinking bracket: on the logarithms of |b - a| and |F| while it
//! is far off, with the bits of a double for its logarithm. `codegen/kernels/solve.h` is its twin.

use crate::kernel::forward_kernel;
use crate::math::{least, most};
use crate::table::halfway;
use crate::{Inverse, Kernel};

/// Rounds after which only bisection is left, which ends within 64 more.
const SECANT_ROUNDS: u32 = 40;

/// A kernel whose integral diverges at each infinite end of its domain, with an inverse.
#[derive(Clone, Copy, Debug)]
pub struct Solved<K> {
    kernel: K,
    problem: Problem,
}

#[derive(Clone, Copy, Debug)]
struct Problem {
    domain: [f64; 2],
    sign: f64,
    tolerance: f64,
}

impl<K> Solved<K> {
    /// `sign` is that of f, and `tolerance` that of the kernel.
    pub const fn new(kernel: K, domain: [f64; 2], sign: f64, tolerance: f64) -> Self {
        Solved { kernel, problem: Problem { domain, sign, tolerance } }
    }
}

impl<K: Kernel> Kernel for Solved<K> {
    forward_kernel!(self => self.kernel);
}

impl<K: Kernel> Inverse for Solved<K> {
    fn inverse(&self, a: f64, y: f64) -> f64 {
        self.problem.solve(&self.kernel, a, y)
    }
}

fn rough_log(x: f64) -> f64 {
    x.abs().to_bits() as i64 as f64
}

fn is_between(x: f64, [u, v]: [f64; 2]) -> bool {
    least(u, v) < x && x < most(u, v)
}

/// The next b, from the last two and |F| at each.
fn secant(a: f64, b: [f64; 2], gone: [f64; 2], goal: f64) -> f64 {
    if gone.iter().all(|gone| is_between(gone / goal, [0.25, 4.0])) {
        return b[1] + (goal - gone[1]) / (gone[1] - gone[0]) * (b[1] - b[0]);
    }
    let (widths, sizes) = (b.map(|b| rough_log(b - a)), gone.map(rough_log));
    let slope = if b[0] == a { 1.0 } else { (widths[1] - widths[0]) / (sizes[1] - sizes[0]) };
    let level = widths[1] + (rough_log(goal) - sizes[1]) * slope;
    match is_between(level, [0.0, rough_log(f64::MAX)]) {
        true => a + f64::from_bits(level as u64).copysign(b[1] - a),
        false => f64::NAN,
    }
}

impl Problem {
    fn solve(&self, kernel: &dyn Kernel, a: f64, y: f64) -> f64 {
        let Problem { domain: [low, high], sign, tolerance } = *self;
        let (goal, end) = (y.abs(), if y * sign > 0.0 { high } else { low });
        if !(a >= low && a <= high && y.is_finite()) {
            return f64::NAN;
        }
        if y == 0.0 || a.is_infinite() {
            return if y == 0.0 { a } else { f64::NAN };
        }
        let whole = if end.is_infinite() { f64::INFINITY } else { kernel.value(a, end).abs() };
        let (mut bracket, mut miss) = ([a, end], [goal, whole - goal]);
        if miss[1].is_nan() || miss[1] <= 0.0 {
            return if miss[1] >= -tolerance * goal { end } else { f64::NAN };
        }
        let mut next = a + match miss[1].is_finite() {
            true => (end - a) * (goal / (miss[1] + goal)),
            false => if a == 0.0 { 1.0 } else { 0.5 * a }.copysign(end - a),
        };
        let (mut b, mut gone) = ([a; 2], [0.0; 2]);
        for round in 0.. {
            if next == b[1] {
                next = libm::nextafter(next, bracket[usize::from(next == bracket[0])]);
            }
            if round < SECANT_ROUNDS && !is_between(next, bracket) {
                next = a + halfway(bracket[0] - a, bracket[1] - a);
            }
            if round >= SECANT_ROUNDS || !is_between(next, bracket) {
                next = halfway(bracket[0], bracket[1]);
            }
            if !is_between(next, bracket) {
                break;
            }
            (b, gone) = ([b[1], next], [gone[1], kernel.value(a, next).abs()]);
            if (gone[1] - goal).abs() <= 0.25 * tolerance * goal {
                return next;
            }
            let side = if gone[1] < goal { 0 } else { 1 };
            (bracket[side], miss[side]) = (next, (gone[1] - goal).abs());
            next = secant(a, b, gone, goal);
        }
        bracket[usize::from(miss[1] < miss[0] || bracket[1].is_infinite())]
    }
}
