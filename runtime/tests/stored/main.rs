//! Source that an earlier fpint emitted still compiles and is still right. The included files
//! stand for what users have kept, so they are never regenerated.

#[cfg(all(feature = "load", unix))]
mod abi;
mod gradients;
mod programs;
mod tables;

use std::f64::consts::{LN_2, PI};

use fpint_runtime::Kernel;

include!("bessel.rs");
include!("closed.rs");
include!("fractions.rs");
include!("lorentzian.rs");
include!("parametric.rs");
include!("quadrature.rs");
include!("substitution.rs");
include!("table.rs");
include!("tabulated.rs");
include!("weighted.rs");

#[test]
fn closed_form() {
    let got = closed::checked(0.0, 1.0);
    assert!((got.value - (0.75 + PI / 8.0 - LN_2)).abs() < 1e-15 && got.error < 1e-13);
    assert_eq!(closed(2.0, 3.0), f64::INFINITY);
}

/// 1/(x + x^2) on [0, 1/8], whose antiderivative is log(x/(1 + x)).
#[test]
fn table_form() {
    for (a, b) in [(1e-200f64, 1e-100f64), (1e-9, 0.1), (0.07, 0.12)] {
        let truth = (b / a).ln() - (b.ln_1p() - a.ln_1p());
        assert!((table(a, b) / truth - 1.0).abs() < 2e-15);
        assert!((table::inverse(a, truth) / b - 1.0).abs() < 1e-13);
    }
    assert_eq!(table(0.0, 0.1), f64::INFINITY);
}

/// The accuracy that is promised with run-time parameters.
#[track_caller]
fn assert_close(got: f64, truth: f64) {
    assert!((got / truth - 1.0).abs() <= 256.0 * f64::EPSILON, "{got} for {truth}");
}

/// p/(x² + q) + √q x²/(x³ + p)² - (x - p)²/3 at p = 8 and q = 4, which has a double pole at -2.
#[test]
fn parametric_form() {
    let g =
        |x: f64| 4.0 * (x / 2.0).atan() - 2.0 / (3.0 * (x.powi(3) + 8.0)) - (x - 8.0).powi(3) / 9.0;
    assert_close(parametric(0.0, 2.0, 8.0, 4.0), g(2.0) - g(0.0));
    assert_eq!(parametric(-3.0, 0.0, 8.0, 4.0), f64::INFINITY);

    let (b, mut out) = (std::array::from_fn::<_, 200, _>(|i| 2.0 + i as f64 / 100.0), [0.0; 200]);
    parametric::batch(&[1.0; 200], &b, 8.0, 4.0, &mut out);
    b.iter().zip(out).for_each(|(&b, got)| assert_close(got, g(b) - g(1.0)));
}

/// (x + √p)/(x² + q)², by the closed form, by panels in the tail, and by its roots across a pole.
#[test]
fn partial_fractions_form() {
    assert_close(fractions(0.0, 1.0, 4.0, 1.0), 0.75 + PI / 4.0);
    assert_close(fractions::bind(4.0, 1.0).value(0.0, f64::INFINITY), 0.5 + PI / 2.0);
    assert_close(fractions(2.0, 3.0, 0.0, -1.0), 5.0 / 48.0);
    assert_eq!(fractions(0.0, 3.0, 4.0, -1.0), f64::INFINITY);

    // In the tail, the antiderivative is -1/(2 x²) - 2/(3 x³), to 18 digits.
    let (edges, mut out) = ([1e9, 2e9, 4e9], [0.0; 2]);
    fractions::bins(&edges, 4.0, 1.0, &mut out);
    edges
        .iter()
        .zip(out)
        .for_each(|(x, got)| assert_close(got, (0.375 + 7.0 / (12.0 * x)) / (x * x)));
}

/// (p x + q)/(x² - 1) + p² x, in which the pole at -1 cancels where p = q.
#[test]
fn weighted_form() {
    assert_close(weighted(-3.0, 0.0, 2.0, 2.0), -4.0 * LN_2 - 18.0);
    assert!(weighted(-3.0, 0.0, 2.0, 1.0).is_nan());
}

/// Cauchy's distribution. A width of 1e-200 is past the range of the closed form.
#[test]
fn lorentzian_form() {
    assert_close(lorentzian(3.0, 5.0, 3.0, 2.0), 0.25);
    assert_close(lorentzian(f64::NEG_INFINITY, 1e-200, 0.0, 1e-200), 0.75);
}

/// Over the whole domain the integral is p! + p + 1. At p = 0 nothing cuts the range, so the
/// stored values of exp(-x) are read.
#[test]
fn quadrature_form() {
    for (p, factorial) in [(0.0, 1.0), (0.5, 0.5 * PI.sqrt()), (3.0, 6.0)] {
        assert_close(quadrature(0.0, f64::INFINITY, p), factorial + p + 1.0);
    }
}

/// Three tents, in x, in log x and in x², each of area 1 in its own variable and weighted.
#[test]
fn substitution_form() {
    let (m, s) = (1.5f64, 0.5f64);
    let whole = m * s + s.sqrt() * s.ln_1p() * s + (-m).exp() * s / 2.0;
    assert_close(substitution(0.0, f64::INFINITY, m, s), whole);
    let mut bins = [0.0; 10];
    substitution::bins(&std::array::from_fn::<_, 11, _>(|k| 0.4 * k as f64), m, s, &mut bins);
    assert_close(bins.iter().sum(), whole);
    assert!(substitution(1.0, 2.0, m, 0.0).is_nan());
}

/// 2 J1(p x)²/x, whose integral from 0 to b is 1 - J0(p b)² - J1(p b)². The values are from mpmath.
#[test]
fn a_table_of_a_special_function() {
    assert_close(bessel(0.0, 0.2, 2.0), 0.039_208_826_964_293_134);
    assert_close(bessel(0.0, 5.0, 2.0), 0.937_625_720_104_268_7);
    assert!((bessel(0.0, f64::INFINITY, 2.0) - 1.0).abs() < 1e-12);
}

/// p² times a tent of area 1.6 in p x, plus (1 + x)², all from tabulated data.
#[test]
fn tabulated_data() {
    assert_close(tabulated(0.05, 0.45, 2.0), 3.2 + (1.45f64.powi(3) - 1.05f64.powi(3)) / 3.0);
    assert!(tabulated(0.0, 0.45, 2.0).is_nan());
}
