//! Where an integrand is eventful, as its tabulation finds: zeros, singular points, and the seams
//! between pieces, which crowd together on narrow peaks. Nothing here comes from sampling.

use fpint_core::tabulate::{Shape, Tile, tabulate};
use fpint_core::{Antiderivative, Integrand, Limit};

#[derive(Default)]
pub(crate) struct Survey {
    /// Zeros, singular points, kinks and the highest point, ascending.
    pub places: Vec<f64>,
    /// Points across which the integral diverges, ascending.
    pub poles: Vec<f64>,
    /// Points beside which f is unbounded but integrable.
    pub spikes: Vec<f64>,
    /// The finite ends of the pieces, ascending.
    pub seams: Vec<f64>,
}

impl Survey {
    /// An evaluator that is no table may exist where no table does. Then only the poles of a
    /// rational integrand are known.
    pub fn new(f: &Integrand, domain: Option<&str>) -> Survey {
        let ends = domain.and_then(|text| Limit::parse_range(text).ok());
        let ends: Option<(&Limit, &Limit)> = ends.as_ref().map(|[low, high]| (low, high));
        let mut survey = Survey::default();
        match tabulate(f, ends) {
            Ok(tiles) => survey.read(&tiles),
            Err(_) => {
                if let Some(Ok(g)) = f.is_rational().then(|| Antiderivative::new(f, 17)) {
                    survey.places = g.roots().iter().map(|root| root.re().to_f64()).collect();
                    survey.poles = survey.places[..g.real_roots()].to_vec();
                }
            }
        }
        for list in [&mut survey.places, &mut survey.poles, &mut survey.spikes, &mut survey.seams] {
            list.retain(|x| x.is_finite());
            list.sort_by(f64::total_cmp);
            list.dedup_by(|x, y| x == y);
        }
        survey
    }

    fn read(&mut self, tiles: &[Tile]) {
        let mut signs = None;
        for tile in tiles {
            self.seams.extend([tile.start, tile.end]);
            match &tile.shape {
                Shape::Zone(zone, _) if !zone.tail => {
                    let place = zone.anchor[0];
                    self.places.push(place);
                    // The terms are those of the antiderivative.
                    let mut terms = zone.sides.iter().flat_map(|side| &side.terms);
                    if zone.sides.iter().any(|side| side.diverges.any()) {
                        self.poles.push(place);
                    } else if terms.any(|t| t.power[0] < 1.0 || (t.power[0] == 1.0 && t.logs > 0)) {
                        self.spikes.push(place);
                    }
                }
                Shape::Zone(..) => {}
                _ if tile.diverges.any() && (tile.end - tile.start).is_finite() => {
                    self.places.push(tile.start);
                    self.poles.push(tile.start);
                }
                _ if tile.signs.any() && signs.is_some_and(|before| before != tile.signs) => {
                    self.places.push(tile.start);
                }
                _ => {}
            }
            signs = Some(tile.signs).filter(|signs| signs.any()).or(signs);
        }
        let height = |tile: &&Tile| tile.weight.to_f64() / (tile.end - tile.start);
        let ordinary = tiles.iter().filter(|tile| matches!(tile.shape, Shape::Ordinary(_)));
        let highest = ordinary.max_by(|u, v| height(u).total_cmp(&height(v)));
        let inner = |tile: &&Tile| tile.start.abs().max(tile.end.abs()) < 1e15;
        self.places.extend(highest.filter(inner).map(|tile| tile.start));
    }
}
