//! The form for an integrand that has run-time parameters and is not rational: adaptive
//! quadrature with the integrand inlined.
//!
//! Work is moved out of the inner loop in two ways. Parts that are free of x become slots, filled
//! when the parameters are bound. A costly factor that is free of parameters is tabulated here, at
//! the nodes of the first panels over the whole domain.

mod emit;
mod inline;
mod marks;

use fpint_core::expr::{self, Expr, Node};
use fpint_core::{Constant, Limit, Result, constant};
use fpint_runtime::v1::params::{Nodes, Op, Wide, table_nodes};

use crate::forms::program::terms::{integer, times};
use crate::forms::program::{Assembler, wide};
use crate::request::Request;

/// The whole domain and four levels of halves.
const TABLE_ROWS: usize = 31;

pub(crate) struct QuadraturePlan {
    params: usize,
    setup: Vec<Op>,
    slots: usize,
    constants: Vec<Wide>,
    find_marks: Vec<Op>,
    marks: usize,
    varying: Vec<Op>,
    fixed: Option<Vec<Op>>,
    table: Vec<Nodes>,
    domain: [f64; 2],
    ends: [Wide; 2],
    room: usize,
}

/// The factors of `expr` that hold x and no parameter, and the others.
fn split(expr: &Expr) -> (Expr, Expr) {
    let one = || Expr::number(1);
    let over = |u: Expr, v: Expr| if v == Expr::number(1) { u } else { u / v };
    match expr.node() {
        _ if expr.has_var() && !expr.has_params() => (expr.clone(), one()),
        Node::Binary(op @ (expr::Op::Mul | expr::Op::Div), u, v) if expr.has_var() => {
            let (u, v) = (split(u), split(v));
            let join = if *op == expr::Op::Mul { times } else { over };
            (join(u.0, v.0), join(u.1, v.1))
        }
        _ => (one(), expr.clone()),
    }
}

/// Whether `expr` calls libm for more than a root or a sign.
fn is_costly(expr: &Expr) -> bool {
    use expr::Func::{Abs, Floor, Sign, Sqrt};
    let costly = |node: &Node| match node {
        Node::Call(func, u) => u[0].has_var() && !matches!(func, Sqrt | Abs | Sign | Floor),
        Node::Binary(expr::Op::Pow, u, v) => (u.has_var() || v.has_var()) && integer(v).is_none(),
        _ => false,
    };
    expr.find(&costly).is_some()
}

/// The nearest double to `expr` at `x`; NaN where that is hard to find, for the runtime to redo.
fn value_at(expr: &Expr, x: f64) -> f64 {
    let ball = Constant::from_f64(x).and_then(|x| constant::enclose(&expr.at(x.expr()), 256));
    let sharp = ball.ok().filter(|ball| ball.is_zero() || ball.accuracy() > 64.0);
    sharp.map_or(f64::NAN, |ball| ball.to_f64())
}

impl QuadraturePlan {
    pub fn new(request: &Request) -> Result<QuadraturePlan> {
        let (f, names) = (request.integrand.expr(), request.integrand.params());
        let domain = request.domain();
        let [lo, hi] = domain.doubles();
        // A domain that holds the mark at 0 is never one piece.
        let (fixed, varying) = match split(f) {
            (fixed, varying) if is_costly(&fixed) && (lo >= 0.0 || hi <= 0.0) => {
                (Some(fixed), varying)
            }
            _ => (None, f.clone()),
        };

        let mut main = Assembler::new(names);
        main.slots = Some(Vec::new());
        let mut program = |expr: &Expr| main.number(expr).map(|()| main.finish());
        let (varying, fixed_ops) = (program(&varying)?, fixed.as_ref().map(program).transpose()?);
        let mut marks = 0;
        for mark in marks::find(f) {
            marks += mark.assemble(&mut main)?;
        }
        let find_marks = main.finish();

        let mut setup = Assembler::new(names);
        let slots = main.slots.unwrap_or_default();
        slots.iter().try_for_each(|slot| setup.number(slot))?;
        let end = |limit: &Limit| match limit {
            Limit::Finite(end) => wide(end.expr()),
            _ => Ok(Wide::new(f64::NAN, 0.0, 0.0, 0.0)),
        };
        let row = |fixed: &Expr, row| table_nodes([lo, hi], row).map(|x| value_at(fixed, x));
        Ok(QuadraturePlan {
            params: names.len(),
            setup: setup.finish(),
            slots: slots.len(),
            room: main.room.max(setup.room),
            constants: setup.constants,
            find_marks,
            marks,
            varying,
            fixed: fixed_ops,
            table: fixed.iter().flat_map(|fixed| (0..TABLE_ROWS).map(|i| row(fixed, i))).collect(),
            domain: [lo, hi],
            ends: [end(&domain.low)?, end(&domain.high)?],
        })
    }
}
