//! The table of an integrand with tabulated data: a table for each stretch between two knots, joined.
//!
//! A knot that is no double lies in a *seam*, a piece between two neighbouring doubles whose mass is
//! gathered from the stretches that meet in it.

use rug::Float;
use rug::float::Round;

use super::general::{GeneralSource, too_large};
use super::{Focus, Landmark, Piece, Place, Shape, Source, Style, cover_among};
use crate::general::stretches::{self, Stretch, WORK_FOR_A_STRETCH};
use crate::general::zeros::tidied;
use crate::number::Ball;
use crate::{Error, ErrorKind, Integrand, Limit, Result, limits};

/// What each stretch adds to the limit on pieces: a seam, and a few where the data are rough.
const PIECES_FOR_A_STRETCH: usize = 5;

/// The default domain is all on which the data are defined.
pub(super) fn tabulate(
    f: &Integrand,
    domain: Option<(&Limit, &Limit)>,
    style: Style,
) -> Result<Vec<Piece>> {
    let (low, high) = domain.unwrap_or((&Limit::NegInf, &Limit::PosInf));
    let ends_data = [(low, true), (high, false)]
        .map(|(end, is_low)| domain.is_none() || is_undefined_beyond(f, end, is_low));
    let (pieces, seam) = Default::default();
    let mut table =
        Table { f, style, ends_data, pieces, seam, waiting: None, stretches: 0, spent: 0.0 };
    // An undefined stretch is an error, unless all before it or all after it may be left out.
    let mut gap = None;
    let mut add = |stretch: Stretch| {
        if domain.is_none() && stretch.is_undefined() {
            gap = table.waiting.is_some().then_some(stretch);
            return Ok(());
        }
        gap.take().into_iter().chain([stretch]).try_for_each(|stretch| table.add(stretch))
    };
    stretches::for_each(f, [low, high], &mut add)
        .and_then(|()| table.finish())
        .map_err(|error| stretches::explain(f, error))
}

/// Whether the data have no value between an end of the domain and the next double outside it.
fn is_undefined_beyond(f: &Integrand, end: &Limit, is_low: bool) -> bool {
    let x = end.to_f64();
    let outside = Limit::from_f64(if is_low { x.next_down() } else { x.next_up() });
    let (Ok(outside), true) = (outside, x.is_finite()) else { return false };
    let mut found = false;
    let ends = if is_low { [&outside, end] } else { [end, &outside] };
    let scan = stretches::for_each(f, ends, &mut |stretch| -> Result<()> {
        found |= stretch.is_undefined();
        Ok(())
    });
    scan.is_ok() && found
}

struct Table<'a> {
    f: &'a Integrand,
    style: Style,
    /// Whether the data stop at each end of the domain.
    ends_data: [bool; 2],
    pieces: Vec<Piece>,
    /// The masses in the seam that follows the last piece.
    seam: Vec<Float>,
    /// The last stretch, which may yet be joined to the next.
    waiting: Option<Scanned>,
    stretches: usize,
    spent: f64,
}

struct Scanned {
    stretch: Stretch,
    source: GeneralSource,
    landmarks: Vec<Landmark>,
}

impl Scanned {
    /// Whether the integral diverges at the lower end (0) or the upper one (1).
    fn diverges_at(&self, end: usize) -> bool {
        let x = self.stretch.ends[end].to_f64();
        self.landmarks.iter().any(|landmark| {
            matches!(&landmark.place, Place::At(z) if z.to_f64() == x)
                && landmark.sides.iter().any(|side| side.diverges.is_some())
        })
    }
}

