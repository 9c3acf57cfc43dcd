//! The poles and residues at one working precision, and the rule for what counts as zero.
//!
//! The real or imaginary part of a number is zero if it cannot be told from zero although the
//! number is known to half the working precision. That precision starts well above both the
//! digits asked for and the length of the integrand's coefficients, so no part that the input
//! could have put there is lost.

use super::budget::longest;
use crate::algebra::poly::{Field, Scalar};
use crate::number::{Ball, CBall, Mag, bits_for_digits};
use crate::rational::Antiderivative;

/// A real and an imaginary part.
pub(super) type Complex = (Scalar, Scalar);

pub(super) struct Pole {
    pub root: CBall,
    /// None if it is zero.
    pub residue: Option<CBall>,
    pub is_real: bool,
}

/// The precision at which to start on a result with so many digits.
pub(super) fn working_bits(g: &Antiderivative, digits: usize) -> u32 {
    let algebra = g.algebra();
    let polys = algebra.factors.iter().map(|(v, _)| v).chain([&algebra.f.numerator]);
    let height = match algebra.f.is_exact() {
        true => 2 * polys.map(longest).max().unwrap_or(0) as u32,
        false => crate::constant::deciding_precision(g.integrand().expr()),
    };
    bits_for_digits(digits) + height + 256
}

/// The poles of `g` at `bits` bits, if just `count` of the residues can be told from zero and
/// those are known to half as many bits.
pub(super) fn poles(g: &Antiderivative, count: usize, bits: u32) -> Option<Vec<Pole>> {
    let pole = |(k, (root, residue)): (usize, (&CBall, &CBall))| Pole {
        root: root.with_prec(bits),
        residue: (!residue.contains_zero()).then(|| residue.with_prec(bits)),
        is_real: k < g.real_roots(),
    };
    let poles: Vec<Pole> = g.roots().iter().zip(g.residues()).enumerate().map(pole).collect();
    let residues = || poles.iter().filter_map(|pole| pole.residue.as_ref());
    let is_sharp = residues().all(|c| c.accuracy() > f64::from(bits / 2 + 1));
    (is_sharp && residues().count() == count).then_some(poles)
}

/// The parts of `z`. One that is zero to half the precision, beside `size`, is exactly zero.
pub(super) fn parts(z: &CBall, size: Mag) -> Complex {
    let noise = size.mul_pow2(-i64::from(z.prec() / 2));
    let part = |x: Ball| {
        if x.contains_zero() && x.rad() <= noise { Scalar::zero() } else { Scalar::Approx(x) }
    };
    (part(z.re()), part(z.im()))
}

/// The parts of `z`, beside its own size.
pub(super) fn split(z: &CBall) -> Complex {
    parts(z, z.least())
}
