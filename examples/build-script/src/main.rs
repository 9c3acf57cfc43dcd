//! Calls the evaluators that `build.rs` made: `cargo run -p fpint-example-build-script`.

// SAFETY: this is the declaration in quintic.h, and the function takes any two doubles.
unsafe extern "C" {
    safe fn quintic(a: f64, b: f64) -> f64;
}

include!(concat!(env!("OUT_DIR"), "/lorentz.rs"));

fn main() {
    println!("in C:    quintic(0, 1) = {}", quintic(0.0, 1.0));
    println!("in Rust: lorentz(0, 1) = {}", lorentz(0.0, 1.0));
}
