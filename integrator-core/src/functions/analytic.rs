//! What the proofs need of a function that is analytic on the real line, but for stated points.

use std::fmt::Debug;

use crate::number::{Ball, Disc, Interval, Mag};
use crate::series::{Fail, Jet, Monomial, Outcome, Series, Zone};

/// Where a function is not analytic.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Singular {
    Nowhere,
    /// At complex points only. Its disc is not finite where it may meet one.
    OffTheLine,
    /// At 0, below which it is not real.
    BranchAtZero,
    /// At 0, -1, -2 and so on.
    GammaPoles,
}

pub(crate) struct Outline {
    pub singular: Singular,
    /// Whether it is c u exp(w) with |w| <= |u|^2, for |u| <= 1/2. If it has no period as well,
    /// 0 is its only real zero.
    pub odd: bool,
    /// For a wave, the distance between its zeros.
    pub half_period: Option<f64>,
    /// The work of one value, in operations on balls.
    pub cost: f64,
}

/// A function of one real argument, in every arithmetic that a program runs on. It may hold
/// constants, such as an order; two that print alike under `Debug` are the same function.
pub(crate) trait Analytic: Debug {
    fn outline(&self) -> Outline;

    /// Of a finite ball.
    fn ball(&self, u: &Ball) -> Ball;

    /// `None` if it may not be real.
    fn interval(&self, u: &Interval) -> Option<Interval>;

    /// The reach and the turn of its disc, about its `value` at the centre. Either may be infinite.
    fn disc(&self, u: &Disc, value: &Ball) -> (Mag, Mag);

    /// `n` Taylor coefficients, of which the first is `value`.
    fn jet(&self, u: &Jet, value: Ball, n: usize) -> Jet;

    /// Its generalised series, whatever `u` tends to; see [`compose`](Self::compose).
    fn series(&self, zone: &Zone<'_>, u: &Series) -> Outcome;

    /// The work of a jet at this precision, beyond that of its products.
    fn jet_cost(&self, _prec: u32) -> f64 {
        0.0
    }

    /// The series of its logarithm, if that can be had where its own cannot.
    fn logarithm(&self, _zone: &Zone<'_>, _u: &Series) -> Outcome {
        Err(Fail::Unknown)
    }

    // The rest follow from those above.

    fn at(&self, u: &Ball) -> Ball {
        if u.is_finite() { self.ball(u) } else { Ball::unknown(u.prec()) }
    }

    fn image_about(&self, u: &Disc, value: Ball) -> Disc {
        if u.reach.is_zero() {
            return Disc::constant(value);
        }
        let (reach, mut turn) = self.disc(u, &value);
        if self.outline().odd && u.bound() <= Mag::pow2(-1) {
            turn = turn.min(u.turn + u.bound().powi(2).mul_pow2(1));
        }
        Disc::new(value, reach, turn)
    }

    fn image(&self, u: &Disc) -> Disc {
        self.image_about(u, self.at(&u.centre))
    }

    /// The image of a ball, both read as complex discs.
    fn around(&self, u: &Ball) -> Ball {
        self.image(&Disc::of(u)).ball()
    }

    /// `n` Taylor coefficients at a point.
    fn about(&self, point: &Ball, n: usize) -> Jet {
        self.jet(&Jet::variable(point.clone()), self.around(point), n)
    }

    /// The usual way to a series. If `u` has a limit, that is Taylor's, used within `reach` of it
    /// and not at all if that is `None`. If `u` is only bounded, its range is all that is kept.
    fn compose(
        &self,
        zone: &Zone<'_>,
        u: &Series,
        reach: impl FnOnce(&Ball) -> Option<f64>,
        unbounded: impl FnOnce() -> Outcome,
    ) -> Outcome
    where
        Self: Sized,
    {
        match u.limit(zone.prec) {
            Some((limit, small)) => {
                let reach = reach(&limit).ok_or(Fail::Unknown)?;
                if small.is_zero() {
                    return Ok(Series::constant(self.around(&limit)));
                }
                zone.meter.spend(self.jet_cost(zone.prec));
                zone.taylor(&limit, &small, reach, |at, n| self.about(at, n))
            }
            None if zone.unsettled(u) == Fail::Short => Err(Fail::Short),
            None if u.is_bounded() => {
                let range = self.interval(&zone.extent(u, false).1).ok_or(Fail::Unknown)?;
                Series::rough(Monomial::one(), &range)
            }
            None => unbounded(),
        }
    }
}
