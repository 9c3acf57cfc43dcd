//! The example prints the right integrals.

use std::process::Command;

#[test]
fn both_evaluators_are_linked_and_right() {
    let done = Command::new(env!("CARGO_BIN_EXE_fpint-example-build-script")).output().unwrap();
    let printed = String::from_utf8(done.stdout).unwrap();
    let number = |line: &str| line.rsplit(' ').next().unwrap().parse().unwrap();
    let values: Vec<f64> = printed.lines().map(number).collect();
    assert!((values[0] - 0.277_740_984_551_697_05).abs() < 3e-16, "{printed}");
    assert!((values[1] - std::f64::consts::FRAC_PI_4).abs() < 7e-16, "{printed}");
}
