//! The ring operations. Loops skip zero coefficients, so sparse polynomials stay cheap.

use std::ops::{Add, Mul, Neg, Sub};

use super::Field;

/// Coefficients from the constant term up; the last is never zero.
#[derive(Clone, Debug, PartialEq)]
pub struct Poly<F>(Vec<F>);

impl<F: Field> Poly<F> {
    pub fn new(mut coefficients: Vec<F>) -> Self {
        while coefficients.last().is_some_and(F::is_zero) {
            coefficients.pop();
        }
        Poly(coefficients)
    }

    pub fn zero() -> Self {
        Poly(Vec::new())
    }

    pub fn one() -> Self {
        Poly::constant(F::one())
    }

    pub fn constant(value: F) -> Self {
        Poly::new(vec![value])
    }

    /// `coefficient * x^degree`.
    pub fn monomial(coefficient: F, degree: usize) -> Self {
        let mut coefficients = vec![F::zero(); degree];
        coefficients.push(coefficient);
        Poly::new(coefficients)
    }

    pub fn from_i64(coefficients: &[i64]) -> Self {
        Poly::new(coefficients.iter().map(|&n| F::from_i64(n)).collect())
    }

    pub fn coefficients(&self) -> &[F] {
        &self.0
    }

    /// The coefficient of `x^k`.
    pub fn coefficient(&self, k: usize) -> F {
        self.0.get(k).cloned().unwrap_or_else(F::zero)
    }

    /// The powers that are present, ascending, with their coefficients.
    pub fn terms(&self) -> impl DoubleEndedIterator<Item = (usize, &F)> {
        self.0.iter().enumerate().filter(|(_, c)| !c.is_zero())
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The degree; 0 for the zero polynomial too.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub fn leading(&self) -> F {
        self.coefficient(self.degree())
    }

    pub fn map<G: Field>(&self, f: impl FnMut(&F) -> G) -> Poly<G> {
        Poly::new(self.0.iter().map(f).collect())
    }

    #[must_use]
    pub fn scale(&self, by: &F) -> Self {
        self.map(|c| c.mul(by))
    }

    #[must_use]
    pub fn monic(&self) -> Self {
        if self.is_zero() { self.clone() } else { self.scale(&F::one().div(&self.leading())) }
    }

    #[must_use]
    pub fn pow(&self, n: usize) -> Self {
        let Some(top) = n.checked_ilog2() else { return Poly::one() };
        (0..top).rev().fold(self.clone(), |power, bit| {
            if (n >> bit) & 1 == 1 { &(&power * &power) * self } else { &power * &power }
        })
    }

    #[must_use]
    pub fn derivative(&self) -> Self {
        let terms = self.0.iter().zip(0..).skip(1);
        Poly::new(terms.map(|(c, k)| c.mul(&F::from_i64(k))).collect())
    }

    /// The antiderivative that is zero at zero.
    #[must_use]
    pub fn integral(&self) -> Self {
        let terms = self.0.iter().zip(1..).map(|(c, k)| c.div(&F::from_i64(k)));
        Poly::new(std::iter::once(F::zero()).chain(terms).collect())
    }

    pub fn eval(&self, x: &F) -> F {
        self.0.iter().rev().fold(F::zero(), |sum, c| sum.mul(x).add(c))
    }

    pub fn schoolbook(&self, other: &Self) -> Self {
        let mut product = vec![F::zero(); self.0.len() + other.0.len()];
        let terms: Vec<(usize, &F)> = other.terms().collect();
        for (i, a) in self.terms() {
            for &(j, b) in &terms {
                product[i + j] = product[i + j].add(&a.mul(b));
            }
        }
        Poly::new(product)
    }

    /// Quotient and remainder; `divisor` is not zero.
    pub fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        let (degree, inverse) = (divisor.degree(), F::one().div(&divisor.leading()));
        let lower: Vec<(usize, &F)> = divisor.terms().filter(|&(k, _)| k < degree).collect();
        let mut work = self.0.clone();
        for top in (degree..work.len()).rev() {
            if work[top].is_zero() {
                continue;
            }
            work[top] = work[top].mul(&inverse);
            for &(k, c) in &lower {
                work[top - degree + k] = work[top - degree + k].sub(&work[top].mul(c));
            }
        }
        let quotient = work.split_off(degree.min(work.len()));
        (Poly::new(quotient), Poly::new(work))
    }

    #[must_use]
    pub fn quotient(&self, divisor: &Self) -> Self {
        self.div_rem(divisor).0
    }

    #[must_use]
    pub fn remainder(&self, divisor: &Self) -> Self {
        self.div_rem(divisor).1
    }
}

impl<F: Field> Add for &Poly<F> {
    type Output = Poly<F>;
    fn add(self, other: Self) -> Poly<F> {
        let (long, short) =
            if self.0.len() < other.0.len() { (other, self) } else { (self, other) };
        let mut sum = long.0.clone();
        short.terms().for_each(|(k, c)| sum[k] = sum[k].add(c));
        Poly::new(sum)
    }
}

impl<F: Field> Neg for &Poly<F> {
    type Output = Poly<F>;
    fn neg(self) -> Poly<F> {
        self.map(F::neg)
    }
}

impl<F: Field> Sub for &Poly<F> {
    type Output = Poly<F>;
    fn sub(self, other: Self) -> Poly<F> {
        self + &-other
    }
}

impl<F: Field> Mul for &Poly<F> {
    type Output = Poly<F>;
    fn mul(self, other: Self) -> Poly<F> {
        F::poly_mul(self, other)
    }
}
