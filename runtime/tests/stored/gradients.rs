//! Stored gradients, by each of their routes.

use std::f64::consts::PI;

use fpint_runtime::{Kernel, Status};

include!("onset.rs");
include!("resonance.rs");
include!("tent.rs");

#[track_caller]
fn assert_all_close(got: &[f64], truth: &[f64]) {
    let is_close = |(got, truth): (&f64, &f64)| (got - truth).abs() <= 1e-12 * truth.abs();
    assert!(
        got.len() == truth.len() && got.iter().zip(truth).all(is_close),
        "{got:?} for {truth:?}"
    );
}

/// x exp(-x²/s) from c on, whose integral from t on is s exp(-t²/s)/2.
#[test]
fn by_quadrature() {
    let (mut gradient, [near, far]) = ([0.0; 4], [-1f64, -4.0].map(f64::exp));
    assert_eq!(onset::gradient(0.0, f64::INFINITY, 1.0, 1.0, &mut gradient).status, Status::Ok);
    assert_all_close(&gradient, &[0.0, 0.0, -near, near]);
    assert_eq!(onset::gradient(1.0, 2.0, 1.0, 1.0, &mut gradient).status, Status::NoDerivative);

    let (mut out, mut jacobian) = ([0.0; 2], [0.0; 4]);
    let status = onset::bind(0.5, 1.0).bins_gradient(&[0.0, 1.0, 2.0], &mut out, &mut jacobian);
    assert_eq!(status, Status::Ok);
    let first = (-0.25f64).exp();
    assert_all_close(&jacobian, &[-first / 2.0, 0.625 * first - near, 0.0, near - 2.5 * far]);
}

/// 1/((x - m)² + w²).
#[test]
fn by_partial_fractions() {
    let (mut gradient, truth) = ([0.0; 4], [-1.0, 0.5, 0.5, -PI / 4.0 - 0.5]);
    assert_eq!(resonance::gradient(2.0, 3.0, 2.0, 1.0, &mut gradient).status, Status::Ok);
    assert_all_close(&gradient, &truth);
    let (mut out, mut jacobian) = ([0.0], [0.0; 2]);
    assert_eq!(
        resonance::bins_gradient(&[2.0, 3.0], 2.0, 1.0, &mut out, &mut jacobian),
        Status::Ok
    );
    assert_all_close(&jacobian, &truth[2..]);
}

/// h (1 - |u|) for u = (x - m)/s between -1 and 1.
#[test]
fn by_substitution() {
    let (mut gradient, truth) = ([0.0; 5], [-2.25, 0.0, 0.5625, 2.25, 1.40625]);
    assert_eq!(tent::gradient(1.5, 9.0, 3.0, 1.0, 2.0, &mut gradient).status, Status::Ok);
    assert_all_close(&gradient, &truth);
    let (mut out, mut jacobian) = ([0.0], [0.0; 3]);
    assert_eq!(
        tent::bins_gradient(&[1.5, 9.0], 3.0, 1.0, 2.0, &mut out, &mut jacobian),
        Status::Ok
    );
    assert_all_close(&jacobian, &truth[2..]);
}
