//! Large batches, on a grid of equal cells that is laid over their limits.
//!
//! Running sums give the whole cells of an interval. What is left at each end is so short beside
//! the distance to the roots that four Gauss points do, and those are taken for several intervals
//! at once. An interval that ends in a cell too near a root, or crosses a real pole, goes to the
//! scalar call. Cells are a power of two wide, so no index or edge is rounded. The C twin is
//! `grid.h`.

use super::gauss::CELL;
use super::panels::{Product, multiply};
use super::wide::{rough_log2, two_to};
use crate::cpu::with_vectors;
use crate::dd::{Dd, two_sum};
use crate::math::{floor, least, most, sqrt};

/// Less than a block does not repay a grid, and more gets at most a cell for each interval.
const BLOCK: usize = 64;
const MOST_CELLS: usize = 1024;
const LANES: usize = 4;

/// Adding this rounds a double to an integer, which is then in its low bits.
const WHOLE: f64 = 1.5 * two_to(52);

/// The integrals over [from, to], without the gain, by the rule for a cell.
#[inline(always)]
fn slivers(product: &Product, from: &[f64], to: &[f64], out: &mut [f64]) {
    let (poles, zeros) = product.roots.split_at(product.shape.poles);
    let ranges = from.as_chunks::<LANES>().0.iter().zip(to.as_chunks::<LANES>().0);
    for (out, (from, to)) in out.as_chunks_mut::<LANES>().0.iter_mut().zip(ranges) {
        let (mut half, mut t) = ([0.0; LANES], [0.0; 4 * LANES]);
        for i in 0..LANES {
            half[i] = 0.5 * (to[i] - from[i]);
        }
        for i in 0..4 * LANES {
            t[i] = CELL.x[i / LANES] * half[i % LANES];
        }
        let (mut above, mut below) = ([1.0; 4 * LANES], [1.0; 4 * LANES]);
        multiply(&mut below, poles, *from, half, &t);
        // Nodes of one weight share a division, which halves the exponents that are in reach.
        let mut tops = [0.0; 2 * LANES];
        if zeros.is_empty() {
            for i in 0..2 * LANES {
                tops[i] = below[i + 2 * LANES] + below[i];
            }
        } else {
            multiply(&mut above, zeros, *from, half, &t);
            for i in 0..2 * LANES {
                tops[i] = above[i] * below[i + 2 * LANES] + above[i + 2 * LANES] * below[i];
            }
        }
        for i in 0..2 * LANES {
            tops[i] /= below[i] * below[i + 2 * LANES];
        }
        for i in 0..LANES {
            out[i] = half[i] * (CELL.w[0] * tops[i] + CELL.w[1] * tops[i + LANES]);
        }
    }
}

/// A point on an edge, or next to it, may fall to either side.
#[inline(always)]
fn cell_of(x: f64, inverse_width: f64) -> f64 {
    ((x * inverse_width - 0.5) + WHOLE) - WHOLE
}

/// The least and the greatest limit of the intervals that lie within `window`.
#[inline(always)]
fn extent(window: [f64; 2], a: &[f64], b: &[f64]) -> [f64; 2] {
    let (mut lo, mut hi) = ([f64::INFINITY; LANES], [f64::NEG_INFINITY; LANES]);
    for (a, b) in a.as_chunks::<LANES>().0.iter().zip(b.as_chunks::<LANES>().0) {
        for i in 0..LANES {
            let (from, to) = (least(a[i], b[i]), most(a[i], b[i]));
            let inside = (window[0] <= from) & (to <= window[1]);
            lo[i] = least(if inside { from } else { f64::INFINITY }, lo[i]);
            hi[i] = most(if inside { to } else { f64::NEG_INFINITY }, hi[i]);
        }
    }
    [lo.into_iter().fold(f64::INFINITY, least), hi.into_iter().fold(f64::NEG_INFINITY, most)]
}

struct Grid {
    /// Cell i starts at (first + i) width.
    first: f64,
    width: f64,
    range: [f64; 2],
    /// The integral up to each cell.
    sums: [Dd; MOST_CELLS],
    /// The same for cells that no pole separates, and NaN where no interval may end.
    zones: [f64; MOST_CELLS],
}

