//! The loops over arrays. They run without the GIL, and take it only to look for Ctrl-C.

use std::ops::Range;

use fpint_codegen::{Evaluator, Kernel};
use pyo3::PyResult;

use crate::broadcast::Walk;
use crate::failure::raised;
use crate::interrupt::Pulse;

/// So many limits with one set of parameters are worth a batch of their own.
pub const WORTH_A_BATCH: usize = 16;

/// The most limits or bins in one batch. It is fixed, because the last bits of a batch depend on
/// which limits it holds.
const BATCH: usize = 1 << 15;

pub type Bound<'e> = Box<dyn Kernel + 'e>;

fn batches(range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    range.clone().step_by(BATCH).map(move |start| start..range.end.min(start + BATCH))
}

/// Gives `work` each run of the walk, with the kernel at its parameters.
fn each_run(
    evaluator: &Evaluator,
    walk: &Walk<'_>,
    mut work: impl FnMut(&dyn Kernel, Range<usize>, &Pulse) -> PyResult<()>,
) -> PyResult<()> {
    let (pulse, mut room) = (Pulse::default(), Vec::new());
    pulse.in_blocks(0..walk.runs(), |runs| {
        for (i, run) in runs.map(|number| walk.run(number)).enumerate() {
            if i > 0 && walk.shared >= WORTH_A_BATCH {
                pulse.beat()?;
            }
            work(&*bind(evaluator, walk.params(run.start, &mut room))?, run, &pulse)?;
        }
        Ok(())
    })
}

#[inline]
pub fn bind<'e>(evaluator: &'e Evaluator, params: &[f64]) -> PyResult<Bound<'e>> {
    evaluator.bind(params).map_err(raised)
}

/// Runs `batch` on the two limits of the elements `run`.
pub fn in_batches(
    walk: &Walk<'_>,
    run: Range<usize>,
    out: &mut [f64],
    (pulse, [lower, upper, results]): (&Pulse, &mut [Vec<f64>; 3]),
    batch: impl Fn(&[f64], &[f64], &mut [f64]),
) -> PyResult<()> {
    for range in batches(run.clone()) {
        if run.len() > BATCH {
            pulse.beat()?;
        }
        let (a, b) = (walk.read(0, range.clone(), lower), walk.read(1, range.clone(), upper));
        walk.write(out, range, results, |out| batch(a, b, out));
    }
    Ok(())
}

pub fn values(evaluator: &Evaluator, walk: &Walk<'_>, out: &mut [f64]) -> PyResult<()> {
    if walk.shared > 1 {
        let rooms = &mut Default::default();
        return each_run(evaluator, walk, |kernel, run, pulse| {
            in_batches(walk, run, out, (pulse, rooms), |a, b, out| kernel.batch(a, b, out))
        });
    }
    let (mut rooms, mut results) = (vec![Vec::new(); walk.operands()], Vec::new());
    Pulse::default().in_blocks(0..walk.len, |range| {
        let read = |(operand, room)| walk.read(operand, range.clone(), room);
        let columns: Vec<&[f64]> = rooms.iter_mut().enumerate().map(read).collect();
        let fill =
            |out: &mut [f64]| evaluator.batch_each(columns[0], columns[1], &columns[2..], out);
        walk.write(out, range, &mut results, fill).map_err(raised)
    })
}

/// Gives `work` the kernel and the limits of each element, and its place in the result.
pub fn each_element(
    evaluator: &Evaluator,
    walk: &Walk<'_>,
    mut work: impl FnMut(&dyn Kernel, f64, f64, usize),
) -> PyResult<()> {
    each_run(evaluator, walk, |kernel, run, pulse| {
        pulse.in_blocks(run, |block| {
            block.for_each(|i| work(kernel, walk.value(0, i), walk.value(1, i), walk.place(i)));
            Ok(())
        })
    })
}

/// Gives `work` the kernel at each set of parameters, some adjacent edges, and the places of their
/// bins in a result that has a row for each set.
pub fn each_row_of_bins(
    evaluator: &Evaluator,
    walk: &Walk<'_>,
    edges: &[f64],
    mut work: impl FnMut(&dyn Kernel, &[f64], Range<usize>),
) -> PyResult<()> {
    let count = edges.len() - 1;
    each_run(evaluator, walk, |kernel, run, pulse| {
        let row = count * walk.place(run.start);
        for bins in batches(0..count) {
            if count > BATCH {
                pulse.beat()?;
            }
            work(kernel, &edges[bins.start..=bins.end], row + bins.start..row + bins.end);
        }
        Ok(())
    })
}

/// Makes NaN of every result that is not finite. Gives their number and the place of the first.
pub fn failures(out: &mut [f64]) -> Option<(usize, usize)> {
    let count = out.iter().filter(|value| !value.is_finite()).count();
    let first = (count > 0).then(|| out.iter().position(|value| !value.is_finite()))??;
    out.iter_mut().filter(|value| value.is_infinite()).for_each(|value| *value = f64::NAN);
    Some((count, first))
}
