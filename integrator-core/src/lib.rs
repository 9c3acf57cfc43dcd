//! The algebra behind fpint: text to expression to antiderivative.

mod error;
#[doc(hidden)]
pub mod expr;
pub mod formula;
pub mod limits;

pub use error::{Error, ErrorKind, Result, Span};
