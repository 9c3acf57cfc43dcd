//! The integrand as a sum of terms, each a numerator over powers of t and of t² + s, where t is the
//! distance from a centre and s has either sign.
//!
//! Centres and values of s are found by exact algebra, so x² - 2mx + m² + w² gives m and w², however
//! it is spelt. A biquadratic factor is split into two quadratics when the parameters are bound.

use fpint_core::expr::{Expr, Node, Op};
use rug::Rational;

use super::super::fraction::{Fraction, Power};
use super::number::{Number, shifted};
use super::values::Values;
use crate::forms::program::laurent::{Atoms, Laurent};
use crate::forms::program::terms::integer;

/// A factor of a denominator, made monic, in powers of t = x - centre.
#[derive(Clone, PartialEq)]
enum Shape {
    Linear,
    /// t² + s.
    Quadratic(Laurent),
    /// (t² - m)² + s, whose last coefficient is `constant`.
    Biquadratic {
        m: Laurent,
        s: Laurent,
        constant: Laurent,
    },
}

/// The factor t, or t² + s, to a power.
#[derive(Clone)]
pub(super) struct Pole<'g> {
    /// The centre is this plus `offset`, which is precise.
    base: Laurent,
    offset: Number<'g>,
    pub centre: Number<'g>,
    /// Settled; `None` for the factor t.
    pub s: Option<Number<'g>>,
    pub power: usize,
}

pub(super) struct Term<'g> {
    pub gain: Number<'g>,
    /// Polynomials as they were typed, and their powers.
    factors: Vec<(Expr, u32)>,
    /// The degree of the numerator.
    pub zeros: usize,
    pub poles: Vec<Pole<'g>>,
}

/// The parts of a sum of fractions, which would only gain rounding over a common denominator.
pub(super) fn summands(expr: &Expr) -> Vec<Expr> {
    let divides = |node: &Node| match node {
        Node::Binary(Op::Div, _, v) => v.has_var(),
        Node::Binary(Op::Pow, u, n) => u.has_var() && integer(n).is_some_and(|n| n < 0),
        _ => false,
    };
    let each = |u, change: &dyn Fn(Expr) -> Expr| summands(u).into_iter().map(change).collect();
    match expr.node() {
        _ if expr.find(&divides).is_none() => vec![expr.clone()],
        Node::Neg(u) => each(u, &|u| -u),
        Node::Binary(Op::Add, u, v) => [summands(u), summands(v)].concat(),
        Node::Binary(Op::Sub, u, v) => [summands(u), each(v, &|v| -v)].concat(),
        Node::Binary(Op::Mul, c, v) if !c.has_var() => each(v, &|v| c.clone() * v),
        Node::Binary(op @ (Op::Mul | Op::Div), u, c) if !c.has_var() => {
            each(u, &|u| Expr::binary(*op, u, c.clone()))
        }
        _ => vec![expr.clone()],
    }
}

/// Whether it is typed as a sum of squares, or the like, and so has no simple real root.
fn is_square(expr: &Expr) -> bool {
    match expr.node() {
        Node::Number(value) => *value >= 0,
        Node::Pi => true,
        Node::Binary(Op::Pow, _, n) => integer(n).is_some_and(|n| n % 2 == 0),
        Node::Binary(Op::Add | Op::Mul | Op::Div, u, v) => is_square(u) && is_square(v),
        _ => false,
    }
}

fn scaled(x: &Laurent, numerator: i32, denominator: i32) -> Laurent {
    x * &Laurent::number(Rational::from((numerator, denominator)))
}

