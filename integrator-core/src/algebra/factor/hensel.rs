//! Hensel lifting: from factors modulo `p` to factors modulo `p^k`.
//!
//! The factors are put in two halves `g` and `h` with `s g + t h = 1`. A Newton step on both
//! identities doubles the exponent. Then each half is split in the same way.

use rug::Integer;
use rug::ops::{Pow, RemRoundingAssign};

use crate::algebra::modular::{Prime, Residues};

/// Arithmetic on polynomials, constant coefficient first, modulo an integer.
pub(super) struct Modulus(pub Integer);

impl Modulus {
    fn normal(&self, mut a: Vec<Integer>) -> Vec<Integer> {
        a.iter_mut().for_each(|c| c.rem_euc_assign(&self.0));
        while a.last().is_some_and(Integer::is_zero) {
            a.pop();
        }
        a
    }

    /// `start + sign * (a b + ...)`.
    fn combine(
        &self,
        start: &[Integer],
        sign: i32,
        pairs: &[(&[Integer], &[Integer])],
    ) -> Vec<Integer> {
        let mut sum = start.to_vec();
        for (a, b) in pairs {
            sum.resize(sum.len().max(a.len() + b.len()), Integer::new());
            for (k, c) in a.iter().enumerate().filter(|(_, c)| !c.is_zero()) {
                let c = Integer::from(c * sign);
                sum[k..].iter_mut().zip(*b).for_each(|(s, d)| *s += &c * d);
            }
        }
        self.normal(sum)
    }

    pub fn mul(&self, a: &[Integer], b: &[Integer]) -> Vec<Integer> {
        self.combine(&[], 1, &[(a, b)])
    }

    pub fn div_rem(&self, a: &[Integer], monic: &[Integer]) -> (Vec<Integer>, Vec<Integer>) {
        let degree = monic.len() - 1;
        let mut rest = a.to_vec();
        for top in (degree..rest.len()).rev() {
            let (below, quotient) = rest.split_at_mut(top);
            quotient[0].rem_euc_assign(&self.0);
            below[top - degree..].iter_mut().zip(monic).for_each(|(r, c)| *r -= &quotient[0] * c);
        }
        let quotient = rest.split_off(degree.min(rest.len()));
        (quotient, self.normal(rest))
    }
}

/// The monic factors of `f` modulo `p^exponent` that reduce to `factors`.
pub(super) fn lift(
    f: &[Integer],
    factors: &[Residues],
    p: Prime,
    exponent: u32,
) -> Vec<Vec<Integer>> {
    let power = |exponent: u32| Modulus(Integer::from(p.0).pow(exponent));
    let modulus = power(exponent);
    let inverse = f[f.len() - 1].clone().invert(&modulus.0).expect("p does not divide the lead");
    let f = modulus.mul(&[inverse], f);
    if factors.len() == 1 {
        return vec![f];
    }
    let (left, right) = factors.split_at(factors.len() / 2);
    let [g, h] = [left, right].map(|half| half.iter().fold(vec![1], |a, b| p.mul(&a, b)));
    let (s, t) = p.bezout(&g, &h);
    let [mut g, mut h, mut s, mut t] =
        [g, h, s, t].map(|a| a.into_iter().map(Integer::from).collect::<Vec<_>>());
    let one = [Integer::from(1)];
    for halvings in (0..exponent.next_power_of_two().ilog2()).rev() {
        let m = power(exponent.div_ceil(1 << halvings));
        let error = m.combine(&f, -1, &[(&g, &h)]);
        let (quotient, rest) = m.div_rem(&m.mul(&s, &error), &h);
        g = m.combine(&g, 1, &[(&t, &error), (&quotient, &g)]);
        h = m.combine(&h, 1, &[(&one, &rest)]);
        if halvings > 0 {
            let error = m.combine(&one, -1, &[(&s, &g), (&t, &h)]);
            let (quotient, rest) = m.div_rem(&m.mul(&s, &error), &h);
            t = m.combine(&t, 1, &[(&t, &error), (&quotient, &g)]);
            s = m.combine(&s, 1, &[(&one, &rest)]);
        }
    }
    [lift(&g, left, p, exponent), lift(&h, right, p, exponent)].concat()
}
