//! Stored programs that between them hold every `Func` and `Op`, in each place where one can stand.
//! Each function has a weight of its own, so that no two can be exchanged unseen. Values that have
//! no short formula are from mpmath, at 30 digits.

use crate::assert_close;

include!("coefficient.rs");
include!("kinks.rs");
include!("rational.rs");
include!("smooth.rs");

/// Values of p, each with the weighted sum of all the functions there, at q = 4.
const SUMS: [(f64, f64); 2] = [(0.875, 309.873_764_294_64), (0.1875, 170.618_003_501_617_4)];

#[test]
fn smooth_functions_of_the_variable() {
    assert_close(smooth(0.25, 1.0, 0.75), 109.130_558_842_629_93);
    assert_close(smooth(0.5, 0.625, 0.125), 39.529_240_633_316_47);
}

#[test]
fn kinks_and_jumps() {
    assert_close(kinks(0.0, 2.0, 0.75), 36.564_277_950_873_31);
}

/// The sum times exp(-q x).
#[test]
fn functions_of_the_parameters_in_a_general_integrand() {
    for (p, sum) in SUMS {
        assert_close(coefficient(0.0, f64::INFINITY, p, 4.0), sum / 4.0);
    }
}

/// The sum over x² + q, less x³/(x³ - p)².
#[test]
fn functions_of_the_parameters_in_a_rational_integrand() {
    let second_terms = [0.105_596_060_448_224_53, 0.096_073_002_485_947_95];
    for ((p, sum), second) in SUMS.into_iter().zip(second_terms) {
        assert_close(rational(2.0, 4.0, p, 4.0), sum / 2.0 * (1.0f64 / 3.0).atan() - second);
        assert_eq!(rational(0.0, 4.0, p, 4.0), f64::NEG_INFINITY);
    }
}
