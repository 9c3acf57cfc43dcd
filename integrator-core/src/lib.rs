//! The algebra behind fpint: text to expression to antiderivative.
//!
//! This crate is internal to fpint, and any version may change it. Its stable part is the module
//! `algebra` of the crate `fpint`.

mod algebra;
mod data;
mod error;
mod eval;
pub mod formula;
mod functions;
mod general;
pub mod limits;
mod print;
mod rewrite;
mod series;
pub mod symbolic;
mod syntax;

// What the code generator reads.
#[doc(hidden)]
pub mod budget;
#[doc(hidden)]
pub mod constant;
#[doc(hidden)]
pub mod expr;
#[doc(hidden)]
pub mod interpolant;
#[doc(hidden)]
pub mod number;
#[doc(hidden)]
pub mod rational;
#[doc(hidden)]
pub mod sheet;
#[doc(hidden)]
pub mod special;
#[doc(hidden)]
pub mod tabulate;

#[doc(hidden)]
pub use algebra::poly;
pub use data::Data;
pub use error::{Error, ErrorKind, Result, Span};
pub use eval::{Integral, Value};
#[doc(inline)]
pub use interpolant::Interpolation;
#[doc(inline)]
pub use number::{Ball, CBall};
pub use rational::Antiderivative;
pub use syntax::{Constant, Integrand, Limit};

/// Settings for a property test that tries the same `cases` on every run.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(2008);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
