//! Rational integrands: from an expression to a fraction in lowest terms, and on to its
//! antiderivative.

mod antiderivative;
pub(crate) mod cancellation;
mod definite;
mod fraction;
pub(crate) mod guesses;
mod laurent;
mod powers;

pub use antiderivative::{Algebra, Antiderivative};
pub(crate) use definite::{Crossing, ProjectivePoint};
pub use fraction::RationalFn;
pub(crate) use laurent::{divide_series, taylor};
