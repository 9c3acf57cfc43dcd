//! The antiderivative of a rational function, found once: exact algebra for the polynomial and
//! rational parts, certified roots for the logarithms.

use super::{RationalFn, guesses};
use crate::algebra::poly::{Poly, Reduction, Scalar, hermite};
use crate::algebra::roots::Roots;
use crate::number::{Ball, CBall, bits_for_digits, refine};
use crate::{ErrorKind, Integrand, Result, limits};

/// `G(x) = polynomial(x) + numerator(x)/denominator(x) + sum of residue * log(x - root)`.
///
/// Polynomials are listed for Horner's rule, highest power first. The arrays of roots, residues
/// and multiplicities run in step: the real roots ascending, then each complex root followed by
/// its conjugate.
///
/// ```
/// # mod fpint { pub use fpint_core as algebra; }
/// use fpint::algebra::{Antiderivative, Integrand};
/// let g = Antiderivative::new(&Integrand::parse("x + 1/(x^2 - 1)")?, 30)?;
/// assert_eq!(g.roots()[1].re().to_f64(), 1.0);
/// assert_eq!(g.residues()[1].re().to_f64(), 0.5);
/// assert_eq!(g.polynomial()[0].to_f64(), 0.5);
/// # Ok::<(), fpint_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Antiderivative {
    pub(super) integrand: Integrand,
    pub(super) algebra: Algebra,
    /// The roots of each of `algebra.factors`.
    found: Vec<Roots>,
    pub(super) roots: Vec<CBall>,
    pub(super) residues: Vec<CBall>,
    pub(super) multiplicities: Vec<usize>,
    pub(super) real: usize,
    pub(super) bits: u32,
}

/// All that is known before any root is.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Algebra {
    pub f: RationalFn,
    /// The integral of the polynomial part.
    pub polynomial: Poly<Scalar>,
    /// The square-free factors of the denominator, with multiplicities.
    pub factors: Vec<(Poly<Scalar>, usize)>,
    pub reduction: Reduction<Scalar>,
    /// The right bits of the worst coefficient above; infinite over Q.
    accuracy: f64,
}

impl Algebra {
    pub(crate) fn new(integrand: &Integrand, bits: u32) -> Result<Algebra> {
        refine(bits, |prec| {
            let f = RationalFn::new(integrand, prec)?;
            let (whole, proper) = f.numerator.div_rem(&f.denominator);
            let factors = f.denominator.square_free();
            if factors.iter().map(|(v, m)| v.degree() * m).sum::<usize>() != f.denominator.degree()
            {
                return Ok(None);
            }
            let (polynomial, reduction) = (whole.integral(), hermite(&proper, &factors));
            let Reduction { numerator, denominator, log_numerator, log_denominator } = &reduction;
            let parts =
                [&f.numerator, &polynomial, numerator, denominator, log_numerator, log_denominator];
            let parts = parts.into_iter().chain(factors.iter().map(|(v, _)| v));
            let accuracy = parts.map(Poly::accuracy).fold(f64::INFINITY, f64::min);
            let algebra = Algebra { f, polynomial, factors, reduction, accuracy };
            Ok((accuracy >= f64::from(bits)).then_some(algebra))
        })
    }
}

impl Antiderivative {
    /// The antiderivative of a rational `integrand`, with roots and residues right to `digits`
    /// digits of their moduli (a residue that is zero, to that many of the largest).
    pub fn new(integrand: &Integrand, digits: usize) -> Result<Antiderivative> {
        limits::check_digits(digits)?;
        let mut g = Antiderivative::with_bits(integrand, bits_for_digits(digits) + 16)?;
        g.refine(digits)?;
        Ok(g)
    }

    /// Raises the accuracy to `digits` digits, as in [`new`](Self::new).
    pub fn refine(&mut self, digits: usize) -> Result<()> {
        limits::check_digits(digits)?;
        let wanted = bits_for_digits(digits);
        refine(self.bits.max(wanted + 16), |bits| {
            self.refine_bits(bits)?;
            let largest = self.residues.iter().map(|c| c.least().log2()).fold(f64::MIN, f64::max);
            let settled = |c: &CBall| match c.contains_zero() && !c.rad().is_zero() {
                true => c.rad().log2() < largest - f64::from(wanted + 1000),
                false => c.accuracy() >= f64::from(wanted),
            };
            Ok(self.residues.iter().all(settled).then_some(()))
        })
    }

    /// The polynomial part.
    pub fn polynomial(&self) -> Vec<Ball> {
        self.horner(&self.algebra.polynomial)
    }

    /// The numerator of the rational part.
    pub fn numerator(&self) -> Vec<Ball> {
        self.horner(&self.algebra.reduction.numerator)
    }

