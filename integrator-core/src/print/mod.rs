//! Formulas as trees ([`Term`]), and their spelling in each [`Syntax`].

mod integrand;
mod names;
mod program;
mod syntax;
mod term;

pub use syntax::Syntax;
pub(crate) use term::Term;
