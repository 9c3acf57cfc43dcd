//! The gcd over Z from images modulo word-sized primes, where Euclid over Q would swell.
//!
//! Images of the least degree are joined by the Chinese remainder theorem until the result stops
//! changing and divides both inputs, which proves it.

use rug::Integer;

use super::{exact_quotient, primitive};

/// The primitive gcd of two primitive polynomials.
pub(super) fn gcd(a: &[Integer], b: &[Integer]) -> Vec<Integer> {
    let (lead_a, lead_b) = (&a[a.len() - 1], &b[b.len() - 1]);
    let lead = lead_a.clone().gcd(lead_b);
    let (mut joined, mut modulus) = (Vec::<Integer>::new(), Integer::from(1));
    let mut prime = Integer::from(1 << 30);
    loop {
        prime.next_prime_mut();
        if lead_a.is_divisible(&prime) || lead_b.is_divisible(&prime) {
            continue;
        }
        let p = prime.to_u64_wrapping();
        let reduce = |n: &Integer| u64::from(n.mod_u(p as u32));
        let image = euclid(a.iter().map(reduce).collect(), b.iter().map(reduce).collect(), p);
        if image.len() == 1 {
            return vec![1.into()];
        }
        if joined.is_empty() || image.len() < joined.len() {
            (joined, modulus) = (vec![Integer::new(); image.len()], 1.into());
        } else if image.len() > joined.len() {
            continue;
        }
        let scale = reduce(&lead) * inverse(image[image.len() - 1], p) % p;
        let weight = inverse(reduce(&modulus), p);
        let mut settled = true;
        for (c, residue) in joined.iter_mut().zip(image) {
            let step = (residue * scale + p - reduce(c)) % p * weight % p;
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
}

fn inverse(n: u64, p: u64) -> u64 {
    let step = |power: u64, bit: u32| {
        power * power % p * if ((p - 2) >> bit) & 1 == 1 { n } else { 1 } % p
    };
    (0..32).rev().fold(1, step)
}

fn euclid(mut a: Vec<u64>, mut b: Vec<u64>, p: u64) -> Vec<u64> {
    while let Some(&lead) = b.last() {
        let scale = inverse(lead, p);
        while a.len() >= b.len() {
            let (factor, shift) = (p - a[a.len() - 1] * scale % p, a.len() - b.len());
            for (target, c) in a[shift..].iter_mut().zip(&b) {
                *target = (*target + factor * c) % p;
            }
            while a.last() == Some(&0) {
                a.pop();
            }
        }
        (a, b) = (b, a);
    }
    a
}