impl Table<'_> {
    fn scan(&self, stretch: Stretch) -> Result<Scanned> {
        let [low, high] = &stretch.ends;
        let f = self.f.with_fixed(stretch.expr.clone());
        let mut source = GeneralSource::new(&f, Some((low, high)))?;
        source.meter().spend(self.spent);
        Ok(Scanned { landmarks: source.landmarks()?, source, stretch })
    }

    fn add(&mut self, stretch: Stretch) -> Result<()> {
        let mut next = self.scan(stretch)?;
        match self.waiting.take() {
            // Only from both sides of a pole can it be told whether there is a principal value.
            Some(last) if last.diverges_at(1) || next.diverges_at(0) => {
                next = self.scan(last.stretch.joined(next.stretch))?;
            }
            Some(last) => self.lay(last, false)?,
            None => {}
        }
        self.waiting = Some(next);
        Ok(())
    }

    fn finish(mut self) -> Result<Vec<Piece>> {
        self.waiting.take().map(|last| self.lay(last, true)).transpose()?;
        if let Some(x) = self.pieces.last().map(|last| last.end).filter(|_| !self.seam.is_empty()) {
            self.pieces.push(Piece::new(x, x.next_up(), &self.seam, Shape::Whole));
        }
        match self.pieces.is_empty() {
            true => Err(Error::new(
                ErrorKind::NotReal,
                "there is no range where all the data have a value",
            )),
            false => Ok(self.pieces),
        }
    }

    fn lay(&mut self, scanned: Scanned, is_last: bool) -> Result<()> {
        let may_stop = [0, 1].map(|end| self.ends_data[end] && !scanned.diverges_at(end));
        let Scanned { mut source, landmarks, .. } = scanned;
        let [low, high] = source.limits().clone().map(|end| end.map(tidied));
        let double = |end: &Option<Ball>, round| end.as_ref().map(|x| x.mid().to_f64_round(round));
        // An end of the domain is the nearest double. If that lies past the data, it gets a seam.
        let has_seam = |index: usize, is_outer: bool, inwards| {
            let end = if index == 0 { &low } else { &high };
            !is_outer || (may_stop[index] && double(end, Round::Nearest) != double(end, inwards))
        };
        let seams =
            [has_seam(0, self.stretches == 0, Round::Up), has_seam(1, is_last, Round::Down)];
        let first = double(&low, if seams[0] { Round::Up } else { Round::Nearest });
        let last = double(&high, if seams[1] { Round::Down } else { Round::Nearest });
        let (first, last) = (first.unwrap_or(f64::NEG_INFINITY), last.unwrap_or(f64::INFINITY));
        let exact = |x: f64| {
            Some(Ball::from_f64(x, low.iter().chain(&high).map(Ball::prec).max().unwrap_or(64)))
        };
        let is_before = |u: &Option<Ball>, v: &Option<Ball>| {
            u.as_ref().zip(v.as_ref()).is_some_and(|(u, v)| (v - u).is_positive())
        };
        if first > last {
            self.seam.push(source.integral([low.clone(), high.clone()])?);
        } else {
            if seams[0] && is_before(&low, &exact(first)) {
                self.seam.push(source.integral([low.clone(), exact(first)])?);
            }
            if !self.seam.is_empty() {
                let masses = std::mem::take(&mut self.seam);
                self.pieces.push(Piece::new(first.next_down(), first, &masses, Shape::Whole));
            }
            let focus = match self.style {
                Style::Fast => Focus::NATURAL,
                _ => Focus::sparing(1.0),
            };
            let fit = self.style.fit();
            self.pieces.extend(cover_among(&mut source, &landmarks, &focus, fit, first, last)?);
            if seams[1] && is_before(&exact(last), &high) {
                self.seam.push(source.integral([exact(last), high.clone()])?);
            }
        }
        self.stretches += 1;
        self.spent = source.meter().spent_beyond(WORK_FOR_A_STRETCH);
        let limit = limits::TABLE_PIECES + PIECES_FOR_A_STRETCH * self.stretches;
        match self.pieces.len() > limit {
            true => Err(too_large(&format!("it needs more than {limit} pieces by {last:e}"))),
            false => Ok(()),
        }
    }
}