/// The centre and the shape of the polynomial with coefficients `c`, and the power of that shape.
fn recognise(atoms: &mut Atoms, c: &[Laurent]) -> Option<(Laurent, Shape, usize)> {
    let (degree, per_lead) = (c.len() - 1, atoms.inverse(c.last()?)?);
    let centre = scaled(&atoms.product(&c[degree - 1], &per_lead)?, -1, degree as i32);
    // s is minus the discriminant over the square of twice the leading coefficient.
    let spread = |atoms: &mut Atoms, [c, b, a]: [&Laurent; 3]| {
        let top = atoms.product(a, c)? - &scaled(&atoms.product(b, b)?, 1, 4);
        atoms.product(&top, &(&per_lead * &per_lead))
    };
    if degree <= 2 {
        let s =
            if degree == 2 { spread(atoms, [&c[0], &c[1], &c[2]])? } else { Laurent::default() };
        return Some(match s.is_zero() {
            true => (centre, Shape::Linear, degree),
            false => (centre, Shape::Quadratic(s), 1),
        });
    }
    (degree == 4).then_some(())?;
    let mut c = c.to_vec();
    for k in (1..=degree).flat_map(|done| (done..=degree).rev()) {
        c[k - 1] = atoms.product(&c[k], &centre)? + &c[k - 1];
    }
    (c[1].is_zero() && c[3].is_zero()).then_some(())?;
    let m = scaled(&atoms.product(&c[2], &per_lead)?, -1, 2);
    let (s, constant) = (spread(atoms, [&c[0], &c[2], &c[4]])?, atoms.product(&c[0], &per_lead)?);
    Some(match (m.is_zero(), s.is_zero()) {
        (true, true) => (centre, Shape::Linear, 4),
        (false, true) => (centre, Shape::Quadratic(-&m), 2),
        _ => (centre, Shape::Biquadratic { m, s, constant }, 1),
    })
}

