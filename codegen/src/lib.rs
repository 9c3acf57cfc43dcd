//! Turns an integrand into Rust or C source that evaluates its definite integral.
//!
//! A [`Builder`] takes the integrand and its options, and does the algebra once. The
//! [`Evaluator`] that it returns can be printed, compiled, or called where it stands.
//!
//! ```
//! use fpint_codegen::Builder;
//!
//! let evaluator = Builder::new("1/(1+x^2)").name("lorentz").generate()?;
//! assert!(evaluator.c_header()?.contains("double lorentz(double a, double b);"));
//!
//! let half_turn = evaluator.bind(&[])?.value(f64::NEG_INFINITY, f64::INFINITY);
//! assert!((half_turn - std::f64::consts::PI).abs() < 3e-15);
//! # Ok::<(), fpint_codegen::Error>(())
//! ```

mod bindings;
mod builder;
mod c;
mod closed;
mod compile;
mod domain;
mod evaluator;
mod interface;
mod literal;
mod parametric;
mod plan;
mod quadrature;
mod rust;
mod table;

#[doc(hidden)]
pub mod file;

pub use builder::{Builder, Form};
pub use evaluator::Evaluator;
pub use fpint_core::{Error, ErrorKind, Result, Span};
pub use fpint_runtime::{Estimate, Inverse, Kernel, Status};
#[doc(hidden)]
pub use rust::RustParts;
