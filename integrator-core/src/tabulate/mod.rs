//! Covers a domain with pieces, on each of which the antiderivative has a short form in doubles.
//!
//! Zones are laid first, about the zeros, the singular points and infinity (`zone`). What lies
//! between is covered by polynomials of twelve terms, fitted to *relative* error (`march`,
//! `fit`). All of it reads the integrand through one trait, `Source`.

mod census;
mod data;
mod fit;
mod general;
mod graded;
mod march;
mod piece;
mod probe;
mod rational;
mod source;
mod terms;
mod zone;

use crate::{Integrand, Limit, Result};
pub use graded::graded;
pub use march::LATTICE_BITS;
pub use piece::{Piece, Polynomial, Shape, Signs, Term, Zone, ZoneSide};
use probe::check_fineness;
use source::{Expansion, Landmark, Place, Series, SeriesTerm, Side, Source};

/// The pieces of `f`, ascending, from the double nearest one end of `domain` to that nearest the
/// other. The default domain is the whole line.
pub fn tabulate(f: &Integrand, domain: Option<(&Limit, &Limit)>) -> Result<Vec<Piece>> {
    let (low, high) = domain.unwrap_or((&Limit::NegInf, &Limit::PosInf));
    if !f.is_rational() && f.expr().has_data() {
        return data::tabulate(f, domain);
    }
    if !f.is_rational() {
        return cover(&mut general::GeneralSource::new(f, domain)?, low.to_f64(), high.to_f64());
    }
    cover(&mut rational::RationalSource::new(f)?, low.to_f64(), high.to_f64())
}

fn cover(source: &mut dyn Source, low: f64, high: f64) -> Result<Vec<Piece>> {
    let landmarks = source.landmarks()?;
    cover_among(source, &landmarks, low, high)
}

fn cover_among(
    source: &mut dyn Source,
    landmarks: &[Landmark],
    low: f64,
    high: f64,
) -> Result<Vec<Piece>> {
    let zones: Vec<_> =
        (0..landmarks.len()).map(|index| zone::lay(landmarks, index, low, high)).collect();
    census::check_count(source, zones.iter().flatten(), low, high)?;
    let mut march = march::March::new(source, low);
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
