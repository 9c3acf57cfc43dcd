//! Turns an integrand into Rust or C source that evaluates its definite integral.
//!
//! This crate is internal to fpint, and any version may change it. Its stable part is the module
//! `build` of the crate `fpint`.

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
mod program;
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
