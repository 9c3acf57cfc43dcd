//! Makes a program from the operations of an expression, in buffers that the caller lends.
//!
//! The generator uses it, and so does stored source, at run time. On the way it parts what is free
//! of x from the rest, shares equal steps, gathers linear parts into one step, moves constant
//! factors outwards, and rewrites the few sums that would cancel, such as exp(u) - 1.

mod digamma;
mod functions;
mod layout;
mod power;

use super::kernel::ball::Ball;
use super::kernel::program::{Code, apply};
pub use layout::Layout;

type Id = u16;

const ZERO: Id = 0;
const ONE: Id = 1;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Constant(Ball),
    Param(u16),
    /// Free of x: a step of the setup.
    Fixed(Operation),
    Varying(Operation),
}

/// A step before it has registers. An operand that it does not read is `ZERO`.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Operation {
    code: Code,
    operands: [Id; 3],
    slots: [Id; 2],
}

/// One place in a tape's buffer.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    kind: Kind,
    /// The last node that reads it, or 0; and its slot or register.
    last_use: Id,
    place: u16,
}

impl Node {
    pub const EMPTY: Node = Node { kind: Kind::Param(0), last_use: 0, place: 0 };
}

/// The value of a part of the expression.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Value(Shape);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    Fixed(Id),
    /// a x + b.
    Line(Id, Id),
    /// A varying node times a fixed one.
    Scaled(Id, Id),
}
use Shape::{Fixed, Line, Scaled};

impl Value {
    pub const ZERO: Value = Value(Fixed(ZERO));
    pub const VARIABLE: Value = Value(Line(ONE, ZERO));
}

pub struct Tape<'a> {
    nodes: &'a mut [Node],
    count: usize,
    /// How far back a varying step looks for its equal. Sharing less needs fewer registers.
    memory: usize,
    is_full: bool,
}

impl<'a> Tape<'a> {
    /// # Panics
    /// If there are fewer than two nodes.
    pub fn new(nodes: &'a mut [Node], memory: usize) -> Self {
        nodes[0].kind = Kind::Constant(Ball::ZERO);
        nodes[1].kind = Kind::Constant(Ball::ONE);
        Tape { nodes, count: 2, memory, is_full: false }
    }

    /// Whether the buffer has run out, so that nothing more need be added.
    pub fn is_full(&self) -> bool {
        self.is_full
    }

    fn kind(&self, id: Id) -> Kind {
        self.nodes[usize::from(id)].kind
    }

    fn intern(&mut self, kind: Kind) -> Id {
        let memory = if matches!(kind, Kind::Varying(_)) { self.memory } else { usize::MAX };
        let mut recent = self.count.saturating_sub(memory)..self.count;
        if let Some(id) = recent.find(|&id| self.nodes[id].kind == kind) {
            return id as Id;
        }
        if self.count == self.nodes.len().min(Id::MAX.into()) {
            self.is_full = true;
            return ZERO;
        }
        self.nodes[self.count] = Node { kind, ..Node::EMPTY };
        self.count += 1;
        (self.count - 1) as Id
    }

    pub fn param(&mut self, index: u16) -> Value {
        Value(Fixed(self.intern(Kind::Param(index))))
    }

    /// A varying value that the kernel's caller will supply. Its step names this parameter.
    pub fn given(&mut self, param: u16) -> Value {
        let slot = self.intern(Kind::Param(param));
        Value(Scaled(self.node(Value(Fixed(slot))), ONE))
    }

    pub fn constant(&mut self, x: Ball) -> Value {
        Value(Fixed(self.intern(Kind::Constant(x))))
    }

    pub fn number(&mut self, x: f64) -> Value {
        self.constant(Ball::exact(x))
    }

    fn known(&self, id: Id) -> Option<Ball> {
        if let Kind::Constant(x) = self.kind(id) { Some(x) } else { None }
    }

    /// A step on fixed nodes, which is done at once if they are constants.
    fn fixed(&mut self, code: Code, operands: [Id; 3], slot: Id) -> Id {
        let kind = match (operands.map(|id| self.known(id)), self.known(slot)) {
            ([Some(u), Some(v), Some(w)], Some(a)) => Kind::Constant(apply(code, u, v, w, a)),
            _ => Kind::Fixed(Operation { code, operands, slots: [slot, ZERO] }),
        };
        self.intern(kind)
    }

