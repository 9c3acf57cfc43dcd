//! Where an integrand is eventful, as its tabulation finds: zeros, singular points, and the seams
//! between pieces, which crowd together on narrow peaks. Nothing here comes from sampling.

use fpint_core::tabulate::{Piece, Shape, Style, tabulate};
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
    pub fn new(f: &Integrand, domain: Option<&[Limit; 2]>) -> Survey {
        let ends = domain.map(|[low, high]| (low, high));
        let mut survey = Survey::default();
        match tabulate(f, ends, Style::Fast) {
            Ok(pieces) => survey.read(&pieces),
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

    fn read(&mut self, pieces: &[Piece]) {
        let mut signs = None;
        for piece in pieces {
            self.seams.extend([piece.start, piece.end]);
            match &piece.shape {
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
                _ if piece.diverges.any() && (piece.end - piece.start).is_finite() => {
                    self.places.push(piece.start);
                    self.poles.push(piece.start);
                }
                _ if piece.signs.any() && signs.is_some_and(|before| before != piece.signs) => {
                    self.places.push(piece.start);
                }
                _ => {}
            }
            signs = Some(piece.signs).filter(|signs| signs.any()).or(signs);
        }
        let height = |piece: &&Piece| piece.weight.to_f64() / (piece.end - piece.start);
        let ordinary = pieces.iter().filter(|piece| matches!(piece.shape, Shape::Ordinary(_)));
        let highest = ordinary.max_by(|u, v| height(u).total_cmp(&height(v)));
        let inner = |piece: &&Piece| piece.start.abs().max(piece.end.abs()) < 1e15;
        self.places.extend(highest.filter(inner).map(|piece| piece.start));
    }
}
