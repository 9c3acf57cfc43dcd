//! Thirty-two short integrals and their derivatives at once, one integral in each lane.
//!
//! As for plain bins, a box of the complex plane serves four neighbours, and reaches several of their
//! widths beyond them. One pass bounds every result on it, and a block of eight integrals then takes
//! the longest rule that any result needs.

use super::super::ball::Ball;
use super::super::boxes::{REACHES, RHO_BITS, reach_out, span_groups};
use super::super::chunk::{CHUNK, GROUP};
use super::super::enclose::{Cover, Pass, enclose};
use super::super::enclosure::{Enclosures, LANES};
use super::super::job::{Frame, Job};
use super::super::lane::{TINY, U, exp2_above, log2_above, log2_below};
use super::super::piece::UNDERFLOW;
use super::super::rectangles::enclose_bare;
use super::super::room::Room;
use super::super::rule::MARGIN;
use super::super::sample::{BLOCK, POINTS, Sample, Samples, points, sample};
use super::super::tables::{RULE_NODES, RULE_SIZES, RULE_STARTS, RULE_WEIGHTS};
use super::super::vectorised::vectorised;
use super::bundle::{Bundle, RESULTS, settle_switches};
use crate::math::{least, most};

/// Integrals in one box, and in a strip.
pub const BOXED: usize = GROUP;
pub const STRIP: usize = CHUNK;
/// For each reach of a box: by how many bits it may overstate a result, and the points past which a
/// shorter reach is tried.
const BOX_EXCESS_BITS: [f64; 3] = [40.0, 16.0, 12.0];
const BOX_POINTS: [f64; 3] = [6.0, 12.0, 99.0];
/// The longest rule that is used here, and a bound on the Lebesgue constants of all.
const LAST_SHORT_RULE: usize = 5;
const SHORT_LEBESGUE: f64 = 7.0;
/// Beside a simple zero, a box overstates a derivative by about so many bits more than it does f.
const CROSSING_BITS: f64 = 11.0;

#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Strip {
    pub from: [f64; STRIP],
    pub to: [f64; STRIP],
    /// Zero where every result is within the tolerance.
    pub misses: [f64; STRIP],
    /// For each box: by how many bits it may overstate f; the same for the worst result; and twice
    /// the points of its rule, times log2 ρ.
    excess: [f64; LANES],
    worst: [f64; LANES],
    gain: [f64; LANES],
    /// The first reach to try, and whether to count on `CROSSING_BITS`.
    pub level: usize,
    pub hopeful: bool,
}

impl Strip {
    pub const BLANK: Strip = Strip {
        from: [0.0; STRIP],
        to: [0.0; STRIP],
        misses: [0.0; STRIP],
        excess: [0.0; LANES],
        worst: [0.0; LANES],
        gain: [0.0; LANES],
        level: 0,
        hopeful: false,
    };
}

/// One result on a strip. In the end `size` bounds the integral of its modulus from below.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Ledger {
    pub value: [f64; STRIP],
    pub error: [f64; STRIP],
    pub size: [f64; STRIP],
    /// For each box, log2 of bounds on its modulus; `most` is infinite unless it is analytic.
    least: [f64; LANES],
    most: [f64; LANES],
}

/// For each integral: bounds on the error of its rule, on that of the rule for a result times a
/// polynomial of its signs, and on the result itself; each for a unit of width.
struct Remainders {
    plain: [f64; STRIP],
    signed: [f64; STRIP],
    whole: [f64; STRIP],
}

impl Remainders {
    const BLANK: Remainders =
        Remainders { plain: [0.0; STRIP], signed: [0.0; STRIP], whole: [0.0; STRIP] };
}

