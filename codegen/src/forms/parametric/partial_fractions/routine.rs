//! A graph cut into routines: one that binds the parameters, and those that read what it leaves.

use std::collections::{BTreeMap, BTreeSet};

use super::graph::{Graph, Node, Op, Step};
use super::machine::{Machine, Results};

/// Steps in order, none of them idle.
#[derive(Default)]
pub(super) struct Routine {
    pub steps: Vec<Step>,
    /// It succeeds if the first of each pair is at most the second.
    pub requirements: Vec<[usize; 2]>,
    pub results: Vec<usize>,
    pub machine: Machine,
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
    let steps: Vec<Step> = needed.into_values().map(renumbered).collect();
    let requirements: Vec<_> = requirements.iter().map(|pair| pair.map(|i| places[&i])).collect();
    let results: Vec<usize> = draft.results.iter().map(|i| places[i]).collect();
    Routine { machine: Machine::new(&steps, &requirements, &results), steps, requirements, results }
}

impl Routine {
    /// One that binds nothing, and reads the parameters itself.
    pub fn whole(graph: &Graph, draft: Draft) -> Routine {
        extract(&graph.steps.borrow(), draft, |_| None)
    }

    /// Sets `out` to its results on one pair of limits, and returns whether the requirements hold.
    pub fn run_once(&self, numbers: &[f64], a: f64, b: f64, out: &mut [f64]) -> bool {
        self.run(numbers, a, b, |results| {
            out.iter_mut().zip(0..self.results.len()).for_each(|(out, k)| *out = results.get(k)[0]);
            results.holds[0]
        })
    }

    /// The results of one that binds, and whether its requirements hold.
    pub fn state(&self, params: &[f64]) -> (Vec<f64>, bool) {
        let mut state = vec![0.0; self.results.len()];
        let holds = self.run_once(params, 0.0, 0.0, &mut state);
        (state, holds)
    }

    /// `job` with the steps of `self`, which binds, in the place of the state.
    pub fn then(&self, job: &Routine) -> Routine {
        let (mut steps, mut places) = (self.steps.clone(), Vec::new());
        for step in &job.steps {
            let known = match step.op {
                Op::Slot(slot) => Some(self.results[slot]),
                Op::Const(_) => self.steps.iter().position(|other| other == step),
                _ => None,
            };
            let arguments = step.arguments.iter().map(|&i| places[i]).collect();
            places.push(known.unwrap_or(steps.len()));
            steps.extend(known.is_none().then_some(Step { op: step.op, arguments }));
        }
        let late = job.requirements.iter().map(|pair| pair.map(|i| places[i]));
        let requirements = self.requirements.iter().copied().chain(late).collect();
        let results = job.results.iter().map(|&i| places[i]).collect();
        extract(&steps, Draft { results, requirements }, |_| None)
    }

    /// Runs it in this process on one pair of limits. `numbers` are the parameters or the state.
    #[inline(always)]
    pub fn run<T>(
        &self,
        numbers: &[f64],
        a: f64,
        b: f64,
        finish: impl FnOnce(Results<'_, 1>) -> T,
    ) -> T {
        self.machine.run([[a], [b]], |k| [numbers[k]], finish)
    }
}
