//! Source that an earlier fpint emitted still compiles and is still right. The included files
//! stand for what users have kept, so they are never regenerated.

use std::f64::consts::{LN_2, PI};

include!("closed.rs");
include!("table.rs");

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
