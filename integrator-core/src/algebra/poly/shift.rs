//! Taylor's shift, by repeated synthetic division.

use std::ops::{Add, Mul};

/// The Taylor coefficients at a point of the polynomial with these, at most `count` of them.
/// `carry` adds to one coefficient the product of another with the point.
pub(crate) fn shifted_by<T>(mut work: Vec<T>, count: usize, carry: impl Fn(&mut T, &T)) -> Vec<T> {
    for done in 0..count {
        for k in (done + 1..work.len()).rev() {
            let (lower, upper) = work.split_at_mut(k);
            carry(&mut lower[k - 1], &upper[0]);
        }
    }
    work.truncate(count);
    work
}

/// The same at `x`, on real or complex balls.
pub(crate) fn shifted<T>(work: Vec<T>, x: &T, count: usize) -> Vec<T>
where
    for<'a> &'a T: Add<Output = T> + Mul<Output = T>,
{
    shifted_by(work, count, |sum, c| *sum = &*sum + &(c * x))
}
