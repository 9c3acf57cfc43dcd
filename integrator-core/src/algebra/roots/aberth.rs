//! Aberth's iteration in multiprecision: z -= 1 / (p'/p - sum of 1/(z - other)).
//!
//! The sum only steers, so it is taken in doubles wherever they can tell two points apart.

use num_complex::Complex64;
use rug::Float;

use super::horner::Horner;
use super::{cluster, descent};
use crate::algebra::poly::{Poly, Scalar};
use crate::number::{Ball, CBall, Mag};
use crate::{Error, Result, limits};

/// Clusters are looked for once in this many sweeps.
const RESTART: usize = 6;

/// The approximations to all roots, and the work spent on them.
#[derive(Clone, Debug)]
pub(super) struct Search {
    points: Vec<CBall>,
    work: u64,
}

/// The doubles nearest `z`, or NaN where squares of differences would leave their range.
pub(super) fn rough(z: &CBall) -> Complex64 {
    let z = Complex64::new(z.mid().0.to_f64(), z.mid().1.to_f64());
    if (1e-100..1e100).contains(&z.l1_norm()) { z } else { Complex64::from(f64::NAN) }
}

/// Whether doubles resolve the difference of two [`rough`] points.
pub(super) fn resolved(z: Complex64, w: Complex64) -> bool {
    (z - w).l1_norm() > 1e-7 * (z.l1_norm() + w.l1_norm())
}

pub(super) fn centre(z: &CBall, prec: u32) -> CBall {
    CBall::disc(Float::with_val(prec, z.mid().0), Float::with_val(prec, z.mid().1), Mag::ZERO)
}

impl Search {
    pub fn new(points: Vec<CBall>) -> Search {
        Search { points, work: 0 }
    }

    /// An error if the points are so far from the roots that the work is sure to pass its limit.
    pub fn foresee(&self, poly: &Poly<Scalar>) -> Result<()> {
        let n = self.points.len() as u64;
        let sweep = (n * (Horner::new(poly, 64).cost() + 10 * n)) as f64;
        match sweep * descent::MOST_SWEEPS > limits::ROOT_WORK as f64 {
            true => self.check((sweep * descent::sweeps(poly, &self.points)) as u64),
            false => Ok(()),
        }
    }

    pub fn precision(&self) -> u32 {
        self.points.first().map_or(0, CBall::prec)
    }

    /// Iterates until p is lost in its rounding errors at every point. Each disc returned holds
    /// a root, for there is one within n |p/p'| of any point.
    pub fn run(&mut self, poly: &Poly<Scalar>, prec: u32) -> Result<Vec<CBall>> {
        let (horner, n) = (Horner::new(poly, prec), self.points.len());
        self.points = self.points.iter().enumerate().map(|(i, z)| nudged(z, i, prec)).collect();
        let mut sketch: Vec<Complex64> = self.points.iter().map(rough).collect();
        let mut discs: Vec<Option<CBall>> = vec![None; n];
        let mut reaches = vec![Mag::INFINITY; n];
        // Towards a cluster that is not seen as one, the points gain about a bit a sweep.
        let sweeps = 50 + prec as usize + 2 * n;
        for sweep in 0..=sweeps {
            for (i, disc) in discs.iter_mut().enumerate().filter(|(_, disc)| disc.is_none()) {
                let (value, slope) = horner.at(&self.points[i]);
                reaches[i] = value.mag() / slope.least();
                if value.contains_zero() || sweep == sweeps {
                    let radius = Mag::from_f64(n as f64) * reaches[i];
                    *disc = Some(self.points[i].clone().widened(radius));
                    continue;
                }
                let pull = &centre(&slope, prec) / &centre(&value, prec);
                let step = centre(&(&pull - &self.repulsion(i, &sketch)), prec).recip();
                // Polishing a root that is already apart is no search, so it is not counted.
                if sweep > prec.ilog2() as usize {
                    self.spend(horner.cost() + 10 * n as u64)?;
                }
                if step.is_finite() {
                    self.points[i] = centre(&(&self.points[i] - &step), prec);
                    sketch[i] = rough(&self.points[i]);
                }
            }
            if discs.iter().all(Option::is_some) {
                break;
            }
            if sweep % RESTART == RESTART / 2 {
                let moving = (0..n).filter(|&i| discs[i].is_none()).collect();
                for members in cluster::find(&self.points, &sketch, &reaches, moving) {
                    let shifts = cluster::restart(poly, &mut self.points, &members, prec);
                    self.spend(shifts * members.len() as u64 * horner.dense_cost())?;
                    members.iter().for_each(|&i| sketch[i] = rough(&self.points[i]));
                }
            }
        }
        Ok(discs.into_iter().flatten().collect())
    }

    fn repulsion(&self, i: usize, sketch: &[Complex64]) -> CBall {
        let (mut far, mut near) = (Complex64::ZERO, CBall::real(Ball::zero(64)));
        for j in (0..sketch.len()).filter(|&j| j != i) {
            if resolved(sketch[i], sketch[j]) {
                far += (sketch[i] - sketch[j]).inv();
            } else {
                near = &near + &centre(&(&self.points[i] - &self.points[j]), 64).recip();
            }
        }
        &near + &CBall::new(Ball::from_f64(far.re, 64), Ball::from_f64(far.im, 64))
    }

    fn spend(&mut self, work: u64) -> Result<()> {
        crate::budget::stop_if_abandoned();
        self.work += work;
        self.check(self.work)
    }

    fn check(&self, work: u64) -> Result<()> {
        if work <= limits::ROOT_WORK {
            return Ok(());
        }
        let degree = self.points.len();
        Err(Error::limit(format!(
            "parting the roots of this degree-{degree} polynomial is too much work"
        ))
        .with_help("shift or scale the variable so that the roots are less clustered"))
    }
}

/// `z` at a new precision, moved within its old one, so that points which coincide, or lie on a
/// line of symmetry that the iteration could never leave, no longer do.
fn nudged(z: &CBall, index: usize, prec: u32) -> CBall {
    let (re, im) = (1.0 + index as f64).sin_cos();
    let direction = CBall::new(Ball::from_f64(re, 53), Ball::from_f64(im, 53));
    let size = Ball::exact(z.mag().mul_pow2(-i64::from(z.prec())).to_float());
    centre(&(&centre(z, prec) + &direction.scale(&size)), prec)
}