vectorised! {
    fn read_rectangles(ledger: &mut Ledger, f: &Enclosures, groups: &Cover) {
        for i in 0..LANES {
            let bound = log2_above(f.bare(i).modulus());
            ledger.least[i] = log2_below(f.bare(i).near());
            ledger.most[i] = if groups.im[i] > 0.0 { bound } else { f64::INFINITY };
        }
    }

    fn read_enclosures(ledger: &mut Ledger, f: &Enclosures, groups: &Cover) {
        for i in 0..LANES {
            let bound = most(f.most[i], -9999.0);
            ledger.least[i] = f.least[i];
            ledger.most[i] = if (groups.im[i] > 0.0) & (f.flaw[i] == 0.0) { bound } else { f64::INFINITY };
        }
    }

    /// A result is guessed to be near its least size on the box, and no more than `limit` bits below
    /// its bound, or `beyond` more than f is. Below `floor` bits, its size does not matter.
    fn note_excess(strip: &mut Strip, ledger: &Ledger, limit: f64, beyond: f64, floor: f64) {
        for i in 0..LANES {
            let guess = least(0.75 * (ledger.most[i] - ledger.least[i]), limit);
            let hope = if ledger.least[i] > f64::NEG_INFINITY { limit } else { strip.excess[i] + beyond };
            let excess = least(least(guess, hope), ledger.most[i] - floor);
            strip.worst[i] = most(if ledger.most[i] < f64::INFINITY { excess } else { f64::INFINITY }, strip.worst[i]);
        }
    }

    /// Some nodes of the eight integrals from `first` on, as offsets from the anchor.
    fn strip_nodes(x: &mut Samples, strip: &Strip, first: usize, nodes: &[f64], count: usize, anchor: f64) {
        let first = first.min(STRIP - BLOCK);
        for k in 0..points(count) / BLOCK {
            let node = nodes[k];
            for i in 0..BLOCK {
                let (from, to) = (strip.from[first + i], strip.to[first + i]);
                let (start, step) = (from - anchor, (to - from) * node);
                x.value[BLOCK * k + i] = start + step;
                x.error[BLOCK * k + i] = 2.01 * U * (start.abs() + 2.0 * step.abs()) + TINY;
            }
        }
    }

    fn clear_ledger(ledger: &mut Ledger) {
        for i in 0..STRIP {
            ledger.value[i] = 0.0;
            ledger.error[i] = 0.0;
            ledger.size[i] = 0.0;
        }
    }

    fn enter_nodes(ledger: &mut Ledger, f: &Samples, first: usize, weights: &[f64], count: usize) {
        let first = first.min(STRIP - BLOCK);
        for k in 0..points(count) / BLOCK {
            let weight = weights[k];
            for i in 0..BLOCK {
                let term = weight * f.value[BLOCK * k + i];
                ledger.value[first + i] += term;
                ledger.size[first + i] += term.abs();
                ledger.error[first + i] += weight * f.error[BLOCK * k + i];
            }
        }
    }

    /// The error of a rule is at most (32/15) M ρ^(2 - 2n)/(ρ^2 - 1), and ρ is at least 3.7. `bits`
    /// is log2 of a bound on the factor, which only the last of them has.
    fn find_remainders(left: &mut Remainders, ledger: &Ledger, strip: &Strip, bits: f64) {
        for i in 0..LANES {
            let plain = exp2_above(least(ledger.most[i] + 1.21 - strip.gain[i], 1024.0));
            let signed = exp2_above(least(ledger.most[i] + 1.21 - 0.5 * strip.gain[i], 1024.0));
            let whole = exp2_above(least(ledger.most[i] + bits, 1024.0));
            for k in 0..BOXED {
                left.plain[BOXED * i + k] = plain;
                left.signed[BOXED * i + k] = signed;
                left.whole[BOXED * i + k] = whole;
            }
        }
    }

    /// Multiplies by the widths and the factor. The size is bounded as in `least_size`.
    fn close_ledger(ledger: &mut Ledger, strip: &mut Strip, left: &Remainders, factor: Sample, tolerance: f64) {
        let size = factor.value.abs();
        let (above, below) = ((size + factor.error) * MARGIN, (size - factor.error) / MARGIN);
        for i in 0..STRIP {
            let (width, mean, sum) = (strip.to[i] - strip.from[i], ledger.value[i], ledger.size[i]);
            let rounding = ledger.error[i] + 20.0 * U * sum;
            let signed = (sum - rounding) * (1.0 / SHORT_LEBESGUE) - left.signed[i];
            let lower = width.abs() * most(signed, mean.abs() - (rounding + left.plain[i])) * below;
            let slip = width.abs() * (rounding + left.plain[i]) + TINY;
            let error = slip * above + (width * mean).abs() * factor.error;
            let (value, whole) = (width * mean * factor.value, width.abs() * left.whole[i]);
            let vanishes = whole < 1e2 * UNDERFLOW;
            ledger.value[i] = if vanishes { 0.0 } else { value };
            ledger.error[i] = if vanishes { whole } else { error };
            ledger.size[i] = most(lower, 0.0);
            let proved = vanishes | ((error <= tolerance * lower + 1e3 * UNDERFLOW) & (lower < 1e300));
            strip.misses[i] += if proved { 0.0 } else { 1.0 };
        }
    }
}

/// Bounds every result on the boxes of one reach, and counts those that need too many points.
fn bound_boxes(
    job: &mut Job,
    bundle: &Bundle,
    ledgers: &mut Room<Ledger, RESULTS>,
    strip: &mut Strip,
    frame: &Frame,
    groups: &Cover,
    level: usize,
) -> usize {
    let mut cover = Cover::BLANK;
    reach_out(&mut cover, groups, REACHES[level]);
    let bare = level < 2 && job.rectangles && enclose_bare(job, frame, &cover) > 0;
    if !bare {
        enclose(job, frame, &cover, Pass::Complex, job.program.step_count);
    }
    let (limit, allowed) = (BOX_EXCESS_BITS[level], log2_below(job.program.tolerance));
    for i in 0..LANES {
        strip.excess[i] = limit;
        strip.worst[i] = 0.0;
    }
    for r in 0..bundle.count {
        if bare {
            read_rectangles(&mut ledgers[r], &job.enclosures[bundle.register(r)], groups);
        } else {
            read_enclosures(&mut ledgers[r], &job.enclosures[bundle.register(r)], groups);
        }
        let beyond = if strip.hopeful { CROSSING_BITS } else { limit };
        note_excess(strip, &ledgers[r], limit, beyond, -1012.0 - allowed);
        for i in 0..if r == 0 { LANES } else { 0 } {
            strip.excess[i] = strip.worst[i];
        }
    }
    let mut failed = 0;
    for i in 0..LANES {
        // From here on it holds the points that the box needs.
        strip.worst[i] = (strip.worst[i] + 2.6 - allowed) / (2.0 * RHO_BITS[level]);
        failed += if groups.im[i] > 0.0 && strip.worst[i] > BOX_POINTS[level] { 1 } else { 0 };
    }
    failed
}

