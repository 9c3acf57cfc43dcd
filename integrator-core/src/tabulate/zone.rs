//! Lays the zone of one landmark: how far it reaches on each side, and the pieces that result.
//!
//! A zone is slower to evaluate than an ordinary piece, so even where its series would hold further
//! it is kept small, as far as a budget of extra pieces can make it.

use rug::Float;

use super::fit::{Fit, Trial, simplest};
use super::piece::{BITS, NEGLIGIBLE, OVERFLOWING};
use super::terms::{Primitive, split};
use super::{Expansion, Landmark, Piece, Place, Shape, Signs, Zone, ZoneSide};
use crate::algebra::poly::shifted_by;
use crate::number::Mag;

/// Ordinary pieces to spend on each side of a point, and on a tail.
const SPARE_PIECES: f64 = 24.0;
const SPARE_PIECES_IN_A_TAIL: f64 = 124.0;
/// A zone may cover 0 only if its anchor is within 2^this of it: widths there can be subnormal,
/// and are divided by the distance from the anchor.
const BESIDE_ZERO: f64 = -60.0;

/// One side of a zone.
struct HalfZone {
    primitive: Primitive,
    /// The double at which it ends.
    edge: f64,
    /// log2 of that double's distance from the anchor.
    reach: f64,
}

/// The zone of landmark `index`, clipped to the domain. `unit` is the scale of x.
pub(super) fn lay(
    landmarks: &[Landmark],
    index: usize,
    unit: f64,
    fit: Fit,
    [low, high]: [f64; 2],
) -> Option<Piece> {
    let unit = Mag::from_f64(unit);
    let landmark = &landmarks[index];
    let [below, above] = landmark.place.doubles();
    let anchor = match &landmark.place {
        Place::At(z) => z.clone(),
        _ => Float::new(BITS),
    };
    let halves = match landmark.place {
        Place::NegInf => [tail(landmarks, landmark, unit, -1.0), None],
        Place::PosInf => [None, tail(landmarks, landmark, unit, 1.0)],
        Place::At(_) if !is_representable(&anchor) => return None,
        Place::At(_) => [0, 1].map(|side| half(landmarks, index, &anchor, unit, side)),
    };
    let edges = halves.each_ref().map(|half| half.as_ref().map(|half| half.edge));
    let (start, end) = match (&landmark.place, edges) {
        (Place::NegInf, [edge, _]) => (below, edge?),
        (Place::PosInf, [_, edge]) => (edge?, above),
        (_, [left, right]) => (left.unwrap_or(above), right.unwrap_or(below)),
    };
    let (start, end) = (start.max(low), end.min(high));
    (start < end).then(|| piece(landmark, &anchor, &halves, fit, start, end))
}

fn piece(
    landmark: &Landmark,
    anchor: &Float,
    halves: &[Option<HalfZone>; 2],
    fit: Fit,
    start: f64,
    end: f64,
) -> Piece {
    let tail = !matches!(landmark.place, Place::At(_));
    let (mut parts, mut signs) = ([Float::new(BITS), Float::new(BITS)], Signs::default());
    let mut sides: [ZoneSide; 2] = Default::default();
    for (side, half) in halves.iter().enumerate() {
        let Some(half) = half else { continue };
        let distance = |x: f64| offset(x, anchor) * (2 * side as i32 - 1);
        let at = |y: Float| {
            if y > 0 && y.is_finite() { half.primitive.at(&y) } else { Float::new(BITS) }
        };
        let (u, v) = if side == 0 { (end, start) } else { (start, end) };
        if distance(v) > 0 {
            parts[side] = at(distance(v)) - at(distance(u));
            signs = signs.or(Signs::of(&Float::with_val(8, half.primitive.rough(half.reach).1)));
            let unit = if tail { half.reach.floor() } else { half.reach.ceil() } as i32;
            let diverges = landmark.sides[if tail { 1 - side } else { side }].diverges;
            let terms = half.primitive.terms(unit, half.reach);
            sides[side] = ZoneSide { unit, terms, diverges: Signs::of_divergence(diverges) };
        }
    }
    let mut polynomial = None;
    if let Some(trial) = smooth_trial(landmark, anchor, fit, start, end) {
        let centre = anchor.to_f64();
        let exact = [start, end].iter().all(|x| (0.5..=2.0).contains(&(x / centre)));
        let tame = trial.size() < 48.0;
        if trial.growth() >= 1.0 && (exact || (centre == 0.0 && tame)) {
            return trial.piece(start, end);
        }
        if (exact || centre == 0.0) && (NEGLIGIBLE..OVERFLOWING - 4.0).contains(&trial.size()) {
            polynomial = Some(trial.polynomial(start, end).0);
        }
    }
    let principal_value = landmark.principal_value;
    let zone = Zone { anchor: split(anchor.clone()), tail, sides, principal_value };
    Piece { signs, ..Piece::new(start, end, &parts, Shape::Zone(Box::new(zone), polynomial)) }
}

/// x - anchor, to 192 bits.
fn offset(x: f64, anchor: &Float) -> Float {
    Float::with_val(192, x - anchor)
}

/// Whether three doubles give the anchor to 80 bits of its distance from any double.
fn is_representable(anchor: &Float) -> bool {
    let [hi, mid, lo] = split(anchor.clone());
    let lost = Mag::above(&(anchor.clone() - hi - mid - lo));
    hi.is_finite() && lost <= Mag::from_f64(mid).mul_pow2(-80)
}