    /// The denominator of the rational part.
    pub fn denominator(&self) -> Vec<Ball> {
        self.horner(&self.algebra.reduction.denominator)
    }

    /// The distinct poles of the integrand.
    pub fn roots(&self) -> &[CBall] {
        &self.roots
    }

    /// The integrand's residue at each root.
    pub fn residues(&self) -> &[CBall] {
        &self.residues
    }

    /// The order of the pole at each root.
    pub fn multiplicities(&self) -> &[usize] {
        &self.multiplicities
    }

    /// How many roots are real. That they are, and that the rest are not, is proved.
    pub fn real_roots(&self) -> usize {
        self.real
    }

    fn horner(&self, poly: &Poly<Scalar>) -> Vec<Ball> {
        poly.to_balls(self.bits).into_iter().rev().collect()
    }
}

#[doc(hidden)]
impl Antiderivative {
    /// The antiderivative with roots right to `bits` bits; residues may have lost some.
    pub fn with_bits(integrand: &Integrand, bits: u32) -> Result<Antiderivative> {
        let mut g = Antiderivative {
            integrand: integrand.clone(),
            algebra: Algebra::new(integrand, 2 * bits)?,
            found: Vec::new(),
            roots: Vec::new(),
            residues: Vec::new(),
            multiplicities: Vec::new(),
            real: 0,
            bits: 0,
        };
        g.refine_bits(bits)?;
        Ok(g)
    }

    pub fn integrand(&self) -> &Integrand {
        &self.integrand
    }

    pub fn algebra(&self) -> &Algebra {
        &self.algebra
    }

    pub fn bits(&self) -> u32 {
        self.bits
    }

    /// Makes the roots right to at least `bits` bits, and the real ones apart.
    pub fn refine_bits(&mut self, bits: u32) -> Result<()> {
        if bits <= self.bits {
            return Ok(());
        }
        refine(bits, |bits| {
            if self.algebra.accuracy < f64::from(2 * bits) {
                let finer = Algebra::new(&self.integrand, 2 * bits)?;
                let shape = |a: &Algebra| -> Vec<(usize, usize, usize)> {
                    a.factors.iter().map(|(v, m)| (v.degree(), v.terms().count(), *m)).collect()
                };
                if shape(&finer) != shape(&self.algebra) {
                    self.found.clear();
                }
                self.found
                    .iter_mut()
                    .zip(&finer.factors)
                    .for_each(|(roots, (v, _))| roots.update(v));
                self.algebra = finer;
            }
            match self.find_roots(bits) {
                Err(e) if e.kind() == ErrorKind::Accuracy && self.algebra.accuracy.is_finite() => {
                    Ok(None)
                }
                result => result.map(|()| self.collect(bits).then_some(())),
            }
        })
    }

    fn find_roots(&mut self, bits: u32) -> Result<()> {
        for (k, (factor, _)) in self.algebra.factors.iter().enumerate() {
            match self.found.get_mut(k) {
                Some(roots) => roots.refine(bits)?,
                None => {
                    let guesses = || guesses::poles(self.integrand.expr(), factor.degree());
                    self.found.push(Roots::near(factor, bits, guesses)?);
                }
            }
        }
        Ok(())
    }

    /// Fills the arrays; false if two real roots of different factors are not yet apart.
    fn collect(&mut self, bits: u32) -> bool {
        let Reduction { log_numerator, log_denominator, .. } = &self.algebra.reduction;
        let slope = log_denominator.derivative();
        let (mut real, mut complex) = (Vec::new(), Vec::new());
        for (roots, (factor, multiplicity)) in self.found.iter().zip(&self.algebra.factors) {
            // Reduced modulo the factor, a numerator that vanishes at all its roots is exactly 0.
            let (top, bottom) = (log_numerator.remainder(factor), slope.remainder(factor));
            for x in roots.real() {
                let residue = &top.at(x) / &bottom.at(x);
                real.push((CBall::real(x.clone()), CBall::real(residue), *multiplicity));
            }
            for z in roots.complex() {
                let residue = &top.at_complex(z) / &bottom.at_complex(z);
                let mirror = (z.conj(), residue.conj(), *multiplicity);
                complex.extend([(z.clone(), residue, *multiplicity), mirror]);
            }
        }
        real.sort_by(|a, b| a.0.mid().0.total_cmp(b.0.mid().0));
        if real.windows(2).any(|pair| (&pair[0].0 - &pair[1].0).contains_zero()) {
            return false;
        }
        (self.real, self.bits) = (real.len(), bits);
        (self.roots, self.residues, self.multiplicities) =
            real.into_iter().chain(complex).collect();
        true
    }
}
