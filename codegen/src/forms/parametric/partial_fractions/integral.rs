//! The integral of partial fractions between two limits, with a bound on its error.
//!
//! Each basic function is integrated over the interval directly, as its width times something that
//! does not cancel. Only the sum can, and its bound then shows it. A limit is the quotient n / d,
//! which is ±1 / 0 at infinity; for finite limits d is the constant 1, and drops out.

use super::decomposition::{principal_part, quotient};
use super::graph::{Graph, Node, Op};
use super::number::{Number, U};
use super::terms::{Pole, Term};
use super::values::Values;

/// The relative error, in u, of the runtime's angle and of its logarithm.
const ELEMENTARY: f64 = 8.0;

/// The two limits in order.
#[derive(Clone, Copy)]
pub(super) struct Interval<'g> {
    pub n: [Node<'g>; 2],
    d: [Node<'g>; 2],
    pub width: Number<'g>,
    /// 1, or -1 if the limits came in reverse.
    pub direction: Node<'g>,
}

impl<'g> Interval<'g> {
    /// Requires the limits to be in the domain. Only if `endless` may they be infinite.
    pub fn new(graph: &'g Graph, domain: [f64; 2], endless: bool) -> Self {
        let [a, b] = [0, 1].map(|i| graph.step(Op::Limit(i), &[]));
        let (limits, constant) = ([a.least(b), a.most(b)], |x| graph.constant(x));
        if domain[0].is_finite() {
            constant(domain[0]).require_at_most(limits[0]);
        }
        if domain[1].is_finite() {
            limits[1].require_at_most(constant(domain[1]));
        }
        let finite =
            limits.map(|x| if endless { constant(f64::INFINITY) - x.abs() } else { constant(1.0) });
        let n = [0, 1].map(|i| finite[i].select(limits[i], limits[i].sign()));
        let d = finite.map(|finite| finite.select(constant(1.0), constant(0.0)));
        let width =
            Number::within(n[1] * d[0] - n[0] * d[1], constant(1.0), constant(0.0)).with_sign(1);
        width.value.require_modest();
        Interval { n, d, width, direction: (b - a).sign() }
    }

    /// The distances of the limits from a precise centre. The first difference is exact unless it
    /// dwarfs the second double.
    pub fn from(&self, centre: Number<'g>) -> [Number<'g>; 2] {
        let roundings = [centre.value, centre.low()].iter().filter(|part| !part.is(0.0)).count();
        [0, 1].map(|i| {
            let (n, d) = (self.n[i], self.d[i]);
            let t = (n - centre.value * d) - centre.low() * d;
            Number::within(t, n.constant(roundings as f64), centre.error() * d)
        })
    }

    /// `x` times the denominators of these limits.
    fn weighted(&self, x: Number<'g>, limits: &[usize]) -> Number<'g> {
        limits.iter().fold(x, |x, &i| x.turned(self.d[i], self.d[i]))
    }

    /// The sum of two distances.
    fn sum(&self, [u, v]: [Number<'g>; 2]) -> Number<'g> {
        self.weighted(u, &[1]) + self.weighted(v, &[0])
    }
}

/// A function's values at the two limits, and the difference between them.
#[derive(Clone, Copy)]
struct Change<'g> {
    ends: [Number<'g>; 2],
    rise: Number<'g>,
}

impl<'g> Change<'g> {
    fn times(self, other: Self) -> Self {
        let rise = self.rise * other.ends[1] + self.ends[0] * other.rise;
        Change { ends: [0, 1].map(|i| self.ends[i] * other.ends[i]), rise }
    }
}

/// log(1 + e/d) for e >= 0 and d > 0.
fn log1p_ratio<'g>(e: Number<'g>, d: Number<'g>) -> Number<'g> {
    let (d, total) = (d.sure(), d.value + e.value);
    total.require_modest();
    let (value, relative) =
        (e.value.with(Op::Log1p, &[d.value]), e.relative + d.relative + ELEMENTARY);
    Number::within(value, relative, e.absolute / total + e.floor()).with_sign(1)
}

/// log(n/d) for n and d of one sign, given n - d.
fn log_ratio<'g>(n: Number<'g>, d: Number<'g>, difference: Number<'g>) -> Number<'g> {
    let [n, d] = [n, d].map(|x| if x.absolute.is_tiny() { x } else { x.sure() });
    let least = Number::within(
        n.size().least(d.size()),
        n.relative.most(d.relative),
        n.absolute.most(d.absolute),
    );
    let sign = if d.sign == 0 { d.value.sign() } else { d.value.constant(d.sign.into()) };
    let turn = if difference.sign == 1 { sign } else { sign * difference.value.sign() };
    log1p_ratio(difference.abs(), least.with_sign(1)).turned(turn, turn.constant(1.0))
}

/// An interval as a pole sees it. Making one requires that no real root lies in the interval.
#[derive(Clone, Copy)]
struct View<'g> {
    interval: Interval<'g>,
    t: [Number<'g>; 2],
    /// The error of the centre.
    slip: Node<'g>,
    /// The factor at the limits, settled.
    q: [Number<'g>; 2],
    /// For a quadratic: s, w = sqrt(|s|), and w times the integral of 1/q.
    quadratic: Option<[Number<'g>; 3]>,
}

impl<'g> View<'g> {
    fn new(pole: &Pole<'g>, interval: Interval<'g>) -> Self {
        let t @ [u, v] = interval.from(pole.centre);
        let (zero, one) = (u.value.constant(0.0), u.value.constant(1.0));
        let slip = pole.centre.error();
        let Some(s) = pole.s else {
            zero.require_at_most(u.value.sign() * v.value);
            return View { interval, t, slip, q: t.map(Number::settled), quadratic: None };
        };
        let w = s.sqrt();
        let (along, across) = (u * v + interval.weighted(s, &[0, 1]), w * interval.width);
        // Where s > 0, q at either limit has this relative error; and by Cauchy's inequality so
        // has `along`, beside the modulus of (along, across).
        let steady = (u.relative * 2.0).most(s.relative) + 2.0 + slip / w.value;
        if s.sign >= 0 {
            steady.require_at_most(steady.constant(1e9));
        }
        let q = [0, 1].map(|i| {
            let q = t[i].square() + interval.weighted(s, &[i]);
            if s.sign == 1 { Number { relative: steady, absolute: zero, ..q } } else { q.settled() }
        });
        let angle = || {
            (along.value.abs() + across.value).require_modest();
            // Underflow in `across` is beside a modulus of at least s, which is settled.
            let lost = one.constant(1e-36);
            let value = along.value.with(Op::Angle, &[across.value]);
            Number::within(value, steady + across.relative + ELEMENTARY, lost).with_sign(1)
        };
        // With roots at ±w the integral is atanh(across / along) / w. None is inside if that is
        // real, and the limits are not on opposite sides of both.
        let area = |real: Node<'g>| {
            let gap = (along.abs() - across).if_positive(real, Number::exact(one));
            zero.require_at_most(gap.value);
            zero.require_at_most(real.select(along.value.sign() * q[0].value, one));
            log1p_ratio(across * 2.0, gap.with_sign(1)).turned(along.value.sign(), one) * 0.5
        };
        let arc = match s.sign {
            1 => angle(),
            -1 => area(one),
            _ => area(-s.value).if_positive(-s.value, angle()),
        };
        View { interval, t, slip, q, quadratic: Some([s, w, arc]) }
    }

    /// The rise of q.
    fn rise(&self) -> Number<'g> {
        let width = self.interval.width;
        if self.quadratic.is_some() { width * self.interval.sum(self.t) } else { width }
    }

    /// The rise of log|q|, and what that is multiplied by to count as one root's.
    fn logarithm(&self) -> (Number<'g>, f64) {
        (
            log_ratio(self.q[1], self.q[0], self.rise()),
            if self.quadratic.is_some() { 0.5 } else { 1.0 },
        )
    }

    /// The same less that of another pole, whose centre is `gap` below this one's. It is one
    /// logarithm, which stays finite at infinity and does not cancel as the poles meet.
    fn logarithm_over(&self, other: &Self, gap: Number<'g>) -> (Number<'g>, f64) {
        let (interval, width) = (self.interval, self.interval.width);
        if self.quadratic.or(other.quadratic).is_none() {
            return (log_ratio(self.q[1] * other.q[0], self.q[0] * other.q[1], gap * width), 1.0);
        }
        let squared = |view: &Self| match view.quadratic {
            Some([s, ..]) => (view.q, s),
            None => (view.q.map(Number::square), gap.constant(0.0)),
        };
        let ((q, s), (r, other_s)) = (squared(self), squared(other));
        let (crossed, unlike) = ([self.t[0] * other.t[1], other.t[0] * self.t[1]], other_s - s);
        let inner = crossed[0] + crossed[1] - interval.weighted(s * 2.0, &[0, 1]);
        let slope = gap * inner + unlike * interval.sum(self.t);

        // Its bound, with all that is free of the limits gathered. A distance is within two
        // roundings and the error of its centre, and the other pole's is at most `gap` longer.
        let reach = |x: Number<'g>| x.error().fma(x.value.constant(U), x.size());
        let (slip, span) = (self.slip + other.slip, reach(gap) * 2.0);
        let per_product = gap.size().fma(gap.value.constant(9.0), gap.error());
        let per_distance =
            slip.fma(reach(gap), unlike.size().fma(slip.constant(5.0), unlike.error()));
        let fixed = (per_product * s.size() + reach(gap) * s.error()) * 2.0
            + slip * (reach(gap) * (span + slip * U) + reach(unlike) * 2.0);
        let products = (crossed[0].size() + crossed[1].size()) + gap.floor();
        let distances = interval.sum(self.t.map(Number::abs)).value;
        let rest =
            per_distance.fma(distances, fixed * (interval.d[0] * interval.d[1]) + gap.floor());
        let slope =
            Number::within(slope.value, slip.constant(0.0), per_product.fma(products, rest));
        (log_ratio(q[1] * r[0], q[0] * r[1], width * slope), 0.5)
    }

    /// 1/q, and t/q.
    fn reciprocals(&self) -> [Change<'g>; 2] {
        let (interval, [u, v]) = (self.interval, self.t);
        let r = self.q.map(|q| q.constant(1.0) / q);
        let ends = [0, 1].map(|i| interval.weighted(r[i], &[i]));
        let s = self.quadratic.map_or(u.constant(0.0), |[s, ..]| interval.weighted(s, &[0, 1]));
        let rise = interval.width * r[0] * ((s - u * v) * r[1]);
        [
            Change { ends, rise: -(self.rise() * r[0]) * r[1] },
            Change { ends: [u * ends[0], v * ends[1]], rise },
        ]
    }
}

/// A sum of products, and a bound on its error in u.
pub(super) struct Total<'g> {
    pub value: Node<'g>,
    pub bound: Node<'g>,
}

/// Coefficients, which are free of the limits, each with what it multiplies.
struct Products<'g>(Vec<[Number<'g>; 2]>);

