//! Polynomials in one variable modulo a small prime.

use rug::Integer;
use rug::integer::IsPrime;

/// Coefficients below the prime, the constant first and the last not zero.
pub(crate) type Residues = Vec<u64>;

/// A prime below 2^24, so that thousands of products can be added before a reduction.
#[derive(Clone, Copy)]
pub(crate) struct Prime(pub u64);

impl Prime {
    /// The primes from `least` upwards.
    pub fn from(least: u64) -> impl Iterator<Item = Prime> {
        // GMP's test makes no mistake below 2^64.
        let is_prime = |&n: &u64| Integer::from(n).is_probably_prime(1) != IsPrime::No;
        (least..1 << 24).filter(is_prime).map(Prime)
    }

    pub fn residue(self, n: &Integer) -> u64 {
        n.mod_u(self.0 as u32).into()
    }

    pub fn image(self, f: &[Integer]) -> Residues {
        self.normal(f.iter().map(|c| self.residue(c)).collect())
    }

    pub fn normal(self, mut a: Residues) -> Residues {
        a.iter_mut().for_each(|c| *c %= self.0);
        while a.last() == Some(&0) {
            a.pop();
        }
        a
    }

    pub fn inverse(self, a: u64) -> u64 {
        let exponent = self.0 - 2;
        (0..24).rev().fold(1, |power, bit| {
            let square = power * power % self.0;
            if exponent >> bit & 1 == 1 { square * a % self.0 } else { square }
        })
    }

    pub fn monic(self, a: &[u64]) -> Residues {
        self.mul(a, &[self.inverse(a[a.len() - 1])])
    }

    pub fn sub(self, a: &[u64], b: &[u64]) -> Residues {
        let at = |p: &[u64], k: usize| p.get(k).copied().unwrap_or(0);
        self.normal((0..a.len().max(b.len())).map(|k| at(a, k) + self.0 - at(b, k)).collect())
    }

    pub fn mul(self, a: &[u64], b: &[u64]) -> Residues {
        let mut product = vec![0; a.len() + b.len()];
        for (k, &c) in a.iter().enumerate() {
            add_multiple(&mut product[k..], c, b);
        }
        self.normal(product)
    }

    pub fn div_rem(self, a: &[u64], b: &[u64]) -> (Residues, Residues) {
        let degree = b.len() - 1;
        let inverse = self.inverse(b[degree]);
        let (mut rest, mut quotient) = (a.to_vec(), vec![0; a.len().saturating_sub(degree)]);
        for k in (0..quotient.len()).rev() {
            quotient[k] = rest[k + degree] % self.0 * inverse % self.0;
            add_multiple(&mut rest[k..], (self.0 - quotient[k]) % self.0, b);
        }
        rest.truncate(degree);
        (quotient, self.normal(rest))
    }

    pub fn mul_mod(self, a: &[u64], b: &[u64], modulus: &[u64]) -> Residues {
        self.div_rem(&self.mul(a, b), modulus).1
    }

    pub fn pow_mod(self, base: &[u64], exponent: u64, modulus: &[u64]) -> Residues {
        (0..=exponent.ilog2()).rev().fold(vec![1], |power, bit| {
            let square = self.mul_mod(&power, &power, modulus);
            if exponent >> bit & 1 == 1 { self.mul_mod(base, &square, modulus) } else { square }
        })
    }

    /// The monic greatest common divisor.
    pub fn gcd(self, a: &[u64], b: &[u64]) -> Residues {
        let (mut a, mut b) = (a.to_vec(), b.to_vec());
        while !b.is_empty() {
            let rest = self.div_rem(&a, &b).1;
            (a, b) = (b, rest);
        }
        self.monic(&a)
    }

    /// The `s` and `t` of least degree with `s a + t b = 1`, for coprime `a` and `b`.
    pub fn bezout(self, a: &[u64], b: &[u64]) -> (Residues, Residues) {
        let (mut old, mut new) = ((a.to_vec(), vec![1]), (b.to_vec(), Vec::new()));
        while !new.0.is_empty() {
            let (quotient, rest) = self.div_rem(&old.0, &new.0);
            let next = (rest, self.sub(&old.1, &self.mul(&quotient, &new.1)));
            (old, new) = (new, next);
        }
        let s = self.mul(&old.1, &[self.inverse(old.0[0])]);
        let t = self.div_rem(&self.sub(&[1], &self.mul(&s, a)), b).0;
        (s, t)
    }
}

/// Adds a multiple of a polynomial, and leaves the sum unreduced.
pub(crate) fn add_multiple(sum: &mut [u64], multiple: u64, of: &[u64]) {
    if multiple != 0 {
        sum.iter_mut().zip(of).for_each(|(s, c)| *s += multiple * c);
    }
}
