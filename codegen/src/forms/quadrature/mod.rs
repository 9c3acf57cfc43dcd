//! The form for an integrand that has run-time parameters and is not rational: a program for the
//! runtime's proved Gauss panels.

pub(crate) mod data;
mod emit;
mod special;
mod straight;

use std::collections::HashMap;

use fpint_core::expr::{Expr, Func, Node, Op};
use fpint_core::{Error, Result, limits};
use fpint_runtime::quadrature::gradient::Output;
use fpint_runtime::quadrature::tape::{self, Layout, Tape, Value};
use fpint_runtime::quadrature::{Ball, Program, REGISTERS, SWITCHES, Step};

use crate::forms::program::{too_large, twin, wide};
use crate::request::Request;
use special::Tables;

pub(crate) struct QuadraturePlan {
    layout: Layout,
    constants: Vec<Ball>,
    /// Those of the setup, and then the others.
    steps: Vec<Step>,
    /// Those of a bundle. Any other program has the one result of its last step.
    pub outputs: Vec<Output>,
    /// Those of the special functions.
    tables: Vec<f64>,
    domain: [f64; 2],
    tolerance: f64,
}

/// Puts an expression on a tape.
struct Recorder<'a> {
    tape: Tape<'a>,
    params: &'a [String],
    tables: &'a mut Tables,
    /// The registers that each part needs.
    needs: &'a HashMap<Expr, usize>,
    /// The parts that are done, if they are to be shared.
    done: Option<HashMap<Expr, Value>>,
    /// The parts whose values the kernel's caller supplies.
    given: HashMap<&'a Expr, Value>,
}

/// Ershov's numbers: of two operands, the one that needs more registers is best done first.
fn register_needs(f: &Expr) -> HashMap<Expr, usize> {
    let mut needs = HashMap::new();
    f.fold(|part, mut below: Vec<usize>| {
        below.sort_unstable_by(|u, v| v.cmp(u));
        let need = below.iter().enumerate().map(|(i, need)| i + need).max().unwrap_or(1);
        *needs.entry(part.clone()).or_insert(if part.has_var() { need } else { 0 })
    });
    needs
}

/// Parameters are refused if they leave any step with a constant that is no number. So in a branch
/// that the parameters alone rule out, each part that is free of x becomes 1.
fn disarmed(f: &Expr) -> Expr {
    f.fold(|part, mut below: Vec<Expr>| {
        if matches!(part.node(), Node::Call(Func::Select, _))
            && part.has_var()
            && !below[0].has_var()
        {
            for taken in [1, 2] {
                let gated = |fixed: &Expr| {
                    let mut choice = vec![below[0].clone(), Expr::number(1), Expr::number(1)];
                    choice[taken] = fixed.clone();
                    part.with_children(choice)
                };
                below[taken] =
                    below[taken].replace(&|u| (u.has_params() && !u.has_var()).then(|| gated(u)));
            }
        }
        part.with_children(below)
    })
}

/// The digamma function, which the grammar lacks: `lgamma` with the order 1 before its argument. Only
/// this form can read it.
pub(crate) fn digamma(u: &Expr) -> Expr {
    Expr::new(Node::Call(Func::Lgamma, vec![Expr::number(1), u.clone()])).spanning(u.span())
}

impl Recorder<'_> {
    fn value(&mut self, expr: &Expr) -> Result<Value> {
        if let Some(&value) =
            self.given.get(expr).or(self.done.as_ref().and_then(|done| done.get(expr)))
        {
            return Ok(value);
        }
        if self.tape.is_full() {
            return Ok(Value::ZERO);
        }
        if !expr.has_var() && !expr.has_params() {
            let [hi, lo, rad, exp] = wide(expr)?.parts();
            return Ok(self.tape.constant(Ball::new(hi, lo, rad, exp)));
        }
        let mut children: Vec<_> = expr.children().enumerate().collect();
        children.sort_by_key(|(_, child)| std::cmp::Reverse(self.needs[*child]));
        let mut operands = vec![Value::ZERO; children.len()];
        for (place, child) in children {
            operands[place] = self.value(child)?;
        }
        let value =
            self.operation(expr.node(), &operands).map_err(|error| error.at(expr.span()))?;
        if let Some(done) = &mut self.done {
            done.insert(expr.clone(), value);
        }
        Ok(value)
    }

    fn operation(&mut self, node: &Node, operands: &[Value]) -> Result<Value> {
        let tape = &mut self.tape;
        Ok(match node {
            Node::Number(_) | Node::Pi => unreachable!("a constant is taken whole"),
            Node::Data(..) => unreachable!("data have been replaced by their pieces"),
            Node::Var => Value::VARIABLE,
            Node::Param(name) => {
                tape.param(self.params.iter().take_while(|param| *param != name).count() as u16)
            }
            Node::Neg(_) => tape.neg(operands[0]),
            Node::Call(Func::Select, _) => tape.select(operands[0], operands[1], operands[2]),
            Node::Call(Func::Lgamma, u) if u.len() == 2 => tape.digamma(operands[1]),
            Node::Call(Func::Lgamma, _) => tape.lgamma(operands[0]),
            Node::Call(Func::Erfcx, _) => tape.erfcx(operands[0]),
            Node::Call(Func::Reduced(family), u) => {
                let (code, start) = self.tables.find(*family, &u[0])?;
                tape.special(code, start, operands[1])
            }
            Node::Call(func, _) => {
                let message = || format!("`{}` takes no run-time parameters", func.name());
                tape.call(twin(*func).ok_or_else(|| Error::input(message()))?, operands[0])
            }
            Node::Binary(op, ..) => {
                let binary = match op {
                    Op::Add => Tape::add,
                    Op::Sub => Tape::sub,
                    Op::Mul => Tape::mul,
                    Op::Div => Tape::div,
                    Op::Pow => Tape::pow,
                    Op::Min => Tape::min,
                    Op::Max => Tape::max,
                };
                binary(tape, operands[0], operands[1])
            }
        })
    }
}

