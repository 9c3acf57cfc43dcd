//! The search for points at which the integrand may not be analytic and a guard may be at its level.
//!
//! A stretch is cut into eight lanes with equally many doubles, so no scale is special, and those
//! that enclosures do not clear are cut again. The lanes overlap, so a point on an edge is in both.

use super::super::ball::Ball;
use super::super::enclose::{Branches, Cover, Pass, enclose};
use super::super::enclosure::{Enclosure, Enclosures, LANES, UNREAL};
use super::super::job::{Frame, Job};
use super::super::lane::{U, down, of_rank, rank_of, round_down, up};
use super::super::program::{Code, Program, REGISTERS, SWITCHES};
use super::super::room::Room;
use super::super::sample::Samples;
use super::system::{ABSENT, Bench, Level};
use crate::math::{least, most};

/// The most passes for one derivative: some ten thousand jumps.
pub const MOST_PASSES: usize = 600_000;
/// Jumps are left out where |f| is below 2 to this power.
const VANISHING_BITS: f64 = -2000.0;
pub const NO_LANE: u64 = 0;
const EVERY_LANE: u64 = 255;

/// A closed interval, which is empty if `lo` is above `hi`.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub lo: f64,
    pub hi: f64,
}

impl Stretch {
    pub fn is_empty(self) -> bool {
        self.lo > self.hi
    }

    /// The width below which it is not cut.
    pub fn grain(self) -> f64 {
        96.0 * U * most(self.lo.abs(), self.hi.abs()) + 1e-290
    }

    pub fn holds(self, x: f64) -> bool {
        self.lo <= x && x <= self.hi
    }
}

/// Encloses a program on the lanes from `lo[i]` to `hi[i]`, and a little beyond.
fn enclose_lanes(out: &mut Enclosures, program: &Program, slots: &[Ball], lo: &[f64], hi: &[f64]) {
    let mut enclosures: Room<Enclosures, REGISTERS> = Room::new();
    let mut branches: Room<Branches, SWITCHES> = Room::new();
    let mut samples: Room<Samples, REGISTERS> = Room::new();
    let mut job = Job {
        program,
        slots,
        enclosures: &mut enclosures,
        branches: &mut branches,
        samples: &mut samples,
        work: 0,
        rectangles: false,
    };
    let mut cover = Cover::BLANK;
    let anchor = least(most(0.0, lo[0]), hi[LANES - 1]);
    for i in 0..LANES {
        cover.lo[i] = most(down(down(lo[i]) - anchor) - 1e-300, -f64::MAX);
        cover.hi[i] = least(up(up(hi[i]) - anchor) + 1e-300, f64::MAX);
        cover.im[i] = 0.0;
    }
    cover.scale = 0.0;
    let frame = Frame { origin: Ball::ZERO, anchor, reach: 0.0 };
    let result = enclose(&mut job, &frame, &cover, Pass::Real, program.step_count);
    *out = job.enclosures[result];
}

/// Encloses the program that is loaded, on one stretch.
pub fn enclose_stretch(bench: &Bench, index: usize, stretch: Stretch) -> Enclosure {
    let mut found = Enclosures::BLANK;
    let lo = [stretch.lo; LANES];
    let hi = [stretch.hi; LANES];
    enclose_lanes(&mut found, &bench.system.programs[index], bench.slots, &lo, &hi);
    found.get(0)
}

/// Whether a guard with this enclosure may be at its level.
pub fn may_reach(z: Enclosure, level: Level) -> bool {
    if z.flaw >= UNREAL {
        return false;
    }
    if level == Level::Whole {
        return round_down(z.hi) >= z.lo;
    }
    z.lo <= 0.0 && z.hi >= 0.0 && z.least == f64::NEG_INFINITY
}

