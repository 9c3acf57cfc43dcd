//! Straight-line code on doubles, built by writing formulas. Equal parts are shared and constants
//! are folded, but nothing is reassociated, so every spelling of a graph gives the same bits.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::ops::{Add, Div, Mul, Neg, Sub};

use fpint_runtime::v1::params::Func;
use fpint_runtime::v2::partial_fractions as op;

/// The greatest size of a divisor or a result, which leaves room to add a few.
const LARGEST: f64 = 1e300;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Op {
    /// The bits of a double.
    Const(u64),
    Param(usize),
    /// 0 for a and 1 for b.
    Limit(usize),
    /// A number that binding has left in the state.
    Slot(usize),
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
    /// The second argument if the first is positive, else the third.
    Select,
    Angle,
    Log1p,
    Pow,
    Call(Func),
}

impl Op {
    /// The result of an operation that has arguments; any that it lacks are ignored.
    #[inline(always)]
    pub fn apply(self, x: f64, y: f64, z: f64) -> f64 {
        match self {
            Op::Const(bits) => f64::from_bits(bits),
            Op::Param(_) | Op::Limit(_) | Op::Slot(_) => f64::NAN,
            Op::Add => x + y,
            Op::Sub => x - y,
            Op::Mul => x * y,
            Op::Div => x / y,
            Op::Neg => -x,
            Op::Abs => op::fabs(x),
            Op::Sqrt => op::sqrt(x),
            Op::Fma => op::fma(x, y, z),
            Op::Least => op::least(x, y),
            Op::Most => op::most(x, y),
            Op::CopySign => op::copysign(x, y),
            Op::Select => op::select(x, y, z),
            Op::Angle => op::angle(x, y),
            Op::Log1p => op::log1p_ratio(x, y),
            Op::Pow => op::pow(x, y),
            Op::Call(func) => func.of(x),
        }
    }
}

/// An operation on the results of earlier steps.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Step {
    pub op: Op,
    pub arguments: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Graph {
    pub steps: RefCell<Vec<Step>>,
    known: RefCell<HashMap<Step, usize>>,
    /// For each step: see [`Node::is_tiny`].
    tiny: RefCell<Vec<bool>>,
    /// For each step, whether it depends on the limits.
    pub late: RefCell<Vec<bool>>,
    /// Steps that must be at most [`LARGEST`], and are not negative.
    sizes: RefCell<BTreeSet<usize>>,
    /// Steps that binding already requires to be fit to divide by.
    vetted: RefCell<BTreeSet<usize>>,
    /// Pairs of steps, of which the first must be at most the second, and neither NaN.
    requirements: RefCell<Vec<[usize; 2]>>,
}

/// The result of a step.
#[derive(Clone, Copy)]
pub(super) struct Node<'g> {
    pub graph: &'g Graph,
    pub index: usize,
}

impl Graph {
    pub fn constant(&self, x: f64) -> Node<'_> {
        self.step(Op::Const(x.to_bits()), &[])
    }

    /// The requirements that have been made since this was last called. One test of their sum does
    /// for many sizes.
    pub fn take_requirements(&self) -> Vec<[usize; 2]> {
        let sizes = self.sizes.take().into_iter().map(|index| Node { graph: self, index });
        let (late, early): (Vec<_>, Vec<_>) = sizes.partition(|x| x.is_late());
        for sum in [early, late].into_iter().filter_map(|all| all.into_iter().reduce(Add::add)) {
            sum.require_at_most(self.constant(LARGEST));
        }
        self.requirements.take()
    }

    pub fn step<'g>(&'g self, op: Op, arguments: &[Node<'g>]) -> Node<'g> {
        let constants: Option<Vec<f64>> = arguments.iter().map(|x| x.as_constant()).collect();
        if let Some(x) = constants.filter(|x| !x.is_empty()) {
            return self.constant(op.apply(x[0], x[1 % x.len()], x[2 % x.len()]));
        }
        let step = Step { op, arguments: arguments.iter().map(|x| x.index).collect() };
        let index = *self.known.borrow_mut().entry(step.clone()).or_insert_with(|| {
            let tiny = match (op, arguments) {
                (Op::Const(bits), _) => f64::from_bits(bits).abs() < 1e-200,
                (Op::Add, [x, y]) => x.is_tiny() && y.is_tiny(),
                (Op::Mul, [x, y]) => x.is_tiny() || y.is_tiny(),
                (Op::Fma, [x, y, z]) => (x.is_tiny() || y.is_tiny()) && z.is_tiny(),
                (Op::Most, [x, y]) => x.is_tiny() && y.is_tiny(),
                _ => false,
            };
            let late = matches!(op, Op::Limit(_)) || arguments.iter().any(|x| x.is_late());
            self.late.borrow_mut().push(late);
            self.tiny.borrow_mut().push(tiny);
            self.steps.borrow_mut().push(step);
            self.steps.borrow().len() - 1
        });
        Node { graph: self, index }
    }
}

impl<'g> Node<'g> {
    pub fn constant(self, x: f64) -> Self {
        self.graph.constant(x)
    }

