//! The plan of the closed form: the polynomial part, the poles and their principal parts, each
//! number refined until it can be rounded to a double or is known to be zero.

mod emit;
pub(crate) mod weighted;

use fpint_core::number::{Ball, CBall, Mag, refine};
use fpint_core::poly::{Field, Scalar};
use fpint_core::rational::RationalFn;
use fpint_core::{Antiderivative, Error, Integrand, Result, constant};
use fpint_runtime::v1::ClosedPole;

use crate::request::Request;

/// Right bits of a number before it is rounded.
const BITS: u32 = 64;

/// The sizes that a number may have, so that the kernel's sums and bounds stay normal doubles.
const RANGE: std::ops::RangeInclusive<f64> = 1e-290..=1e290;

/// A number below 2 to this power adds nothing to an integral that a double can show.
const NEGLIGIBLE: i64 = -1100;

/// The arrays of [`fpint_runtime::v1::Closed`].
pub(crate) struct ClosedPlan {
    domain: [f64; 2],
    tails: [f64; 2],
    radius: f64,
    polynomial: Vec<f64>,
    poles: Vec<ClosedPole>,
    coefficients: Vec<[f64; 2]>,
}

impl ClosedPlan {
    pub fn new(request: &Request) -> Result<ClosedPlan> {
        check(&request.integrand)?;
        let Fractions { tails, polynomial, poles } = Fractions::new(&request.integrand, BITS)?;
        let coefficients =
            poles.iter().flat_map(|pole| &pole.1).map(|c| c.each_ref().map(Ball::to_f64));
        let coefficients = coefficients.collect();
        let poles: Vec<ClosedPole> = poles.iter().map(|pole| pole.0).collect();
        Ok(ClosedPlan {
            domain: request.domain().doubles(),
            tails,
            radius: radius(&poles),
            polynomial: polynomial.iter().map(Ball::to_f64).collect(),
            poles,
            coefficients,
        })
    }
}

/// The greatest modulus of a pole, roughly.
fn radius(poles: &[ClosedPole]) -> f64 {
    poles.iter().map(|pole| pole.re[0].abs() + pole.im).fold(0.0, f64::max)
}

/// The numbers of a closed form, each exactly zero or right to so many bits.
struct Fractions {
    tails: [f64; 2],
    polynomial: Vec<Ball>,
    /// With the real and the imaginary part of each coefficient.
    poles: Vec<(ClosedPole, Vec<[Ball; 2]>)>,
}

impl Fractions {
    fn new(integrand: &Integrand, accuracy: u32) -> Result<Fractions> {
        let deciding = constant::deciding_precision(integrand.expr());
        let mut g = Antiderivative::with_bits(integrand, 2 * accuracy)?;
        refine(2 * accuracy, |bits| {
            g.refine_bits(bits)?;
            match (Rounding { g: &g, accuracy, decides: bits >= deciding }).fractions() {
                Ok(fractions) => Ok(Some(fractions)),
                Err(Unrounded::TooCoarse) => Ok(None),
                Err(Unrounded::OutOfRange) => Err(Error::accuracy(
                    "the closed form needs a root or a coefficient outside 1e-290 to 1e290",
                )
                .with_help("rescale the variable or the integrand, or leave the form to `auto`")),
            }
        })
    }
}

fn check(integrand: &Integrand) -> Result<()> {
    if let Some(part) = integrand.first_irrational_part() {
        let message = "the closed form needs a rational integrand, and this part is not";
        return Err(Error::input(message).with_help("leave the form to `auto`").at(part.span()));
    }

    Ok(())
}

/// Why a number has no double.
enum Unrounded {
    TooCoarse,
    OutOfRange,
}

/// One try at rounding everything, at the present precision of `g`.
struct Rounding<'a> {
    g: &'a Antiderivative,
    /// The right bits that a number needs.
    accuracy: u32,
    /// Whether that precision is enough to call a number zero.
    decides: bool,
}

