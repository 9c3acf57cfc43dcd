//! Tells from the zeros and poles of f that its table would have too many pieces.
//!
//! A piece is about a fixed share of the distance to the nearest of them, so the domain is cut into
//! stretches in proportion to that distance. Those all take about as many pieces, and a few are
//! really covered to find how many.

use super::fit::Fit;
use super::focus::Focus;
use super::march::March;
use super::{Piece, Source};
use crate::{Error, Result, limits};

/// With fewer stretches than this, the table is made or refused soon enough.
const FEW_STRETCHES: usize = 256;
/// A stretch is this many steps, each of half the distance.
const STEPS: usize = 4;
/// Between these many samples, sampling stops once their mean is three standard errors from the limit.
const SAMPLES: std::ops::RangeInclusive<u32> = 8..=96;

/// An error if what the `zones` leave of the domain takes more pieces than a table may have.
pub(super) fn check_count<'a>(
    source: &mut dyn Source,
    focus: &Focus,
    fit: Fit,
    zones: impl Iterator<Item = &'a Piece>,
    low: f64,
    high: f64,
) -> Result<()> {
    let roots = source.roots();
    let step = |x: f64| {
        let distances = roots.iter().map(|[re, im]| (x - re).hypot(*im));
        (x + distances.fold(f64::INFINITY, f64::min) / 2.0).max(x.next_up())
    };
    let (mut stretches, mut x) = (Vec::new(), low.max(f64::MIN));
    for (stop, resume) in
        zones.map(|zone| (zone.start, zone.end)).chain([(high.min(f64::MAX), high)])
    {
        while x < stop {
            let end = (0..STEPS).fold(x, |x, _| step(x).min(stop));
            stretches.push((std::mem::replace(&mut x, end), end));
        }
        x = x.max(resume);
    }
    if roots.is_empty() || stretches.len() < FEW_STRETCHES {
        return Ok(());
    }
    let limit = limits::TABLE_PIECES as f64;
    let (mut sum, mut squares, mut count) = (0.0, 0.0, 0.0);
    for n in (1..=*SAMPLES.end()).map(f64::from) {
        // Multiples of the golden ratio spread evenly, and keep in step with no period.
        let (from, to) =
            stretches[((n * 0.618_033_988_749_895).fract() * stretches.len() as f64) as usize];
        let mut march = March::new(source, focus, fit, from);
        march.cover_to(to)?;
        // The end of the stretch cuts its last piece short.
        let estimate = (march.finish().len() as f64 - 0.5) * stretches.len() as f64;
        (sum, squares) = (sum + estimate, squares + estimate * estimate);
        count = sum / n;
        let variance = (squares / n - count * count) / (n - 1.0);
        if SAMPLES.contains(&(n as u32)) && (count - limit).powi(2) > 9.0 * variance {
            break;
        }
    }
    if count <= limit {
        return Ok(());
    }
    let count = (count / 1e3).ceil() * 1e3;
    Err(Error::limit(format!(
        "the table would be too large: it needs about {count} pieces, and the limit is {limit}"
    ))
    .with_help("give a --domain that covers only the limits that you need"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tabulate::rational::RationalSource;
    use crate::tabulate::{Expansion, Landmark};
    use crate::{ErrorKind, Integrand};

    /// Copies of one narrow peak, at the whole numbers up to a count.
    struct Comb(RationalSource, u32);

    impl Source for Comb {
        fn landmarks(&mut self) -> Result<Vec<Landmark>> {
            Ok(Vec::new())
        }

        fn expand(&mut self, centre: f64, radius: f64) -> Result<Option<Expansion>> {
            self.0.expand(centre - centre.round(), radius)
        }

        fn range(&mut self, _: f64, _: f64) -> Result<(f64, f64)> {
            Ok((f64::NEG_INFINITY, f64::INFINITY))
        }

        fn mass(&mut self, from: f64, to: f64) -> Result<rug::Float> {
            self.0.mass(from - from.round(), to - from.round())
        }

        fn roots(&self) -> Vec<[f64; 2]> {
            (1..=self.1).map(|k| [k.into(), 1e-10]).collect()
        }
    }

    #[test]
    fn the_forecast_is_within_a_fifth_of_the_count() {
        let peak = Integrand::parse("1/(x^2 + 1e-20)").unwrap();
        let mut comb = Comb(RationalSource::new(&peak).unwrap(), 0);
        let mut march = March::new(&mut comb, &Focus::NATURAL, Fit::FULL, 9.5);
        march.cover_to(10.5).unwrap();
        let most = (limits::TABLE_PIECES / march.finish().len()) as f64;
        let mut verdict = |share: f64| {
            comb.1 = (share * most) as u32;
            let end = (share * most).floor() + 0.5;
            check_count(&mut comb, &Focus::NATURAL, Fit::FULL, std::iter::empty(), 0.5, end)
        };
        assert_eq!(verdict(0.8), Ok(()));
        assert_eq!(verdict(1.2).unwrap_err().kind(), ErrorKind::Limit);
    }
}
