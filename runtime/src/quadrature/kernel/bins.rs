//! Many short integrals at once, one in each lane. An integral whose own bound is not within the
//! tolerance is tried in quarters, and then alone.

use super::adapt::estimate;
use super::boxes::Boxes;
use super::chunk::{CHUNK, Chunk, GROUP, is_within, load_chunk, store_chunk};
use super::enclosure::LANES;
use super::job::Job;
use super::lane::U;
use super::rule::MARGIN;
use super::sample::BLOCK;

/// Integrates the first `count` of a chunk, whose limits are set. If `grouped`, each group is the
/// parts of one integral.
fn integrate_chunk(
    job: &mut Job,
    chunk: &mut Chunk,
    count: usize,
    grouped: bool,
    level: &mut usize,
) {
    let mut boxes = Boxes::BLANK;
    chunk.truncation[count - 1] = 0.0;
    chunk.pad(count);
    boxes.enclose(job, chunk, count, level);
    for block in 0..CHUNK / BLOCK {
        chunk.rules[block] = boxes.rule(block);
    }
    boxes.bound_rules(chunk);
    chunk.apply(job, count, false);
    if !chunk.is_all_accurate() {
        sharpen(job, chunk, count, grouped);
    }
}

/// Samples again, a block at a time, those that doubles have blurred.
fn sharpen(job: &mut Job, chunk: &mut Chunk, count: usize, grouped: bool) {
    let mut few = Chunk::BLANK;
    let mut places = [0; BLOCK];
    let mut taken = 0;
    for i in 0..count {
        let (first, tolerance) = (i - i % GROUP, job.program.tolerance);
        let whole = if grouped { chunk.size[first] + chunk.size[first + GROUP - 1] } else { 0.0 };
        if chunk.is_blurred(i, tolerance) && (!grouped || chunk.error[i] > tolerance * whole / 8.0)
        {
            few.from[taken] = chunk.from[i];
            few.to[taken] = chunk.to[i];
            few.truncation[taken] = chunk.truncation[i];
            // A longer rule has a smaller bound.
            few.rules[0] = chunk.rules[i / BLOCK].max(if taken == 0 { 0 } else { few.rules[0] });
            places[taken] = i;
            taken += 1;
        }
        if taken == BLOCK || (taken > 0 && i == count - 1) {
            few.pad(taken);
            few.apply(job, taken, true);
            for k in 0..taken {
                chunk.value[places[k]] = few.value[k];
                chunk.error[places[k]] = few.error[k];
                chunk.size[places[k]] = few.size[k];
            }
            taken = 0;
        }
    }
}

/// Integrates again those with the first `count` of these indices, each in quarters with a box of
/// its own; and failing that, alone.
fn retry(job: &mut Job, indices: &[usize], count: usize, a: &[f64], b: &[f64], out: &mut [f64]) {
    let mut chunk = Chunk::BLANK;
    let mut level = 1;
    for i in 0..count {
        let (from, to) = (a[indices[i]], b[indices[i]]);
        for k in 0..GROUP {
            chunk.from[GROUP * i + k] = if k == 0 { from } else { chunk.to[GROUP * i + k - 1] };
            let next = from + (to - from) * ((k + 1) as f64 / GROUP as f64);
            chunk.to[GROUP * i + k] = if k == GROUP - 1 { to } else { next };
        }
    }
    if count > 1 {
        integrate_chunk(job, &mut chunk, GROUP * count, true, &mut level);
    }
    for i in 0..count {
        let (mut value, mut error, mut size) =
            (0.0, if count > 1 { 0.0 } else { f64::INFINITY }, 0.0);
        for k in GROUP * i..GROUP * i + if count > 1 { GROUP } else { 0 } {
            value += chunk.value[k];
            error += chunk.error[k] + U * value.abs();
            size += chunk.size[k];
        }
        let (index, sharp) = (indices[i], is_within(error * MARGIN, size, job.program.tolerance));
        out[index] =
            if sharp { value } else { estimate(job, true, a[index], b[index], false).value };
    }
}

/// `out[i]` is the integral from `a[i]` to `b[i]`, best where neighbours are short and close.
pub fn integrate_neighbours(job: &mut Job, n: usize, a: &[f64], b: &[f64], out: &mut [f64]) {
    let mut chunk = Chunk::BLANK;
    let mut missed = [0; LANES];
    let (mut start, mut level, mut misses) = (0, 0, 0);
    while start < n {
        let count = CHUNK.min(n - start);
        if count == CHUNK {
            load_chunk(&mut chunk, &a[start..], &b[start..]);
        }
        for i in 0..count % CHUNK {
            chunk.from[i] = a[start + i];
            chunk.to[i] = b[start + i];
        }
        integrate_chunk(job, &mut chunk, count, false, &mut level);
        let whole = count == CHUNK && chunk.is_all_accurate();
        if whole {
            store_chunk(&mut out[start..], &chunk);
        }
        for i in 0..if whole { 0 } else { count } {
            out[start + i] = chunk.value[i];
            if !chunk.is_accurate(i, job.program.tolerance) {
                missed[misses] = start + i;
                misses += 1;
            }
            if misses == LANES {
                retry(job, &missed, misses, a, b, out);
                misses = 0;
            }
        }
        start += count;
    }
    retry(job, &missed, misses, a, b, out);
}
