//! Cuts a range into *stretches*, on each of which an integrand with tabulated data is a plain
//! expression.
//!
//! Where the argument of the data is linear in x, the cuts are exactly where it meets the knots. Any
//! other is enclosed on ever shorter ranges, until each meets one knot at most; a `where` then
//! chooses between the two pieces, and the knot is found as any kink is. Data within data are taken
//! from the inside out.

use rug::Rational;

use super::adaptive::limit_value;
use super::program::{PLAIN_PRECISION, Program};
use crate::expr::{Expr, Func, Lookup, Node, Op};
use crate::number::{Ball, Interval};
use crate::{Constant, Error, ErrorKind, Integrand, Limit, Result, constant, limits};

/// The share of the limit on work that each stretch adds to it.
pub(crate) const WORK_FOR_A_STRETCH: f64 = 1e-3;

pub(crate) struct Stretch {
    pub ends: [Limit; 2],
    pub expr: Expr,
}

/// What stands for data outside their range.
fn undefined() -> Expr {
    Expr::call(Func::Sqrt, -1 - Expr::var().pow(Expr::number(2)))
}

impl Stretch {
    /// Whether data are read outside their range throughout, whatever branches are taken.
    pub fn is_undefined(&self) -> bool {
        let undefined = undefined();
        self.expr.fold(|part, below: Vec<bool>| match part.node() {
            Node::Call(Func::Select, _) => below[0] || (below[1] && below[2]),
            _ => *part == undefined || below.contains(&true),
        })
    }

    /// This and the `next` as one.
    pub fn joined(self, next: Stretch) -> Stretch {
        let ([low, cut], [_, high]) = (self.ends, next.ends);
        let Limit::Finite(cut) = cut else { unreachable!("stretches meet at a number") };
        let expr = Expr::select(Expr::var() - cut.expr().clone(), next.expr, self.expr);
        Stretch { ends: [low, high], expr }
    }
}

/// `error`, with the range of the data if it is they that have no value.
pub(crate) fn explain(f: &Integrand, error: Error) -> Error {
    let is_it = |part: &&Expr| Some(part.span()) == error.span();
    match f.expr().parts().filter(is_it).find_map(Expr::as_data) {
        Some((lookup, _)) if error.kind() == ErrorKind::NotReal => {
            error.with_help(format!("{}, and no value outside them", lookup.interpolant.extent()))
        }
        _ => error,
    }
}

/// Gives `visit` the stretches between `ends`, from left to right. With no data there is one.
pub(crate) fn for_each<E: From<Error>>(
    f: &Integrand,
    ends: [&Limit; 2],
    visit: &mut dyn FnMut(Stretch) -> Result<(), E>,
) -> Result<(), E> {
    let calls = f.expr().parts().filter_map(Expr::as_data);
    let knots: usize = calls.map(|(lookup, _)| lookup.interpolant.pieces()).sum();
    let mut cutter = Cutter { f, visit, left: 2 * knots + limits::DATA_CROSSINGS };
    cutter.cut(Stretch { ends: ends.map(Limit::clone), expr: f.expr().clone() })
}

struct Cutter<'a, E> {
    f: &'a Integrand,
    visit: &'a mut dyn FnMut(Stretch) -> Result<(), E>,
    /// How many more stretches there may be.
    left: usize,
}

/// One reading of data. Its *regions* are numbered by the knots below them: 0 lies below the data,
/// 1 is the first piece, and so on.
struct Call<'a> {
    whole: &'a Expr,
    part: &'a Expr,
    lookup: &'a Lookup,
    u: &'a Expr,
}

/// The first and the last region that an argument may reach.
type Regions = [usize; 2];

fn is_linear(u: &Expr) -> bool {
    match u.node() {
        _ if !u.has_var() => true,
        Node::Var => true,
        Node::Neg(_) | Node::Binary(Op::Add | Op::Sub, ..) => u.children().all(is_linear),
        Node::Binary(Op::Mul, u, v) if !u.has_var() => is_linear(v),
        Node::Binary(Op::Mul | Op::Div, u, v) => !v.has_var() && is_linear(u),
        _ => false,
    }
}

impl Expr {
    /// a and b, if this is plainly a x + b.
    pub fn as_line(&self) -> Option<[Expr; 2]> {
        let slope = is_linear(self).then(|| self.derivative(&Expr::var()))??;
        Some([slope, self.clone()].map(|u| u.at(&Expr::number(0))))
    }
}

