//! One integral and its derivatives on the same panels, from left to right as in `quick`.
//!
//! A first pass gives f at the limits and a guess at the size of each result. Each panel then takes
//! the longest rule that any result needs.

use super::super::ball::Ball;
use super::super::enclose::{Cover, Pass, enclose};
use super::super::enclosure::LANES;
use super::super::job::{Frame, Job};
use super::super::lane::{self, TINY, U, exp2_above, log2_above, log2_below};
use super::super::piece::{SINGULAR_RATIO, UNDERFLOW};
use super::super::program::is_singular_at;
use super::super::quick::{Heights, enclose_panel, read_heights};
use super::super::room::Room;
use super::super::rule::{
    LONGEST, MARGIN, Sums, blocks_needed, cover_ellipse, geometric_nodes, least_size, rule_start,
    sample_panel, sum_rule, truncation_bits, weigh_by_distance,
};
use super::super::sample::{BLOCK, Sample, Samples, sample, sample_constant};
use super::super::tables::{RULE_NODES, RULE_STARTS, RULE_WEIGHTS};
use super::bundle::{Bundle, RESULTS, settle_switches};
use crate::math::{least, most, sqrt};

/// The most cuts that may wait, and the most panels that may fail.
const MOST_WAITING: usize = 16;
const MOST_FAILURES: usize = 200;
/// The rule of six points, which with the two limits fill a block.
const SIX_POINTS: usize = 2;

/// One result, without its factor.
#[derive(Clone, Copy)]
pub struct Account {
    /// Of the panels that are done. The size bounds the integral of its modulus from below.
    pub whole: Sums,
    /// A guess at that size, once all are.
    scale: f64,
    /// For the panel in hand: log2 of its bound on the ellipse, times the length.
    bits: f64,
}

/// A range in x, or in log x if it is `geometric`.
#[derive(Clone, Copy)]
struct Course {
    from: f64,
    to: f64,
    geometric: bool,
}

impl Course {
    fn length(self) -> f64 {
        if self.geometric { lane::log(self.to / self.from) } else { self.to - self.from }
    }
}

/// Sets `ends` to f at both limits, and guesses the sizes. Returns false if the integrand is all in
/// one of the points, so that the guesses are of no use.
fn probe_results(
    job: &mut Job,
    bundle: &Bundle,
    accounts: &mut Room<Account, RESULTS>,
    whole: Course,
    ends: &mut [Sample],
) -> bool {
    let mut weights = [0.0; BLOCK];
    let (length, start) = (whole.length(), RULE_STARTS[SIX_POINTS]);
    let anchor = if whole.geometric { 0.0 } else { least(most(0.0, whole.from), whole.to) };
    for i in 0..BLOCK {
        let mut x = if i == 0 { whole.from } else { whole.to };
        if i >= 2 {
            let along = length * RULE_NODES[start + i - 2];
            x = if whole.geometric { whole.from * lane::exp(along) } else { whole.from + along };
            weights[i] =
                RULE_WEIGHTS[start + i - 2] * length * if whole.geometric { x } else { 1.0 };
        }
        let slip = if anchor == 0.0 { 0.0 } else { U * (x - anchor).abs() };
        job.samples[0].set(i, Sample { value: x - anchor, error: slip });
    }
    let frame = Frame { origin: Ball::ZERO, anchor, reach: whole.to - whole.from };
    sample(job, &frame, 1);
    let mut seen = 0;
    for r in 0..bundle.count {
        let (f, mut sum, mut size) = (&job.samples[bundle.register(r)], 0.0, 0.0);
        for i in 2..BLOCK {
            sum += weights[i] * f.value[i];
            size += weights[i] * f.value[i].abs();
        }
        for i in 2..if r == 0 { BLOCK } else { 2 } {
            seen += if weights[i] * f.value[i].abs() > 1e-14 * size { 1 } else { 0 };
        }
        accounts[r].scale = if sum.abs() < 0.9 * size { size / 16.0 } else { 0.5 * size };
    }
    ends[0] = job.samples[bundle.register(0)].get(0);
    ends[1] = job.samples[bundle.register(0)].get(1);
    seen > 1
}