impl Rounding<'_> {
    fn fractions(&self) -> Result<Fractions, Unrounded> {
        let (g, mut poles) = (self.g, Vec::new());
        let real = g.real_roots();
        for index in (0..real).chain((real..g.roots().len()).step_by(2)) {
            let (mut root, mut residue) = (g.roots()[index].clone(), g.residues()[index].clone());
            if root.mid().1.is_sign_negative() {
                (root, residue) = (root.conj(), residue.conj());
            }
            let (order, is_real) = (g.multiplicities()[index], index < real);
            let pole = match is_real {
                true => ClosedPole { re: self.real_root(&root.re())?, im: 0.0, order },
                false => self.complex_pole(&root, order)?,
            };
            let parts = |c: CBall| {
                let twice = |x: Ball| self.sure(&x).map(|x| &x + &x);
                Ok(match is_real {
                    true => [self.sure(&c.re())?, Ball::from_f64(0.0, BITS)],
                    false => [twice(c.re())?, twice(c.im())?],
                })
            };
            let coefficients = [residue].into_iter().chain(g.algebra().higher_powers(&root, order));
            poles.push((pole, coefficients.map(parts).collect::<Result<_, _>>()?));
        }
        let polynomial = g.algebra().polynomial.to_balls(g.bits());
        let polynomial =
            polynomial.iter().skip(1).map(|c| self.sure(c)).collect::<Result<_, _>>()?;
        Ok(Fractions { tails: tails(&g.algebra().f), polynomial, poles })
    }

    /// Zero, or else `x` if it is accurate and in range.
    fn sure(&self, x: &Ball) -> Result<Ball, Unrounded> {
        if x.is_zero() || (self.decides && x.contains_zero() && x.mag() < Mag::pow2(NEGLIGIBLE)) {
            return Ok(Ball::from_f64(0.0, BITS));
        }
        if x.accuracy() < f64::from(self.accuracy) {
            return Err(Unrounded::TooCoarse);
        }
        RANGE.contains(&x.to_f64().abs()).then(|| x.clone()).ok_or(Unrounded::OutOfRange)
    }

    fn double(&self, x: &Ball) -> Result<f64, Unrounded> {
        self.sure(x).map(|x| x.to_f64())
    }

    /// The nearest double and the rest. Whether a limit is on the pole or beside it depends on
    /// the rest being zero, so that is decided by substitution.
    fn real_root(&self, root: &Ball) -> Result<[f64; 2], Unrounded> {
        let nearest = if root.contains_zero() { 0.0 } else { self.double(root)? };
        let rest = root - &Ball::from_f64(nearest, root.prec());
        if !rest.contains_zero() {
            return Ok([nearest, self.double(&rest)?]);
        }
        let at = Scalar::Exact(rug::Rational::from_f64(nearest).unwrap_or_default());
        match self.g.algebra().f.denominator.eval(&at).is_zero() {
            true => Ok([nearest, 0.0]),
            false => Err(Unrounded::TooCoarse),
        }
    }

    /// No limit comes nearer the pole than its imaginary part, which sets the accuracy needed.
    fn complex_pole(&self, root: &CBall, order: usize) -> Result<ClosedPole, Unrounded> {
        let im = self.double(&root.im())?;
        if im == 0.0 || root.rad() > Mag::from_f64(im).mul_pow2(-i64::from(self.accuracy)) {
            return Err(Unrounded::TooCoarse);
        }
        let part = |x: &Ball| if x.contains_zero() { 0.0 } else { x.to_f64() };
        let nearest = part(&root.re());
        if nearest.abs() > *RANGE.end() {
            return Err(Unrounded::OutOfRange);
        }
        let rest = &root.re() - &Ball::from_f64(nearest, root.prec());
        Ok(ClosedPole { re: [nearest, part(&rest)], im, order })
    }
}

/// The integral towards -inf and +inf where it diverges, else 0.
fn tails(f: &RationalFn) -> [f64; 2] {
    let Some(power @ -1..) = f.growth() else { return [0.0; 2] };
    let right = f64::INFINITY.copysign(f.numerator.leading().to_f64());
    [if power % 2 == 0 { right } else { -right }, right]
}