/// Binades of ordinary pieces that `spare` of them will cover, where f goes as y^power.
fn binades(spare: f64, power: f64) -> f64 {
    spare / (6.0 + 1.2 * power.abs())
}

fn finite_places(landmarks: &[Landmark]) -> impl Iterator<Item = &Float> {
    landmarks.iter().filter_map(|landmark| match &landmark.place {
        Place::At(z) => Some(z),
        _ => None,
    })
}

fn half(
    landmarks: &[Landmark],
    index: usize,
    anchor: &Float,
    unit: Mag,
    side: usize,
) -> Option<HalfZone> {
    let series = landmarks[index].sides[side].series.as_ref()?;
    let primitive = Primitive::new(series, false);
    let size = Mag::above(anchor).log2();
    let neighbours =
        finite_places(&landmarks[index.saturating_sub(1)..landmarks.len().min(index + 2)]);
    let gaps =
        neighbours.filter(|z| *z != anchor).map(|z| Mag::below(&Float::with_val(53, z - anchor)));
    let room = gaps.fold(Mag::above(anchor).max(unit), Mag::min).log2();
    let mut start =
        series.radius.log2().min(room - binades(SPARE_PIECES, primitive.power()).max(2.0));
    if size > BESIDE_ZERO {
        start = start.min(size - 2.0);
    }
    let reach = primitive.radius(start)?;
    let direction = if side == 0 { -1.0 } else { 1.0 };
    let at = |share: f64| {
        let round = if side == 0 { rug::float::Round::Up } else { rug::float::Round::Down };
        Float::with_val(192, anchor + direction * share * reach.exp2()).to_f64_round(round)
    };
    let edge =
        if at(0.7).signum() == at(1.0).signum() { simplest(at(0.7), at(1.0)) } else { at(1.0) };
    let beyond = (edge - landmarks[index].place.doubles()[side]) * direction > 0.0;
    let reach = Mag::above(&offset(edge, anchor)).log2();
    (beyond && edge.is_finite()).then_some(HalfZone { primitive, edge, reach })
}

fn tail(
    landmarks: &[Landmark],
    landmark: &Landmark,
    unit: Mag,
    direction: f64,
) -> Option<HalfZone> {
    let series = landmark.sides[usize::from(direction < 0.0)].series.as_ref()?;
    let primitive = Primitive::new(series, true);
    let room = finite_places(landmarks).map(Mag::above).fold(unit, Mag::max).log2();
    let spare = binades(SPARE_PIECES_IN_A_TAIL, primitive.power()).max(1.0);
    let reach = primitive.radius(series.radius.log2().max(room + spare))?;
    let edge = direction * simplest(reach.exp2(), 1.4 * reach.exp2());
    edge.is_finite().then(|| HalfZone { primitive, edge, reach: edge.abs().log2() })
}

/// Where f is smooth at the landmark, its Taylor series about the double nearest it.
fn smooth_trial(
    landmark: &Landmark,
    anchor: &Float,
    fit: Fit,
    start: f64,
    end: f64,
) -> Option<Trial> {
    /// A zero of a higher order is too steep for twelve terms to be of use.
    const HIGHEST_ORDER: u32 = 8;
    let side = usize::from(end > *anchor);
    let [term] = &landmark.sides[side].series.as_ref().filter(|_| landmark.analytic)?.terms[..]
    else {
        return None;
    };
    let plain = |_: &u32| term.power.is_integer() && term.power >= 0 && term.logs == 0;
    let order = term.power.to_u32_saturating().filter(plain).filter(|&n| n <= HIGHEST_ORDER)?;
    let mut coefficients = vec![Float::new(BITS); order as usize];
    coefficients.extend(term.coefficients.iter().map(|c| Float::with_val(BITS, c)));
    if side == 0 {
        coefficients.iter_mut().skip(1).step_by(2).for_each(|c| *c = -c.clone());
    }
    let (centre, shift) = (anchor.to_f64(), offset(anchor.to_f64(), anchor));
    let count = coefficients.len();
    let coefficients = shifted_by(coefficients, count, |sum, c| *sum += c.clone() * &shift);
    let radius = (centre - start).max(end - centre);
    let remainder =
        Mag::above(term.coefficients.first()?) * Mag::from_f64(radius).powi(order.into());
    Some(Trial::new(
        centre,
        radius,
        Expansion { coefficients, remainder: remainder.mul_pow2(-58) },
        fit,
    ))
}

/// Marks the pieces whose whole integral reaches a landmark at which it diverges.
pub(super) fn mark_divergence(landmark: &Landmark, pieces: &mut [Piece]) {
    let [below, above] = landmark.place.doubles();
    let first = pieces.partition_point(|piece| piece.end < above);
    for piece in pieces[first..].iter_mut().take_while(|piece| piece.start <= below) {
        let reached = [piece.start < above, piece.end > below];
        for (side, _) in landmark.sides.iter().zip(reached).filter(|(_, reached)| *reached) {
            let signs = Signs::of_divergence(side.diverges);
            (piece.diverges, piece.signs) = (piece.diverges.or(signs), piece.signs.or(signs));
            piece.principal_value &=
                !signs.any() || (landmark.principal_value && reached == [true; 2]);
        }
    }
}
