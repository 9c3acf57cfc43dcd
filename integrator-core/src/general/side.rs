//! One side of a singular point, or one infinite end, and the series of f there.
//!
//! The variable X is 1/|x - z| beside a point z and |x| at infinity, so that every singular end
//! is the same problem: the integral over log X, from 2^k to infinity, of f times |dx / d log X|.

use rug::Float;
use rug::float::Special;

use super::program::Program;
use super::{Halt, shown};
use crate::algebra::poly::{Field, Scalar};
use crate::number::{Ball, Interval};
use crate::series::{Fail, Monomial, Series, Term, Zone};

/// The most terms that a series is given merely because its leading ones cancel.
const LONGEST_FOR_CANCELLATION: usize = 48;

#[derive(Clone, Debug)]
pub(crate) struct Side {
    /// `None` at infinity.
    pub point: Option<Ball>,
    /// The sign of x - z, or of x at infinity.
    pub direction: i32,
}

/// Whether the integral up to a side exists.
pub(crate) enum Verdict {
    Converges,
    /// `terms` are all that do not converge, if `complete`. The sign is 0 if it oscillates.
    Diverges {
        terms: Vec<Term>,
        complete: bool,
        sign: i32,
    },
    Undecided,
}

impl Side {
    /// The x at which X is `large`.
    pub fn x(&self, large: &Ball) -> Ball {
        match &self.point {
            Some(point) => point + &large.recip().mul_i64(self.direction.into()),
            None => large.mul_i64(self.direction.into()),
        }
    }

    /// The x at which X is 2^k.
    pub fn edge(&self, k: i64, prec: u32) -> Ball {
        self.x(&Ball::from_i64(1, prec).mul_pow2(k as i32))
    }

    /// Whether x moves up as X grows.
    pub fn is_upper(&self) -> bool {
        self.point.is_none() == (self.direction > 0)
    }

    /// The bits that x needs to tell X = 2^k from the point.
    pub fn depth(&self, k: i64) -> u32 {
        self.point.as_ref().map_or(0, |point| (k as f64 + point.mag().log2()).max(0.0) as u32)
    }

    /// All x at which X is at least 2^k.
    pub fn range(&self, k: i64) -> Interval {
        let prec = 64 + self.depth(k);
        let edge = Interval::of(&self.edge(k, prec), prec);
        let infinity = Interval {
            lo: Float::with_val(prec, Special::NegInfinity),
            hi: Float::with_val(prec, Special::Infinity),
        };
        let end = self.point.as_ref().map_or(infinity, |point| Interval::of(point, prec));
        if self.is_upper() {
            Interval { lo: edge.lo, hi: end.hi }
        } else {
            Interval { lo: end.lo, hi: edge.hi }
        }
    }

    /// |dx / d log X|
    pub fn jacobian(&self) -> Monomial {
        Monomial::x_to(if self.point.is_some() { -1 } else { 1 })
    }

    /// The series of f from X = 2^k on, with `order` terms or as many more as it takes to decide
    /// convergence. A failure that no other zone can mend is an error.
    pub fn series(
        &self,
        program: &Program,
        k: i64,
        order: &mut usize,
    ) -> Result<Result<Series, Fail>, Halt> {
        loop {
            let can_lengthen = *order < LONGEST_FOR_CANCELLATION;
            let zone = Zone { can_lengthen, ..program.zone(k, *order) };
            let is_short = |series: &Series| {
                let blurred = series.rest.as_ref().is_some_and(|rest| !rest.rough);
                can_lengthen && blurred && matches!(self.verdict(&zone, series), Verdict::Undecided)
            };
            match program.expand(&zone, self) {
                Ok(series) if !is_short(&series) => {
                    return self.confirm(program, k, &series).map(|()| Ok(series));
                }
                Ok(_) | Err(Fail::Short) => *order *= 2,
                Err(Fail::NotReal(step)) => {
                    return Err(program.not_real(step, &self.describe(program)).into());
                }
                Err(fail) => return Ok(Err(fail)),
            }
        }
    }

