//! Turns an integrand into Rust or C source that evaluates its definite integral.

#[doc(hidden)]
pub mod file;
