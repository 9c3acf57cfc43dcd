//! Polynomials in one variable and in several: their arithmetic, factors and roots. Nothing here
//! knows of expressions or integrals.

pub(crate) mod factor;
pub(crate) mod multivariate;
pub mod poly;
pub(crate) mod roots;
