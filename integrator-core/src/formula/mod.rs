//! The antiderivative of a rational function as a formula to read or to take elsewhere.

mod decimal;
#[doc(hidden)]
pub mod factor;
mod names;
mod print;
#[doc(hidden)]
pub mod term;

pub use print::Syntax;
