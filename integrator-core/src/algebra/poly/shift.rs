//! Taylor's shift, on real or complex balls.

use std::ops::{Add, Mul};

/// The Taylor coefficients at `x` of the polynomial with these, at most `count` of them, by
/// repeated synthetic division.
pub(crate) fn shifted<T>(mut work: Vec<T>, x: &T, count: usize) -> Vec<T>
where
    for<'a> &'a T: Add<Output = T> + Mul<Output = T>,
{
    for done in 0..count {
        for k in (done + 1..work.len()).rev() {
            work[k - 1] = &work[k - 1] + &(&work[k] * x);
        }
    }
    work.truncate(count);
    work
}
