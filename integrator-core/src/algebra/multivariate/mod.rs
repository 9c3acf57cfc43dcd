//! Polynomials and rational functions over Q in several variables, which are numbered. Variable
//! [`X`] is the variable of integration; what the others stand for is not known here.

mod division;
mod factor;
mod fraction;
mod gcd;
mod hensel;
mod multipoly;
mod packed;
mod sturm;
pub(crate) mod work;

pub(crate) use fraction::Fraction;
pub(crate) use multipoly::{Monomial, MultiPoly, Var, X};