    /// A series rests on taking for zero what cannot be told from it. If that was wrong, f itself
    /// disagrees with it, or cannot be computed.
    fn confirm(&self, program: &Program, k: i64, series: &Series) -> Result<(), Halt> {
        let mut prec = (128 + self.depth(k)).min(program.prec);
        let large = Ball::from_f64(21.9, program.prec).mul_pow2(k as i32);
        let value =
            program.value_until(&self.x(&large), None, &mut prec, |value| value.accuracy() >= 64.0);
        let predicted = series.at(&large.with_prec(prec));
        let is_algebraic = series.leading().is_some_and(|lead| !lead.is_exponential());
        let is_lost = is_algebraic
            && value.is_finite()
            && value.contains_zero()
            && !predicted.contains_zero();
        match (&value - &predicted).contains_zero() && !is_lost {
            true => Ok(()),
            false if is_lost => Err(Halt::Cancellation(self.describe(program))),
            false => Err(Halt::Precision(self.describe(program))),
        }
    }

    /// What the `series` of f says of the integral.
    pub fn verdict(&self, zone: &Zone<'_>, series: &Series) -> Verdict {
        let series = series.shifted(&self.jacobian());
        let growth = |term: &Term| term.primitive().swap_remove(0).monomial;
        let diverges =
            |term: &&Term| !term.monomial.is_integrable() && growth(term).trend().is_ge();
        let terms: Vec<Term> = series.terms.iter().filter(diverges).cloned().collect();
        let rest =
            series.rest.as_ref().map(|rest| &rest.monomial).filter(|rest| !rest.is_integrable());
        let rest = rest.map(|rest| growth(&Term::new(Ball::from_i64(1, 64), rest.clone())));
        // Of two that grow alike this takes the later, which oscillates.
        let worst = terms.iter().map(|term| (growth(term), term)).max_by(|a, b| a.0.compare(&b.0));
        let sign = match (worst, &rest) {
            (None, None) => return Verdict::Converges,
            (Some((growth, term)), _)
                if rest.as_ref().is_none_or(|rest| rest.compare(&growth).is_lt()) =>
            {
                if term.oscillates() {
                    0
                } else {
                    term.coefficient.sign().map_or(0, |sign| sign as i32)
                }
            }
            // Whatever its terms, a function of one sign that is no smaller than its rest diverges.
            _ => match zone.sign(&series) {
                Ok(sign) => sign,
                Err(_) => return Verdict::Undecided,
            },
        };
        Verdict::Diverges { terms, complete: rest.is_none(), sign }
    }

    /// `just above x = 1`, for messages.
    pub fn describe(&self, program: &Program) -> String {
        match (&self.point, self.direction > 0) {
            (Some(point), true) => format!("just above {}", program.place(point)),
            (Some(point), false) => format!("just below {}", program.place(point)),
            (None, true) => "in the tail towards inf".into(),
            (None, false) => "in the tail towards -inf".into(),
        }
    }

    /// The order of a pole that `monomial` stands for.
    pub fn pole_order(&self, monomial: &Monomial) -> Option<u32> {
        let is_pole = self.point.is_some() && monomial.sheets() == Some(1);
        monomial.power(0).exact().filter(|_| is_pole)?.numer().to_u32()
    }

    /// Whether f has a simple pole, which a small change in f could move but not remove.
    pub fn has_simple_pole(&self, series: &Series) -> bool {
        series.leading().is_some_and(|lead| self.pole_order(lead) == Some(1))
    }

    /// A monomial in terms of the variable, for messages.
    pub fn spell(&self, program: &Program, monomial: &Monomial) -> String {
        let var = program.integrand.var();
        let mut base = match &self.point {
            Some(point) if point.is_negative() => format!("|{var} + {}|", shown(&-point)),
            Some(point) if !point.is_zero() => format!("|{var} - {}|", shown(point)),
            _ if self.direction < 0 => format!("|{var}|"),
            _ => var.into(),
        };
        let mut factors = Vec::new();
        for depth in 0..monomial.depth() {
            let inverted = depth == 0 && self.point.is_some();
            let power = if inverted { monomial.power(0).neg() } else { monomial.power(depth) };
            match &power {
                Scalar::Exact(n) if *n == 0 => {}
                Scalar::Exact(n) if *n == 1 => factors.push(base.clone()),
                _ => factors.push(format!("{base}^{}", shown(&power.to_ball(64)))),
            }
            base = format!("log({}{base})", if inverted { "1/" } else { "" });
        }
        match (monomial.is_exponential(), factors.is_empty()) {
            (true, _) => "an exponential".into(),
            (_, true) => "a constant".into(),
            _ => factors.join(" "),
        }
    }
}
