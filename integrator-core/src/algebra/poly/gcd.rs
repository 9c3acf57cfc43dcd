//! The gcd over Z from images modulo word-sized primes, where Euclid over Q would swell.
//!
//! Images of the least degree are joined by the Chinese remainder theorem until the result stops
//! changing and divides both inputs, which proves it.

use rug::Integer;

use super::{Poly, exact_quotient, primitive};
use crate::algebra::modular::Prime;

/// The primitive gcd of two primitive polynomials.
pub(super) fn gcd(a: &[Integer], b: &[Integer]) -> Vec<Integer> {
    let (lead_a, lead_b) = (&a[a.len() - 1], &b[b.len() - 1]);
    let lead = lead_a.clone().gcd(lead_b);
    let (mut joined, mut modulus) = (Vec::<Integer>::new(), Integer::from(1));
    for prime in Prime::from(1 << 23) {
        if prime.residue(lead_a) == 0 || prime.residue(lead_b) == 0 {
            continue;
        }
        let (p, image) = (prime.0, prime.gcd(&prime.image(a), &prime.image(b)));
        if image.len() == 1 {
            return vec![1.into()];
        }
        if joined.is_empty() || image.len() < joined.len() {
            (joined, modulus) = (vec![Integer::new(); image.len()], 1.into());
        } else if image.len() > joined.len() {
            continue;
        }
        let scale = prime.residue(&lead);
        let weight = prime.inverse(prime.residue(&modulus));
        let mut settled = true;
        for (c, residue) in joined.iter_mut().zip(image) {
            let step = (residue * scale + p - prime.residue(c)) % p * weight % p;
            settled &= step == 0;
            *c += &modulus * (step as i64 - if step > p / 2 { p as i64 } else { 0 });
        }
        modulus *= p;
        if settled {
            let candidate = primitive(joined.clone());
            if [a, b].iter().all(|f| exact_quotient(f, &candidate).is_some()) {
                return candidate;
            }
        }
    }
    // The product of those primes has twelve million bits.
    Poly::from_integers(a).euclid(&Poly::from_integers(b)).primitive().1
}