    pub fn as_constant(self) -> Option<f64> {
        match self.graph.steps.borrow()[self.index].op {
            Op::Const(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    pub fn is(self, x: f64) -> bool {
        self.as_constant() == Some(x)
    }

    /// Whether it is a sum of products that each hold a constant below 1e-200.
    pub fn is_tiny(self) -> bool {
        self.graph.tiny.borrow()[self.index]
    }

    pub fn is_late(self) -> bool {
        self.graph.late.borrow()[self.index]
    }

    /// Its arguments, if it is the result of `op`.
    pub fn made_by(self, op: Op) -> Option<Vec<Self>> {
        let step = &self.graph.steps.borrow()[self.index];
        (step.op == op)
            .then(|| step.arguments.iter().map(|&index| Node { index, ..self }).collect())
    }

    pub fn with(self, op: Op, others: &[Self]) -> Self {
        self.graph.step(op, &[&[self], others].concat())
    }

    /// Makes the whole computation fail unless this is at most `limit`.
    pub fn require_at_most(self, limit: Self) {
        if !self.as_constant().zip(limit.as_constant()).is_some_and(|(x, limit)| x <= limit) {
            self.graph.requirements.borrow_mut().push([self.index, limit.index]);
        }
    }

    /// The same unless this, which is not negative, is well short of overflow.
    pub fn require_modest(self) {
        self.graph.sizes.borrow_mut().insert(self.index);
    }

    /// Notes that this is required to be fit to divide by, which need not then be tested again.
    pub fn vetted(self) -> Self {
        self.graph.vetted.borrow_mut().extend((!self.is_late()).then_some(self.index));
        self
    }

    pub fn is_vetted(self) -> bool {
        self.graph.vetted.borrow().contains(&self.index)
    }

    pub fn abs(self) -> Self {
        self.made_by(Op::Neg).map_or(self, |x| x[0]).with(Op::Abs, &[])
    }

    pub fn sqrt(self) -> Self {
        match self.made_by(Op::Mul).as_deref() {
            Some([x, y]) if x.index == y.index => x.abs(),
            _ => self.with(Op::Sqrt, &[]),
        }
    }

    pub fn least(self, y: Self) -> Self {
        if self.index == y.index { self } else { self.with(Op::Least, &[y]) }
    }

    pub fn most(self, y: Self) -> Self {
        if self.index == y.index { self } else { self.with(Op::Most, &[y]) }
    }

    /// 1 or -1.
    pub fn sign(self) -> Self {
        self.constant(1.0).with(Op::CopySign, &[self])
    }

    /// `yes` if this is positive, else `no`.
    pub fn select(self, yes: Self, no: Self) -> Self {
        match self.as_constant() {
            Some(test) if test > 0.0 => yes,
            None if yes.index != no.index => self.with(Op::Select, &[yes, no]),
            _ => no,
        }
    }

    /// This times `y` plus `z`, rounded once.
    pub fn fma(self, y: Self, z: Self) -> Self {
        let trivial = |x: Self| x.is(0.0) || x.is(1.0) || x.is(-1.0);
        if trivial(self) || trivial(y) || z.is(0.0) {
            self * y + z
        } else {
            self.with(Op::Fma, &[y, z])
        }
    }
}

impl<'g> Neg for Node<'g> {
    type Output = Self;
    fn neg(self) -> Self {
        self.made_by(Op::Neg).map_or_else(|| self.with(Op::Neg, &[]), |x| x[0])
    }
}

impl<'g> Add for Node<'g> {
    type Output = Self;
    fn add(self, y: Self) -> Self {
        match y.made_by(Op::Neg) {
            _ if self.is(0.0) => y,
            _ if y.is(0.0) => self,
            Some(y) => self.with(Op::Sub, &y),
            None => self.with(Op::Add, &[y]),
        }
    }
}

impl<'g> Sub for Node<'g> {
    type Output = Self;
    fn sub(self, y: Self) -> Self {
        self + -y
    }
}

/// A constant zero stands for a term that is not there, whatever it is multiplied by.
impl<'g> Mul for Node<'g> {
    type Output = Self;
    fn mul(self, y: Self) -> Self {
        let (x, y) = if self.as_constant().is_some() { (self, y) } else { (y, self) };
        match x.as_constant() {
            Some(0.0) => x,
            Some(1.0) => y,
            Some(-1.0) => -y,
            _ if y.is(0.0) => y,
            _ if x.index < y.index => x.with(Op::Mul, &[y]),
            _ => y.with(Op::Mul, &[x]),
        }
    }
}

impl<'g> Div for Node<'g> {
    type Output = Self;
    fn div(self, y: Self) -> Self {
        if self.is(0.0) || y.is(1.0) { self } else { self.with(Op::Div, &[y]) }
    }
}

impl<'g> Add<f64> for Node<'g> {
    type Output = Self;
    fn add(self, y: f64) -> Self {
        self + self.constant(y)
    }
}

impl<'g> Mul<f64> for Node<'g> {
    type Output = Self;
    fn mul(self, y: f64) -> Self {
        self * self.constant(y)
    }
}
