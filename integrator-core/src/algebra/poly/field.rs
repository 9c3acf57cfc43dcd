//! What a coefficient must be able to do.

use super::Poly;

/// A field of characteristic zero.
pub trait Field: Clone + std::fmt::Debug {
    fn from_i64(n: i64) -> Self;
    fn is_zero(&self) -> bool;
    fn add(&self, other: &Self) -> Self;
    fn neg(&self) -> Self;
    fn mul(&self, other: &Self) -> Self;
    /// The quotient by an element that is not zero.
    fn div(&self, other: &Self) -> Self;

    fn zero() -> Self {
        Self::from_i64(0)
    }

    fn one() -> Self {
        Self::from_i64(1)
    }

    fn sub(&self, other: &Self) -> Self {
        self.add(&other.neg())
    }

    /// The product of polynomials; a field with a faster way overrides it.
    fn poly_mul(a: &Poly<Self>, b: &Poly<Self>) -> Poly<Self> {
        a.schoolbook(b)
    }

    /// The monic gcd of polynomials; a field with a faster way overrides it.
    fn poly_gcd(a: &Poly<Self>, b: &Poly<Self>) -> Poly<Self> {
        a.euclid(b)
    }
}
