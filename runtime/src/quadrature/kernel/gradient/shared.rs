//! The calls on a bundle. Each sets up the work space, on the stack, and leaves NaN for what it does
//! not prove.

use super::super::adapt::Outcome;
use super::super::ball::Ball;
use super::super::enclose::Branches;
use super::super::enclosure::{Enclosures, LANES};
use super::super::job::Job;
use super::super::lane::U;
use super::super::program::{REGISTERS, SWITCHES};
use super::super::room::Room;
use super::super::rule::Sums;
use super::super::sample::{Sample, Samples};
use super::bundle::{Bundle, RESULTS};
use super::leibniz::is_worth_refining;
use super::strip::{BOXED, Ledger, STRIP, Strip, integrate_strip};
use super::together::{Account, integrate_together, proved_multiple, sample_limit};
use crate::Status;
use crate::math::{least, most};

/// So many bins in a row are worth a strip of their own; and so many of a strip may miss.
const LEAST_RUN: usize = 6;
const SPARED: usize = 4;

/// The integral, with its derivatives in `out`: in both limits, and then in each parameter.
pub fn gradient_together(
    bundle: &Bundle,
    params: &[f64],
    slots: &mut [Ball],
    a: f64,
    b: f64,
    out: &mut [f64],
) -> Outcome {
    let mut accounts: Room<Account, RESULTS> = Room::new();
    let mut enclosures: Room<Enclosures, REGISTERS> = Room::new();
    let mut branches: Room<Branches, SWITCHES> = Room::new();
    let mut samples: Room<Samples, REGISTERS> = Room::new();
    let mut ends = [Sample { value: 0.0, error: 0.0 }; 2];
    let serves = bundle.fill(params, slots);
    let mut job = Job {
        program: &bundle.program,
        slots,
        enclosures: &mut enclosures,
        branches: &mut branches,
        samples: &mut samples,
        work: 0,
        rectangles: !bundle.program.has_switches,
    };
    let mut outcome =
        Outcome { value: f64::NAN, error: f64::INFINITY, size: 0.0, status: Status::Inaccurate };
    if !serves
        || !(b - a).is_finite()
        || !integrate_together(&mut job, bundle, &mut accounts, least(a, b), most(a, b), &mut ends)
    {
        for i in 0..bundle.count + 1 {
            out[i] = f64::NAN;
        }
        if serves {
            out[0] = 0.0 - sample_limit(&mut job, bundle, a);
            out[1] = if a == b { 0.0 - out[0] } else { 0.0 + sample_limit(&mut job, bundle, b) };
        }
        if a == b && !out[0].is_nan() && a >= bundle.program.first && a <= bundle.program.last {
            for r in 1..bundle.count {
                out[r + 1] = 0.0;
            }
            return Outcome { value: 0.0, error: 0.0, size: 0.0, status: Status::Ok };
        }
        return outcome;
    }
    let (sign, first) = (if a < b { 1.0 } else { -1.0 }, if a < b { 0 } else { 1 });
    out[0] = 0.0 - ends[first].value;
    out[1] = 0.0 + ends[1 - first].value;
    outcome.value = sign * accounts[0].whole.value;
    outcome.error = accounts[0].whole.error;
    // The sum is NaN if any of them is.
    let mut sum = 0.0 * outcome.value + 0.0 * out[0] + 0.0 * out[1];
    for r in 1..bundle.count {
        let found = accounts[r].whole;
        out[r + 1] = if is_worth_refining(found.value, found.size) {
            f64::NAN
        } else {
            0.0 + sign * found.value
        };
        sum += 0.0 * out[r + 1];
    }
    outcome.status = if sum.is_nan() { Status::Inaccurate } else { Status::Ok };
    outcome
}

/// Bins, and where their results go.
struct Rows<'a> {
    edges: &'a [f64],
    out: &'a mut [f64],
    jacobian: &'a mut [f64],
    /// Those that wait for a second try.
    missed: &'a mut [usize],
    misses: usize,
}

