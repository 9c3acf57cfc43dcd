//! The work behind `fpint eval --input`, `fpint check` and `fpint plot`. It is a library only so
//! that tests and fuzzers can call it, and promises nothing to other crates.
#![doc(hidden)]

pub mod audit;
pub mod family;
pub mod model;
pub mod plot;
pub mod sheet;

mod subject;
mod survey;
