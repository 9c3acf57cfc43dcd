//! A batch of integrals with any limits: running sums on one grid over all of them, and a short
//! rule from each limit to the next edge. What proves a cell also proves any part of it.

use super::adapt::{estimate, integrate};
use super::bins::integrate_neighbours;
use super::boxes::Boxes;
use super::chunk::{CHUNK, Chunk, is_within};
use super::job::Job;
use super::lane::{self, U};
use super::rule::MARGIN;
use super::sample::BLOCK;
use crate::Status;
use crate::dd::Dd;
use crate::math::{least, most};

/// The most cells, and the fewest integrals for which a grid pays.
const CELLS: usize = 8 * CHUNK;
const LEAST_BATCH: usize = 24;
/// One rule serves all cells. Those that need more than this one, of eight points, are done alone.
const LONGEST_RULE: usize = 3;

/// Sums over the cells before an edge.
#[derive(Clone, Copy)]
struct Running {
    value: Dd,
    error: f64,
    size: f64,
    /// The cells that have no value.
    failures: f64,
}

struct Grid {
    cells: usize,
    geometric: bool,
    rule: usize,
    /// Cells for each unit of x, or of log x.
    density: f64,
    /// The first and the last cell reach to infinity.
    edges: [f64; CELLS + 3],
    truncation: [f64; CELLS + 2],
    sums: [Running; CELLS + 3],
}

impl Running {
    const ZERO: Running =
        Running { value: Dd { hi: 0.0, lo: 0.0 }, error: 0.0, size: 0.0, failures: 0.0 };

    fn plus(self, value: f64, error: f64, size: f64) -> Running {
        let (error, size) = (self.error + error, self.size + size);
        Running { value: self.value + value, error, size, failures: self.failures }
    }
}

impl Grid {
    const BLANK: Grid = Grid {
        cells: 0,
        geometric: false,
        rule: 0,
        density: 0.0,
        edges: [0.0; CELLS + 3],
        truncation: [0.0; CELLS + 2],
        sums: [Running::ZERO; CELLS + 3],
    };

    fn lay_out(&mut self, lo: f64, hi: f64, cells: usize) {
        self.cells = cells;
        self.geometric = lo > 1e-150 && hi < 1e150 && hi > 1000.0 * lo;
        let length = if self.geometric { lane::log(hi / lo) } else { hi - lo };
        self.density = cells as f64 / length;
        for i in 0..cells {
            let along = length * (i as f64 / cells as f64);
            self.edges[i + 1] =
                least(if self.geometric { lo * lane::exp(along) } else { lo + along }, hi);
        }
        self.edges[0] = f64::NEG_INFINITY;
        self.edges[cells + 1] = hi;
        self.edges[cells + 2] = f64::INFINITY;
    }

    /// Sets the sums after a cell by integrating it alone, if it is wanted.
    fn add_alone(&mut self, job: &mut Job, cell: usize, wanted: bool) {
        let (lo, hi, before) = (self.edges[cell], self.edges[cell + 1], self.sums[cell]);
        self.sums[cell + 1] = Running { failures: before.failures + 1.0, ..before };
        if wanted && lo < hi && lo >= job.program.first && hi <= job.program.last {
            let alone = integrate(job, lo, hi, false);
            if alone.status == Status::Ok {
                self.sums[cell + 1] = before.plus(alone.value, alone.error, alone.size);
            }
        }
    }

    fn fill(&mut self, job: &mut Job, from_infinity: bool, to_infinity: bool) {
        let mut chunk = Chunk::BLANK;
        let mut all = [Boxes::BLANK; CELLS / CHUNK];
        let mut level = 0;
        self.rule = 0;
        for k in 0..self.cells / CHUNK {
            self.load(&mut chunk, k);
            all[k].enclose(job, &chunk, CHUNK, &mut level);
            for block in 0..CHUNK / BLOCK {
                self.rule = self.rule.max(all[k].rule(block).min(LONGEST_RULE));
            }
        }
        self.sums[0] = Running::ZERO;
        self.add_alone(job, 0, from_infinity);
        for k in 0..self.cells / CHUNK {
            self.load(&mut chunk, k);
            self.set_rules(&mut chunk);
            all[k].bound_rules(&mut chunk);
            chunk.apply(job, CHUNK, false);
            for i in 0..CHUNK {
                let cell = 1 + CHUNK * k + i;
                self.truncation[cell] = chunk.truncation[i];
                if chunk.is_accurate(i, job.program.tolerance) {
                    self.sums[cell + 1] =
                        self.sums[cell].plus(chunk.value[i], chunk.error[i], chunk.size[i]);
                } else {
                    self.add_alone(job, cell, true);
                }
            }
        }
        self.add_alone(job, self.cells + 1, to_infinity);
    }

    fn set_rules(&self, chunk: &mut Chunk) {
        for block in 0..CHUNK / BLOCK {
            chunk.rules[block] = self.rule;
        }
    }

    fn load(&self, chunk: &mut Chunk, k: usize) {
        for i in 0..CHUNK {
            chunk.from[i] = self.edges[1 + CHUNK * k + i];
            chunk.to[i] = self.edges[2 + CHUNK * k + i];
        }
    }

    /// The last edge that is not above x.
    fn edge_below(&self, x: f64) -> usize {
        let start = self.edges[1];
        let along =
            if self.geometric { lane::log(least(most(x / start, 1.0), 1e301)) } else { x - start };
        let mut edge = 1 + least(most(along * self.density, 0.0), self.cells as f64) as usize;
        while edge > 0 && x < self.edges[edge] {
            edge -= 1;
        }
        while edge < self.cells + 2 && x >= self.edges[edge + 1] {
            edge += 1;
        }
        edge
    }
}