impl Rows<'_> {
    /// Stores one result of a bin. The integral goes last, as NaN if any was.
    fn store(&mut self, bundle: &Bundle, bin: usize, r: usize, value: f64, proved: bool) {
        if r > 0 {
            self.jacobian[(bundle.count - 1) * bin + r - 1] = 0.0 + value;
        } else {
            self.out[bin] = if proved { value } else { f64::NAN };
        }
    }

    /// Tries a bin alone.
    fn by_panels(&mut self, job: &mut Job, bundle: &Bundle, bin: usize) {
        let mut accounts: Room<Account, RESULTS> = Room::new();
        let mut ends = [Sample { value: 0.0, error: 0.0 }; 2];
        let (a, b, mut proved) = (self.edges[bin], self.edges[bin + 1], true);
        if (b - a).is_finite()
            && integrate_together(job, bundle, &mut accounts, least(a, b), most(a, b), &mut ends)
        {
            for r in (0..bundle.count).rev() {
                let value = if a < b { accounts[r].whole.value } else { -accounts[r].whole.value };
                proved = proved && !value.is_nan();
                self.store(bundle, bin, r, value, proved);
            }
        }
    }

    /// Tries those that wait, each in quarters with a box of its own; and failing that, alone.
    fn retry(&mut self, job: &mut Job, bundle: &Bundle, ledgers: &mut Room<Ledger, RESULTS>) {
        let mut strip = Strip::BLANK;
        strip.level = 0;
        strip.hopeful = true;
        for i in 0..self.misses {
            let (from, to) = (self.edges[self.missed[i]], self.edges[self.missed[i] + 1]);
            for k in 0..BOXED {
                strip.from[BOXED * i + k] = if k == 0 { from } else { strip.to[BOXED * i + k - 1] };
                let next = from + (to - from) * ((k + 1) as f64 / BOXED as f64);
                strip.to[BOXED * i + k] = if k == BOXED - 1 { to } else { next };
            }
        }
        integrate_strip(job, bundle, ledgers, &mut strip, BOXED * self.misses, 2 * self.misses);
        for i in 0..self.misses {
            let (bin, mut proved) = (self.missed[i], true);
            for r in (0..bundle.count).rev() {
                let mut sums = Sums { value: 0.0, error: 0.0, size: 0.0 };
                for k in BOXED * i..BOXED * (i + 1) {
                    sums.value += ledgers[r].value[k];
                    sums.error += ledgers[r].error[k] + U * sums.value.abs();
                    sums.size += ledgers[r].size[k];
                }
                let value =
                    proved_multiple(sums, Sample { value: 1.0, error: 0.0 }, job.program.tolerance)
                        .value;
                proved = proved && !value.is_nan();
                self.store(bundle, bin, r, value, proved);
            }
            if !proved {
                self.by_panels(job, bundle, bin);
            }
        }
        self.misses = 0;
    }

    fn postpone(
        &mut self,
        job: &mut Job,
        bundle: &Bundle,
        ledgers: &mut Room<Ledger, RESULTS>,
        bin: usize,
    ) {
        self.missed[self.misses] = bin;
        self.misses += 1;
        if self.misses == LANES {
            self.retry(job, bundle, ledgers);
        }
    }
}

/// Does those of n bins for which `out` is NaN, with a row of `jacobian` for each.
pub fn jacobian_together(
    bundle: &Bundle,
    params: &[f64],
    slots: &mut [Ball],
    n: usize,
    edges: &[f64],
    out: &mut [f64],
    jacobian: &mut [f64],
) {
    if !bundle.fill(params, slots) {
        return;
    }
    let mut ledgers: Room<Ledger, RESULTS> = Room::new();
    let mut enclosures: Room<Enclosures, REGISTERS> = Room::new();
    let mut branches: Room<Branches, SWITCHES> = Room::new();
    let mut samples: Room<Samples, REGISTERS> = Room::new();
    let mut job = Job {
        program: &bundle.program,
        slots,
        enclosures: &mut enclosures,
        branches: &mut branches,
        samples: &mut samples,
        work: 0,
        rectangles: !bundle.program.has_switches,
    };
    let mut missed = [0; LANES];
    let mut rows = Rows { edges, out, jacobian, missed: &mut missed, misses: 0 };
    let mut strip = Strip::BLANK;
    strip.level = 0;
    strip.hopeful = true;
    let (mut start, params) = (0, bundle.count - 1);
    while start < n {
        let mut count = 0;
        while count < STRIP && start + count < n && rows.out[start + count].is_nan() {
            strip.from[count] = edges[start + count];
            strip.to[count] = edges[start + count + 1];
            strip.misses[count] = 1.0;
            count += 1;
        }
        if count >= LEAST_RUN || (count > 0 && start + count == n && n > STRIP && rows.misses == 0)
        {
            integrate_strip(&mut job, bundle, &mut ledgers, &mut strip, count, SPARED);
            for i in 0..count {
                rows.out[start + i] =
                    if strip.misses[i] > 0.0 { f64::NAN } else { ledgers[0].value[i] };
            }
            for k in 0..params {
                for i in 0..count {
                    rows.jacobian[params * (start + i) + k] = 0.0 + ledgers[k + 1].value[i];
                }
            }
        }
        for i in 0..count {
            if strip.misses[i] > 0.0 {
                rows.postpone(&mut job, bundle, &mut ledgers, start + i);
            }
        }
        start += count.max(1);
    }
    if rows.misses > 0 {
        rows.retry(&mut job, bundle, &mut ledgers);
    }
}
