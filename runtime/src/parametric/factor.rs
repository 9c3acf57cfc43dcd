//! Binding: each factor is expanded about 0 and split into its roots.
//!
//! Where some root is too uncertain, as are multiple roots of a cubic or higher factor, there is
//! no product, and `expansions` do the work. The C twin is `factor.h`.

use super::program::{Inputs, expand_inlined};
use super::roots::{Root, Shape, State, length, order};
use super::wide::Wide;
use super::{Formula, aberth};
use crate::cpu::with_fma;

/// Fills `shape`, which starts empty, and `roots`.
pub(crate) fn bind(
    formula: &Formula,
    params: &[f64],
    stack: &mut [Wide],
    shape: &mut Shape,
    roots: &mut [Root],
) {
    with_fma(
        #[inline(always)]
        move || shape.state = factorise(formula, params, stack, shape, roots),
    );
}

#[inline(always)]
fn factorise(
    formula: &Formula,
    params: &[f64],
    stack: &mut [Wide],
    shape: &mut Shape,
    roots: &mut [Root],
) -> State {
    if params.iter().any(|p| !p.is_finite()) {
        return State::Undefined;
    }
    let inputs = Inputs { ops: formula.ops, constants: formula.constants, params };
    let (mut gain, mut is_zero) = (Wide::ONE, false);
    for factor in formula.factors {
        expand_inlined(factor.ops, inputs, Wide::ZERO, stack);
        let length = length(&stack[..factor.length]);
        let (c, power) = (&mut stack[..length], factor.power);
        if c.iter().any(|c| c.hi.is_nan()) || (length == 0 && factor.divides) {
            return State::Undefined;
        }
        is_zero |= length == 0;
        if is_zero || power == 0 || shape.state != State::Factored {
            continue;
        }
        if c[length - 1].parts() != Wide::ONE.parts() {
            gain = gain * c[length - 1].powi(power);
        }
        shape.degree += power * (length as i32 - 1);
        let order = order(c);
        if c[..order].iter().any(|c| !c.is_zero()) {
            shape.state = State::Unfactored;
        } else if order > 0 {
            shape.push_real(roots, Wide::ZERO, power * order as i32);
        }
        match &mut c[order..] {
            [_] => {}
            [constant, slope] => shape.push_real(roots, -*constant / *slope, power),
            c @ [_, _, _] => shape.push_quadratic(roots, c, power),
            c => aberth::push_all(shape, roots, c, power, formula.grading.reach),
        }
    }
    shape.gain = gain.to_f64();
    let sharp = shape.gain.is_normal() && gain.rad <= f64::EPSILON * gain.hi.abs();
    if is_zero {
        State::Zero
    } else if !(sharp && shape.grain < 0.125 && shape.size < formula.grading.reach) {
        State::Unfactored
    } else {
        shape.state
    }
}