/// An integral on the grid: whole cells between two edges, and a lane or none at each end.
#[derive(Clone, Copy)]
struct Route {
    first: usize,
    last: usize,
    first_lane: usize,
    end_lane: usize,
}

fn add_lane(chunk: &mut Chunk, lanes: &mut usize, grid: &Grid, cell: usize, from: f64, to: f64) {
    if from < to {
        chunk.from[*lanes] = from;
        chunk.to[*lanes] = to;
        chunk.truncation[*lanes] = grid.truncation[cell];
        *lanes += 1;
    }
}

fn route(chunk: &mut Chunk, lanes: &mut usize, grid: &Grid, lo: f64, hi: f64) -> Route {
    let (below, last, first_lane) = (grid.edge_below(lo), grid.edge_below(hi), *lanes);
    let mut first = below;
    if below == last {
        add_lane(chunk, lanes, grid, below, lo, hi);
    } else {
        if lo > grid.edges[below] {
            first += 1;
            add_lane(chunk, lanes, grid, below, lo, grid.edges[first]);
        }
        add_lane(chunk, lanes, grid, last, grid.edges[last], hi);
    }
    Route { first, last, first_lane, end_lane: *lanes }
}

/// The integral along a route, or NaN unless it is within the tolerance.
fn follow(route: Route, chunk: &Chunk, grid: &Grid, tolerance: f64) -> f64 {
    let (before, after) = (grid.sums[route.first], grid.sums[route.last]);
    let mut value = (after.value.hi - before.value.hi) + (after.value.lo - before.value.lo);
    let (mut error, mut size) = (0.0, 0.0);
    if route.first < route.last {
        // The running sums were rounded some hundreds of times.
        let drift = 600.0 * U;
        error = (after.error - before.error) + drift * (after.error + 4.0 * U * after.size);
        size = most((after.size - before.size) - drift * after.size, 0.0);
    }
    error += 2.0 * U * value.abs();
    for i in route.first_lane..route.end_lane {
        value += chunk.value[i];
        error += chunk.error[i] + U * value.abs();
        size += chunk.size[i];
    }
    let sharp = is_within(error * MARGIN, most(value.abs() - error, size), tolerance);
    if sharp && before.failures == after.failures && value.is_finite() { value } else { f64::NAN }
}

/// Whether each integral is close to the one before, as bins are.
fn are_neighbours(n: usize, a: &[f64], b: &[f64]) -> bool {
    let mut count = 0;
    for i in 1..n {
        count += if a[i] != a[i - 1] && (a[i] - b[i - 1]).abs() < 0.5 * (b[i] - a[i]).abs() {
            1
        } else {
            0
        };
    }
    8 * count >= 7 * (n - 1)
}

pub fn integrate_batch(job: &mut Job, n: usize, a: &[f64], b: &[f64], out: &mut [f64]) {
    if n > 2 && are_neighbours(n, a, b) {
        integrate_neighbours(job, n, a, b, out);
        return;
    }
    let (mut lo, mut hi) = (f64::INFINITY, f64::NEG_INFINITY);
    let (mut from_infinity, mut to_infinity) = (false, false);
    for i in 0..2 * n {
        let x = if i < n { a[i] } else { b[i - n] };
        from_infinity = from_infinity || x == f64::NEG_INFINITY;
        to_infinity = to_infinity || x == f64::INFINITY;
        if x.is_finite() && x >= job.program.first && x <= job.program.last {
            lo = least(x, lo);
            hi = most(x, hi);
        }
    }
    if n >= LEAST_BATCH && hi - lo > 1e-280 && hi - lo < 1e300 {
        let mut grid = Grid::BLANK;
        grid.lay_out(lo, hi, CELLS.min(CHUNK * (1 + n / 64)));
        grid.fill(job, from_infinity, to_infinity);
        follow_all(job, &grid, n, a, b, out);
        return;
    }
    for i in 0..n {
        let repeated = i > 0 && a[i] == a[i - 1] && b[i] == b[i - 1];
        out[i] = if repeated { out[i - 1] } else { estimate(job, true, a[i], b[i], false).value };
    }
}

fn follow_all(job: &mut Job, grid: &Grid, n: usize, a: &[f64], b: &[f64], out: &mut [f64]) {
    let mut chunk = Chunk::BLANK;
    let none = Route { first: 0, last: 0, first_lane: CHUNK, end_lane: 0 };
    let mut routes = [none; CHUNK];
    let mut start = 0;
    while start < n {
        let (mut count, mut lanes) = (0, 0);
        while start + count < n && count < CHUNK && lanes + 2 <= CHUNK {
            let (from, to) = (a[start + count], b[start + count]);
            let (lo, hi) = (least(from, to), most(from, to));
            let inside = lo >= job.program.first && hi <= job.program.last && !(from + to).is_nan();
            routes[count] = if inside { route(&mut chunk, &mut lanes, grid, lo, hi) } else { none };
            count += 1;
        }
        if lanes > 0 {
            chunk.pad(lanes);
            grid.set_rules(&mut chunk);
            chunk.apply(job, lanes, false);
        }
        for i in 0..count {
            let (from, to) = (a[start + i], b[start + i]);
            let routed = routes[i].first_lane <= routes[i].end_lane;
            let value = if routed {
                follow(routes[i], &chunk, grid, job.program.tolerance)
            } else {
                f64::NAN
            };
            out[start + i] = if value.is_nan() {
                estimate(job, true, from, to, false).value
            } else if from > to {
                -value
            } else {
                value
            };
        }
        start += count;
    }
}