    fn fixed_sum(&mut self, u: Id, v: Id) -> Id {
        match (u.min(v), u.max(v)) {
            (ZERO, other) => other,
            (u, v) => self.fixed(Code::Add, [u, v, ZERO], ZERO),
        }
    }

    fn fixed_product(&mut self, u: Id, v: Id) -> Id {
        match (u.min(v), u.max(v)) {
            (ONE, other) | (other, ONE) => other,
            (u, v) => self.fixed(Code::Mul, [u, v, ZERO], ZERO),
        }
    }

    fn fixed_negative(&mut self, u: Id) -> Id {
        let minus_one = self.intern(Kind::Constant(Ball::exact(-1.0)));
        self.fixed_product(u, minus_one)
    }

    fn varying(&mut self, code: Code, operands: [Id; 3], slots: [Id; 2]) -> Id {
        self.intern(Kind::Varying(Operation { code, operands, slots }))
    }

    /// A varying node with this value.
    fn node(&mut self, u: Value) -> Id {
        match u.0 {
            Fixed(a) => self.varying(Code::Constant, [ZERO; 3], [a, ZERO]),
            Line(a, b) => self.varying(Code::Line, [ZERO; 3], [a, b]),
            Scaled(node, ONE) => node,
            Scaled(node, a) => self.varying(Code::Scale, [node, ZERO, ZERO], [a, ZERO]),
        }
    }

    /// The step of a varying node, and its first operand.
    fn opened(&self, id: Id) -> Option<(Operation, Value)> {
        let Kind::Varying(operation) = self.kind(id) else { return None };
        let u = operation.operands[0];
        let shape = match self.kind(u) {
            Kind::Varying(Operation { code: Code::Line | Code::Phase, slots: [a, b], .. }) => {
                Line(a, b)
            }
            Kind::Varying(Operation { code: Code::Scale, operands, slots }) => {
                Scaled(operands[0], slots[0])
            }
            _ => Scaled(u, ONE),
        };
        Some((operation, Value(shape)))
    }

    /// A step of one operand and at most one slot.
    fn step(&mut self, code: Code, u: Value, slot: Id) -> Value {
        let operand = match (u.0, code) {
            (Fixed(u), _) => return Value(Fixed(self.fixed(code, [u, ZERO, ZERO], slot))),
            (Line(a, b), Code::Sin | Code::Cos) => self.varying(Code::Phase, [ZERO; 3], [a, b]),
            (_, Code::Sqrt | Code::Pow | Code::Log | Code::Recip) => {
                let factors = self.difference_of_squares(u);
                self.node(factors.unwrap_or(u))
            }
            _ => self.node(u),
        };
        Value(Scaled(self.varying(code, [operand, ZERO, ZERO], [slot, ZERO]), ONE))
    }

    fn apply(&mut self, code: Code, u: Value) -> Value {
        self.step(code, u, ZERO)
    }

    fn scaled(&mut self, u: Value, c: Id) -> Value {
        Value(match u.0 {
            Fixed(a) => Fixed(self.fixed_product(a, c)),
            Line(a, ZERO) => Line(self.fixed_product(a, c), ZERO),
            Line(a, b) => Line(self.fixed_product(a, c), self.fixed_product(b, c)),
            Scaled(node, a) => Scaled(node, self.fixed_product(a, c)),
        })
    }

    pub fn neg(&mut self, u: Value) -> Value {
        let minus_one = self.fixed_negative(ONE);
        self.scaled(u, minus_one)
    }