impl Call<'_> {
    fn knot(&self, index: usize) -> Expr {
        Expr::number(self.lookup.interpolant.knot(index))
    }

    /// The data on these regions. An end of the data belongs to them.
    fn choice(&self, [first, last]: Regions) -> Expr {
        if first == last {
            let is_inside = (1..=self.lookup.interpolant.pieces()).contains(&first);
            let value = if is_inside { self.lookup.piece(first - 1, self.u) } else { undefined() };
            return value.spanning(self.part.span());
        }
        let middle = first.midpoint(last);
        let (below, above) = (self.choice([first, middle]), self.choice([middle + 1, last]));
        match middle {
            0 => Expr::select(self.knot(0) - self.u.clone(), below, above),
            _ => Expr::select(self.u.clone() - self.knot(middle), above, below),
        }
    }

    fn stretch(&self, ends: [Limit; 2], value: &Expr) -> Stretch {
        Stretch { ends, expr: self.whole.replace(&|e| (e == self.part).then(|| value.clone())) }
    }

    fn regions(&self, range: &Interval) -> Regions {
        let interpolant = &self.lookup.interpolant;
        let first = interpolant.count_knots(|knot| range.lo >= *knot);
        let last = interpolant.count_knots(|knot| range.hi > *knot);
        // The range may be a knot and no more.
        if first > last { [first.min(interpolant.pieces()); 2] } else { [first, last] }
    }
}

impl<E: From<Error>> Cutter<'_, E> {
    fn cut(&mut self, stretch: Stretch) -> Result<(), E> {
        let innermost = |part| {
            let (lookup, u) = Expr::as_data(part).filter(|(_, u)| !u.has_data())?;
            Some(Call { whole: &stretch.expr, part, lookup, u })
        };
        let Some(call) = stretch.expr.parts().find_map(innermost) else {
            self.left = self.left.checked_sub(1).ok_or_else(too_many)?;
            return (self.visit)(stretch);
        };
        let ends = stretch.ends.clone();
        let Some([a, b]) = call.u.as_line() else { return self.cut_by_ranges(&call, ends) };
        let line = Constant::new(a).and_then(|a| Ok((a.scalar(0)?.sign(), a, Constant::new(b)?)));
        match line {
            Ok((Some(sign), a, b)) if sign.is_ne() => {
                self.cut_line(&call, ends, sign.is_gt(), a, b)
            }
            Ok((.., b)) => {
                let value = constant::piece_at(call.lookup, b.expr()).unwrap_or_else(undefined);
                self.cut(call.stretch(ends, &value))
            }
            // The argument has no value, which matters only if it is in a branch that is taken.
            Err(_) => self.cut(call.stretch(ends, call.u)),
        }
    }

    /// For the argument a x + b.
    fn cut_line(
        &mut self,
        call: &Call<'_>,
        [mut low, high]: [Limit; 2],
        rises: bool,
        a: Constant,
        b: Constant,
    ) -> Result<(), E> {
        let interpolant = &call.lookup.interpolant;
        let place = |knot: &Rational| {
            let x = (Expr::number(knot) - b.expr().clone()) / a.expr().clone();
            let exact = constant::exact(&x).ok().flatten();
            Limit::Finite(exact.map_or_else(|| Constant::unchecked(x), Constant::from))
        };
        // The region on the side of x that faces the other end.
        let region = |x: &Limit, is_low: bool| {
            interpolant.count_knots(|knot| match place(knot).compare(x) {
                Ok(order) if order.is_ne() => order.is_lt() == rises,
                _ => is_low == rises,
            })
        };
        let (mut at, last) = (region(&low, true), region(&high, false));
        while if rises { at < last } else { at > last } {
            let cut = place(interpolant.knot(if rises { at } else { at - 1 }));
            let ends = [std::mem::replace(&mut low, cut.clone()), cut];
            self.cut(call.stretch(ends, &call.choice([at; 2])))?;
            at = if rises { at + 1 } else { at - 1 };
        }
        self.cut(call.stretch([low, high], &call.choice([at; 2])))
    }

    fn cut_by_ranges(&mut self, call: &Call<'_>, [low, high]: [Limit; 2]) -> Result<(), E> {
        let program =
            Program::new(&self.f.with_fixed(call.u.clone()), PLAIN_PRECISION, PLAIN_PRECISION)?;
        // What is gathered for the next stretch reaches from `start` to `at`.
        let (mut start, mut at, mut gathered) = (low.clone(), low, None::<Regions>);
        let mut pending = vec![high];
        while let Some(end) = pending.pop() {
            if program.meter.is_exhausted() {
                return Err(too_many().into());
            }
            let found = reach(call, &program, [&at, &end])?;
            let is_wide = found.is_none_or(|[first, last]| last - first > 1);
            if let Some(middle) = is_wide.then(|| between(at.to_f64(), end.to_f64())).flatten() {
                pending.extend([end, Limit::from_f64(middle)?]);
                continue;
            }
            let both = gathered.zip(found).map(|(u, v)| [u[0].min(v[0]), u[1].max(v[1])]);
            let both = both.filter(|[first, last]| last - first <= 1);
            if let Some(regions) = gathered.filter(|_| both.is_none()) {
                let ends = [std::mem::replace(&mut start, at.clone()), at.clone()];
                self.cut(call.stretch(ends, &call.choice(regions)))?;
            }
            gathered = both.or(found).filter(|_| !is_wide);
            if is_wide {
                let ends = [std::mem::replace(&mut start, end.clone()), end.clone()];
                let value = in_sliver(call, &program, &ends, found)?;
                self.cut(call.stretch(ends, &value))?;
            }
            at = end;
        }
        gathered
            .map_or(Ok(()), |regions| self.cut(call.stretch([start, at], &call.choice(regions))))
    }
}

