//! The `fpint` command, and the work behind `eval --input`, `check` and `plot`. It is a library only
//! so that the Python package, tests and fuzzers can call it, and promises nothing to other crates.
#![doc(hidden)]

pub mod audit;
pub mod command;
pub mod family;
pub mod model;
pub mod plot;
pub mod sheet;

mod periods;
mod subject;
mod survey;
