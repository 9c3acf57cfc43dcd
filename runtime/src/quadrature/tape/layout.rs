//! Drops the nodes that the result does not need, and gives the others slots and registers.

use super::super::kernel::ball::Ball;
use super::super::kernel::gradient::bundle::Output;
use super::super::kernel::program::{Code, Program, REGISTERS, SWITCHES, Step};
use super::Shape::{Fixed, Line};
use super::{Id, Kind, Node, ONE, Operation, Tape, Value, ZERO};

/// How much of the buffers a finished tape has filled.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub params: usize,
    pub constants: usize,
    /// The steps of the setup, which come first, and the others.
    pub setup: usize,
    pub steps: usize,
}

impl Layout {
    pub fn slots(&self) -> usize {
        self.params + self.constants + self.setup
    }

    pub fn program<'a>(
        &self,
        constants: &'a [Ball],
        steps: &'a [Step],
        domain: [f64; 2],
        tolerance: f64,
    ) -> Program<'a> {
        let (setup, steps) = steps[..self.setup + self.steps].split_at(self.setup);
        Program::new(self.params, &constants[..self.constants], setup, steps, domain, tolerance)
    }
}

impl Node {
    fn operation(&self) -> Option<Operation> {
        match self.kind {
            Kind::Fixed(operation) | Kind::Varying(operation) => Some(operation),
            Kind::Constant(_) | Kind::Param(_) => None,
        }
    }
}

impl Tape<'_> {
    /// Writes out the program of `result`. There is none if a buffer was too short, or if it would
    /// need too many registers or switches.
    pub fn finish(
        mut self,
        result: Value,
        params: usize,
        constants: &mut [Ball],
        steps: &mut [Step],
    ) -> Option<Layout> {
        let result = self.node(result);
        self.lay_out([result], params, constants, steps)
    }

    /// The same for several results, each of which is left as a register and a factor in `outputs`.
    /// Those from `count` on must be free of x, and get no register.
    pub fn finish_bundle(
        mut self,
        (results, count): (&[Value], usize),
        outputs: &mut [Output],
        params: usize,
        constants: &mut [Ball],
        steps: &mut [Step],
    ) -> Option<Layout> {
        for (i, (output, &result)) in outputs.iter_mut().zip(results).enumerate() {
            (output.register, output.factor) = match result.0 {
                Fixed(factor) if i >= count => (ZERO, factor),
                Fixed(factor) => (self.node(Value(Line(ZERO, ONE))), factor),
                _ => self.factored(result),
            };
        }
        let roots = outputs.iter().flat_map(|output| [output.register, output.factor]);
        let layout = self.lay_out(roots, params, constants, steps)?;
        let place = |id: Id| self.nodes[usize::from(id)].place;
        for output in outputs {
            (output.register, output.factor) = (place(output.register), place(output.factor));
        }
        Some(layout)
    }

    /// The `roots` keep their places to the end.
    fn lay_out(
        &mut self,
        roots: impl IntoIterator<Item = Id>,
        params: usize,
        constants: &mut [Ball],
        steps: &mut [Step],
    ) -> Option<Layout> {
        if self.is_full {
            return None;
        }
        let nodes = &mut self.nodes[..self.count];
        mark_last_uses(nodes, roots);
        let mut layout = Layout { params, constants: 0, setup: 0, steps: 0 };
        for node in nodes.iter_mut().filter(|node| node.last_use > 0) {
            match node.kind {
                Kind::Param(index) => node.place = index,
                Kind::Constant(x) => {
                    node.place = layout.slots().try_into().ok()?;
                    *constants.get_mut(layout.constants)? = x;
                    layout.constants += 1;
                }
                Kind::Fixed(_) | Kind::Varying(_) => {}
            }
        }
        for id in 0..nodes.len() {
            if let (Kind::Fixed(operation), 1..) = (nodes[id].kind, nodes[id].last_use) {
                nodes[id].place = layout.slots().try_into().ok()?;
                let place = |id: Id| nodes[usize::from(id)].place;
                let (operands, slots) = (operation.operands.map(place), operation.slots.map(place));
                *steps.get_mut(layout.setup)? =
                    Step::new(operation.code, nodes[id].place, operands, slots);
                layout.setup += 1;
            }
        }
        layout.steps = give_registers(nodes, &mut steps[layout.setup..])?;
        Some(layout)
    }
}

fn mark_last_uses(nodes: &mut [Node], roots: impl IntoIterator<Item = Id>) {
    nodes.iter_mut().for_each(|node| node.last_use = 0);
    roots.into_iter().for_each(|root| nodes[usize::from(root)].last_use = Id::MAX);
    for id in (0..nodes.len()).rev() {
        if let Some(operation) = nodes[id].operation().filter(|_| nodes[id].last_use > 0) {
            for used in operation.operands.into_iter().chain(operation.slots) {
                let last_use = &mut nodes[usize::from(used)].last_use;
                *last_use = (*last_use).max(id as Id);
            }
        }
    }
}

/// Writes the varying steps, and counts them. An operand that is not read is register 0.
fn give_registers(nodes: &mut [Node], steps: &mut [Step]) -> Option<usize> {
    let (mut taken, mut count, mut switches) = (1u64, 0, 0);
    for id in 0..nodes.len() {
        let (Kind::Varying(operation), 1..) = (nodes[id].kind, nodes[id].last_use) else {
            continue;
        };
        let out = taken.trailing_ones();
        switches += usize::from(matches!(operation.code, Code::Select | Code::Floor));
        if out as usize >= REGISTERS || switches > SWITCHES {
            return None;
        }
        (nodes[id].place, taken) = (out as u16, taken | 1 << out);
        let place = |id: Id| nodes[usize::from(id)].place;
        let operands = operation.operands.map(|id| if id == ZERO { 0 } else { place(id) });
        *steps.get_mut(count)? =
            Step::new(operation.code, out as u16, operands, operation.slots.map(place));
        count += 1;
        for used in operation.operands.into_iter().filter(|&used| used != ZERO) {
            if usize::from(nodes[usize::from(used)].last_use) == id {
                taken &= !(1 << place(used));
            }
        }
    }
    Some(count)
}
