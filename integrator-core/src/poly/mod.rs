//! Dense polynomials in one variable over any field.

mod dense;
mod euclid;
mod field;
mod hermite;
mod integer;
mod modular;
mod scalar;
#[cfg(test)]
mod tests;

pub use dense::Poly;
pub use field::Field;
pub use hermite::{Reduction, hermite};
pub(crate) use integer::unpack;
pub use scalar::Scalar;
