//! Factoring modulo a small odd prime, by the method of Cantor and Zassenhaus.
//!
//! The gcd with `x^(p^d) - x` collects the factors of degree `d`. Among those, a random polynomial
//! to the power `(p^d - 1)/2` is 1 modulo about half, which splits them. Raising to the power `p`
//! is linear, so it is done by one matrix.

use rug::Integer;

/// Coefficients below the prime, the constant first and the last not zero.
pub(super) type Residues = Vec<u64>;

/// A prime below 2^24, so that thousands of products can be added before a reduction.
#[derive(Clone, Copy)]
pub(super) struct Prime(pub u64);

/// A fixed stream of scrambled bits, so that every run does the same work.
pub(super) fn scrambled() -> impl Iterator<Item = u64> {
    let step = |&s: &u64| Some(s.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    std::iter::successors(step(&1), step).map(|state| state >> 32)
}

impl Prime {
    pub fn all() -> impl Iterator<Item = Prime> {
        let is_prime = |&n: &u64| (2..=n.isqrt()).all(|d| n % d != 0);
        (3..1 << 24).filter(is_prime).map(Prime)
    }

    fn normal(self, mut a: Residues) -> Residues {
        a.iter_mut().for_each(|c| *c %= self.0);
        while a.last() == Some(&0) {
            a.pop();
        }
        a
    }

    fn inverse(self, a: u64) -> u64 {
        let exponent = self.0 - 2;
        (0..24).rev().fold(1, |power, bit| {
            let square = power * power % self.0;
            if exponent >> bit & 1 == 1 { square * a % self.0 } else { square }
        })
    }

    fn monic(self, a: &[u64]) -> Residues {
        self.mul(a, &[self.inverse(a[a.len() - 1])])
    }

    fn sub(self, a: &[u64], b: &[u64]) -> Residues {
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

    fn div_rem(self, a: &[u64], b: &[u64]) -> (Residues, Residues) {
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

    fn mul_mod(self, a: &[u64], b: &[u64], modulus: &[u64]) -> Residues {
        self.div_rem(&self.mul(a, b), modulus).1
    }

    fn pow_mod(self, base: &[u64], exponent: u64, modulus: &[u64]) -> Residues {
        (0..=exponent.ilog2()).rev().fold(vec![1], |power, bit| {
            let square = self.mul_mod(&power, &power, modulus);
            if exponent >> bit & 1 == 1 { self.mul_mod(base, &square, modulus) } else { square }
        })
    }

    fn gcd(self, a: &[u64], b: &[u64]) -> Residues {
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

    /// The monic irreducible factors of `f`; none if its degree drops or a factor repeats.
    pub fn factor(self, f: &[Integer]) -> Option<Vec<Residues>> {
        let image = self.normal(f.iter().map(|c| c.mod_u(self.0 as u32).into()).collect());
        let slope = self.normal(image.iter().zip(0..).skip(1).map(|(c, k)| c * k).collect());
        if image.len() < f.len() || self.gcd(&image, &slope).len() > 1 {
            return None;
        }
        let mut rest = self.monic(&image);
        let frobenius = Frobenius::new(self, &rest);
        let (mut factors, mut power, mut degree) = (Vec::new(), vec![0, 1], 1);
        while rest.len() > 2 * degree {
            power = frobenius.apply(&power);
            let part = self.gcd(&rest, &self.sub(&power, &[0, 1]));
            if part.len() > 1 {
                rest = self.div_rem(&rest, &part).0;
                factors.extend(self.split(part, degree, &frobenius));
            }
            degree += 1;
        }
        factors.extend((rest.len() > 1).then_some(rest));
        Some(factors)
    }

    /// Separates a product of irreducibles that all have the given degree.
    fn split(self, product: Residues, degree: usize, frobenius: &Frobenius) -> Vec<Residues> {
        let mut random = scrambled();
        let (mut pending, mut done) = (vec![product], Vec::new());
        while let Some(f) = pending.pop() {
            if f.len() == degree + 1 {
                done.push(f);
                continue;
            }
            // (p^d - 1)/2 = (1 + p + ... + p^(d-1)) (p - 1)/2
            let mut conjugate = self.normal(random.by_ref().take(f.len() - 1).collect());
            let mut norm = conjugate.clone();
            for _ in 1..degree {
                conjugate = self.div_rem(&frobenius.apply(&conjugate), &f).1;
                norm = self.mul_mod(&norm, &conjugate, &f);
            }
            let part = self.gcd(&f, &self.sub(&self.pow_mod(&norm, self.0 / 2, &f), &[1]));
            let other = self.div_rem(&f, &part).0;
            pending.extend([part, other].into_iter().filter(|g| g.len() > 1));
        }
        done
    }
}

fn add_multiple(sum: &mut [u64], multiple: u64, of: &[u64]) {
    if multiple != 0 {
        sum.iter_mut().zip(of).for_each(|(s, c)| *s += multiple * c);
    }
}

/// The map `a -> a^p` modulo a polynomial. Row `k` is `x^(k p)`.
struct Frobenius {
    prime: Prime,
    rows: Vec<Residues>,
}

impl Frobenius {
    fn new(prime: Prime, modulus: &[u64]) -> Frobenius {
        let step = prime.pow_mod(&[0, 1], prime.0, modulus);
        let next = |row: &Residues| Some(prime.mul_mod(&step, row, modulus));
        let rows = std::iter::successors(Some(vec![1]), next).take(modulus.len() - 1).collect();
        Frobenius { prime, rows }
    }

    fn apply(&self, a: &[u64]) -> Residues {
        let mut image = vec![0; self.rows.len()];
        a.iter().zip(&self.rows).for_each(|(&c, row)| add_multiple(&mut image, c, row));
        self.prime.normal(image)
    }
}
