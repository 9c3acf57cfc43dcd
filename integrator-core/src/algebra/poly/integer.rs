//! Polynomials over Q, computed over Z so that no step pays for a gcd of numbers.

use rug::{Integer, Rational};

use super::{Field, Poly, gcd};

impl Field for Rational {
    fn from_i64(n: i64) -> Self {
        n.into()
    }

    fn is_zero(&self) -> bool {
        Rational::is_zero(self)
    }

    fn add(&self, other: &Self) -> Self {
        (self + other).into()
    }

    fn sub(&self, other: &Self) -> Self {
        (self - other).into()
    }

    fn neg(&self) -> Self {
        (-self).into()
    }

    fn mul(&self, other: &Self) -> Self {
        (self * other).into()
    }

    fn div(&self, other: &Self) -> Self {
        (self / other).into()
    }

    /// Kronecker's substitution: one product of integers, with the coefficients as digits.
    fn poly_mul(a: &Poly<Self>, b: &Poly<Self>) -> Poly<Self> {
        const FEW_TERMS: usize = 8;
        let terms = a.terms().count().min(b.terms().count());
        if terms <= FEW_TERMS {
            return a.schoolbook(b);
        }
        let ((s, u), (t, v)) = (a.primitive(), b.primitive());
        let bits = |p: &[Integer]| p.iter().map(Integer::significant_bits).max().unwrap_or(0);
        let width = (bits(&u) + bits(&v) + terms.ilog2() + 2) as usize;
        let mut digits = Vec::new();
        unpack(pack(&u, width) * pack(&v, width), u.len() + v.len() - 1, width, &mut digits);
        Poly::from_integers(&digits).scale(&(s * t))
    }

    fn poly_gcd(a: &Poly<Self>, b: &Poly<Self>) -> Poly<Self> {
        if a.degree().min(b.degree()) <= 1 {
            return a.euclid(b);
        }
        Poly::from_integers(&gcd::gcd(&a.primitive().1, &b.primitive().1)).monic()
    }
}

impl Poly<Rational> {
    pub fn from_integers(coefficients: &[Integer]) -> Self {
        Poly::new(coefficients.iter().map(Rational::from).collect())
    }

    /// The content, and the coprime integer coefficients, led by a positive one, that it scales.
    pub fn primitive(&self) -> (Rational, Vec<Integer>) {
        let (mut top, mut bottom) = (Integer::new(), Integer::from(1));
        for (_, c) in self.terms() {
            top.gcd_mut(c.numer());
            bottom.lcm_mut(c.denom());
        }
        if self.leading() < 0 {
            top = -top;
        }
        let whole = |c: &Rational| bottom.clone().div_exact(c.denom()) * c.numer() / &top;
        let integers = self.coefficients().iter().map(whole).collect();
        ((top, bottom).into(), integers)
    }
}

/// Divides out the gcd of the coefficients, and makes the leading one positive.
pub(crate) fn primitive(mut f: Vec<Integer>) -> Vec<Integer> {
    let gcd = f.iter().fold(Integer::new(), |gcd, c| gcd.gcd(c));
    let content = if f[f.len() - 1] < 0 { -gcd } else { gcd };
    f.iter_mut().for_each(|c| c.div_exact_mut(&content));
    f
}

/// The quotient over the integers, if there is one.
pub(crate) fn exact_quotient(a: &[Integer], b: &[Integer]) -> Option<Vec<Integer>> {
    let degree = b.len() - 1;
    let mut rest = a.to_vec();
    for top in (degree..rest.len()).rev() {
        let (below, quotient) = rest.split_at_mut(top);
        if quotient[0].is_zero() {
            continue;
        }
        if !quotient[0].is_divisible(&b[degree]) {
            return None;
        }
        quotient[0].div_exact_mut(&b[degree]);
        below[top - degree..].iter_mut().zip(b).for_each(|(r, c)| *r -= &quotient[0] * c);
    }
    let quotient = rest.split_off(degree.min(rest.len()));
    rest.iter().all(Integer::is_zero).then_some(quotient)
}

/// The value at 2^width.
fn pack(digits: &[Integer], width: usize) -> Integer {
    match digits.split_at(digits.len() / 2) {
        ([], [digit]) => digit.clone(),
        (low, high) => (pack(high, width) << (low.len() * width)) + pack(low, width),
    }
}

/// The `count` signed digits of `value` in base 2^width.
pub(crate) fn unpack(value: Integer, count: usize, width: usize, digits: &mut Vec<Integer>) {
    if count == 1 {
        return digits.push(value);
    }
    let bits = count / 2 * width;
    let high = (value.clone() + (Integer::from(1) << (bits - 1))) >> bits;
    unpack(value - (high.clone() << bits), count / 2, width, digits);
    unpack(high, count - count / 2, width, digits);
}
