//! Factoring polynomials over the rationals, by the method of Zassenhaus.
//!
//! A square-free polynomial is factored modulo a few primes. The shortest list of factors is
//! lifted to a power of its prime that exceeds the coefficients of any true factor, and the true
//! factors are then found among the products of the lifted ones.

mod cantor;
mod hensel;
mod recombine;

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::modular::{Prime, Residues};
use crate::algebra::poly::{Poly, primitive};
use crate::{Error, Result, limits};
use hensel::Modulus;

/// The monic irreducible factors of a square-free polynomial, in order of degree.
pub fn irreducible_factors(f: &Poly<Rational>) -> Result<Vec<Poly<Rational>>> {
    let factors = if f.degree() == 0 { Vec::new() } else { integer_factors(&f.primitive().1)? };
    Ok(factors.iter().map(|g| Poly::from_integers(g).monic()).collect())
}

/// The irreducible factors of a square-free polynomial of positive degree, constant coefficient
/// first. Each is primitive with a positive leading coefficient; they come in order of degree.
pub fn integer_factors(f: &[Integer]) -> Result<Vec<Vec<Integer>>> {
    let f = primitive(f.to_vec());
    let degree = f.len() - 1;
    if degree == 1 {
        return Ok(vec![f]);
    }
    let bits = recombine::modulus_bits(&f);
    if degree > limits::FACTOR_DEGREE {
        let limit = limits::FACTOR_DEGREE;
        return Err(Error::limit(format!(
            "a polynomial of degree {degree} is past the limit of {limit} for factoring"
        )));
    }
    let (prime, factors) = best_image(&f)?;
    if factors.len() == 1 {
        return Ok(vec![f]);
    }
    if (degree * degree) as u64 * u64::from(bits) > limits::FACTOR_SIZE {
        return Err(Error::limit(format!(
            "a polynomial of degree {degree} with such long coefficients is past the limit for factoring"
        )));
    }
    let exponent = (f64::from(bits) / (prime.0 as f64).log2()) as u32 + 1;
    let lifted = hensel::lift(&f, &factors, prime, exponent);
    let modulus = Modulus(Integer::from(prime.0).pow(exponent));
    let mut factors = recombine::recombine(&f, lifted, &modulus)?;
    factors.sort_by(|a, b| a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev())));
    Ok(factors)
}

/// The shortest factorisation modulo the first few primes that keep `f` square-free.
fn best_image(f: &[Integer]) -> Result<(Prime, Vec<Residues>)> {
    const TRIES: usize = 7;
    const FEW_ENOUGH: usize = 12;
    let mut best: Option<(Prime, Vec<Residues>)> = None;
    for (prime, factors) in Prime::from(3).filter_map(|p| Some((p, p.factor(f)?))).take(TRIES) {
        if factors.len() <= FEW_ENOUGH {
            return Ok((prime, factors));
        }
        best = best.filter(|(_, old)| old.len() <= factors.len()).or(Some((prime, factors)));
    }
    best.ok_or_else(|| Error::limit("no small prime suits this polynomial for factoring"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    fn integers(coefficients: &[i64]) -> Vec<Integer> {
        coefficients.iter().map(|&c| c.into()).collect()
    }

    fn mul(a: &[Integer], b: &[Integer]) -> Vec<Integer> {
        let mut product = vec![Integer::new(); a.len() + b.len() - 1];
        for (k, c) in a.iter().enumerate() {
            product[k..].iter_mut().zip(b).for_each(|(sum, d)| *sum += c * d);
        }
        product
    }

    fn assert_splits_into(mut factors: Vec<Vec<Integer>>) {
        let product = factors.iter().fold(integers(&[-6]), |a, b| mul(&a, b));
        let mut found = integer_factors(&product).unwrap();
        found.sort();
        factors.sort();
        assert_eq!(found, factors);
    }

    /// The minimal polynomial of the sum of the square roots of `primes`, which has no factor of
    /// degree above 2 modulo any prime. With `f(x + sqrt p) = a + b sqrt p`, the next is `a^2 - p b^2`.
    fn swinnerton_dyer(primes: &[i64]) -> Vec<Integer> {
        primes.iter().fold(integers(&[0, 1]), |f, &p| {
            let (mut a, mut b) = (vec![Integer::new(); f.len()], vec![Integer::new(); f.len()]);
            for (n, c) in (0u32..).zip(&f) {
                for k in 0..=n {
                    let part = if k % 2 == 0 { &mut a } else { &mut b };
                    part[(n - k) as usize] +=
                        Integer::from(n).binomial(k) * Integer::from(p).pow(k / 2) * c;
                }
            }
            mul(&a, &a).into_iter().zip(mul(&b, &b)).map(|(aa, bb)| aa - bb * p).collect()
        })
    }

    #[test]
    fn finds_factors_that_have_no_rational_root() {
        assert_splits_into(vec![integers(&[2, 2, 1]), integers(&[2, -2, 1])]);
        assert_splits_into(vec![
            integers(&[0, 1]),
            integers(&[1, 0, 0, 0, 1]),
            integers(&[-1, -3, 0, 31]),
        ]);
    }

    #[test]
    fn separates_random_eisenstein_polynomials() {
        let mut random = cantor::random_words().map(|r| (r % 2_000_000) as i64 - 1_000_000);
        for round in 0..20 {
            let factors = (0..2 + round % 4).map(|k| {
                let mut f: Vec<i64> =
                    random.by_ref().take(1 + (round + 3 * k) % 7).map(|c| 4 * c).collect();
                f[0] += 2;
                f.push(2 * random.next().unwrap().abs() + 1);
                primitive(integers(&f))
            });
            assert_splits_into(factors.collect());
        }
    }

    #[test]
    fn cyclotomic_factors_have_the_degrees_of_eulers_function() {
        let mut f = vec![Integer::new(); 61];
        (f[0], f[60]) = ((-1).into(), 1.into());
        let degrees: Vec<usize> =
            integer_factors(&f).unwrap().iter().map(|g| g.len() - 1).collect();
        assert_eq!(degrees, [1, 1, 2, 2, 2, 4, 4, 4, 8, 8, 8, 16]);
    }

    #[test]
    fn swinnerton_dyer_polynomials_stay_whole() {
        assert_splits_into(vec![swinnerton_dyer(&[2, 3, 5, 7, 11, 13])]);
        assert_splits_into(vec![swinnerton_dyer(&[2, 3, 5, 7]), swinnerton_dyer(&[2, 3, 5, 11])]);
    }

    #[test]
    fn recombination_stops_at_its_limit() {
        let error = integer_factors(&swinnerton_dyer(&[2, 3, 5, 7, 11, 13, 17])).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
    }
}
