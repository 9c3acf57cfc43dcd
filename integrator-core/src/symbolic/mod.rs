//! Integrals with symbols in them: an antiderivative with the condition under which it holds
//! ([`Indefinite`]), and a definite integral as a table of cases ([`Cases`]).

mod algebraic;
mod assumption;
mod cases;
mod constants;
mod digits;
mod facts;
mod hermite;
mod indefinite;
mod logic;
mod memo;
mod place;
mod poles;
mod powers;
mod puiseux;
mod radical;
mod read;
mod reduction;
mod series;
mod solvable;
mod spell;
mod statement;
mod summand;
mod symbols;
#[cfg(test)]
mod tests;
mod writer;

pub use cases::{Cases, Outcome, Row, Table};
pub(crate) use indefinite::in_real_radicals;
pub use indefinite::{Conditional, Indefinite};

/// The highest degree of a factor that one formula writes in real radicals; beyond it a sum over
/// the roots is shorter.
pub(crate) const RADICAL_DEGREE: usize = 8;
