//! The method itself. It is written once: the generator prints these files as C, so they keep to the
//! small part of Rust that `targets/c/printer` in `fpint-codegen` lists.
#![allow(clippy::needless_range_loop, clippy::manual_memcpy)]
#![allow(clippy::manual_range_contains, clippy::manual_div_ceil)]

mod adapt;
pub(super) mod ball;
mod batch;
mod bins;
mod boxes;
mod chunk;
pub(super) mod data;
mod decay;
mod elementary;
mod enclose;
mod enclosure;
mod ends;
pub(super) mod entries;
pub(super) mod gradient;
mod job;
pub mod lane;
mod panel;
mod piece;
mod precise;
pub(super) mod program;
mod quick;
mod rectangle;
mod rectangles;
mod relative;
mod room;
mod rule;
mod sample;
mod series;
pub(super) mod special;
mod survey;
mod tables;
#[cfg(test)]
mod tests;
mod trouble;
mod vectorised;