/// The regions that the argument reaches between `ends`. One that is nowhere real there counts as
/// below the data; one that may be real in part gives `None`.
fn reach(call: &Call<'_>, program: &Program, ends: [&Limit; 2]) -> Result<Option<Regions>> {
    let mut x = Interval::between(f64::NEG_INFINITY, f64::INFINITY, program.prec);
    if let Some(low) = limit_value(ends[0], program.prec)? {
        x.lo = low.lower();
    }
    if let Some(high) = limit_value(ends[1], program.prec)? {
        x.hi = high.upper();
    }
    let ranges = program.ranges(&x);
    let is_unreal = |u: usize| ranges[u].as_ref().is_some_and(|u| u.lo < 0 && u.hi <= 0);
    let mut radicands = program.steps.iter().filter_map(|&step| program.radicand(step));
    Ok(match &ranges[ranges.len() - 1] {
        Some(range) => Some(call.regions(range)),
        None => radicands.any(is_unreal).then_some([0, 0]),
    })
}

/// The data between two neighbouring doubles, where the argument jumps or stops being real. Should it
/// leave the regions that are found for it here, the result is an error, not a wrong value.
fn in_sliver(
    call: &Call<'_>,
    program: &Program,
    ends: &[Limit; 2],
    found: Option<Regions>,
) -> Result<Expr> {
    /// Up to so many pieces are all kept.
    const FEW: usize = 8;
    if let Some(regions) = found.filter(|[first, last]| last - first <= FEW) {
        return Ok(call.choice(regions));
    }
    let (top, mut value) =
        (call.lookup.interpolant.pieces(), undefined().spanning(call.part.span()));
    for end in ends {
        let u = limit_value(end, program.prec)?.map(|x| program.value(&x, None));
        let Some(u) = u.filter(Ball::is_finite) else { continue };
        let [near, _] = call.regions(&Interval::of(&u, program.prec));
        let [first, last] = [near.saturating_sub(1), near + 1].map(|region| region.clamp(1, top));
        let inside = Expr::select(
            call.u.clone() - call.knot(last),
            value.clone(),
            call.choice([first, last]),
        );
        value = Expr::select(call.knot(first - 1) - call.u.clone(), value, inside);
    }
    Ok(value)
}

/// The double that has as many others on each side, if there is one strictly between.
fn between(low: f64, high: f64) -> Option<f64> {
    let rank = |x: f64| (x.abs().to_bits() as i64) * if x < 0.0 { -1 } else { 1 };
    let middle = if low < 0.0 && high > 0.0 { 0 } else { rank(low).midpoint(rank(high)) };
    let middle = f64::from_bits(middle.unsigned_abs()) * if middle < 0 { -1.0 } else { 1.0 };
    (low < middle && middle < high).then_some(middle)
}

fn too_many() -> Error {
    let limit = limits::DATA_CROSSINGS;
    Error::limit(format!("the argument of the data returns to their knots more than {limit} times"))
        .with_help("take a shorter range")
}
