//! The two hot passes of one program as straight-line code, in the kernel's own language.
//!
//! It calls the kernel's operations in the order of the steps, so it gives the same bits as a run
//! step by step. Neighbouring steps share a loop over the lanes, and their values stay in registers.

use std::fmt::Write;

use fpint_runtime::quadrature::{Code, REGISTERS, Step};

/// The most steps in all. More would gain little, and be slow to compile.
const MOST_STEPS: usize = 64;
/// The most weight in one loop. Past that, a processor no longer overlaps its rounds.
const LOOP_WEIGHT: usize = 8;

/// What differs between the passes.
struct Arithmetic {
    /// The kernel's function that is replaced, and the name and type of its last argument.
    pass: &'static str,
    argument: [&'static str; 2],
    /// The job's registers, their type, and the methods that read and write one lane.
    registers: &'static str,
    kind: &'static str,
    get: &'static str,
    set: &'static str,
    /// The variable's lanes, and their count.
    variable: &'static str,
    lanes: &'static str,
    /// Whether values carry their errors.
    is_sampled: bool,
}

const SAMPLES: Arithmetic = Arithmetic {
    pass: "sample",
    argument: ["blocks", "usize"],
    registers: "samples",
    kind: "Samples",
    get: "get",
    set: "set",
    variable: "out[0]",
    lanes: "points(blocks)",
    is_sampled: true,
};

const RECTANGLES: Arithmetic = Arithmetic {
    pass: "enclose_bare",
    argument: ["cover", "&Cover"],
    registers: "enclosures",
    kind: "Enclosures",
    get: "bare",
    set: "keep",
    variable: "cover",
    lanes: "LANES",
    is_sampled: false,
};

/// One operation on the values with these numbers, where 0 is the variable.
struct Operation {
    text: String,
    operands: Vec<usize>,
    weight: usize,
}

/// A program in single assignments.
#[derive(Default)]
struct Listing {
    operations: Vec<Operation>,
    /// What is the same in all lanes, each a `Sample`.
    coefficients: Vec<String>,
    /// The value that each register is left with; 0 for one that is not wanted.
    results: Vec<usize>,
}

impl Listing {
    /// There is none if a step has no operation on rectangles. The result is the last step's,
    /// unless it `keeps_all` registers.
    fn new(steps: &[Step], arithmetic: &Arithmetic, keeps_all: bool) -> Option<Listing> {
        let mut listing = Listing::default();
        let mut values = vec![0; REGISTERS];
        for step in steps {
            let (_, out, [u, v, _], _) = step.parts();
            // A register that is read before it is set holds what the caller has put there.
            for given in [u, v].map(usize::from) {
                if given > 0 && values[given] == 0 {
                    let text = format!("out[{given}].{}(i)", arithmetic.get);
                    listing.operations.push(Operation { text, operands: Vec::new(), weight: 0 });
                    values[given] = listing.operations.len();
                }
            }
            let (u, v) = (values[usize::from(u)], values[usize::from(v)]);
            values[usize::from(out)] = listing.step(step, u, v, arithmetic.is_sampled)?;
        }
        let last = listing.operations.len();
        listing.results =
            values.iter().map(|&v| if keeps_all || v == last { v } else { 0 }).collect();
        Some(listing)
    }

    fn coefficient(&mut self, text: String) -> String {
        self.coefficients.push(text);
        format!("c{}", self.coefficients.len() - 1)
    }

    fn push(&mut self, operands: &[usize], call: &str, weight: usize) -> usize {
        let text = format!("v{}.{call}", operands[0]);
        self.operations.push(Operation { text, operands: operands.to_vec(), weight });
        self.operations.len()
    }

    fn step(&mut self, step: &Step, u: usize, v: usize, is_sampled: bool) -> Option<usize> {
        let (code, _, _, [a, b]) = step.parts();
        let mut slot = || self.coefficient(format!("sample_of(job.slots[{a}])"));
        let (call, weight) = match code {
            Code::Line | Code::Phase => {
                let slope = slot();
                let base = self.coefficient(format!(
                    "sample_of(line_base(Step {{ code: Code::{code:?}, out: 0, u: 0, v: 0, w: 0, \
                     a: {a}, b: {b} }}, job.slots, frame))"
                ));
                (format!("line({slope}, {base})"), 1)
            }
            Code::Scale => {
                (format!("{}({})", if is_sampled { "times" } else { "scaled" }, slot()), 1)
            }
            Code::Offset => {
                (format!("{}({})", if is_sampled { "plus" } else { "offset" }, slot()), 1)
            }
            Code::Add => return Some(self.push(&[u, v], &format!("plus(v{v})"), 1)),
            Code::Sub => return Some(self.push(&[u, v], &format!("minus(v{v})"), 1)),
            Code::Mul => return Some(self.push(&[u, v], &format!("times(v{v})"), 1)),
            Code::Square => ("squared()".into(), 1),
            Code::Recip => ("reciprocal()".into(), 3),
            Code::Sqrt => ("root()".into(), 3),
            Code::Pow => {
                let call = format!("power_log({})", slot());
                let log = self.push(&[u], &call, 7);
                if !is_sampled {
                    return Some(self.push(&[log], "exp()", 6));
                }
                let [sign, odd] =
                    [format!("job.slots[{a}].sign()"), format!("sign_of_power(job.slots[{a}])")]
                        .map(|x| self.coefficient(format!("Sample {{ value: {x}, error: 0.0 }}")));
                return Some(self.push(
                    &[log, u],
                    &format!("power(v{u}, {sign}.value, {odd}.value)"),
                    7,
                ));
            }
            Code::Sin => ("wave(0.0)".into(), 6),
            Code::Cos => ("wave(0.5)".into(), 6),
            Code::Exp
            | Code::Expm1
            | Code::Log
            | Code::Log1p
            | Code::Atan
            | Code::Erf
            | Code::Erfc => (format!("{code:?}()").to_lowercase(), 6),
            _ => return None,
        };
        Some(self.push(&[u], &call, weight))
    }

