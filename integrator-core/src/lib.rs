//! The algebra behind fpint: text to expression to antiderivative.

#[doc(hidden)]
pub mod antiderivative;
#[doc(hidden)]
pub mod ball;
#[doc(hidden)]
pub mod constant;
mod error;
mod eval;
#[doc(hidden)]
pub mod expr;
pub mod formula;

mod general;
mod integrand;
mod limit;
pub mod limits;
#[doc(hidden)]
pub mod parse;
#[doc(hidden)]
pub mod poly;
#[doc(hidden)]
pub mod rational;
#[doc(hidden)]
pub mod roots;
pub mod symbolic;
#[doc(hidden)]
pub mod tabulate;

#[doc(inline)]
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
