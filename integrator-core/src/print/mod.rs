//! Formulas as trees ([`Term`]), and their spelling in each [`Syntax`].

mod names;
mod syntax;
mod term;

pub use syntax::Syntax;
pub(crate) use term::{Term, split_square};
