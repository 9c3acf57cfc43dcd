//! Tables for a kernel that has polynomials and no series. Their zones are kept so small, and so
//! far out, that a limit seldom falls in one; ordinary pieces are graded towards them instead. Such
//! a table only saves time, so it is given little work and few pieces.

use rug::Float;

use super::general::GeneralSource;
use super::rational::RationalSource;
use super::{Expansion, Fit, Focus, Landmark, Piece, Place, Source, cover_among};
use crate::number::Mag;
use crate::{Error, Integrand, Limit, Result, limits};

/// log2 of the most that a zone reaches from a singular point, and from a zero at 0, where it has a
/// polynomial but small integrals are common; and of the least distance of a tail.
const SINGULAR: i64 = -34;
const ZERO: i64 = -14;
const TAIL: i64 = 28;

struct Graded<'a> {
    source: &'a mut dyn Source,
    trials: usize,
}

/// The pieces of `f` as [`tabulate`](super::tabulate) gives them, but graded. The `work` that they
/// take is subtracted, in the unit of [`limits::GENERAL_WORK`], whether or not that is enough.
pub fn graded(f: &Integrand, domain: (&Limit, &Limit), work: &mut u64) -> Result<Vec<Piece>> {
    let lay = |source: &mut dyn Source| {
        let (source, ends) =
            (&mut Graded { source, trials: 0 }, [domain.0, domain.1].map(Limit::to_f64));
        let landmarks = source.landmarks()?;
        cover_among(source, &landmarks, &Focus::NATURAL, Fit::FULL, ends[0], ends[1])
    };
    if f.is_rational() {
        return lay(&mut RationalSource::new(f)?);
    }
    let mut source = GeneralSource::new(f, Some(domain))?.limited_to(*work);
    let pieces = lay(&mut source);
    *work = (*work as f64 * source.work_left()) as u64;
    pieces
}

impl Source for Graded<'_> {
    fn landmarks(&mut self) -> Result<Vec<Landmark>> {
        let mut landmarks = self.source.landmarks()?;
        for Landmark { place, sides, analytic, .. } in &mut landmarks {
            for series in sides.iter_mut().filter_map(|side| side.series.as_mut()) {
                let Some(lead) = series.terms.first() else { continue };
                let is_smooth = *analytic && lead.power.is_integer() && lead.power >= 0;
                series.radius = match place {
                    Place::At(_) if !is_smooth => series.radius.min(Mag::pow2(SINGULAR)),
                    Place::At(z) if *z == 0 && lead.power > 0 => series.radius.min(Mag::pow2(ZERO)),
                    Place::At(_) => series.radius,
                    _ => series.radius.max(Mag::pow2(TAIL)),
                };
            }
        }
        Ok(landmarks)
    }

    fn expand(&mut self, centre: f64, radius: f64) -> Result<Option<Expansion>> {
        self.trials += 1;
        match self.trials > limits::SUBSTITUTION_PIECES {
            true => Err(Error::limit("the table would be too large")),
            false => self.source.expand(centre, radius),
        }
    }

    fn range(&mut self, from: f64, to: f64) -> Result<(f64, f64)> {
        self.source.range(from, to)
    }

    fn mass(&mut self, from: f64, to: f64) -> Result<Float> {
        self.source.mass(from, to)
    }

    fn work_left(&self) -> f64 {
        self.source.work_left()
    }
}