    /// A varying node times `scale`, plus c.
    fn offset(&mut self, node: Id, scale: Id, c: Id) -> Value {
        let (same, opposite) = (c == scale, c == self.fixed_negative(scale));
        let shifted = match self.opened(node).map(|(operation, u)| (operation.code, u)) {
            Some((Code::Exp, u)) if opposite => self.apply(Code::Expm1, u),
            Some((Code::Erf, u)) if same || opposite => {
                let outwards = if same { self.neg(u) } else { u };
                let tail = self.apply(Code::Erfc, outwards);
                if same { tail } else { self.neg(tail) }
            }
            Some((Code::Cos, u)) if same || opposite => {
                let half = self.times(u, 0.5);
                let wave = self.apply(if same { Code::Cos } else { Code::Sin }, half);
                let square = self.mul(wave, wave);
                self.times(square, if same { 2.0 } else { -2.0 })
            }
            _ => return self.step(Code::Offset, Value(Scaled(node, scale)), c),
        };
        self.scaled(shifted, scale)
    }

    pub fn add(&mut self, u: Value, v: Value) -> Value {
        Value(match (u.0, v.0) {
            (Fixed(ZERO), other) | (other, Fixed(ZERO)) => other,
            (Fixed(c), Fixed(d)) => Fixed(self.fixed_sum(c, d)),
            (Line(a, b), Fixed(c)) | (Fixed(c), Line(a, b)) => Line(a, self.fixed_sum(b, c)),
            (Line(a, b), Line(c, d)) => Line(self.fixed_sum(a, c), self.fixed_sum(b, d)),
            (Scaled(node, a), Fixed(c)) | (Fixed(c), Scaled(node, a)) => self.offset(node, a, c).0,
            (Scaled(p, a), Scaled(q, b)) if a == b || a == self.fixed_negative(b) => {
                let code = if a == b { Code::Add } else { Code::Sub };
                Scaled(self.varying(code, [p, q, ZERO], [ZERO; 2]), a)
            }
            _ => {
                let operands = [self.node(u), self.node(v), ZERO];
                Scaled(self.varying(Code::Add, operands, [ZERO; 2]), ONE)
            }
        })
    }

    pub fn sub(&mut self, u: Value, v: Value) -> Value {
        let negated = self.neg(v);
        self.add(u, negated)
    }

    /// A varying value as a node and a factor.
    fn factored(&mut self, u: Value) -> (Id, Id) {
        if let Scaled(node, a) = u.0 { (node, a) } else { (self.node(u), ONE) }
    }

    pub fn mul(&mut self, u: Value, v: Value) -> Value {
        match (u.0, v.0) {
            (_, Fixed(c)) => self.scaled(u, c),
            (Fixed(c), _) => self.scaled(v, c),
            _ => {
                let (p, a) = self.factored(u);
                let (q, b) = if u == v { (p, a) } else { self.factored(v) };
                let node = match p == q {
                    true => self.varying(Code::Square, [p, ZERO, ZERO], [ZERO; 2]),
                    false => self.varying(Code::Mul, [p.min(q), p.max(q), ZERO], [ZERO; 2]),
                };
                Value(Scaled(node, self.fixed_product(a, b)))
            }
        }
    }

    fn times(&mut self, u: Value, c: f64) -> Value {
        let c = self.number(c);
        self.mul(u, c)
    }

    fn plus(&mut self, u: Value, c: f64) -> Value {
        let c = self.number(c);
        self.add(u, c)
    }

    fn reciprocal(&mut self, u: Value) -> Value {
        let Scaled(node, a) = u.0 else { return self.apply(Code::Recip, u) };
        let inverse = self.apply(Code::Recip, Value(Scaled(node, ONE)));
        let factor = self.fixed(Code::Recip, [a, ZERO, ZERO], ZERO);
        self.scaled(inverse, factor)
    }

    pub fn div(&mut self, u: Value, v: Value) -> Value {
        let inverse = self.reciprocal(v);
        self.mul(u, inverse)
    }

    /// `above` where the guard is positive, and else `below`. The other need not be real.
    pub fn select(&mut self, guard: Value, above: Value, below: Value) -> Value {
        if let (Fixed(g), Fixed(v), Fixed(w)) = (guard.0, above.0, below.0) {
            return Value(Fixed(self.fixed(Code::Select, [g, v, w], ZERO)));
        }
        let operands = [self.node(guard), self.node(above), self.node(below)];
        Value(Scaled(self.varying(Code::Select, operands, [ZERO; 2]), ONE))
    }
}
