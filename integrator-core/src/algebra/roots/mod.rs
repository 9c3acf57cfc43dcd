//! All roots of a square-free real polynomial, certified.
//!
//! Aberth's iteration runs in doubles, then at doubling precision, until each of the n
//! approximations has a disc that holds a root and the discs are apart. Each then holds exactly
//! one, and one that is centred on the real axis holds a real root, since it also holds the
//! conjugate.

mod aberth;
mod certify;
mod cluster;
mod descent;
mod horner;
mod start;
#[cfg(test)]
mod tests;

use crate::algebra::poly::{Field, Poly, Scalar};
use crate::number::{Ball, CBall, refine};
use crate::{Error, Result};
use aberth::Search;

/// The roots of one polynomial, refinable to any precision.
#[derive(Clone, Debug)]
pub struct Roots {
    /// The polynomial without its root at zero.
    poly: Poly<Scalar>,
    at_zero: bool,
    search: Search,
    real: Vec<Ball>,
    complex: Vec<CBall>,
    accuracy: f64,
}

impl Roots {
    /// The roots of the square-free `poly`, each right to `bits` bits of its modulus.
    pub fn new(poly: &Poly<Scalar>, bits: u32) -> Result<Roots> {
        Roots::near(poly, bits, Vec::new)
    }

    /// The same. Where the degree is high, and there are enough `guesses`, the search starts from
    /// those: from afar it needs about as many sweeps as there are roots.
    pub fn near(
        poly: &Poly<Scalar>,
        bits: u32,
        guesses: impl FnOnce() -> Vec<CBall>,
    ) -> Result<Roots> {
        let at_zero = poly.degree() > 0 && poly.coefficient(0).is_zero();
        let poly = Poly::new(poly.coefficients()[usize::from(at_zero)..].to_vec());
        let mut points = if poly.degree() >= HIGH_DEGREE { guesses() } else { Vec::new() };
        points.retain(|z| !z.mag().is_zero());
        points.truncate(poly.degree());
        let search = Search::new(if points.len() == poly.degree() {
            points
        } else {
            start::approximations(&poly)
        });
        search.foresee(&poly)?;
        let mut roots =
            Roots { poly, at_zero, search, real: vec![], complex: vec![], accuracy: -1.0 };
        roots.refine(bits)?;
        Ok(roots)
    }

    /// The real roots, ascending.
    pub fn real(&self) -> &[Ball] {
        &self.real
    }

    /// One of each conjugate pair, that above the axis, by ascending real part.
    pub fn complex(&self) -> &[CBall] {
        &self.complex
    }

    /// Takes more digits of the same irrational coefficients.
    pub fn update(&mut self, poly: &Poly<Scalar>) {
        self.poly = Poly::new(poly.coefficients()[usize::from(self.at_zero)..].to_vec());
    }

    /// Makes each root right to `bits` bits of its modulus.
    pub fn refine(&mut self, bits: u32) -> Result<()> {
        if self.accuracy >= f64::from(bits) {
            return Ok(());
        }
        let (real, complex) = match self.poly.degree() {
            0 => (vec![], vec![]),
            1 => {
                let root = self.poly.coefficient(0).div(&self.poly.leading()).neg();
                (vec![root.to_ball(bits + GUARD)], vec![])
            }
            _ => self.isolate(bits)?,
        };
        (self.real, self.complex) = (real, complex);
        if self.at_zero {
            let place = self.real.partition_point(Ball::is_negative);
            self.real.insert(place, Ball::zero(bits + GUARD));
        }
        self.accuracy = bits.into();
        Ok(())
    }

    fn isolate(&mut self, bits: u32) -> Result<(Vec<Ball>, Vec<CBall>)> {
        // Separating is the costly part, so it is done at the least precision that allows it.
        let mut prec = self.search.precision();
        let known = self.poly.accuracy();
        let mut wanted = if self.accuracy < 0.0 { bits.min(SEPARATING) } else { bits };
        loop {
            let start = prec.max((wanted + GUARD).next_multiple_of(64));
            let found = refine(start, |bits| {
                if f64::from(bits) > 4.0 * known {
                    return Err(Error::accuracy(
                        "the coefficients are too vague to part the roots",
                    ));
                }
                prec = bits;
                let discs = self.search.run(&self.poly, prec)?;
                let sharp = discs.iter().all(|disc| disc.accuracy() >= f64::from(wanted + 2));
                Ok(if sharp { certify::classify(&discs) } else { None })
            })?;
            if wanted == bits {
                return Ok(found);
            }
            wanted = bits;
        }
    }
}

const HIGH_DEGREE: usize = 48;
/// Bits carried beyond those asked for.
const GUARD: u32 = 32;
/// The accuracy at which roots are first separated.
const SEPARATING: u32 = 224;