/// Sets the `bits` of each result, and `heights` to those of f if it is enclosed on rectangles.
fn bound_results(
    job: &mut Job,
    bundle: &Bundle,
    accounts: &mut Room<Account, RESULTS>,
    panel: Course,
    heights: &mut Heights,
) {
    let length = panel.length();
    if !panel.geometric && job.rectangles && enclose_panel(job, panel.from, panel.to) > 0 {
        for r in (0..bundle.count).rev() {
            read_heights(heights, &job.enclosures[bundle.register(r)]);
            accounts[r].bits = log2_above(length * heights.greatest() + TINY);
        }
        return;
    }
    let mut cover = Cover::BLANK;
    cover_ellipse(&mut cover, 0.0, length, if panel.geometric { -1.0 } else { 0.0 });
    cover.scale = if panel.geometric { panel.to } else { 0.0 };
    let anchor = if panel.geometric { 0.0 } else { panel.from };
    let frame = Frame { origin: Ball::ZERO, anchor, reach: panel.to - anchor };
    enclose(job, &frame, &cover, Pass::Complex, job.program.step_count);
    // In log x the integrand has the factor x.
    let rate = if panel.geometric { lane::LOG2_E } else { 0.0 };
    let above = log2_above(length) + if panel.geometric { log2_above(panel.to) } else { 0.0 };
    for r in 0..bundle.count {
        let (f, mut worst) = (&job.enclosures[bundle.register(r)], -1010.0);
        for i in 0..LANES {
            let bits = least(f.most[i] + rate * cover.hi[i] + above, f64::INFINITY);
            worst = most(if f.flaw[i] > 0.0 { f64::INFINITY } else { bits }, worst);
            heights.most[i] = 0.0;
        }
        accounts[r].bits = worst;
    }
}

/// Adds a panel to each result, by the rule of so many blocks; with none, by its bound alone.
fn add_panel(
    job: &mut Job,
    bundle: &Bundle,
    accounts: &mut Room<Account, RESULTS>,
    panel: Course,
    blocks: usize,
) {
    let mut weighed = Samples::BLANK;
    let length = panel.length();
    if blocks > 0 && panel.geometric {
        geometric_nodes(
            &mut job.samples[0],
            &RULE_NODES[rule_start(blocks)..],
            panel.to,
            length,
            blocks,
        );
        let frame = Frame { origin: Ball::ZERO, anchor: 0.0, reach: panel.to };
        sample(job, &frame, blocks);
    } else if blocks > 0 {
        sample_panel(job, panel.from, panel.to, blocks);
    }
    for r in 0..bundle.count {
        let (account, mut sums) = (&mut accounts[r], Sums { value: 0.0, error: 0.0, size: 0.0 });
        if blocks == 0 {
            sums.error = exp2_above(account.bits);
        } else {
            if panel.geometric {
                weigh_by_distance(
                    &mut weighed,
                    &job.samples[bundle.register(r)],
                    &job.samples[0],
                    blocks,
                );
                sum_rule(&mut sums, &weighed, length, blocks);
                sums.error += 9.0 * U * sums.size;
            } else {
                sum_rule(&mut sums, &job.samples[bundle.register(r)], length, blocks);
            }
            sums.size = least_size(&sums, account.bits, BLOCK * blocks);
            sums.error += exp2_above(truncation_bits(account.bits, BLOCK * blocks)) + TINY;
        }
        account.whole.value += sums.value;
        account.whole.error += sums.error + U * account.whole.value.abs();
        account.whole.size += sums.size;
    }
}

/// Covers the range with panels. Returns false if that takes too many.
fn add_panels(
    job: &mut Job,
    bundle: &Bundle,
    accounts: &mut Room<Account, RESULTS>,
    whole: Course,
) -> bool {
    let mut heights = Heights::BLANK;
    let mut cuts = [0.0; MOST_WAITING];
    let (mut panel, mut waiting, mut failures) = (whole, 0, 0);
    for r in 0..bundle.count {
        accounts[r].whole = Sums { value: 0.0, error: 0.0, size: 0.0 };
    }
    while panel.to - panel.from > 1e-150 && panel.to - panel.from < 1e150 {
        panel.geometric = whole.geometric && panel.to > SINGULAR_RATIO * panel.from;
        bound_results(job, bundle, accounts, panel, &mut heights);
        let (share, mut blocks, mut bearable) = (if waiting == 0 { 0.8 } else { 0.25 }, 0, 0.0);
        for r in (0..bundle.count).rev() {
            let account = &accounts[r];
            let allowed = job.program.tolerance * most(account.whole.size, account.scale);
            // A result that rounding has spoilt no longer holds up the others.
            bearable = share * most(allowed - account.whole.error, allowed / 64.0) + UNDERFLOW;
            let bits = log2_below(bearable);
            if account.bits > bits - 8.0 || account.bits.is_nan() {
                blocks = blocks.max(blocks_needed(account.bits, bits));
            }
        }
        if blocks > LONGEST {
            failures += 1;
            if waiting == MOST_WAITING || failures > MOST_FAILURES {
                return false;
            }
            let width = panel.to - panel.from;
            cuts[waiting] = panel.to;
            waiting += 1;
            panel.to = if panel.geometric {
                sqrt(panel.from) * sqrt(panel.to)
            } else {
                panel.from + width * heights.place_to_cut(1e27 * bearable / width)
            };
        } else {
            add_panel(job, bundle, accounts, panel, blocks);
            if waiting == 0 {
                return true;
            }
            waiting -= 1;
            panel.from = panel.to;
            panel.to = cuts[waiting];
        }
    }
    false
}

