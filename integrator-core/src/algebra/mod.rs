//! Polynomials in one variable and in several: their arithmetic, factors and roots. Nothing here
//! knows of expressions or integrals.

pub(crate) mod factor;
mod modular;
pub(crate) mod multivariate;
#[doc(hidden)]
pub mod poly;
pub(crate) mod roots;
pub(crate) mod subresultant;
