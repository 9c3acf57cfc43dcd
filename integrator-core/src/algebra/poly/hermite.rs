//! Hermite reduction: the rational part of an integral, with no root found.
//!
//! For a square-free factor V of multiplicity j + 1 > 1 and cofactor U, choose B with
//! B U V' = -A/j modulo V. Then A/(U V^(j+1)) = (B/V^j)' + A*/(U V^j) for a polynomial A*.

use super::{Field, Poly};

/// The integral is `numerator/denominator` plus that of `log_numerator/log_denominator`.
#[derive(Clone, Debug)]
pub struct Reduction<F> {
    pub numerator: Poly<F>,
    /// The product of the factors, each to one less than its multiplicity.
    pub denominator: Poly<F>,
    /// It may share a factor with `log_denominator`, where a residue is zero.
    pub log_numerator: Poly<F>,
    /// The product of the factors.
    pub log_denominator: Poly<F>,
}

/// Reduces the proper fraction of `numerator` over the product of `factors` (square-free and
/// coprime, with multiplicities).
pub fn hermite<F: Field>(numerator: &Poly<F>, factors: &[(Poly<F>, usize)]) -> Reduction<F> {
    let mut a = numerator.clone();
    let mut d = factors.iter().fold(Poly::one(), |d, (v, m)| &d * &v.pow(*m));
    let (mut top, mut bottom) = (Poly::zero(), Poly::one());
    for (v, multiplicity) in factors.iter().filter(|(_, m)| *m > 1) {
        let power = v.pow(multiplicity - 1);
        let u = d.quotient(&(&power * v));
        let slope = &u * &v.derivative();
        let inverse = slope.remainder(v).half_extended_gcd(v).1;
        let mut parts = Vec::new();
        for j in (1..*multiplicity as i64).rev() {
            let scaled = (&a.remainder(v) * &inverse).remainder(v);
            let b = scaled.scale(&F::one().div(&F::from_i64(-j)));
            a = &(&a - &(&scaled * &slope)).quotient(v) - &(&u * &b.derivative());
            parts.push(b);
        }
        let sum = in_base(parts, v);
        top = &(&top * &power) + &(&sum * &bottom);
        bottom = &bottom * &power;
        d = &u * v;
    }
    Reduction { numerator: top, denominator: bottom, log_numerator: a, log_denominator: d }
}

/// The sum of `digits[j] * base^j`. Neighbours are joined in pairs, so that the products are long
/// ones, which are fast, and the coefficients are seldom reduced.
fn in_base<F: Field>(mut digits: Vec<Poly<F>>, base: &Poly<F>) -> Poly<F> {
    let mut power = base.clone();
    while digits.len() > 1 {
        let join = |pair: &[Poly<F>]| {
            pair[1..].iter().fold(pair[0].clone(), |low, high| &low + &(high * &power))
        };
        digits = digits.chunks(2).map(join).collect();
        if digits.len() > 1 {
            power = &power * &power;
        }
    }
    digits.pop().unwrap_or_else(Poly::zero)
}
