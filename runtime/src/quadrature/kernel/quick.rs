//! The first try at an integral, which settles most smooth ones: plain panels from left to right,
//! proved on rectangles, and cut where that fails. It keeps no queue and looks for no cause. At any
//! other trouble it gives up, and `adapt` starts afresh.

use super::ball::Ball;
use super::enclose::Cover;
use super::enclosure::{Enclosures, LANES};
use super::job::{Frame, Job};
use super::lane::{TINY, U, exp2_above, log2_above, log2_below};
use super::piece::SINGULAR_RATIO;
use super::program::is_singular_at;
use super::rectangles::enclose_bare;
use super::relative::sample_relative;
use super::rule::{
    LONGEST, MARGIN, Sums, blocks_needed, cover_ellipse, least_size, panel_frame, sample_panel,
    sum_rule, total, truncation_bits,
};
use super::sample::BLOCK;
use super::tables::COVER_EDGES;
use super::vectorised::vectorised;
use crate::math::{least, most};

/// The most cuts that may wait, and the most panels that may fail.
const QUICK_DEPTH: usize = 14;
const QUICK_FAILURES: usize = 200;
/// About the most that the longest rule can gain.
const BEARABLE: f64 = 1e27;
/// The share of the panel that lies in each box.
const BOX_SHARES: [f64; LANES] = [0.0, 0.09, 0.19, 0.22, 0.22, 0.19, 0.09, 0.0];

/// The upper ends of the panels that wait.
struct Cuts {
    at: [f64; QUICK_DEPTH],
}

impl Cuts {
    const BLANK: Cuts = Cuts { at: [0.0; QUICK_DEPTH] };
}

/// For each box of an ellipse: a bound on |f|, and its part of a guess at the mean of |f|.
#[derive(Clone, Copy)]
pub struct Heights {
    pub most: [f64; LANES],
    pub guess: [f64; LANES],
}

vectorised! {
    /// The guess is the geometric mean of the bounds, by their bits.
    pub fn read_heights(heights: &mut Heights, f: &Enclosures) {
        for i in 0..LANES {
            let (low, high) = (f.bare(i).near(), f.bare(i).modulus());
            let mean = f64::from_bits((low.to_bits() + high.to_bits()) >> 1);
            heights.most[i] = high;
            heights.guess[i] = if low > 0.0 { BOX_SHARES[i] * mean } else { 0.0 };
        }
    }
}

impl Heights {
    pub const BLANK: Heights = Heights { most: [0.0; LANES], guess: [0.0; LANES] };

    #[inline(always)]
    pub fn greatest(&self) -> f64 {
        let left = most(most(self.most[0], self.most[1]), most(self.most[2], self.most[3]));
        most(left, most(most(self.most[4], self.most[5]), most(self.most[6], self.most[7])))
    }

    /// Whether some boxes have a bound, and those are of one size.
    fn is_level(&self) -> bool {
        let (mut low, mut high) = (f64::INFINITY, 0.0);
        for i in 0..LANES {
            low = least(self.most[i], low);
            high = most(if self.most[i] < f64::INFINITY { self.most[i] } else { 0.0 }, high);
        }
        low < f64::INFINITY && high < 1e5 * low
    }

    /// Where to cut, as a share of the panel: nearer to an end, if only that end is above `bearable`.
    pub fn place_to_cut(&self, bearable: f64) -> f64 {
        let (mut first, mut last) = (LANES, 0);
        for i in 0..LANES {
            if self.most[i] > bearable {
                first = first.min(i);
                last = i;
            }
        }
        if first == LANES || (last > 2 && first < LANES - 3) {
            return 0.5;
        }
        if last <= 2 { COVER_EDGES[3] } else { COVER_EDGES[5] }
    }
}

/// Runs the program on the rectangles round a panel, and returns as `enclose_bare` does.
#[inline(always)]
pub fn enclose_panel(job: &mut Job, lo: f64, hi: f64) -> usize {
    let mut cover = Cover::BLANK;
    cover_ellipse(&mut cover, lo, hi - lo, 0.0);
    let frame = Frame { origin: Ball::ZERO, anchor: 0.0, reach: lo.abs() + hi.abs() };
    enclose_bare(job, &frame, &cover)
}

/// Whether the range has an end that is plainly singular, or is long beside such an origin.
pub fn wants_grading(job: &Job, lo: f64, hi: f64) -> bool {
    let (near, far) = (most(most(lo, -hi), 0.0), most(-lo, hi));
    (far > SINGULAR_RATIO * near && is_singular_at(job.program, job.slots, 0.0))
        || (lo != 0.0 && is_singular_at(job.program, job.slots, lo))
        || (hi != 0.0 && is_singular_at(job.program, job.slots, hi))
}