    /// The loop of each value. The variable is in none.
    fn loops(&self) -> Vec<usize> {
        let (mut current, mut weight) = (1, 0);
        let place = |operation: &Operation| {
            weight += operation.weight;
            if weight > LOOP_WEIGHT {
                (current, weight) = (current + 1, operation.weight);
            }
            current
        };
        std::iter::once(0).chain(self.operations.iter().map(place)).collect()
    }

    /// The statements that leave the results in the registers `out`.
    fn body(&self, arithmetic: &Arithmetic) -> String {
        let Arithmetic { kind, get, set, variable, lanes, .. } = arithmetic;
        let (loops, mut text) = (self.loops(), String::new());
        let reads = |value: usize, round: usize| {
            let mut users = self.operations.iter().zip(&loops[1..]);
            users.any(|(operation, &place)| place == round && operation.operands.contains(&value))
        };
        let (last, rounds) = (self.operations.len(), loops[self.operations.len()]);
        let is_kept = |value: usize| (loops[value] + 1..=rounds).any(|round| reads(value, round));
        for k in 0..self.coefficients.len() {
            let _ = writeln!(text, "let c{k} = coefficients[{k}];");
        }
        for value in (1..last).filter(|&value| is_kept(value)) {
            let _ = writeln!(text, "let mut kept{value} = {kind}::BLANK;");
        }
        for round in 1..=rounds {
            let _ = writeln!(text, "for i in 0..{lanes} {{");
            for (value, &own) in loops.iter().enumerate() {
                if own < round && reads(value, round) {
                    let place =
                        if value == 0 { variable.to_string() } else { format!("kept{value}") };
                    let _ = writeln!(text, "let v{value} = {place}.{get}(i);");
                } else if own == round {
                    let _ = writeln!(text, "let v{value} = {};", self.operations[value - 1].text);
                    if let Some(k) = self.results.iter().position(|&result| result == value) {
                        let _ = writeln!(text, "out[{k}].{set}(i, v{value});");
                    }
                    if is_kept(value) {
                        let _ = writeln!(text, "kept{value}.{set}(i, v{value});");
                    }
                }
            }
            text += "}";
        }
        text
    }
}

/// The function `{pass}_{label}`, with the arguments of the pass.
fn program_pass(steps: &[Step], arithmetic: &Arithmetic, keeps_all: bool) -> Option<String> {
    let Arithmetic { pass, argument, registers, kind, .. } = arithmetic;
    let listing = Listing::new(steps, arithmetic, keeps_all)?;
    let (body, count, out) = (listing.body(arithmetic), steps.len(), steps.last()?.parts().1);
    let filling: String = (listing.coefficients.iter().enumerate())
        .map(|(k, text)| format!("coefficients[{k}] = {text};\n"))
        .collect();
    let (name, length) = (format!("{pass}_{}", label(steps)), listing.coefficients.len());
    let (passed, argument) = (argument[0], argument.join(": "));
    Some(format!(
        "vectorised! {{
            fn {name}_lanes(out: &mut [{kind}], coefficients: &[Sample], {argument}) {{
                {body}
            }}
        }}
        #[inline(always)]
        fn {name}(job: &mut Job, frame: &Frame, {argument}) -> usize {{
            let mut coefficients = [Sample::BLANK; {length}];
            {filling}
            job.work += {count};
            {name}_lanes(job.{registers}, &coefficients, {passed});
            {out}
        }}"
    ))
}

/// The pass for all the programs. Those past the limit, or with other steps, run step by step. One of
/// several may have several results.
fn whole_pass(programs: &[&[Step]], arithmetic: &Arithmetic) -> String {
    let Arithmetic { pass, argument, .. } = arithmetic;
    let (mut functions, mut calls, mut room) = (String::new(), Vec::new(), MOST_STEPS);
    let call = |name: String| format!("{pass}_{name}(job, frame, {})", argument[0]);
    let mut last = None;
    for (i, &steps) in programs.iter().enumerate() {
        if programs[..i].contains(&steps) {
            continue;
        }
        let shares_label = |other: &&[Step]| *other != steps && label(other) == label(steps);
        let fits = steps.len() <= room && !programs.iter().any(shares_label);
        match fits.then(|| program_pass(steps, arithmetic, programs.len() > 1)).flatten() {
            Some(function) => {
                (functions, room) = (functions + &function, room - steps.len());
                calls.push((label(steps), call(label(steps).to_string())));
            }
            None => last = Some(call("by_steps".into())),
        }
    }
    let last = last.or_else(|| calls.pop().map(|(_, call)| call)).unwrap_or_default();
    let choices: String = (calls.iter())
        .map(|(label, call)| format!("if job.program.label == {label} {{ return {call}; }}"))
        .collect();
    let argument = argument.join(": ");
    format!(
        "{functions} fn {pass}(job: &mut Job, frame: &Frame, {argument}) -> usize {{ {choices} {last} }}"
    )
}

/// A number that as a rule tells one program from another.
pub(super) fn label(steps: &[Step]) -> u16 {
    let text = format!("{steps:?}");
    text.bytes().fold(0, |hash: u16, byte| hash.wrapping_mul(31).wrapping_add(byte.into()))
}

/// What replaces the passes of a kernel that runs these programs and no others.
pub(super) fn passes(programs: &[&[Step]]) -> String {
    whole_pass(programs, &SAMPLES) + &whole_pass(programs, &RECTANGLES)
}
