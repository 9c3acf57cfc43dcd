//! Turns an integrand into Rust or C source that evaluates its definite integral.
//!
//! This crate is internal to fpint, and any version may change it. Its stable part is the module
//! `build` of the crate `fpint`.

mod build;
mod builder;
mod emit;
mod evaluator;
mod forms;
mod plan;
mod request;
mod targets;

#[doc(hidden)]
pub use build::file;
pub use builder::Builder;
pub use evaluator::Evaluator;
pub use fpint_core::{Data, Error, ErrorKind, Interpolation, Result, Span};
pub use fpint_runtime::{Estimate, Inverse, Kernel, Status};
pub use request::Form;
#[doc(hidden)]
pub use targets::rust::{RustFrame, RustParts};