/// A bit for each lane that is not cleared. Only guards that hold `param` count, or all if it is
/// absent.
fn suspect_lanes(bench: &mut Bench, param: usize, lo: &[f64], hi: &[f64]) -> u64 {
    let mut found = Enclosures::BLANK;
    let system = bench.system;
    let (mut flawed, mut suspects) = (NO_LANE, NO_LANE);
    bench.passes += 1;
    enclose_lanes(&mut found, &system.programs[0], bench.kept, lo, hi);
    for i in 0..LANES {
        if found.flaw[i] > 0.0 && found.flaw[i] < UNREAL && found.most[i] > VANISHING_BITS {
            flawed |= 1 << i;
        }
    }
    for j in 0..system.guard_count {
        let guard = system.guards[j];
        let counts = guard.slope != ABSENT && (param == ABSENT || guard.moves_with(param));
        if counts && suspects != flawed && bench.load(guard.value, param) {
            enclose_lanes(&mut found, &system.programs[guard.value], bench.slots, lo, hi);
            for i in 0..LANES {
                if may_reach(found.get(i), guard.level) {
                    suspects |= flawed & (1 << i);
                }
            }
        }
    }
    suspects
}

/// Sets `count` + 1 edges from `lo` to `hi`.
fn spread_edges(edges: &mut [f64], count: usize, lo: f64, hi: f64) {
    let stride = (rank_of(hi) - rank_of(lo)) / count as u64;
    for i in 0..count {
        edges[i] = of_rank(rank_of(lo) + i as u64 * stride);
    }
    edges[count] = hi;
}

/// Cuts a stretch into lanes. The zero of a line is most often what is sought, and gets its own.
fn cut_stretch(edges: &mut [f64], bench: &Bench, stretch: Stretch) {
    let program = &bench.system.programs[0];
    for i in 0..program.step_count {
        let step = program.steps[i];
        let x = -bench.kept[step.b as usize].value() / bench.kept[step.a as usize].value();
        if step.code == Code::Line && stretch.holds(x) {
            let margin = 0.4 * Stretch { lo: x, hi: x }.grain();
            let after = least(x + margin, stretch.hi);
            spread_edges(edges, 3, stretch.lo, most(x - margin, stretch.lo));
            for k in 0..5 {
                let stride = (rank_of(stretch.hi) - rank_of(after)) / 4;
                edges[4 + k] = of_rank(rank_of(after) + k as u64 * stride);
            }
            edges[LANES] = stretch.hi;
            return;
        }
    }
    spread_edges(edges, LANES, stretch.lo, stretch.hi);
}

/// Whether not even single points of these lanes are cleared, so that cutting is of no use.
fn is_opaque(bench: &mut Bench, param: usize, edges: &[f64]) -> bool {
    let mut points = [0.0; LANES];
    for i in 0..LANES {
        points[i] = 0.618_033_988_749_895 * edges[i] + 0.381_966_011_250_105 * edges[i + 1];
    }
    suspect_lanes(bench, param, &points, &points) == EVERY_LANE
}

/// The first lane of a finite stretch that can be neither cleared nor cut; empty if there is none.
/// Once the passes have run out, that is the whole.
pub fn first_suspect(bench: &mut Bench, param: usize, stretch: Stretch) -> Stretch {
    let mut edges = [0.0; LANES + 1];
    cut_stretch(&mut edges, bench, stretch);
    let suspects = suspect_lanes(bench, param, &edges, &edges[1..]);
    if bench.passes > MOST_PASSES || (suspects == EVERY_LANE && is_opaque(bench, param, &edges)) {
        return stretch;
    }
    for i in 0..LANES {
        let mut lane = Stretch { lo: edges[i], hi: edges[i + 1] };
        if (suspects >> i) & 1 == 1 && lane.lo < lane.hi {
            if lane.hi - lane.lo > lane.grain() {
                lane = first_suspect(bench, param, lane);
            }
            if !lane.is_empty() {
                return lane;
            }
        }
    }
    Stretch { lo: 1.0, hi: 0.0 }
}

/// The same, continued for as long as what follows it is suspect too.
pub fn first_zone(bench: &mut Bench, param: usize, stretch: Stretch) -> Stretch {
    let mut zone = first_suspect(bench, param, stretch);
    while !zone.is_empty() && zone.hi < stretch.hi {
        let reach = least(zone.hi + (zone.hi - zone.lo) + zone.grain(), stretch.hi);
        if first_suspect(bench, param, Stretch { lo: zone.hi, hi: reach }).is_empty() {
            break;
        }
        zone.hi = reach;
    }
    zone
}