impl QuadraturePlan {
    pub fn new(request: &Request) -> Result<QuadraturePlan> {
        let (f, params) = (request.integrand.expr(), request.integrand.params());
        QuadraturePlan::of(f, params, request.domain().doubles(), request.quadrature_tolerance())
    }

    pub fn of(f: &Expr, params: &[String], domain: [f64; 2], tolerance: f64) -> Result<Self> {
        QuadraturePlan::of_all(std::slice::from_ref(f), false, params, domain, tolerance)
    }

    /// The program of one expression, or if `is_bundle` of the results and checks of a bundle.
    pub fn of_all(
        all: &[Expr],
        is_bundle: bool,
        params: &[String],
        domain: [f64; 2],
        tolerance: f64,
    ) -> Result<Self> {
        QuadraturePlan::with_given(all, is_bundle, &[], params, domain, tolerance)
    }

    /// The first steps stand for the `given` parts, and name the parameters from the last backwards.
    fn with_given(
        all: &[Expr],
        is_bundle: bool,
        given: &[Expr],
        params: &[String],
        domain: [f64; 2],
        tolerance: f64,
    ) -> Result<Self> {
        let all: Vec<Expr> =
            all.iter().map(|f| Ok(disarmed(&f.reduced()?))).collect::<Result<_>>()?;
        let mut tables = Tables::default();
        let needs = all.iter().flat_map(register_needs).collect();
        let mut outputs = vec![Output::new(0, 0); if is_bundle { all.len() } else { 0 }];
        let room = limits::PARAMETRIC_OPERATIONS;
        let mut nodes = vec![tape::Node::EMPTY; room];
        let (mut constants, mut steps) =
            (vec![Ball::new(0.0, 0.0, 0.0, 0.0); room], vec![Step::EMPTY; room]);
        // Sharing saves steps, and may cost too many registers.
        for shares in [true, false] {
            let mut tape = Tape::new(&mut nodes, if shares { room } else { 0 });
            let named = given.iter().zip((0..params.len() as u16).rev());
            let given = named.map(|(part, param)| (part, tape.given(param))).collect();
            let mut recorder = Recorder {
                tape,
                params,
                tables: &mut tables,
                needs: &needs,
                done: shares.then(HashMap::new),
                given,
            };
            let values: Vec<Value> =
                all.iter().map(|f| recorder.value(f)).collect::<Result<_>>()?;
            if recorder.tape.is_full() {
                return Err(too_large("the count of operations", room));
            }
            let (tape, count) = (recorder.tape, params.len());
            let layout = match is_bundle {
                true => tape.finish_bundle(
                    (&values, count + 1),
                    &mut outputs,
                    count,
                    &mut constants,
                    &mut steps,
                ),
                false => tape.finish(values[0], count, &mut constants, &mut steps),
            };
            if let Some(layout) = layout {
                constants.truncate(layout.constants);
                steps.truncate(layout.setup + layout.steps);
                let tables = tables.numbers;
                return Ok(QuadraturePlan {
                    layout,
                    constants,
                    steps,
                    outputs,
                    tables,
                    domain,
                    tolerance,
                });
            }
        }
        // Without sharing, the registers grow only as the logarithm of the size.
        const { assert!(REGISTERS > 32) };
        Err(too_large("the count of kinks and jumps as typed", SWITCHES))
    }

    pub fn slots(&self) -> usize {
        self.layout.slots()
    }

    pub fn program(&self) -> Program<'_> {
        self.layout
            .program(&self.constants, &self.steps, self.domain, self.tolerance)
            .with_tables(&self.tables)
    }
}
