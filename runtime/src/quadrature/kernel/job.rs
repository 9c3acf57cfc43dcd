//! What every pass over a program works with, and where its lanes lie.

use super::ball::Ball;
use super::enclose::Branches;
use super::enclosure::Enclosures;
use super::lane::{PI, U, nearest_integer};
use super::program::{Code, Program, REGISTERS, SWITCHES, Step};
use super::room::Room;
use super::sample::Samples;
use crate::dd::{Dd, two_sum};

/// The most work for one integral, and what each step of the program adds to that. The unit is one
/// step in a pass of enclosures or samples.
pub const WORK_LIMIT: usize = 4_000_000;
pub const WORK_FOR_A_STEP: usize = 2_000;

pub struct Job<'a> {
    pub program: &'a Program<'a>,
    pub slots: &'a [Ball],
    pub enclosures: &'a mut Room<Enclosures, REGISTERS>,
    pub branches: &'a mut Room<Branches, SWITCHES>,
    pub samples: &'a mut Room<Samples, REGISTERS>,
    pub work: usize,
    /// Whether rectangles alone are still worth a try.
    pub rectangles: bool,
}

/// The lanes hold offsets, of at most `reach`, from the point `origin + anchor`. So x - m is formed
/// from the anchor, exactly, and never from a rounded node.
#[derive(Clone, Copy)]
pub struct Frame {
    pub origin: Ball,
    pub anchor: f64,
    pub reach: f64,
}

/// The value of a line at the anchor.
#[inline(always)]
pub fn line_base(step: Step, slots: &[Ball], frame: &Frame) -> Ball {
    let (a, b) = (slots[step.a as usize], slots[step.b as usize]);
    if frame.origin.is_zero() && a.exp == 0.0 && b.exp == 0.0 {
        let product = a.hi * frame.anchor;
        let (sum, size) = (product + b.hi, product.abs() + b.hi.abs());
        let limit = if step.code == Code::Phase { 8.0 } else { sum.abs() };
        let plain = size < 3.0 * (limit + a.hi.abs() * frame.reach);
        if frame.anchor == 0.0 && plain {
            return b;
        }
        if plain && size > 1e-50 && size < 1e50 {
            let rounding = 1.01 * U * (product.abs() + if b.hi == 0.0 { 0.0 } else { sum.abs() });
            let rad = a.error() * frame.anchor.abs() + b.error() + rounding;
            return Ball::make(Dd { hi: sum, lo: 0.0 }, rad, 0.0);
        }
    }
    exact_line_base(step, slots, frame)
}

fn exact_line_base(step: Step, slots: &[Ball], frame: &Frame) -> Ball {
    let (a, b) = (slots[step.a as usize], slots[step.b as usize]);
    let unit = step.code == Code::Line && a.is_double() && a.hi.abs() == 1.0 && b.is_double();
    if unit && frame.anchor == 0.0 && frame.origin.is_double() {
        let sum = two_sum(a.hi * frame.origin.hi, b.hi);
        return if sum.hi == 0.0 { Ball::ZERO } else { Ball::make(sum, 0.0, 0.0) };
    }
    let at_origin = if frame.origin.is_zero() { b } else { (a * frame.origin).settled_sum(b) };
    let base = if frame.anchor == 0.0 { at_origin } else { at_origin + a.times(frame.anchor) };
    if step.code == Code::Phase && base.bound() > 8.0 && base.bound() < 1e25 {
        return base - Ball::PI.times(2.0 * nearest_integer(base.value() * (0.5 / PI)));
    }
    base
}
