//! Covers the stretches between zones from left to right, each piece as wide as its fit allows.
//!
//! Edges are rounded to few bits, so that a short table of cells finds the pieces. A piece spans at
//! most a factor of two, which makes x - centre exact; only the one centred on 0 may span more.

use super::fit::{Fit, Trial, simplest};
use super::focus::Focus;
use super::piece::{NEGLIGIBLE, OVERFLOWING};
use super::{Piece, Shape, Source, check_fineness};
use crate::{Error, Result, limits};

/// An edge may fall back to this share of the width, to have fewer bits.
const LEEWAY: f64 = 0.7;
/// Where limits are busy, a piece is at most this share of |x| wide, even where it could be wider.
const FINE: f64 = 1.0 / 14.0;
/// The edges of a lattice are the doubles with this many bits after the first.
pub const LATTICE_BITS: u32 = 5;

/// A march looks ahead after this many trials, and again each time that they have doubled.
const PATIENCE: usize = 128;

pub(super) struct March<'a> {
    source: &'a mut dyn Source,
    focus: &'a Focus,
    fit: Fit,
    pieces: Vec<Piece>,
    /// The end of the last piece.
    x: f64,
    /// The width to try next, and the widest that the last piece could have been.
    width: f64,
    widest: f64,
    trials: usize,
}

