//! Integrals with symbols in them: an antiderivative with the condition under which it holds
//! ([`Indefinite`]), and a definite integral as a table of cases ([`Cases`]).

mod algebraic;
mod assumption;
mod cases;
mod constants;
mod hermite;
mod indefinite;
mod logic;
mod memo;
mod place;
mod poles;
mod puiseux;
mod read;
mod reduction;
mod series;
mod spell;
mod statement;
mod summand;
mod symbols;
#[cfg(test)]
mod tests;
mod writer;

pub use cases::{Cases, Outcome, Row, Table};
pub use indefinite::{Conditional, Indefinite};

/// Significant digits of the decimals in a result, unless others are asked for.
const DIGITS: usize = 17;
