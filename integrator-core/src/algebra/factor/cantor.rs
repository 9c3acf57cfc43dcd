//! Factoring modulo a small odd prime, by the method of Cantor and Zassenhaus.
//!
//! The gcd with `x^(p^d) - x` collects the factors of degree `d`. Among those, a random polynomial
//! to the power `(p^d - 1)/2` is 1 modulo about half, which splits them. Raising to the power `p`
//! is linear, so it is done by one matrix.

use rug::Integer;

use crate::algebra::modular::{Prime, Residues, add_multiple};

/// A fixed stream of random 32-bit numbers, so that every run does the same work.
pub(super) fn random_words() -> impl Iterator<Item = u64> {
    let mut rng = fastrand::Rng::with_seed(1);
    std::iter::repeat_with(move || rng.u64(..) >> 32)
}

impl Prime {
    /// The monic irreducible factors of `f`; none if its degree drops or a factor repeats.
    pub(super) fn factor(self, f: &[Integer]) -> Option<Vec<Residues>> {
        let image = self.image(f);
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
        let mut random = random_words();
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