/// A guess at what can be proved of the integral of |f|, from eight points; or zero, if it is all
/// in two of them.
fn probe(job: &mut Job, lo: f64, hi: f64) -> f64 {
    let mut sums = Sums::BLANK;
    let result = sample_panel(job, lo, hi, 1);
    let (f, mut count) = (&job.samples[result], 0);
    sum_rule(&mut sums, f, 1.0, 1);
    for i in 0..BLOCK {
        count += if f.value[i].abs() > 1e-14 * sums.size { 1 } else { 0 };
    }
    let size = if sums.value.abs() < 0.9 * sums.size { sums.size / 16.0 } else { sums.size };
    if count > 2 { size * (hi - lo) } else { 0.0 }
}

/// Whether the rounding of a panel leaves the whole within the tolerance.
#[inline(always)]
fn is_rounded_well(whole: &Sums, panel: &Sums, scale: f64, tolerance: f64) -> bool {
    whole.error + panel.error < tolerance * most(whole.size + panel.size, scale)
}

/// Sets the value, a bound on its error, and one from below on the integral of |f|. Returns whether
/// those are within the tolerance.
pub fn integrate_quickly(whole: &mut Sums, job: &mut Job, lo: f64, hi: f64) -> bool {
    let mut heights = Heights::BLANK;
    let mut cuts = Cuts::BLANK;
    let (mut from, mut to, mut waiting, mut failures) = (lo, hi, 0, 0);
    // What the size of the whole is expected to be.
    let (mut scale, mut probed, tolerance) = (0.0, false, job.program.tolerance);
    *whole = Sums { value: 0.0, error: 0.0, size: 0.0 };
    while to - from > 1e-150 && to - from < 1e150 {
        let result = enclose_panel(job, from, to);
        if result == 0 {
            return false;
        }
        read_heights(&mut heights, &job.enclosures[result]);
        let (width, crude) = (to - from, (to - from) * heights.greatest() + TINY);
        let mut guess = if crude < f64::INFINITY { width * total(&heights.guess) } else { 0.0 };
        if guess < crude / 1024.0 && !probed {
            if failures == 0 && crude == f64::INFINITY && wants_grading(job, lo, hi) {
                return false;
            }
            probed = !heights.is_level();
            if probed {
                scale = most(probe(job, lo, hi), whole.size);
            } else if crude < f64::INFINITY {
                guess = crude / 48.0;
            }
            if probed && scale == 0.0 {
                return false;
            }
        }
        let share = 0.25 + 0.6 * width / (hi - from);
        let mut allowed = share * (tolerance * most(whole.size + guess, scale) - whole.error);
        let (bits, mut done) = (log2_above(crude), 0);
        let mut blocks =
            if crude < allowed / 256.0 { 0 } else { blocks_needed(bits, log2_below(allowed)) };
        let mut sums = Sums { value: 0.0, error: crude, size: 0.0 };
        while blocks > done && blocks <= LONGEST {
            let register = sample_panel(job, from, to, blocks);
            sum_rule(&mut sums, &job.samples[register], width, blocks);
            if !is_rounded_well(whole, &sums, scale, tolerance) {
                let frame = panel_frame(from, to);
                let relative = sample_relative(job, &frame, blocks);
                if relative > 0 {
                    sum_rule(&mut sums, &job.samples[relative], width, blocks);
                }
                if !is_rounded_well(whole, &sums, scale, tolerance) {
                    return false;
                }
            }
            done = blocks;
            sums.size = least_size(&sums, bits, BLOCK * blocks);
            sums.error += exp2_above(truncation_bits(bits, BLOCK * blocks));
            if failures == 0 {
                scale = sums.size;
            }
            // A guess that was too high costs a second rule.
            let spare = tolerance * most(whole.size + sums.size, scale) - whole.error;
            if sums.error > 0.99 * spare {
                allowed = 0.5 * share * spare;
                blocks = blocks_needed(bits, log2_below(allowed));
            }
        }
        if blocks > LONGEST {
            failures += 1;
            if waiting == QUICK_DEPTH || failures > QUICK_FAILURES {
                return false;
            }
            scale = if scale > 0.0 || done > 0 { scale } else { guess };
            cuts.at[waiting] = to;
            waiting += 1;
            to = from + width * heights.place_to_cut(BEARABLE * allowed / width);
        } else {
            whole.value += sums.value;
            whole.error += sums.error + U * whole.value.abs();
            whole.size += sums.size;
            if waiting == 0 {
                whole.error *= MARGIN;
                whole.size /= MARGIN;
                return whole.error <= tolerance * whole.size && whole.size < 1e300;
            }
            waiting -= 1;
            from = to;
            to = cuts.at[waiting];
        }
    }
    false
}