impl<'g> Products<'g> {
    fn add(&mut self, coefficient: Number<'g>, x: Number<'g>) {
        self.0.extend((!coefficient.is_zero() && !x.is_zero()).then_some([coefficient, x]));
    }

    /// All of the bound that can be worked out in binding is kept apart. `floor` is for underflow.
    fn total(self, floor: Node<'g>) -> Total<'g> {
        if let [[c, x]] = self.0[..]
            && c.absolute.is_tiny()
            && x.absolute.as_constant().is_some()
        {
            // Nothing can cancel, so tests of size do for the absolute errors.
            let product = (c.sure() * x.sure()).sure();
            return Total { value: product.value, bound: product.value.abs() * product.relative };
        }
        let (mut value, mut bounds) = (floor.constant(0.0), [floor, floor.constant(0.0)]);
        for (&[c, x], sums) in self.0.iter().zip((1..=self.0.len()).rev()) {
            value = c.value.fma(x.value, value);
            let weight = (c.relative + x.relative + sums as f64).fma(c.size(), c.absolute);
            let bound = &mut bounds[usize::from(x.absolute.is_late())];
            *bound = c.absolute.fma(floor.constant(U), c.size()).fma(x.absolute, *bound);
            bounds[1] = weight.fma(x.size(), bounds[1]);
        }
        Total { value, bound: bounds[0] + bounds[1] }
    }
}

/// The integral of the sum of the terms, over the interval in order.
pub(super) fn integral<'g>(
    terms: &[Term<'g>],
    interval: Interval<'g>,
    values: &mut Values<'g>,
) -> Option<Total<'g>> {
    let width = interval.width;
    let mut total = Products(Vec::new());
    for term in terms {
        if term.zeros >= term.degree() {
            let origin = term.origin(values)?;
            let t = Change { ends: interval.from(origin.centre), rise: width };
            let powers = std::iter::successors(Some(t), |power| Some(power.times(t)));
            for ((c, k), power) in quotient(term, &origin, values)?.into_iter().zip(1..).zip(powers)
            {
                total.add(c / c.constant(k.into()), power.rise);
            }
        }
        // Where f falls as 1/x² the residues sum to zero, so all logarithms can be taken over the
        // first. Among three poles or more that one may be far the largest, so it is a last resort.
        let endless = !interval.d[0].is(1.0);
        let balanced = term.zeros + 2 <= term.degree() && (term.poles.len() <= 2 || endless);
        let views: Vec<View> = term.poles.iter().map(|pole| View::new(pole, interval)).collect();
        for (index, view) in views.iter().enumerate() {
            let residue =
                add_all_but_logarithm(view, principal_part(term, index, values)?, &mut total);
            if residue.is_zero() || (balanced && index == 0) {
                continue;
            }
            let (logarithm, share) = match balanced {
                true => view
                    .logarithm_over(&views[0], term.poles[index].beyond(&term.poles[0], values)?),
                false => view.logarithm(),
            };
            total.add(residue * share, logarithm);
        }
    }
    Some(total.total(width.floor()))
}

/// Adds the integral of the sum of (A + B t)/q^j, by Hermite's reduction, and returns the
/// coefficient of the logarithm.
fn add_all_but_logarithm<'g>(
    view: &View<'g>,
    mut digits: Vec<[Number<'g>; 2]>,
    total: &mut Products<'g>,
) -> Number<'g> {
    for j in (1..digits.len()).rev() {
        let ([a, b], [r, t_r]) = (digits[j], view.reciprocals());
        let lowered = |first: Change<'g>| (1..j).fold(first, |x, _| x.times(r)).rise;
        let order = a.constant(j as f64);
        let Some([s, ..]) = view.quadratic else {
            total.add(-a / order, lowered(r));
            continue;
        };
        let share = a / (s * order * 2.0);
        total.add(-b / (order * 2.0), lowered(r));
        total.add(share, lowered(t_r));
        digits[j - 1][0] = digits[j - 1][0] + share * (2 * j - 1) as f64;
    }
    let [a, b] = digits[0];
    let Some([_, w, arc]) = view.quadratic else { return a };
    total.add(a / w, arc);
    b
}
