//! The natural logarithm. Of a series it first takes out the leading term.

use super::prelude::*;

pub(super) const DEFINITION: Definition = Definition {
    aliases: &["ln"],
    domains: &[Domain::Positive],
    exact: |u| (u[0] == 1).then(Rational::new),
    ball: |u| Log.ball(&u[0]),
    slopes: |u| vec![Some(1 / u[0].clone())],
    form: |_| Form::Analytic(Rc::new(Log)),
    #[cfg(test)]
    mpfr: |u| u[0].clone().ln(),
};

#[derive(Debug)]
pub(crate) struct Log;

impl Analytic for Log {
    fn outline(&self) -> Outline {
        Outline { singular: Singular::BranchAtZero, odd: false, half_period: None, cost: 20.0 }
    }

    fn ball(&self, u: &Ball) -> Ball {
        u.log()
    }

    fn interval(&self, u: &Interval) -> Option<Interval> {
        (u.lo >= 0 && u.hi > 0).then(|| u.rising(Float::ln_round))
    }

    fn disc(&self, u: &Disc, _: &Ball) -> (Mag, Mag) {
        (u.turn, Mag::INFINITY)
    }

    fn jet(&self, u: &Jet, value: Ball, n: usize) -> Jet {
        u.integral(value, &u.recip(n), n)
    }

    fn series(&self, zone: &Zone<'_>, u: &Series) -> Outcome {
        if zone.sign(u)? <= 0 {
            return Err(NOT_REAL);
        }
        let prec = zone.prec;
        let (monomial, bounded) = match zone.factor(u)? {
            Some((lead, monomial, small)) => {
                let unit =
                    zone.taylor(&Ball::from_i64(1, prec), &small, 0.5, |at, n| self.about(at, n))?;
                let constant = Some(lead.log()).filter(|log| !log.contains_zero());
                (monomial, zone.add(&unit, &constant.map(Series::constant).unwrap_or_default())?)
            }
            None => {
                let (monomial, range) = zone.extent(u, false);
                (
                    monomial,
                    Series::rough(Monomial::one(), &self.interval(&range).ok_or(Fail::Unknown)?)?,
                )
            }
        };
        let terms: Vec<_> =
            monomial.log().0.into_iter().map(|(c, m)| Term::new(c.to_ball(prec), m)).collect();
        // Every monomial must be positive on the zone.
        if terms.iter().any(|term| term.monomial.log_at(zone.start).is_nan()) {
            return Err(Fail::Wide);
        }
        zone.add(&Series { terms, rest: None }, &bounded)
    }
}
