//! Arithmetic on sets that hold the true value: balls for values, intervals for wide ranges, and
//! discs for bounds off the real line. Where an operation on balls is undefined on part of its
//! input, the result is not finite.

mod ball;
mod complex;
mod decimal;
mod disc;
mod elementary;
mod exact;
mod interval;
mod mag;

pub use ball::Ball;
pub use complex::CBall;
pub(crate) use decimal::{Decimal, decade, power_of_ten};
pub(crate) use disc::{Disc, exp_above, growth};
pub(crate) use exact::{convergent, split_power};
pub(crate) use interval::Interval;
pub use mag::Mag;

use crate::{Error, Result, limits};

/// The bits that settle `digits` significant digits to well within a unit in the last place.
pub(crate) fn bits_for_digits(digits: usize) -> u32 {
    (digits as f64 * std::f64::consts::LOG2_10) as u32 + 12
}

/// The first `digits` digits of `value`, right to one unit in the last place, if it has them.
pub(crate) fn decimal(value: &Ball, digits: usize) -> Option<Decimal> {
    (value.accuracy() >= f64::from(bits_for_digits(digits)))
        .then(|| Decimal::round(value.mid(), digits))
}

/// MPFR keeps constants and a pool of integers for each thread, and frees them only when told.
/// Every route into the arithmetic calls this first.
pub(crate) fn free_caches_on_exit() {
    struct Guard;
    impl Drop for Guard {
        fn drop(&mut self) {
            rug::float::free_cache(rug::float::FreeCache::Local);
        }
    }
    thread_local!(static GUARD: Guard = const { Guard });
    let _ = GUARD.try_with(|_| ());
}

/// The precision loop: calls `attempt` with `start` bits, then twice as many each time, until it
/// gives an answer.
pub fn refine<T>(start: u32, mut attempt: impl FnMut(u32) -> Result<Option<T>>) -> Result<T> {
    free_caches_on_exit();
    let mut prec = start.max(32);
    loop {
        crate::budget::stop_if_abandoned();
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