/// Applies to each block the shortest rule that serves those of its boxes that any rule serves.
fn apply_rules(
    job: &mut Job,
    bundle: &Bundle,
    ledgers: &mut Room<Ledger, RESULTS>,
    strip: &mut Strip,
    count: usize,
    level: usize,
) {
    for r in 0..bundle.count {
        clear_ledger(&mut ledgers[r]);
    }
    for block in 0..STRIP / BLOCK {
        let (first, mut needed, mut rule) = (BLOCK * block, -1.0, 0);
        for i in first / BOXED..(first + BLOCK) / BOXED {
            needed = most(if strip.worst[i] < 99.0 { strip.worst[i] } else { -1.0 }, needed);
        }
        while rule < LAST_SHORT_RULE && needed > RULE_SIZES[rule] as f64 {
            rule += 1;
        }
        let size = if first < count && needed >= 0.0 { RULE_SIZES[rule] } else { 0 };
        for i in first / BOXED..(first + BLOCK) / BOXED {
            strip.gain[i] = (2 * size) as f64 * RHO_BITS[level];
        }
        // Near zero the offsets then keep their relative accuracy.
        let (from, to) = (strip.from[first], strip.to[first + BLOCK - 1]);
        let nearest = least(most(0.0, least(from, to)), most(from, to));
        let anchor = if nearest.is_finite() { nearest } else { 0.0 };
        let frame =
            Frame { origin: Ball::ZERO, anchor, reach: least((to - from).abs(), anchor.abs()) };
        let mut done = 0;
        while done < size {
            let (node, taken) = (RULE_STARTS[rule] + done, (size - done).min(POINTS / BLOCK));
            strip_nodes(&mut job.samples[0], strip, first, &RULE_NODES[node..], taken, anchor);
            sample(job, &frame, taken);
            for r in 0..bundle.count {
                enter_nodes(
                    &mut ledgers[r],
                    &job.samples[bundle.register(r)],
                    first,
                    &RULE_WEIGHTS[node..],
                    taken,
                );
            }
            done += taken;
        }
    }
    let mut left = Remainders::BLANK;
    for i in 0..STRIP {
        strip.misses[i] = 0.0;
    }
    for r in 0..bundle.count {
        let factor = bundle.factor(job.slots, r);
        find_remainders(
            &mut left,
            &ledgers[r],
            strip,
            log2_above(factor.value.abs() + factor.error + TINY),
        );
        close_ledger(&mut ledgers[r], strip, &left, factor, job.program.tolerance);
    }
}

/// Finds every result on the first `count` integrals, whose limits are set. It tries shorter reaches
/// for as long as more than `spared` of them miss the tolerance.
pub fn integrate_strip(
    job: &mut Job,
    bundle: &Bundle,
    ledgers: &mut Room<Ledger, RESULTS>,
    strip: &mut Strip,
    count: usize,
    spared: usize,
) {
    let mut groups = Cover::BLANK;
    for i in count..STRIP {
        strip.from[i] = strip.from[count - 1];
        strip.to[i] = strip.to[count - 1];
    }
    let anchor = if strip.from[0].is_finite() { strip.from[0] } else { 0.0 };
    span_groups(&mut groups, &strip.from, &strip.to, anchor, job.program.first, job.program.last);
    let reach = most(most(-groups.lo[LANES - 1], groups.hi[LANES - 1]), groups.im[0]);
    let frame = Frame { origin: Ball::ZERO, anchor, reach };
    if job.program.has_switches {
        let turning = settle_switches(job, bundle, &frame, &groups);
        for i in 0..LANES {
            groups.im[i] = if (turning >> i) & 1 == 1 { 0.0 } else { groups.im[i] };
        }
    }
    for level in strip.level..3 {
        // A box or two beside a singular point fail whatever is tried.
        let failed = bound_boxes(job, bundle, ledgers, strip, &frame, &groups, level);
        if failed <= level || level == 2 {
            apply_rules(job, bundle, ledgers, strip, count, level);
            let (mut missed, mut longest) = (0, 0.0);
            for i in 0..count {
                missed +=
                    if strip.misses[i] > 0.0 && strip.worst[i / BOXED] < 99.0 { 1 } else { 0 };
            }
            for i in 0..LANES {
                longest = most(strip.worst[i], longest);
            }
            if missed <= spared || level == 2 {
                strip.level = if level == 0 || (longest < 6.0 && strip.hopeful) { 0 } else { 1 };
                return;
            }
            strip.hopeful = false;
        }
    }
}