/// The sums times a factor, with NaN for the value unless it is within the tolerance.
pub fn proved_multiple(sums: Sums, factor: Sample, tolerance: f64) -> Sums {
    let size = factor.value.abs();
    let error = (sums.error * (size + factor.error) + sums.value.abs() * factor.error) * MARGIN;
    let lower = sums.size * (size - factor.error) / MARGIN;
    let proved = error <= tolerance * lower + 1e3 * UNDERFLOW && lower < 1e300;
    Sums { value: if proved { sums.value * factor.value } else { f64::NAN }, error, size: lower }
}

/// f from a sample, or NaN if that is not proved.
fn proved_sample(job: &Job, bundle: &Bundle, f: Sample) -> f64 {
    let sums = Sums { value: f.value, error: f.error, size: f.value.abs() - f.error };
    proved_multiple(sums, bundle.factor(job.slots, 0), job.program.tolerance).value
}

/// The derivative in the upper limit, where that is x; or NaN. A switch might turn just there.
pub fn sample_limit(job: &mut Job, bundle: &Bundle, x: f64) -> f64 {
    if job.program.has_switches || !x.is_finite() {
        return f64::NAN;
    }
    let frame = Frame { origin: Ball::ZERO, anchor: x, reach: 0.0 };
    sample_constant(&mut job.samples[0], Sample { value: 0.0, error: 0.0 }, 1);
    sample(job, &frame, 1);
    proved_sample(job, bundle, job.samples[bundle.register(0)].get(0))
}

/// Sets each account's `whole` to a result from `lo` up to `hi`, with its factor, and `ends` to f at
/// those limits. A value is NaN if it is not proved. Returns false, with none of that done, if the
/// range is not for plain panels.
pub fn integrate_together(
    job: &mut Job,
    bundle: &Bundle,
    accounts: &mut Room<Account, RESULTS>,
    lo: f64,
    hi: f64,
    ends: &mut [Sample],
) -> bool {
    let (program, slots) = (job.program, job.slots);
    let is_plain = lo >= program.first && hi <= program.last && hi - lo > 1e-150 && hi - lo < 1e150;
    if !is_plain || is_singular_at(program, slots, lo) || is_singular_at(program, slots, hi) {
        return false;
    }
    if program.has_switches {
        let mut range = Cover::BLANK;
        for i in 0..LANES {
            range.lo[i] = 0.0;
            range.hi[i] = hi - lo;
        }
        let frame = Frame { origin: Ball::ZERO, anchor: lo, reach: 0.0 };
        if settle_switches(job, bundle, &frame, &range) != 0 {
            return false;
        }
    }
    let is_wide = lo > 1e-150 && hi > SINGULAR_RATIO * lo;
    let whole =
        Course { from: lo, to: hi, geometric: is_wide && is_singular_at(program, slots, 0.0) };
    if !probe_results(job, bundle, accounts, whole, ends) {
        return false;
    }
    for round in 0..2 {
        if !add_panels(job, bundle, accounts, whole) {
            return false;
        }
        // A guess that was too high costs a second round.
        let mut again = false;
        for r in 0..if round == 0 { bundle.count } else { 0 } {
            let sums = accounts[r].whole;
            again = again
                || (sums.error > program.tolerance * sums.size && accounts[r].scale > sums.size);
            accounts[r].scale = 0.5 * sums.size;
        }
        if !again {
            break;
        }
    }
    for r in 0..bundle.count {
        accounts[r].whole =
            proved_multiple(accounts[r].whole, bundle.factor(slots, r), program.tolerance);
    }
    for k in 0..2 {
        ends[k].value = proved_sample(job, bundle, ends[k]);
    }
    true
}
