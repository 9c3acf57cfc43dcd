//! Foresees that the waves or steps of f are too many for a limit, before they are worked through.
//!
//! The range of the argument of each sine, cosine, floor or gamma tells about how many *turns*
//! (half waves, steps or poles) a segment holds. That is only a guide to sampling: what a turn
//! costs is found by doing the real work on a few narrow windows, so a wave that is too faint to
//! matter costs nothing. The samples are the same on every run, and the fewer there are, the
//! further past the limit they must point.

use super::program::{Program, Step};
use super::segment::Segment;
use crate::functions::Singular;
use crate::limits;
use crate::number::{Ball, Interval, Mag};

/// Fewer turns than this are not worth a forecast, and more than this pass any limit.
const FEW_TURNS: f64 = 64.0;
const MOST_TURNS: f64 = 16_777_216.0;
/// The most segments that are split in the count of turns.
const MOST_SPLITS: usize = 2048;
/// The turns are sampled in bands, each with this many times as many as the one before.
const BAND: f64 = 16.0;
const MOST_WINDOWS: usize = 8;
/// The turns in a first window, and the factor by which one that is too narrow grows.
const WINDOW: f64 = 2.0;
const WIDENING: f64 = 8.0;
/// The share of the budget that one window may take.
pub(crate) const ALLOWANCE: f64 = 1.0 / 256.0;

/// When the next forecast is due, as the work that is spent by then.
pub(crate) struct Schedule(f64);

impl Schedule {
    pub const AT_ONCE: Schedule = Schedule(0.0);
    /// Late enough that no ordinary integral pays for one.
    pub const SOON: Schedule = Schedule(ALLOWANCE * limits::GENERAL_WORK as f64);

    pub fn is_due(&mut self, program: &Program) -> bool {
        let due = program.meter.spent() >= self.0 && !program.meter.is_rehearsing();
        if due {
            self.0 = program.meter.spent().mul_add(4.0, Schedule::SOON.0);
        }
        due
    }
}

struct Stretch {
    segment: Segment,
    turns: f64,
}

/// A place in `segments` if they would take more than is left of a limit. One whose integral is
/// below `negligible` takes nothing. `cost` gives the share of the limit that a window takes, or
/// `None` if it is too narrow to tell.
pub(crate) fn overrun<'a>(
    program: &Program,
    segments: impl Iterator<Item = (&'a Ball, &'a Ball)>,
    negligible: Mag,
    mut cost: impl FnMut(Ball, Ball) -> Option<f64>,
) -> Option<Ball> {
    let mut left = 1.0 - program.meter.share_spent();
    let (stretches, _) = program.meter.rehearse(1.0, || census(program, segments, negligible));
    let mut top: f64 = stretches.iter().map(|stretch| stretch.turns).sum();
    while top >= FEW_TURNS {
        let turns = top - top / BAND;
        let (mut sum, mut largest, mut certain) = (0.0, 0.0f64, 0.0);
        for count in 1..=MOST_WINDOWS {
            // Multiples of the golden ratio spread evenly, and keep in step with no period.
            let place = (count as f64 * 0.618_033_988_749_895).fract();
            let (stretch, place) = locate(&stretches, top - place * turns)?;
            let share = turns * stretch.cost_of_a_turn(place, &mut cost);
            (sum, largest) = (sum + share, largest.max(share));
            if count == 1 {
                continue;
            }
            // The costliest window may have met something rare.
            let n = count as f64;
            certain = (sum - largest) / (n - 1.0) / (1.05 + 240.0 / n.powi(4));
            if certain > left {
                return Some(stretch.segment.at(place));
            }
            if sum / n < left * (1.0 - 1.0 / n) {
                break;
            }
        }
        (left, top) = (left - certain, top / BAND);
    }
    None
}

/// The stretch that holds the given `turn`, and how far into it that is.
fn locate(stretches: &[Stretch], mut turn: f64) -> Option<(&Stretch, f64)> {
    stretches.iter().find_map(|stretch| {
        turn -= stretch.turns;
        (turn < 0.0).then(|| (stretch, 1.0 + turn / stretch.turns))
    })
}

