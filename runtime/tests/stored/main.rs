//! Source that an earlier fpint emitted still compiles and is still right. The included files
//! stand for what users have kept, so they are never regenerated.

use std::f64::consts::{LN_2, PI};

include!("closed.rs");

#[test]
fn closed_form() {
    let got = closed::checked(0.0, 1.0);
    assert!((got.value - (0.75 + PI / 8.0 - LN_2)).abs() < 1e-15 && got.error < 1e-13);
    assert_eq!(closed(2.0, 3.0), f64::INFINITY);
}