/// The offsets and the values of s of the two quadratics in (t² - m)² + s. `m` is precise.
fn split<'g>(m: Number<'g>, s: Number<'g>, constant: Number<'g>) -> [[Number<'g>; 2]; 2] {
    let (s, rough) = (s.settled(), m.rounded());
    // If s > 0, the roots are ±α ± iβ with α + iβ = sqrt(m + i sqrt(s)). The lesser of α² and β² is
    // `small`, and the other is |m| more: a narrow peak has its place to far beyond a double.
    let apart = || {
        let small = s.abs() * 0.5 / ((rough.square() + s.abs()).sqrt() + rough.abs());
        let (alpha, beta) = (m.positive_part().precise() + small, (-rough).positive_part() + small);
        let (alpha, beta) =
            (if m.sign < 0 { alpha.rounded() } else { alpha }.sqrt(), beta.settled());
        [[alpha.precise(), beta], [-alpha.precise(), beta]]
    };
    // Otherwise t² has two real roots.
    let nested = || {
        let (sum, one) = (rough.abs() + s.sqrt(), s.value.constant(1.0));
        let larger = match rough.sign {
            0 => sum.turned(rough.value.sign(), one),
            sign => sum * f64::from(sign),
        };
        [larger, constant / larger].map(|root| [s.constant(0.0).precise(), -root])
    };
    match s.sign {
        1 => apart(),
        -1 => nested(),
        _ => {
            let (apart, nested) = (apart(), nested());
            [0, 1].map(|i| [0, 1].map(|k| apart[i][k].if_positive(s.value, nested[i][k])))
        }
    }
}

impl<'g> Term<'g> {
    /// `None` if the denominator has a factor of another kind.
    pub fn new(expr: &Expr, values: &mut Values<'g>) -> Option<Term<'g>> {
        let (fraction, origin) = (Fraction::new(expr).ok()?, Laurent::default());
        let atoms = &mut values.atoms;
        let mut gain = atoms.expand(&fraction.gain, &origin)?;
        let (mut factors, mut zeros) = (Vec::new(), 0);
        let mut shapes: Vec<(Laurent, Shape, usize, bool)> = Vec::new();
        for Power { base, power, divides } in fraction.factors {
            let c = atoms.expand(&base, &origin)?.coefficients();
            let (lead, times) = (c.last()?, power.unsigned_abs() as usize);
            if divides {
                atoms.inverse(lead)?;
            }
            if power > 0 {
                zeros += times * (c.len() - 1);
                factors.push((base, power as u32));
            } else if power < 0 {
                let scale = atoms.power(lead, power)?;
                gain = atoms.product(&gain, &scale)?;
                let order = c.iter().take_while(|c| c.is_zero()).count();
                let at_zero = (order > 0).then(|| (origin.clone(), Shape::Linear, order));
                let rest =
                    if c.len() > order + 1 { Some(recognise(atoms, &c[order..])?) } else { None };
                for (centre, shape, k) in at_zero.into_iter().chain(rest) {
                    match shapes.iter_mut().find(|old| old.0 == centre && old.1 == shape) {
                        Some(old) => old.2 += k * times,
                        None => shapes.push((centre, shape, k * times, is_square(&base))),
                    }
                }
            }
        }
        let (gain, mut poles) = (values.rounded(&gain)?, Vec::new());
        for (base, shape, power, definite) in shapes {
            let (centre, none) = (values.precise(&base)?.precise(), gain.constant(0.0));
            let mut add = |offset, s: Option<Number<'g>>| {
                // Knowing the sign of s saves the formula for the other.
                let signed = |s: Number<'g>| {
                    // Settling a positive number requires it to be so.
                    if definite { s.with_sign(1) } else { s }.settled()
                };
                let (centre, s) = (centre + offset, s.map(signed));
                poles.push(Pole { base: base.clone(), offset, centre, s, power });
            };
            match shape {
                Shape::Linear => add(none, None),
                Shape::Quadratic(s) => add(none, Some(values.rounded(&s)?)),
                Shape::Biquadratic { m, s, constant } => {
                    let (s, constant) = (values.rounded(&s)?, values.rounded(&constant)?);
                    for [offset, s] in split(values.precise(&m)?, s, constant) {
                        add(offset, Some(s));
                    }
                }
            }
        }
        Some(Term { gain, factors, zeros, poles })
    }

    /// The degree of the denominator.
    pub fn degree(&self) -> usize {
        self.poles.iter().map(|pole| pole.power * pole.degree()).sum()
    }

    /// A centre for the polynomial part: that of a pole, or else the root of a factor like x - m.
    pub fn origin(&self, values: &mut Values<'g>) -> Option<Pole<'g>> {
        if let Some(pole) = self.poles.first() {
            return Some(pole.clone());
        }
        let mut base = Laurent::default();
        for (factor, _) in &self.factors {
            if let [constant, slope] =
                &values.atoms.expand(factor, &Laurent::default())?.coefficients()[..]
                && slope.is_number()
            {
                base = -&(constant * &values.atoms.inverse(slope)?);
            }
        }
        let (centre, offset) = (values.precise(&base)?, self.gain.constant(0.0));
        Some(Pole { base, offset, centre, s: None, power: 0 })
    }

    /// The factors of the numerator with their powers, in powers of x - `base` - `offset`.
    pub fn numerator(
        &self,
        values: &mut Values<'g>,
        base: &Laurent,
        offset: Number<'g>,
    ) -> Option<Vec<(Vec<Number<'g>>, u32)>> {
        let factor = |(factor, power): &(Expr, u32)| {
            let exact = values.atoms.expand(factor, base)?.coefficients();
            let value = |c| if offset.is_zero() { values.rounded(c) } else { values.precise(c) };
            Some((shifted(&exact.iter().map(value).collect::<Option<Vec<_>>>()?, offset), *power))
        };
        self.factors.iter().map(factor).collect()
    }

    /// The same about the centre of a pole.
    pub fn numerator_at(
        &self,
        values: &mut Values<'g>,
        pole: &Pole<'g>,
    ) -> Option<Vec<(Vec<Number<'g>>, u32)>> {
        self.numerator(values, &pole.base, pole.offset)
    }
}

impl<'g> Pole<'g> {
    pub fn degree(&self) -> usize {
        1 + usize::from(self.s.is_some())
    }

    /// Its centre less that of `other`.
    pub fn beyond(&self, other: &Pole<'g>, values: &mut Values<'g>) -> Option<Number<'g>> {
        let base = self.base.clone() - &other.base;
        if self.offset.is_zero() && other.offset.is_zero() {
            return values.rounded(&base);
        }
        let parts = |x: Number| [x.value.index, x.low().index];
        let mirrored = parts(self.offset) == parts(-other.offset);
        let offset = if mirrored { self.offset * 2.0 } else { self.offset - other.offset };
        Some((values.precise(&base)? + offset).rounded())
    }

    /// Its factor in powers of the distance from the point that is `t` beyond its centre.
    pub fn factor_at(&self, t: Number<'g>) -> Vec<Number<'g>> {
        match self.s {
            Some(s) => vec![t.square() + s, t * 2.0, t.constant(1.0)],
            None => vec![t, t.constant(1.0)],
        }
    }
}
