//! The other method of Corless et al.: the exact sums of Lazard, Rioboo and Trager, evaluated at
//! numeric roots of the resultant.

use super::budget::Budget;
use super::group::Group;
use super::log_sum::{LogSum, log_sums};
use super::poles::{Pole, parts, split};
use super::reduce::Reduced;
use super::trace::Trace;
use crate::algebra::poly::{Field, Poly, Scalar};
use crate::algebra::roots::Roots;
use crate::number::{CBall, Mag};
use crate::{Error, Result};

/// The exact sums, each with the roots that it runs over.
pub(super) struct Lrt(Vec<(LogSum<Scalar>, Roots)>);

impl Lrt {
    /// None if inexact coefficients leave the sums with fewer than `bits` right bits.
    pub fn new(
        reduced: &Reduced,
        bits: u32,
        budget: &mut Budget,
        trace: Trace,
    ) -> Result<Option<Lrt>> {
        let Reduced { g, h, .. } = reduced;
        let sums = if h.degree() == 0 {
            Some(Vec::new())
        } else {
            log_sums(h, g, &h.derivative(), budget, trace)?
        };
        let is_sharp = |sum: &LogSum<Scalar>| sum.residues.accuracy() >= f64::from(bits);
        let Some(sums) = sums.filter(|sums| sums.iter().all(is_sharp)) else { return Ok(None) };
        let solve = |sum: LogSum<Scalar>| {
            let roots = Roots::new(&sum.residues, bits).map_err(suggest_pfd)?;
            Ok((sum, roots))
        };
        Ok(Some(Lrt(sums.into_iter().map(solve).collect::<Result<_>>()?)))
    }

    /// One group for each residue on or above the real axis. The `poles` only say which
    /// logarithms need an absolute value, and on what scale a coefficient is zero.
    pub fn groups(&mut self, poles: &[Pole], bits: u32) -> Result<Vec<Group>> {
        let sizes = poles.iter().map(|pole| pole.root.least()).filter(|size| !size.is_zero());
        let unit = sizes.reduce(Mag::min).unwrap_or(Mag::ONE);
        let real_residues =
            poles.iter().filter(|pole| pole.is_real).filter_map(|pole| pole.residue.as_ref());
        let mut groups = Vec::new();
        for (sum, roots) in &mut self.0 {
            roots.refine(bits).map_err(suggest_pfd)?;
            for c in
                roots.real().iter().cloned().map(CBall::real).chain(roots.complex().iter().cloned())
            {
                let (degree, residue) = (sum.argument.len() - 1, split(&c.with_prec(bits)));
                let lead = sum.argument[degree].at_complex(&c);
                let coefficient = |k: usize| {
                    let value = (&sum.argument[k].at_complex(&c) / &lead).with_prec(bits);
                    parts(&value, unit.powi((degree - k) as u64))
                };
                let (a, b) =
                    (0..degree).map(coefficient).chain([(Scalar::one(), Scalar::zero())]).unzip();
                let b = if residue.1.is_zero() { Poly::zero() } else { Poly::new(b) };
                let has_real_pole = real_residues.clone().any(|other| (other - &c).contains_zero());
                groups.push(Group { residue, a: Poly::new(a), b, has_real_pole });
            }
        }
        Ok(groups)
    }
}

fn suggest_pfd(error: Error) -> Error {
    error.with_help("`--method pfd` needs the roots of the denominator only, not of the resultant")
}
