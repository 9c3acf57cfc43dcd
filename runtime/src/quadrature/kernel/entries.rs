//! The calls on a program whose slots are filled. Each sets up the work space, on the stack.

use super::adapt::{Outcome, estimate};
use super::ball::Ball;
use super::batch::integrate_batch;
use super::bins::integrate_neighbours;
use super::enclose::Branches;
use super::enclosure::Enclosures;
use super::job::Job;
use super::program::{Program, REGISTERS, SWITCHES};
use super::room::Room;
use super::sample::Samples;

/// `defined` is what `fill_slots` returned.
pub fn one(
    program: &Program,
    slots: &[Ball],
    defined: bool,
    a: f64,
    b: f64,
    principal_value: bool,
) -> Outcome {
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
        rectangles: !program.has_switches,
    };
    estimate(&mut job, defined, a, b, principal_value)
}

/// `out[i]` is the integral from `a[i]` to `b[i]`, for i < n. `bins` says that they are adjacent.
#[allow(clippy::too_many_arguments)]
pub fn many(
    program: &Program,
    slots: &[Ball],
    defined: bool,
    bins: bool,
    n: usize,
    a: &[f64],
    b: &[f64],
    out: &mut [f64],
) {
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
        rectangles: !program.has_switches,
    };
    if !defined {
        for i in 0..n {
            out[i] = f64::NAN;
        }
    } else if bins {
        integrate_neighbours(&mut job, n, a, b, out);
    } else {
        integrate_batch(&mut job, n, a, b, out);
    }
}