impl<'a> March<'a> {
    pub fn new(source: &'a mut dyn Source, focus: &'a Focus, fit: Fit, start: f64) -> March<'a> {
        March {
            source,
            focus,
            fit,
            pieces: Vec::new(),
            x: start,
            width: f64::MAX,
            widest: 0.0,
            trials: 0,
        }
    }

    pub fn finish(self) -> Vec<Piece> {
        self.pieces
    }

    /// Adds a piece that starts where the last one ended.
    pub fn place(&mut self, piece: Piece) -> Result<()> {
        self.x = piece.end;
        let overflows = |piece: &Piece| {
            let divisible = piece.start.next_up() < piece.end;
            matches!(piece.shape, Shape::Whole) && piece.overflows.any() && divisible
        };
        match self.pieces.last_mut() {
            Some(last)
                if last.is_negligible()
                    && piece.is_negligible()
                    && last.start * piece.end > 0.0 =>
            {
                last.end = piece.end;
            }
            Some(last) if overflows(last) && overflows(&piece) && last.signs == piece.signs => {
                last.end = piece.end;
            }
            _ => self.pieces.push(piece),
        }
        self.check_size()
    }

    /// Covers everything up to `stop`, if it lies ahead.
    pub fn cover_to(&mut self, stop: f64) -> Result<()> {
        if self.x >= stop {
            return Ok(());
        }
        if self.x == f64::NEG_INFINITY {
            self.atom()?;
        }
        if self.x <= 0.0 && stop >= 0.0 {
            if let Some(piece) = self.around_zero(stop)? {
                self.march_to(piece.start)?;
                self.place(piece)?;
            }
            self.march_to(0.0)?;
        }
        self.march_to(stop.min(f64::MAX))?;
        if self.x < stop { self.atom() } else { Ok(()) }
    }

    fn march_to(&mut self, stop: f64) -> Result<()> {
        (self.width, self.widest) = (f64::MAX, 0.0);
        let (first, work, mut patience) = (self.trials, self.source.work_left(), PATIENCE);
        while self.x < stop {
            if self.trials - first >= patience {
                let left = self.source.work_left();
                self.look_ahead(stop, patience as f64 * left / (work - left))?;
                patience *= 2;
            }
            if !self.leap(stop)? {
                self.step(stop)?;
            }
        }
        Ok(())
    }

    /// An error if pieces stay so narrow that they must run out: by `stop`, or a little or well
    /// beyond where they would at the present width. The work left pays for `affordable` more.
    fn look_ahead(&mut self, stop: f64, affordable: f64) -> Result<()> {
        let room = affordable.min(limits::TABLE_PIECES as f64);
        for times in [2.0, 32.0, 1024.0] {
            let end = stop.min(self.x + times * self.width * room);
            check_fineness(self.source, self.fit, self.x, end, affordable)?;
            if end == stop {
                break;
            }
        }
        Ok(())
    }

    /// The end of a piece of about this width.
    fn end(&self, width: f64, stop: f64) -> f64 {
        let left = stop - self.x;
        // Two even pieces are better than a full one and a sliver.
        let width = if left > width && left < 1.5 * width { 0.6 * left } else { width };
        let end =
            if left <= width { stop } else { simplest(self.x + LEEWAY * width, self.x + width) };
        end.max(self.x.next_up()).min(stop)
    }

    /// The next point of the lattice, if a piece of its full width is likely to fit.
    fn lattice_end(&self, stop: f64) -> Option<f64> {
        let (step, below) = (1 << (52 - LATTICE_BITS), self.x < 0.0);
        // The step that lies ahead, by its ends in |x|.
        let first = (self.x.abs().to_bits() - u64::from(below)) / step * step;
        let (inner, outer) = (f64::from_bits(first), f64::from_bits(first + step));
        let lattice = &self.focus.lattices[usize::from(below)];
        let fits = lattice.start < outer && inner < lattice.end && self.width >= outer - inner;
        fits.then(|| if below { -inner } else { outer }.min(stop))
    }

    fn allowed_width(&self) -> f64 {
        let share = match self.x {
            x if self.focus.busy.contains(&x.abs()) => FINE,
            x if x < 0.0 => 0.5,
            _ => 1.0,
        };
        self.width.min(share * self.x.abs())
    }

    fn step(&mut self, stop: f64) -> Result<()> {
        let x = self.x;
        let on_lattice = self.lattice_end(stop);
        let end = on_lattice.unwrap_or_else(|| self.end(self.allowed_width(), stop));
        let centre = x + 0.5 * (end - x);
        let trial = self.trial(centre, (centre - x).max(end - centre))?;
        let growth = trial.as_ref().map_or(0.0, Trial::growth);
        match trial {
            Some(trial) if growth >= 1.0 => {
                let widest = (end - x) * growth.min(4.0);
                let trend =
                    if self.widest > 0.0 { (widest / self.widest).clamp(0.6, 1.3) } else { 1.0 };
                (self.width, self.widest) = (0.97 * widest * trend, widest);
                if on_lattice.is_some() {
                    // The next step may be twice as long, and the growth is only a guess.
                    self.width = self.width.max(2.0 * (end - x));
                }
                self.place(trial.piece(x, end))
            }
            _ if self.is_negligible(end)? => self.place(Piece::negligible(x, end)),
            _ if end == x.next_up() => self.atom(),
            _ => {
                self.width =
                    ((end - x) * (0.95 * growth).clamp(0.25, 0.9)).min(end.next_down() - x);
                Ok(())
            }
        }
    }

    /// After a piece that underflows or overflows, tries to go on in long strides on bounds alone.
    fn leap(&mut self, stop: f64) -> Result<bool> {
        let Some(last) = self.pieces.last().filter(|last| last.start.is_finite()) else {
            return Ok(false);
        };
        let (x, under, signs) = (self.x, last.is_negligible(), last.overflows);
        if !under && (signs.positive == signs.negative || !matches!(last.shape, Shape::Whole)) {
            return Ok(false);
        }
        let mut width = (stop - x).min(f64::MAX);
        while width > self.width.min(x.abs()) {
            let end = self.end(width, stop);
            // Any part of an overflowing piece, down to one unit in the last place, must overflow.
            let least_part = x.abs().min(end.abs()).log2() - 53.0;
            if under && self.is_negligible(end)? {
                // Any sliver is negligible, so the next leap must beat this one or give way to a fit.
                self.width = self.width.max(end - x);
                return self.place(Piece::negligible(x, end)).map(|()| true);
            }
            if !under && self.source.range(x, end)?.0 + least_part > OVERFLOWING - 55.0 {
                return self.place(Piece::overflowing(x, end, signs)).map(|()| true);
            }
            width = if width > 64.0 * x.abs() && x > 0.0 {
                (width / 8.0).sqrt() * x.sqrt()
            } else {
                width / 4.0
            };
        }
        Ok(false)
    }

    fn is_negligible(&mut self, end: f64) -> Result<bool> {
        Ok(self.source.range(self.x, end)?.1 + (end - self.x).log2() < NEGLIGIBLE)
    }

    /// The widest piece centred on 0, if f is smooth there.
    fn around_zero(&mut self, stop: f64) -> Result<Option<Piece>> {
        let room = stop.max(-self.x).min(f64::MAX / 4.0);
        let (mut radius, mut best) = (room.min(1.0), None);
        let mut failures = 0.0;
        while radius >= f64::MIN_POSITIVE {
            radius = simplest(LEEWAY * radius, radius);
            let trial = self.trial(0.0, radius)?;
            // A width here can be as small as a subnormal. Scaling it down must not lose what
            // matters, and the coefficients must not overflow.
            let most = if radius > 1.0 { 48.0 } else { OVERFLOWING - 2.0 };
            let growth = trial.as_ref().map_or(0.0, |t| match t.size() > most {
                true if radius < 8.0 * f64::MIN_POSITIVE => t.growth().min(1.0),
                true => t.growth().min((most - t.size()).exp2()),
                false => t.growth(),
            });
            match trial {
                Some(trial) if growth >= 1.0 => {
                    best = Some(trial.piece(self.x.max(-radius), stop.min(radius)));
                    // The next radius must be larger even after it is rounded down.
                    if 0.9 * LEEWAY * growth <= 1.0 || radius > 0.5 * room || failures > 0.0 {
                        break;
                    }
                    radius = (0.9 * growth.min(1e6) * radius).min(room);
                }
                _ if best.is_some() => break,
                _ => {
                    failures += 1.0;
                    let shrunk = radius * (0.95 * growth).clamp(0.5f64.powf(failures), 0.9);
                    radius = shrunk.max(radius.min(8.0 * f64::MIN_POSITIVE) / 2.0);
                }
            }
        }
        Ok(best)
    }

    /// A piece that holds no double but its ends.
    fn atom(&mut self) -> Result<()> {
        let (start, end) = (self.x, self.x.next_up());
        let mass = self.source.mass(start, end)?;
        self.width = 2.0 * (end - start);
        self.place(Piece::new(start, end, &[mass], Shape::Whole))
    }

    fn trial(&mut self, centre: f64, radius: f64) -> Result<Option<Trial>> {
        self.trials += 1;
        self.check_size()?;
        Ok(self
            .source
            .expand(centre, radius)?
            .map(|series| Trial::new(centre, radius, series, self.fit)))
    }

    fn check_size(&self) -> Result<()> {
        crate::budget::stop_if_abandoned();
        if self.pieces.len() <= limits::TABLE_PIECES && self.trials <= 4 * limits::TABLE_PIECES {
            return Ok(());
        }
        let (limit, x) = (limits::TABLE_PIECES, self.x);
        Err(Error::limit(format!(
            "the table needs more than {limit} pieces; they ran out at {x:e}"
        ))
        .with_help("give a --domain that covers only the limits that you need"))
    }
}
