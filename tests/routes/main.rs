//! The macro and the loader, end to end. `examples/build-script` tests the third route.

mod data;
mod gradients;
mod loader;
mod macros;
mod models;
mod parameters;

/// The integral of 1/(x^5+x+3) over [0, 1] and over [0, inf), from mpmath.
const QUINTIC: [f64; 2] = [0.277_740_984_551_697_05, 0.386_481_208_999_256_7];

/// Asserts the accuracy that is promised for an integrand of one sign.
#[track_caller]
fn assert_close(got: f64, expected: f64, eps: f64) {
    assert!((got - expected).abs() <= eps * f64::EPSILON * expected.abs(), "{got} for {expected}");
}