/// Cuts `segments` into stretches that each hold a small part of the turns, the calmest first.
/// Those in which an argument is unbounded are left to the series at that point.
fn census<'a>(
    program: &Program,
    segments: impl Iterator<Item = (&'a Ball, &'a Ball)>,
    negligible: Mag,
) -> Vec<Stretch> {
    let calmest_last = |ends: Vec<(Ball, Ball)>| {
        let stretch = |(lo, hi)| Stretch::new(program, lo, hi, negligible);
        let mut stretches: Vec<Stretch> = ends.into_iter().rev().filter_map(stretch).collect();
        stretches.sort_by(|a, b| b.turns.total_cmp(&a.turns));
        stretches
    };
    let mut pending = calmest_last(segments.map(|(lo, hi)| (lo.clone(), hi.clone())).collect());
    let (mut done, mut total, mut splits) = (Vec::new(), 0.0, 0);
    while let Some(stretch) = pending.pop().filter(|_| total < MOST_TURNS && splits < MOST_SPLITS) {
        if stretch.turns <= FEW_TURNS.max(total / 4.0) {
            total += stretch.turns;
            done.push(stretch);
        } else if let Some(part) = stretch.excerpt(program, negligible) {
            pending.push(part);
            splits += 1;
        } else if let Ok(halves) = stretch.segment.halves(program, &stretch.segment.chart()) {
            pending.extend(calmest_last(halves.into()));
            splits += 1;
        }
    }
    done
}

impl Program {
    /// The argument of a step that repeats itself, and how far it moves in a turn.
    pub fn phase(&self, step: Step) -> Option<(usize, f64)> {
        match (step, self.call(step)) {
            (Step::Floor(u), _) => Some((u, 1.0)),
            (_, Some((outline, u))) if outline.singular == Singular::GammaPoles => Some((u, 1.0)),
            (_, call) => call.and_then(|(outline, u)| Some((u, outline.half_period?))),
        }
    }
}

impl Stretch {
    fn new(program: &Program, lo: Ball, hi: Ball, negligible: Mag) -> Option<Stretch> {
        let segment = Segment::new(program, lo, hi, 0);
        let ranges = program.ranges(&Interval::spanning(&segment.lo, &segment.hi, segment.prec));
        let height = ranges.last()?.as_ref().map_or(Mag::INFINITY, Interval::magnitude);
        // With no waves, a segment may still be costly. It is then a window as it stands.
        let mut turns = WINDOW;
        for &step in &program.steps {
            let Some((u, turn)) = program.phase(step) else { continue };
            let range = ranges[u].as_ref().filter(|range| range.magnitude().is_finite())?;
            // Gamma has no pole to the right of 0.
            if program.operand_if(step, Singular::GammaPoles).is_none() || range.lo < 0 {
                turns = turns.max((range.hi.clone() - &range.lo).to_f64() / turn);
            }
        }
        let matters = height * (&segment.hi - &segment.lo).mag() > negligible;
        matters.then_some(Stretch { segment, turns })
    }

    /// A small part, as near 0 as can be, if that alone has more turns than are ever counted.
    fn excerpt(&self, program: &Program, negligible: Mag) -> Option<Stretch> {
        let Segment { lo, hi, .. } =
            Some(&self.segment).filter(|_| self.turns > MOST_TURNS.powi(2))?;
        let width = (hi - lo).mul_pow2(-20);
        let start = match () {
            () if lo.is_positive() => lo.clone(),
            () if *hi.mid() < *width.mid() => hi - &width,
            () => Ball::zero(program.prec),
        };
        let part = Stretch::new(program, start.clone(), &start + &width, negligible);
        part.filter(|part| part.turns > MOST_TURNS)
    }

    /// From the narrowest window at `place` that tells it; nothing if none does.
    fn cost_of_a_turn(&self, place: f64, mut cost: impl FnMut(Ball, Ball) -> Option<f64>) -> f64 {
        let wider = |&width: &f64| (width < 1.0).then(|| (WIDENING * width).min(1.0));
        let measure = |width: f64| {
            let start = place * (1.0 - width);
            Some(
                cost(self.segment.at(start), self.segment.at(start + width))?
                    / (width * self.turns),
            )
        };
        let widths = std::iter::successors(Some((WINDOW / self.turns).min(1.0)), wider);
        widths.filter_map(measure).next().unwrap_or(0.0)
    }
}
