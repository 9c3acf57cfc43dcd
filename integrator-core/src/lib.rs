//! The algebra behind fpint: text to expression to antiderivative.
//!
//! This crate is internal to fpint, and any version may change it. Its stable part is the module
//! `algebra` of the crate `fpint`.

mod algebra;
mod antiderivative;
mod decimal;
mod error;
mod eval;
pub mod formula;
mod general;
mod integrand;
mod limit;
pub mod limits;
mod parse;
mod print;
pub mod symbolic;

// What the code generator reads.
#[doc(hidden)]
pub mod ball;
#[doc(hidden)]
pub mod constant;
#[doc(hidden)]
pub mod expr;
#[doc(hidden)]
pub mod rational;
#[doc(hidden)]
pub mod tabulate;

#[doc(hidden)]
pub use algebra::poly;
pub use antiderivative::Antiderivative;
#[doc(inline)]
pub use ball::{Ball, CBall};
pub use error::{Error, ErrorKind, Result, Span};
pub use eval::{Integral, Value};
pub use integrand::Integrand;
pub use limit::{Constant, Limit};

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
