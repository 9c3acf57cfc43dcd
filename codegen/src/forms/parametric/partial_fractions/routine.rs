//! A graph cut into routines: one that binds the parameters, and those that read what it leaves.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use fpint_runtime::cpu;

use super::graph::{Graph, Node, Op, Step};

/// Steps in order, none of them idle.
#[derive(Default)]
pub(super) struct Routine {
    pub steps: Vec<Step>,
    /// It succeeds if the first of each pair is at most the second.
    pub requirements: Vec<[usize; 2]>,
    pub results: Vec<usize>,
}

/// What a routine is to give and to require, as steps of the graph.
pub(super) struct Draft {
    results: Vec<usize>,
    requirements: Vec<[usize; 2]>,
}

impl Draft {
    /// Takes the requirements that have been made since the last draft.
    pub fn new(graph: &Graph, results: &[Node]) -> Draft {
        Draft {
            results: results.iter().map(|x| x.index).collect(),
            requirements: graph.take_requirements(),
        }
    }
}

/// The routine that binds, whose results are the state, and one for each of `drafts`. All that is
/// free of the limits moves to the first, which has `binding` for a start.
pub(super) fn cut<const N: usize>(
    graph: &Graph,
    mut binding: Draft,
    drafts: [Draft; N],
) -> (Routine, [Routine; N]) {
    let (steps, late) = (graph.steps.borrow(), graph.late.borrow());
    let routines = drafts.map(|mut draft| {
        let early = draft.requirements.extract_if(.., |pair| !pair.iter().any(|&i| late[i]));
        binding.requirements.extend(early);
        extract(&steps, draft, |index| {
            (!late[index] && !matches!(steps[index].op, Op::Const(_))).then(|| {
                let slot = binding.results.iter().take_while(|&&known| known != index).count();
                binding.results.extend((slot == binding.results.len()).then_some(index));
                slot
            })
        })
    });
    (extract(&steps, binding, |_| None), routines)
}

/// The steps that a draft needs, down to those for which `slot` names a place in the state.
fn extract(steps: &[Step], draft: Draft, mut slot: impl FnMut(usize) -> Option<usize>) -> Routine {
    let requirements: BTreeSet<[usize; 2]> = draft.requirements.into_iter().collect();
    let mut waiting: Vec<usize> =
        requirements.iter().flatten().chain(&draft.results).copied().collect();
    let mut needed = BTreeMap::new();
    while let Some(index) = waiting.pop() {
        needed.entry(index).or_insert_with(|| {
            let read = slot(index).map(|slot| Step { op: Op::Slot(slot), arguments: Vec::new() });
            let step = read.unwrap_or_else(|| steps[index].clone());
            waiting.extend(&step.arguments);
            step
        });
    }
    let places: BTreeMap<usize, usize> = needed.keys().copied().zip(0..).collect();
    let renumbered =
        |step: Step| Step { arguments: step.arguments.iter().map(|i| places[i]).collect(), ..step };
    Routine {
        steps: needed.into_values().map(renumbered).collect(),
        requirements: requirements.iter().map(|pair| pair.map(|i| places[&i])).collect(),
        results: draft.results.iter().map(|i| places[i]).collect(),
    }
}

impl Routine {
    /// One that binds nothing, and reads the parameters itself.
    pub fn whole(graph: &Graph, draft: Draft) -> Routine {
        extract(&graph.steps.borrow(), draft, |_| None)
    }

    /// Sets `out` to its results on one pair of limits, and returns whether the requirements hold.
    pub fn run_once(&self, numbers: &[f64], a: f64, b: f64, out: &mut [f64]) -> bool {
        self.run(numbers, [&[a], &[b]], |values, [holds]| {
            out.iter_mut().zip(&self.results).for_each(|(out, &i)| *out = values[i][0]);
            holds
        })
    }

    /// Runs it in this process, on `L` pairs of limits at once. `numbers` are the parameters or the
    /// state. `finish` gets the value of each step, and whether the requirements hold.
    pub fn run<const L: usize, T>(
        &self,
        numbers: &[f64],
        limits: [&[f64; L]; 2],
        finish: impl FnOnce(&[[f64; L]], [bool; L]) -> T,
    ) -> T {
        thread_local!(static ROOM: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) });
        ROOM.with_borrow_mut(|room| {
            room.resize(room.len().max(L * self.steps.len()), 0.0);
            let values = room.as_chunks_mut().0;
            cpu::with_fma(
                #[inline(always)]
                || {
                    for (index, step) in self.steps.iter().enumerate() {
                        step.run(numbers, limits, values, index);
                    }
                },
            );
            let mut holds = [true; L];
            for &[x, limit] in &self.requirements {
                (0..L).for_each(|i| holds[i] &= values[x][i] <= values[limit][i]);
            }
            finish(values, holds)
        })
    }
}

impl Step {
    #[inline(always)]
    fn run<const L: usize>(
        &self,
        numbers: &[f64],
        limits: [&[f64; L]; 2],
        values: &mut [[f64; L]],
        index: usize,
    ) {
        let (earlier, rest) = values.split_at_mut(index);
        let (out, arguments) = (&mut rest[0], &self.arguments[..]);
        macro_rules! each {
            ($op:expr) => {{
                let x = &earlier[arguments[0]];
                let y = arguments.get(1).map_or(x, |&i| &earlier[i]);
                let z = arguments.get(2).map_or(x, |&i| &earlier[i]);
                for i in 0..L {
                    out[i] = $op.apply(x[i], y[i], z[i]);
                }
            }};
        }
        // A loop of its own for each operation, which the compiler can vectorise.
        macro_rules! by_name {
            ($($name:ident)*) => {
                match self.op {
                    Op::Const(bits) => out.fill(f64::from_bits(bits)),
                    Op::Param(i) | Op::Slot(i) => out.fill(numbers[i]),
                    Op::Limit(i) => *out = *limits[i],
                    Op::Call(func) => each!(Op::Call(func)),
                    $(Op::$name => each!(Op::$name),)*
                }
            };
        }
        by_name!(Add Sub Mul Div Neg Abs Sqrt Fma Least Most CopySign Select Angle Log1p Pow);
    }
}
