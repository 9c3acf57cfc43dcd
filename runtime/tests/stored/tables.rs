//! Stored tables with the parts that `table.rs` lacks.

include!("lattice.rs");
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
