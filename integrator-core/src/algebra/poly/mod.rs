//! Dense polynomials in one variable over any field.

mod dense;
mod euclid;
mod field;
mod gcd;
mod hermite;
mod integer;
mod scalar;
mod shift;
#[cfg(test)]
mod tests;

pub use dense::Poly;
pub use field::Field;
pub use hermite::{Reduction, hermite};
pub(crate) use integer::{exact_quotient, primitive, unpack};
pub use scalar::Scalar;
pub(crate) use shift::{shifted, shifted_by};
