//! One term c g(u) u'(x) at given values of the parameters: its weight c, its table, and the way
//! from x to u.

use super::{Enclosure, Profile};
use crate::dd::two_sum;

/// The radius of u may be this times 1 + |u|: 2^-42. A table allows for that much, and no more.
pub const BLUR: f64 = 1.0 / 4_398_046_511_104.0;

/// The function of x in which u is linear. y is itself linear in x.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Curve {
    /// x.
    Line,
    /// log y.
    Logarithm,
    /// y to a power, for y not negative.
    Power,
}

/// `(x - shift) * scale`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Affine {
    pub shift: Enclosure,
    pub scale: Enclosure,
}

impl Affine {
    #[inline(always)]
    fn at(self, x: Enclosure) -> Enclosure {
        x.add(self.shift.neg()).mul(self.scale)
    }
}

/// u is `outer` of the curve, and y is `inner` of x.
#[derive(Clone, Copy, Debug)]
pub struct Term<'a> {
    pub(super) profile: Profile<'a>,
    pub(super) weight: Enclosure,
    pub(super) curve: Curve,
    pub(super) outer: Affine,
    pub(super) inner: Affine,
    pub(super) power: Enclosure,
}

impl<'a> Term<'a> {
    /// With u = (x - shift) * scale.
    #[inline(always)]
    pub const fn new(
        profile: Profile<'a>,
        weight: Enclosure,
        shift: Enclosure,
        scale: Enclosure,
    ) -> Self {
        let (zero, one) = (Enclosure::exact(0.0), Enclosure::exact(1.0));
        let (outer, inner) = (Affine { shift, scale }, Affine { shift: zero, scale: one });
        Term { profile, weight, curve: Curve::Line, outer, inner, power: one }
    }

    /// The same with the logarithm of (x - shift) * scale in the place of x.
    #[inline(always)]
    pub const fn in_logarithm(self, shift: Enclosure, scale: Enclosure) -> Self {
        Term { curve: Curve::Logarithm, inner: Affine { shift, scale }, ..self }
    }

    /// The same with a power of it.
    #[inline(always)]
    pub const fn in_power(self, shift: Enclosure, scale: Enclosure, power: Enclosure) -> Self {
        Term { curve: Curve::Power, inner: Affine { shift, scale }, power, ..self }
    }

    #[inline(always)]
    pub(super) fn on_curve(&self, curve: Curve, x: f64) -> Enclosure {
        let x = Enclosure::exact(x);
        match curve {
            Curve::Line => x,
            Curve::Logarithm => self.inner.at(x).log(),
            Curve::Power => self.inner.at(x).log().mul(self.power).exp(),
        }
    }

    #[inline(always)]
    fn beyond_curve(&self, t: Enclosure) -> Enclosure {
        let u = self.outer.at(t);
        u.only_if(u.radius < BLUR * (1.0 + u.hi.abs()))
    }

    /// u at `x`. Its radius is NaN unless it is within [`BLUR`].
    #[inline(always)]
    pub(super) fn at(&self, x: f64) -> Enclosure {
        self.along(self.curve, x)
    }

    /// The same, for a loop that has already branched on the curve.
    #[inline(always)]
    pub(super) fn along(&self, curve: Curve, x: f64) -> Enclosure {
        self.beyond_curve(self.on_curve(curve, x))
    }

    /// u where `x` is infinite, or is exactly the point from which it is measured. That is most
    /// often an exact zero or an infinity, which no arithmetic could show.
    #[inline(always)]
    pub(super) fn at_end(&self, x: f64) -> Option<Enclosure> {
        let curve = self.curve;
        let first = if curve == Curve::Line { self.outer } else { self.inner };
        let y = match first.shift.is(x) {
            true => 0.0,
            false if x.is_infinite() => x * first.scale.sign(),
            false => return None,
        };
        if curve == Curve::Line {
            return Some(Enclosure::exact(y));
        }
        let log = if y == 0.0 { f64::NEG_INFINITY } else { y * (y > 0.0).then_some(1.0)? };
        let t = log * self.power.sign();
        Some(match curve == Curve::Power && t < 0.0 {
            true if self.outer.shift.is(0.0) => Enclosure::exact(0.0),
            true => self.beyond_curve(Enclosure::exact(0.0)),
            false => Enclosure::exact(t * self.outer.scale.sign()),
        })
    }

    /// u(b) - u(a) with no subtraction but the exact one of the limits. The curves take
    /// log(y_b/y_a) as 2 atanh((y_b - y_a)/(y_b + y_a)), so their limits must be close.
    #[inline(always)]
    pub(super) fn width(&self, a: f64, b: f64) -> Enclosure {
        let (curve, step) = (self.curve, two_sum(b, -a));
        let mut step = Enclosure::new(step.hi, step.lo, 0.0);
        if curve != Curve::Line {
            let both = self.inner.at(Enclosure::exact(a)).add(self.inner.at(Enclosure::exact(b)));
            step = step.mul(self.inner.scale).mul(both.recip()).twice_atanh();
        }
        if curve == Curve::Power {
            step = step.mul(self.power).expm1().mul(self.on_curve(curve, a));
        }
        step.mul(self.outer.scale)
    }

    /// Roughly the x at which u is 0; NaN for a power.
    #[inline(always)]
    pub(super) fn centre(&self) -> f64 {
        match self.curve {
            Curve::Line => self.outer.shift.hi,
            Curve::Logarithm => {
                self.inner.shift.hi + self.outer.shift.exp().hi / self.inner.scale.hi
            }
            Curve::Power => f64::NAN,
        }
    }
}
