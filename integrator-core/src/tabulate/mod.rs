//! Covers a domain with pieces, on each of which the antiderivative has a short form in doubles.
//!
//! Zones are laid first, about the zeros, the singular points and infinity (`zone`). What lies
//! between is covered by polynomials of twelve terms, fitted to *relative* error (`march`,
//! `fit`), and narrow where limits are likely (`focus`). The far end of an exponential tail is then
//! thinned (`steep`). All of it reads the integrand through one trait, `Source`.

mod census;
mod data;
mod fit;
mod focus;
mod general;
mod graded;
mod march;
mod period;
mod piece;
mod probe;
mod rational;
mod source;
mod steep;
mod terms;
mod zone;

use crate::{Integrand, Limit, Result};
use fit::Fit;
pub use fit::LOOSE_TERMS;
use focus::Focus;
pub use graded::graded;
pub use march::LATTICE_BITS;
pub use period::period;
pub use piece::{Piece, Polynomial, Shape, Signs, Steep, Term, Zone, ZoneSide};
use probe::check_fineness;
pub use rational::{Factored, factored};
use source::{Expansion, Landmark, Place, Series, SeriesTerm, Side, Source};
pub use terms::split;

/// What the pieces are for.
#[derive(Clone, Copy, Debug)]
pub enum Style {
    /// 4 eps, with narrow pieces where they save time, and steep ones in exponential tails.
    Fast,
    /// 4 eps, with neither.
    Plain,
    /// With neither, and with [`LOOSE_TERMS`] terms that are within three quarters of this share of f.
    Loose(f64),
}

impl Style {
    fn fit(self) -> Fit {
        if let Style::Loose(tolerance) = self { Fit::loose(tolerance) } else { Fit::FULL }
    }
}

/// The pieces of `f`, ascending, from the double nearest one end of `domain` to that nearest the
/// other. The default domain is the whole line.
pub fn tabulate(
    f: &Integrand,
    domain: Option<(&Limit, &Limit)>,
    style: Style,
) -> Result<Vec<Piece>> {
    let (low, high) = domain.unwrap_or((&Limit::NegInf, &Limit::PosInf));
    let (low, high) = (low.to_f64(), high.to_f64());
    if f.is_rational() {
        return cover(&mut rational::RationalSource::new(f)?, style, low, high);
    }
    if f.expr().has_data() {
        return data::tabulate(f, domain, style);
    }
    cover(&mut general::GeneralSource::new(f, domain)?, style, low, high)
}

fn cover(source: &mut dyn Source, style: Style, low: f64, high: f64) -> Result<Vec<Piece>> {
    let landmarks = source.landmarks()?;
    let unit = focus::unit(source, low, high)?;
    let Style::Fast = style else {
        return cover_among(source, &landmarks, &Focus::sparing(unit), style.fit(), low, high);
    };
    let focus = Focus::new(unit, &landmarks, &source.roots(), low, high);
    let pieces = cover_among(source, &landmarks, &focus, Fit::FULL, low, high)?;
    Ok(steep::thin(source, pieces))
}

fn cover_among(
    source: &mut dyn Source,
    landmarks: &[Landmark],
    focus: &Focus,
    fit: Fit,
    low: f64,
    high: f64,
) -> Result<Vec<Piece>> {
    let zone = |index| zone::lay(landmarks, index, focus.unit, fit, [low, high]);
    let zones: Vec<_> = (0..landmarks.len()).map(zone).collect();
    census::check_count(source, focus, fit, zones.iter().flatten(), low, high)?;
    let mut march = march::March::new(source, focus, fit, low);
    for (landmark, zone) in landmarks.iter().zip(zones) {
        if let Some(piece) = zone {
            if piece.start >= landmark.place.doubles()[1] {
                march.cover_to(landmark.place.doubles()[0])?;
            }
            march.cover_to(piece.start)?;
            march.place(piece)?;
        }
        // With no zone, the march must still stop on the doubles beside the point.
        for stop in landmark.place.doubles() {
            march.cover_to(stop.min(high))?;
        }
    }
    march.cover_to(high)?;
    let mut pieces = march.finish();
    for landmark in landmarks {
        zone::mark_divergence(landmark, &mut pieces);
    }
    Ok(pieces)
}
