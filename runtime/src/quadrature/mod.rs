//! The evaluator for an integrand that has run-time parameters and is not rational: adaptive
//! quadrature, which estimates its error and cannot bound it.
//!
//! The range is first cut at the marks, the points where a linear or quadratic part of the
//! integrand vanishes or turns: kinks, singularities and peaks then lie at the ends of pieces.
//! Each piece is tried `direct`, and failing that `graded` towards both ends. The C twin is
//! `quadrature.h`.

mod adapt;
mod direct;
mod elementary;
mod graded;
mod sample;

pub use direct::table_nodes;
pub use sample::{Part, max, min};

use crate::parametric::program::{Inputs, expand};
use crate::parametric::{Op, Wide, trivial};
use crate::{Estimate, Kernel, Status};
use adapt::Total;
use graded::Graded;

/// Points in one panel.
pub const NODES: usize = 21;
pub type Nodes = [f64; NODES];

/// An integrand, as `varying` times `fixed`.
#[derive(Clone, Copy, Debug)]
pub struct General<'a> {
    /// Leaves the values of the slots, given the parameters and `constants`.
    pub setup: &'a [Op],
    pub slots: usize,
    pub constants: &'a [Wide],
    /// Leaves the marks, given the slots; those that are not real are NaN.
    pub find_marks: &'a [Op],
    pub marks: usize,
    pub varying: Part<'a>,
    /// The factor that is free of parameters, if it is worth a `table` at [`table_nodes`].
    pub fixed: Option<Part<'a>>,
    pub table: &'a [Nodes],
    pub domain: [f64; 2],
    /// The ends of the domain in full; NaN for infinity.
    pub ends: [Wide; 2],
}

/// A [`General`] at given values of its parameters. `N` is room for the stack of any program.
#[derive(Clone, Debug)]
pub struct Quadrature<'a, const N: usize> {
    general: General<'a>,
    undefined: bool,
    slots: [Wide; N],
    doubles: [f64; N],
    /// In rising order, and all different.
    marks: [Wide; N],
    mark_count: usize,
}

/// What one integral works with.
pub(crate) struct Context<'a> {
    general: &'a General<'a>,
    slots: &'a [Wide],
    doubles: &'a [f64],
    stack: &'a mut [Wide],
    plain_stack: &'a mut [f64],
    total: Total,
    /// The first failure, with the sum of the values of all.
    failure: Option<Estimate>,
}

/// An end of a piece; `None` is infinite.
type End = Option<Wide>;

fn precedes(x: End, y: End) -> bool {
    x.zip(y).is_none_or(|(x, y)| x.below(y) && !(y - x).vanishes())
}

impl Context<'_> {
    /// The integrand in doubles, given the values of its fixed factor if those are `known`.
    fn plain(&mut self, x: &Nodes, known: Option<&Nodes>) -> Nodes {
        let mut f = self.general.varying.plain(x, self.doubles, self.plain_stack);
        if let Some(fixed) = &self.general.fixed {
            let factors =
                known.copied().unwrap_or_else(|| fixed.plain(x, self.doubles, self.plain_stack));
            (0..NODES).for_each(|i| f[i] *= factors[i]);
        }
        f
    }

    fn precise(&mut self, x: Wide) -> Wide {
        let mut of = |part: Part| {
            sample::precise(part.ops, x, self.slots, self.stack);
            self.stack[0]
        };
        let varying = of(self.general.varying);
        self.general.fixed.map_or(varying, |fixed| varying * of(fixed))
    }

    fn take(&mut self, part: Total) {
        self.total.add(part.value.hi, part.error, part.size);
    }

    fn graded(&mut self, end: Wide, reach: Wide, sense: f64, folded: bool) {
        let elsewhere = self.total.size;
        match (Graded { context: self, end, reach, sense, folded, not_real: false })
            .integrate(elsewhere)
        {
            Ok(part) => self.take(part),
            Err(new) => {
                let old = self.failure.unwrap_or(new);
                self.failure = Some(Estimate::failed(old.value + new.value, old.status));
            }
        }
    }

    /// At most one end is infinite.
    fn piece(&mut self, from: End, to: End) {
        let (lo, hi) =
            (from.map_or(f64::NEG_INFINITY, Wide::to_f64), to.map_or(f64::INFINITY, Wide::to_f64));
        if let Some(part) = direct::integrate(self, lo, hi, self.total.size) {
            return self.take(part);
        }
        if let (Some(from), Some(to)) = (from, to) {
            let half = (to - from).midpoint().shifted(-1.0);
            self.graded(from, half, -1.0, false);
            self.graded(to, -half, -1.0, false);
        } else if let Some(end) = from.or(to) {
            let unit = if from.is_some() { Wide::ONE } else { -Wide::ONE };
            self.graded(end, unit, -1.0, false);
            self.graded(end, unit, 1.0, false);
        }
    }

    /// The integral over [lo, hi]. If `folded`, both sides of each mark are summed point by point,
    /// which gives the principal value at a simple pole there.
    fn integrate(&mut self, marks: &[Wide], lo: f64, hi: f64, folded: bool) -> Estimate {
        (self.total, self.failure) = (Total::default(), None);
        // The double nearest an end of the domain may lie just outside it.
        let [first, last] = self.general.ends;
        let mut from =
            lo.is_finite().then(|| Wide::exact(lo)).map(|x| if x.below(first) { first } else { x });
        let to =
            hi.is_finite().then(|| Wide::exact(hi)).map(|x| if last.below(x) { last } else { x });
        for (i, &mark) in marks.iter().enumerate() {
            if !(precedes(from, Some(mark)) && precedes(Some(mark), to)) {
                continue;
            }
            let mut radius = Wide::ZERO;
            if folded {
                let gaps = [from, to, marks.get(i + 1).copied()].into_iter().flatten();
                let least = |x: Wide, y: Wide| if y.below(x) { y } else { x };
                let gap = gaps.map(|x| (x - mark).abs()).fold(Wide::ONE + mark.abs(), least);
                radius = Wide::make((0.5 * gap.hi).into(), 0.0, gap.exp);
                self.graded(mark, radius, -1.0, true);
            }
            self.piece(from, Some(mark - radius));
            from = Some(mark + radius);
        }
        self.piece(from, to);
        self.failure.unwrap_or_else(|| verdict(self.total))
    }
}

