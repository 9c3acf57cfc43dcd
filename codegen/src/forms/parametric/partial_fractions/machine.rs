//! A routine as instructions on registers, which run in this process on one lane or on many.
//!
//! A register is used again once its value is dead, so that those of many lanes stay in the cache.

use std::cell::RefCell;

use fpint_runtime::cpu;
use fpint_runtime::v1::params::Func;

use super::graph::{Op, Step};

/// More than any routine has steps. An index is taken modulo this, which spares a test of its range.
const REGISTERS: usize = 1 << 13;

/// An [`Op`] that has arguments, in two bytes.
#[derive(Clone, Copy)]
enum Code {
    Add,
    Sub,
    Mul,
    Div,
    Neg,
    Abs,
    Sqrt,
    Fma,
    Least,
    Most,
    CopySign,
    Select,
    Angle,
    Log1p,
    Pow,
    Call(Func),
}

/// Gives `$each!` the operations that [`Op`] and [`Code`] both have, and that hold nothing.
macro_rules! plain_operations {
    ($each:ident) => {
        $each!(Add Sub Mul Div Neg Abs Sqrt Fma Least Most CopySign Select Angle Log1p Pow)
    };
}

struct Instruction {
    code: Code,
    result: u16,
    arguments: [u16; 3],
}

/// The first registers hold the constants, and the next the inputs.
#[derive(Default)]
pub(super) struct Machine {
    constants: Vec<f64>,
    /// 0 and 1 are the limits, and the rest are the parameters or the state.
    inputs: Vec<usize>,
    instructions: Vec<Instruction>,
    requirements: Vec<[u16; 2]>,
    results: Vec<u16>,
}

/// What a run has found.
pub(super) struct Results<'a, const L: usize> {
    registers: &'a [[f64; L]; REGISTERS],
    places: &'a [u16],
    /// Whether the requirements hold.
    pub holds: [bool; L],
}

impl<const L: usize> Results<'_, L> {
    #[inline(always)]
    pub fn get(&self, result: usize) -> &[f64; L] {
        &self.registers[index(self.places[result])]
    }
}

#[inline(always)]
fn index(register: u16) -> usize {
    usize::from(register) % REGISTERS
}

impl Machine {
    /// Routines of more steps than there are registers are refused for their size, and get no machine.
    pub fn new(steps: &[Step], requirements: &[[usize; 2]], results: &[usize]) -> Machine {
        let mut machine = Machine::default();
        if steps.len() > REGISTERS {
            return machine;
        }
        // Steps of one depth do not wait for one another, so the processor overlaps them.
        let mut depths = vec![0; steps.len()];
        for (i, step) in steps.iter().enumerate() {
            depths[i] = match step.op {
                Op::Const(_) => 0,
                _ => 1 + step.arguments.iter().map(|&k| depths[k].max(1)).max().unwrap_or(0),
            };
        }
        let mut order: Vec<usize> = (0..steps.len()).collect();
        // Runs of one operation keep the dispatch predictable.
        order.sort_by_cached_key(|&i| (depths[i], format!("{:?}", steps[i].op)));

        let mut uses = vec![0usize; steps.len()];
        let read = steps.iter().flat_map(|step| &step.arguments);
        read.chain(requirements.iter().flatten()).chain(results).for_each(|&i| uses[i] += 1);
        let (mut places, mut free, mut count) = (vec![0u16; steps.len()], Vec::new(), 0);
        for i in order {
            let Step { op, arguments } = &steps[i];
            for &argument in arguments {
                uses[argument] -= 1;
                free.extend((uses[argument] == 0).then_some(places[argument]));
            }
            places[i] = free.pop().unwrap_or(count);
            count = count.max(places[i] + 1);
            let instruction = |code| {
                let arguments = [0, 1, 2].map(|k| places[arguments[k % arguments.len()]]);
                Instruction { code, result: places[i], arguments }
            };
            macro_rules! by_name {
                ($($name:ident)*) => {
                    match *op {
                        Op::Const(bits) => machine.constants.push(f64::from_bits(bits)),
                        Op::Limit(k) => machine.inputs.push(k),
                        Op::Param(k) | Op::Slot(k) => machine.inputs.push(2 + k),
                        Op::Call(func) => machine.instructions.push(instruction(Code::Call(func))),
                        $(Op::$name => machine.instructions.push(instruction(Code::$name)),)*
                    }
                };
            }
            plain_operations!(by_name);
        }
        machine.requirements = requirements.iter().map(|pair| pair.map(|i| places[i])).collect();
        machine.results = results.iter().map(|&i| places[i]).collect();
        machine
    }

    /// Runs on `L` lanes. `number` gives a parameter, or a number of the state.
    #[inline(always)]
    pub fn run<const L: usize, T>(
        &self,
        limits: [[f64; L]; 2],
        number: impl Fn(usize) -> [f64; L],
        finish: impl FnOnce(Results<'_, L>) -> T,
    ) -> T {
        thread_local!(static ROOM: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) });
        ROOM.with_borrow_mut(|room| {
            if room.len() < L * REGISTERS {
                // Only the pages that are touched take memory.
                *room = vec![0.0; L * REGISTERS];
            }
            let registers: &mut [[f64; L]; REGISTERS] =
                room.as_chunks_mut().0.first_chunk_mut().expect("the room has just been made");
            let (constants, inputs) = registers.split_at_mut(self.constants.len());
            constants.iter_mut().zip(&self.constants).for_each(|(register, &x)| *register = [x; L]);
            for (register, &k) in inputs.iter_mut().zip(&self.inputs) {
                *register = if k < 2 { limits[k] } else { number(k - 2) };
            }
            let holds = self.execute(registers);
            finish(Results { registers, places: &self.results, holds })
        })
    }

    #[inline(never)]
    fn execute<const L: usize>(&self, registers: &mut [[f64; L]; REGISTERS]) -> [bool; L] {
        cpu::with_fma(
            #[inline(always)]
            || {
                for instruction in &self.instructions {
                    instruction.execute(registers);
                }
                // Masks of a double's width, so that the comparisons stay in vectors.
                let mut masks = [u64::MAX; L];
                for &[x, limit] in &self.requirements {
                    let (x, limit) = (&registers[index(x)], &registers[index(limit)]);
                    for i in 0..L {
                        masks[i] &= if x[i] <= limit[i] { u64::MAX } else { 0 };
                    }
                }
                masks.map(|mask| mask != 0)
            },
        )
    }
}

impl Instruction {
    #[inline(always)]
    fn execute<const L: usize>(&self, registers: &mut [[f64; L]; REGISTERS]) {
        let [x, y, z] = self.arguments;
        // A loop of its own for each operation, which the compiler can vectorise.
        macro_rules! each {
            ($op:expr) => {{
                let (x, y, z) = (&registers[index(x)], &registers[index(y)], &registers[index(z)]);
                let mut out = [0.0; L];
                for i in 0..L {
                    out[i] = $op.apply(x[i], y[i], z[i]);
                }
                registers[index(self.result)] = out;
            }};
        }
        macro_rules! by_name {
            ($($name:ident)*) => {
                match self.code {
                    Code::Call(func) => each!(Op::Call(func)),
                    $(Code::$name => each!(Op::$name),)*
                }
            };
        }
        plain_operations!(by_name);
    }
}