impl Grid {
    /// At most `cells` over `range`, unless too few of them would be of use.
    #[inline(always)]
    fn new(product: &Product, range: [f64; 2], cells: usize) -> Option<Grid> {
        let [lo, hi] = range;
        let least_width = (hi - lo) / (cells - 2) as f64;
        let finest = product.floor(most(-lo, hi)) + sqrt(product.grading.finest);
        (lo < hi && least_width >= finest).then_some(())?;
        let width = two_to(floor(rough_log2(least_width)) as i32 + 1);
        let first = cell_of(lo, 1.0 / width);
        let count = (cell_of(hi, 1.0 / width) - first) as usize + 1;
        let padded = count.next_multiple_of(LANES);
        let (mut edges, mut values) = ([0.0; MOST_CELLS + 1], [0.0; MOST_CELLS]);
        for (i, edge) in (0..).zip(&mut edges[..=padded]) {
            *edge = (first + f64::from(i)) * width;
        }
        // Until a cell gets its zone, it holds the step that could be taken there.
        let (mut sums, mut zones) = ([Dd::ZERO; MOST_CELLS], [0.0; MOST_CELLS]);
        for (steps, x) in
            zones[..padded].as_chunks_mut::<LANES>().0.iter_mut().zip(edges.as_chunks().0)
        {
            *steps = product.steps(product.grading.cells, x);
        }
        (2 * zones[..count].iter().filter(|&&step| step >= width).count() >= count).then_some(())?;
        slivers(product, &edges, &edges[1..], &mut values[..padded]);
        let (mut sum, mut size, mut zone) = (Dd::ZERO, 0.0, 0.0);
        for i in 0..count {
            let is_good = zones[i] >= width;
            let value = match is_good {
                true => values[i],
                false => product.between_poles(edges[i], edges[i + 1]).unwrap_or(f64::NAN),
            };
            sums[i] = sum;
            if value.is_nan() {
                (size, zone, sum) = (0.0, zone + 1.0, Dd::ZERO);
            } else {
                let next = two_sum(sum.hi, value);
                (size, sum) = (size + value.abs(), Dd::new(next.hi, sum.lo + next.lo));
            }
            // The running sum must be far more accurate than the cell is small.
            zones[i] = if is_good && value.abs() > two_to(-36) * size { zone } else { f64::NAN };
        }
        Some(Grid { first, width, range, sums, zones })
    }

    /// A block of integrals from `a` to `b`, or NaN where the grid does not serve.
    #[inline(always)]
    fn integrate(
        &self,
        product: &Product,
        a: &[f64],
        b: &[f64],
        out: &mut [f64],
        room: &mut [[f64; BLOCK]; 10],
    ) {
        let (a, b, out) = (&a[..BLOCK], &b[..BLOCK], &mut out[..BLOCK]);
        let ([lowest, highest], width) = (self.range, self.width);
        let (inverse, offset) = (1.0 / width, WHOLE - self.first);
        let [lo, left, right, hi, starts, ends, scale, margin, heads, tails] = room;
        for i in 0..BLOCK {
            (lo[i], hi[i]) = (least(a[i], b[i]), most(a[i], b[i]));
            let (j, k) = (cell_of(lo[i], inverse), cell_of(hi[i], inverse));
            left[i] = least(most((j + 1.0) * width, lo[i]), hi[i]);
            right[i] = least(most(k * width, left[i]), hi[i]);
            (starts[i], ends[i]) = (j + offset, k + offset);
            scale[i] = product.shape.gain * 1f64.copysign(b[i] - a[i]);
            // Negative or NaN for an interval that is off the grid or too short.
            let spare = (hi[i] - lo[i]) - product.floor(lo[i]);
            margin[i] = least(least(lo[i] - lowest, highest - hi[i]), spare);
        }
        slivers(product, lo, left, heads);
        slivers(product, right, hi, tails);
        for i in 0..BLOCK {
            let cell = |place: f64| place.to_bits() as usize % MOST_CELLS;
            let (j, k) = (cell(starts[i]), cell(ends[i]));
            let (start, end) = (self.sums[k.min(j + 1)], self.sums[k]);
            let sum = (heads[i] + tails[i]) + ((end.hi - start.hi) + (end.lo - start.lo));
            out[i] = if margin[i] >= 0.0 && self.zones[j] >= self.zones[k] {
                scale[i] * sum
            } else {
                f64::NAN
            };
        }
    }
}

/// Fills `out`, with NaN for what is left to the scalar call, unless a grid is of no use.
pub(crate) fn batch(
    product: Product,
    domain: [f64; 2],
    a: &[f64],
    b: &[f64],
    out: &mut [f64],
) -> Option<()> {
    let (n, reach) = (out.len(), 0.5 * sqrt(product.grading.reach));
    let window = [most(domain[0], -reach), least(domain[1], reach)];
    let last = n.checked_sub(BLOCK)?;
    with_vectors(
        #[inline(always)]
        || {
            let grid = Grid::new(&product, extent(window, a, b), n.min(MOST_CELLS))?;
            let room = &mut [[0.0; BLOCK]; 10];
            for start in (0..n).step_by(BLOCK).map(|start| start.min(last)) {
                grid.integrate(&product, &a[start..], &b[start..], &mut out[start..], room);
            }
            Some(())
        },
    )
}
