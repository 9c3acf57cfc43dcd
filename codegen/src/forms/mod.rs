//! The forms that an evaluator can take. Each turns a request into its own plan, and spells that
//! plan through [`Emit`](crate::emit::Emit).

pub(crate) mod closed;
mod fixed;
pub(crate) mod gradient;
pub(crate) mod parametric;
mod parts;
pub(crate) mod polynomial;
pub(crate) mod program;
pub(crate) mod quadrature;
pub(crate) mod substitution;
pub(crate) mod table;

mod lazy;