/// A value that has fewer than six digits could as well belong to an integral that diverges.
fn verdict(Total { value, error, size }: Total) -> Estimate {
    let error = error + 64.0 * f64::EPSILON * size + f64::MIN_POSITIVE;
    if !size.is_finite() {
        Estimate::failed(f64::NAN, Status::Overflow)
    } else if error <= 1e-12 * size + 1e-300 {
        Estimate::new(value.hi, error, Status::Ok)
    } else if error <= 1e-6 * size {
        Estimate::new(value.hi, error, Status::Inaccurate)
    } else {
        Estimate::failed(f64::NAN, Status::Inaccurate)
    }
}

/// Sorts `marks`, drops NaNs and repeats, and returns how many are left.
fn arrange(marks: &mut [Wide]) -> usize {
    let mut count = 0;
    for i in 0..marks.len() {
        let mark = marks[i];
        let place = marks[..count].iter().take_while(|&&x| precedes(Some(x), Some(mark))).count();
        if mark.to_f64().is_finite() && (place == count || precedes(Some(mark), Some(marks[place])))
        {
            marks.copy_within(place..count, place + 1);
            (marks[place], count) = (mark, count + 1);
        }
    }
    count
}

impl<'a, const N: usize> Quadrature<'a, N> {
    pub fn new(general: General<'a>, params: &[f64]) -> Self {
        let (mut slots, mut marks) = ([Wide::ZERO; N], [Wide::ZERO; N]);
        let inputs = Inputs { ops: general.setup, constants: general.constants, params };
        expand([0, general.setup.len()], inputs, Wide::ZERO, &mut slots);
        let undefined = params.iter().any(|p| !p.is_finite())
            || slots[..general.slots].iter().any(|slot| slot.hi.is_nan());
        sample::precise(general.find_marks, Wide::ZERO, &slots, &mut marks);
        let mark_count = arrange(&mut marks[..general.marks]);
        Quadrature {
            general,
            undefined,
            slots,
            doubles: slots.map(Wide::to_f64),
            marks,
            mark_count,
        }
    }

    fn estimate(&self, a: f64, b: f64, pv: bool) -> Estimate {
        if let Some(answer) = trivial(a, b, self.general.domain, self.undefined) {
            return answer;
        }
        let mut context = Context {
            general: &self.general,
            slots: &self.slots,
            doubles: &self.doubles,
            stack: &mut [Wide::ZERO; N],
            plain_stack: &mut [0.0; N],
            total: Total::default(),
            failure: None,
        };
        let (marks, lo, hi) = (&self.marks[..self.mark_count], min(a, b), max(a, b));
        let mut answer = context.integrate(marks, lo, hi, false);
        if pv && !answer.value.is_finite() {
            answer = context.integrate(marks, lo, hi, true);
            if answer.status == Status::Diverges {
                answer.status = Status::NoPrincipalValue;
            }
        }
        answer.value *= 1f64.copysign(b - a);
        answer
    }
}

impl<const N: usize> Kernel for Quadrature<'_, N> {
    fn checked(&self, a: f64, b: f64) -> Estimate {
        self.estimate(a, b, false)
    }

    fn checked_pv(&self, a: f64, b: f64) -> Estimate {
        self.estimate(a, b, true)
    }
}
