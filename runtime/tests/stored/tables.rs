//! Stored tables with the parts that `table.rs` lacks, and the other forms with no parameters.

include!("compact.rs");
include!("lattice.rs");
include!("periodic.rs");
include!("pole.rs");
include!("polynomial.rs");
include!("steep.rs");
include!("tail.rs");

/// 1/(1 + x²) on [1, 4]. Only a whole block of a batch is looked up on the lattice.
#[test]
fn a_lattice() {
    let a: [f64; 192] = std::array::from_fn(|i| 1.0 + i as f64 / 64.3);
    let b: [f64; 192] = std::array::from_fn(|i| 3.99 - (i * 37 % 192) as f64 / 64.9);
    let mut out = [0.0; 192];
    lattice::batch(&a, &b, &mut out);
    for ((a, b), got) in a.into_iter().zip(b).zip(out) {
        let truth = ((b - a) / (1.0 + a * b)).atan();
        assert!((got / truth - 1.0).abs() < 2e-15 && got == lattice(a, b), "{a}, {b}");
        assert!((lattice::inverse(a, truth) / b - 1.0).abs() < 1e-14);
    }
}

/// log(x)/x^(3/2) from a million on: a series with a logarithm and a power that is not whole.
#[test]
fn a_tail() {
    let beyond = |x: f64| (2.0 * x.ln() + 4.0) / x.sqrt();
    for a in [1e6, 3e7, 1e200] {
        assert!((tail(a, f64::INFINITY) / beyond(a) - 1.0).abs() < 2e-15);
        assert!((tail(a, 64.0 * a) / (beyond(a) - beyond(64.0 * a)) - 1.0).abs() < 2e-15);
    }
}

/// 1/(1 + x) beside its pole.
#[test]
fn a_simple_pole() {
    let (a, b) = (-1.0 + 0.5f64.powi(40), -1.0 + 0.5f64.powi(10));
    assert!((pole(a, b) / (30.0 * std::f64::consts::LN_2) - 1.0).abs() < 2e-15);
}

/// exp(x) on [-400, -100].
#[test]
fn a_steep_tail() {
    for (a, b) in [(-399.0f64, -250.0f64), (-300.0, -299.5), (-350.0, -120.0)] {
        assert!((steep(a, b) / (-b.exp() * (a - b).exp_m1()) - 1.0).abs() < 2e-15);
        assert!((steep::inverse(a, steep(a, b)) / b - 1.0).abs() < 1e-15);
    }
}

/// (x - 9)² ((x - 10)² + 1), which is y⁴ - 2y³ + 2y² in y = x - 9.
#[test]
fn a_polynomial() {
    assert!((polynomial(9.0, 12.0) / 26.1 - 1.0).abs() < 2e-15);
    assert!((polynomial::inverse(9.0, 26.1) - 12.0).abs() < 1e-14);
    assert_eq!(polynomial(0.0, f64::INFINITY), f64::INFINITY);
}

/// sqrt(x) on [0, 4], to 1e-5.
#[test]
fn a_compact_table() {
    assert!((compact(0.0, 4.0) * 3.0 / 16.0 - 1.0).abs() < 1e-5);
    assert!((compact(1.0, 2.25) * 12.0 / 19.0 - 1.0).abs() < 1e-5);
}

/// 1 + sin(x)/2.
#[test]
fn a_periodic_table() {
    for (a, b) in [(-1.0f64, 0.5f64), (2.0, 1000.0), (1e16, 1e16 + 2.0)] {
        assert!((periodic(a, b) / ((b - a) + (a.cos() - b.cos()) / 2.0) - 1.0).abs() < 2e-15);
    }
}
