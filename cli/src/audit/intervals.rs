//! Seeded intervals of the kinds on which antiderivatives and quadratures go wrong.

use fastrand::Rng;

use crate::subject::Subject;
use crate::survey::Survey;

pub(super) struct Intervals<'a> {
    survey: &'a Survey,
    params: &'a [f64],
    domain: (f64, f64),
    /// The part of the domain in which things happen.
    middle: (f64, f64),
    random: Rng,
}

type Draw = fn(&mut Intervals) -> (f64, f64);

/// The first is the one that is timed, and the last needs parameters.
pub(super) const KINDS: [(&str, Draw); 8] = [
    ("ordinary", |i| (i.ordinary(), i.ordinary())),
    ("b close to a", |i| {
        let a = if i.random.bool() { i.ordinary() } else { i.spread(6.0) };
        (a, i.beside(a))
    }),
    ("at zeros, poles, peaks", |i| {
        let place = i.one_of(&i.survey.places);
        (i.beside(place), if i.random.u8(..4) == 0 { place } else { i.beside(place) })
    }),
    ("across a table's seams", |i| {
        let seam = i.one_of(&i.survey.seams);
        (seam - (i.beside(seam) - seam).abs(), seam + (i.beside(seam) - seam).abs())
    }),
    ("wide", |i| (i.spread(12.0), i.spread(12.0))),
    ("huge and tiny limits", |i| {
        let a = i.spread(300.0);
        (a, a * 10f64.powf(i.between(0.0, 8.0)))
    }),
    ("to an end", |i| {
        let a = match i.random.u8(..7) {
            0 => return i.domain,
            1..4 => i.ordinary(),
            _ => i.spread(8.0),
        };
        (a, if i.random.bool() { i.domain.0 } else { i.domain.1 })
    }),
    ("at a parameter's scale", |i| {
        let scale = i.one_of(i.params).abs().powf(i.one_of(&[1.0, 1.0, -1.0, 0.5, -0.5]));
        let centre = if i.random.bool() { 0.0 } else { i.one_of(i.params) };
        (centre + scale * i.spread(1.5), centre + scale * i.spread(1.5))
    }),
];

impl<'a> Intervals<'a> {
    pub fn new(subject: &'a Subject, random: Rng) -> Intervals<'a> {
        let Subject { survey, values: params, family, .. } = subject;
        let (low, high) = family.evaluator.domain();
        let ends = [low, high].into_iter().filter(|end| end.is_finite());
        let furthest =
            survey.places.iter().copied().chain(ends).fold(2.0, |far, x| x.abs().max(far));
        let reach = (2.0 * furthest).min(f64::MAX);
        let middle = (low.max(-reach), high.min(reach));
        Intervals { survey, params, domain: (low, high), middle, random }
    }

    /// An interval inside the domain, in either direction. A domain may be too small for a kind,
    /// and then it is an ordinary one.
    pub fn draw(&mut self, kind: Draw) -> (f64, f64) {
        const TRIES: usize = 50;
        let (low, high) = self.domain;
        let mut tries =
            (0..TRIES).map(|_| kind(self)).map(|(a, b)| [a, b].map(|x| x.clamp(low, high)));
        let found = tries.find(|[a, b]| a.min(*b) < a.max(*b));
        let [a, b] = found.unwrap_or_else(|| [self.ordinary(), self.ordinary()]);
        if self.random.bool() { (a, b) } else { (b, a) }
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        let share = self.random.f64();
        (low * (1.0 - share) + high * share).clamp(low, high)
    }

    fn sign(&mut self) -> f64 {
        if self.random.bool() { 1.0 } else { -1.0 }
    }

    fn ordinary(&mut self) -> f64 {
        self.between(self.middle.0, self.middle.1)
    }

    /// Of any size within so many decades of 1.
    fn spread(&mut self, decades: f64) -> f64 {
        self.sign() * 10f64.powf(self.between(-decades, decades))
    }

    /// Sharing from none to all of the digits of `x`.
    fn beside(&mut self, x: f64) -> f64 {
        let size = if x == 0.0 { 1.0 } else { x.abs() };
        x + self.sign() * size * 10f64.powf(self.between(-16.0, 0.0))
    }

    fn one_of(&mut self, points: &[f64]) -> f64 {
        self.random.choice(points).copied().unwrap_or_else(|| self.ordinary())
    }
}
