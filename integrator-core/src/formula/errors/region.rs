//! Pieces of the real line, and enclosures of rational expressions on them.
//!
//! On a finite span a polynomial is enclosed by its Taylor series at the centre. On a tail it is
//! `x^n` times a polynomial in `1/x`, so a value there is a ball and a power of x, and the same
//! arithmetic serves for both.

use rug::Float;

use crate::algebra::poly::{Poly, Scalar};
use crate::expr::Func;
use crate::number::{Ball, Mag};
use crate::rational::taylor;

/// The precision of an enclosure. The differences that cancel are taken before it is made.
pub(super) const PREC: u32 = 64;

#[derive(Clone, Debug)]
pub(crate) enum Region {
    Span(Float, Float),
    /// From a point that is not zero to the infinity on its side.
    Tail(Float),
}

impl Region {
    pub fn point(x: &Float) -> Region {
        Region::Span(x.clone(), x.clone())
    }

    /// Two regions that cover this one, and the point where they meet; none once the precision
    /// of its ends is used up.
    pub(super) fn halves(&self) -> Option<(Region, Float, Region)> {
        match self {
            Region::Span(low, high) => {
                let mid = (low.clone() + high) / 2u32;
                let scale = mid.get_exp().unwrap_or(0);
                (*low < mid && mid < *high && scale > -4 * mid.prec() as i32).then(|| {
                    (
                        Region::Span(low.clone(), mid.clone()),
                        mid.clone(),
                        Region::Span(mid, high.clone()),
                    )
                })
            }
            Region::Tail(start) => {
                let next: Float = start.clone() * 16u32;
                let span = Region::Span(start.clone().min(&next), start.clone().max(&next));
                (next.get_exp()? < 4 * next.prec() as i32)
                    .then(|| (span, next.clone(), Region::Tail(next)))
            }
        }
    }

    /// A polynomial and its derivative.
    pub(super) fn enclose(&self, poly: &Poly<Scalar>) -> (Value<'_>, Value<'_>) {
        let value = |ball: Ball, power| Value { ball: ball.with_prec(PREC), power, region: self };
        let Region::Span(low, high) = self else {
            let u = self.reciprocal();
            let scaled = |poly: &Poly<Scalar>| {
                let sum =
                    poly.to_balls(PREC).iter().fold(Ball::zero(PREC), |sum, c| &(&sum * &u) + c);
                value(sum, poly.degree() as i64)
            };
            return (scaled(poly), scaled(&poly.derivative()));
        };
        let x = Ball::between(low, high, low.prec());
        let count = if x.rad().is_zero() { 2 } else { poly.degree().max(1) + 1 };
        let series = taylor(poly, &Ball::exact(x.mid().clone()), count);
        let (mut spread, mut slope_spread, mut power) =
            (series[1].mag() * x.rad(), Mag::ZERO, x.rad());
        for (k, c) in series.iter().enumerate().skip(2) {
            slope_spread = slope_spread + Mag::from_f64(k as f64) * c.mag() * power;
            power = power * x.rad();
            spread = spread + c.mag() * power;
        }
        (
            value(series[0].clone().widened(spread), 0),
            value(series[1].clone().widened(slope_spread), 0),
        )
    }

    pub(super) fn constant(&self, value: &Ball) -> Value<'_> {
        Value { ball: value.clone(), power: 0, region: self }
    }

    /// All values of 1/x on a tail.
    fn reciprocal(&self) -> Ball {
        match self {
            Region::Tail(start) => {
                Ball::exact(start.clone()).with_prec(PREC).recip().union(&Ball::zero(PREC))
            }
            Region::Span(..) => Ball::unknown(PREC),
        }
    }
}

/// `ball * x^power` on a region. The power is 0 except on a tail.
#[derive(Clone)]
pub(super) struct Value<'a> {
    pub ball: Ball,
    power: i64,
    region: &'a Region,
}

impl Value<'_> {
    /// The ball that multiplies `x^power` instead.
    fn at_power(&self, power: i64) -> Ball {
        match power - self.power {
            _ if self.ball.is_zero() => self.ball.clone(),
            0 => self.ball.clone(),
            ..0 => Ball::unknown(PREC),
            gap => &self.ball * &self.region.reciprocal().powi(gap),
        }
    }

    /// A ball that holds every value on the region.
    pub fn range(&self) -> Ball {
        self.at_power(0)
    }

    pub fn add(&self, other: &Self) -> Self {
        let present = [self, other].into_iter().filter(|value| !value.ball.is_zero());
        let power = present.map(|value| value.power).max().unwrap_or(0);
        Value { ball: &self.at_power(power) + &other.at_power(power), power, region: self.region }
    }

    pub fn sub(&self, other: &Self) -> Self {
        self.add(&Value { ball: -&other.ball, ..*other })
    }

    pub fn mul(&self, other: &Self) -> Self {
        Value {
            ball: &self.ball * &other.ball,
            power: self.power + other.power,
            region: self.region,
        }
    }

    pub fn div(&self, other: &Self) -> Self {
        Value {
            ball: &self.ball / &other.ball,
            power: self.power - other.power,
            region: self.region,
        }
    }

    pub fn atan(&self) -> Ball {
        if self.power <= 0 {
            return self.range().apply(Func::Atan);
        }
        let is_flipped =
            self.power % 2 == 1 && matches!(self.region, Region::Tail(start) if *start < 0);
        let quarter = Ball::pi(PREC)
            .mul_pow2(-1)
            .mul_i64(if self.ball.is_negative() == is_flipped { 1 } else { -1 });
        let inverse = Value { ball: self.ball.recip(), power: -self.power, region: self.region };
        &quarter - &inverse.range().apply(Func::Atan)
    }
}
