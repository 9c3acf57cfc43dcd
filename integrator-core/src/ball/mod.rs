//! Midpoint-radius arithmetic: every result is a set that holds the true value. Where an
//! operation is undefined on part of its input, the result is not finite.

mod complex;
mod digits;
mod elementary;
mod mag;
mod real;

pub use complex::CBall;
pub use digits::{Decimal, bits_for_digits, decimal};
pub use mag::Mag;
pub use real::Ball;

use crate::{Error, Result, limits};

/// The precision loop: calls `attempt` with `start` bits, then twice as many each time, until it
/// gives an answer.
pub fn refine<T>(start: u32, mut attempt: impl FnMut(u32) -> Result<Option<T>>) -> Result<T> {
    let mut prec = start.max(32);
    loop {
        if let Some(answer) = attempt(prec)? {
            return Ok(answer);
        }
        prec *= 2;
        if prec > limits::PRECISION_BITS {
            let limit = limits::PRECISION_BITS;
            return Err(Error::accuracy(format!("{limit} bits of precision were not enough")));
        }
    }
}
