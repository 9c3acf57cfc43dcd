//! Elementary functions on balls. Each works at the midpoint, to about 29 digits, and adds the
//! radius times a bound on the slope. A ball with no more digits than a double takes the quicker
//! function of `lane`.

use super::ball::{Ball, DD_ERROR, binade, dd_product, dd_quotient};
use super::lane::{self, FUNCTION_ERROR, LN_2, LOG2_E, PI, U, nearest_integer, parity, round_down};
use super::tables::STIRLING;
use crate::dd::Dd;
use crate::math::most;

/// Bounds the relative error of the two series below.
const SERIES_ERROR: f64 = 16.0 * DD_ERROR;

/// exp r - 1 for 1e-40 < |r| < 0.41: thirteen terms at r/32, times 13! to make their coefficients
/// exact, and five doublings.
fn dd_expm1(r: Dd) -> Dd {
    let s = Dd { hi: r.hi / 32.0, lo: r.lo / 32.0 };
    let high = s.hi * (156.0 + s.hi * (13.0 + s.hi));
    let mut sum = Dd { hi: 17160.0 + s.hi * (1716.0 + high), lo: 0.0 };
    let mut coefficient = 17160.0;
    for k in (2..10).rev() {
        coefficient *= k as f64;
        sum = dd_product(sum, s) + coefficient;
    }
    let mut excess = dd_quotient(dd_product(sum, s), Dd { hi: coefficient, lo: 0.0 });
    for _ in 0..5 {
        excess = dd_product(excess, excess + 2.0);
    }
    excess
}

/// 1 - cos r for 1e-40 < |r| < 0.8: nine terms at r/8, times 18!, and three doublings.
fn dd_versine(r: Dd) -> Dd {
    let s = Dd { hi: r.hi / 8.0, lo: r.lo / 8.0 };
    let z = dd_product(s, s);
    let (mut sum, mut coefficient) = (Dd { hi: 1.0, lo: 0.0 }, 1.0);
    for k in (2..10).rev() {
        coefficient *= (2 * k * (2 * k - 1)) as f64;
        sum = -dd_product(sum, z) + coefficient;
    }
    let mut versine = dd_quotient(dd_product(sum, z), Dd { hi: 2.0 * coefficient, lo: 0.0 });
    for _ in 0..3 {
        let twice = Dd { hi: 2.0 * versine.hi, lo: 2.0 * versine.lo };
        versine = dd_product(twice, -versine + 2.0);
    }
    versine
}

/// A result of one of those series.
fn from_series(x: Dd) -> Ball {
    Ball::make(x, SERIES_ERROR * x.hi.abs(), 0.0)
}

impl Ball {
    pub(crate) const PI: Ball = Ball { hi: PI, lo: 1.2246467991473532e-16, rad: 4e-33, exp: 0.0 };
    pub(crate) const LN_2: Ball =
        Ball { hi: LN_2, lo: 2.3190468138462996e-17, rad: 1e-33, exp: 0.0 };
    /// 2/sqrt(pi).
    pub(crate) const ERF_SLOPE: Ball = Ball {
        hi: core::f64::consts::FRAC_2_SQRT_PI,
        lo: 1.533545961316588e-17,
        rad: 1e-33,
        exp: 0.0,
    };

    /// Whether its square is lost beside it.
    fn is_minute(self) -> bool {
        self.most_bits() < -110.0
    }

    /// exp - 1 for a midpoint within 0.41 of zero and a radius below 1.
    fn reduced_expm1(self) -> Ball {
        if self.is_minute() {
            return self.widened(self * self);
        }
        let slope = 1.51 * (1.0 + self.error());
        if self.is_rough() || self.hi.abs() < 1e-40 {
            let value = lane::expm1(self.hi);
            let error = FUNCTION_ERROR * value.abs() + slope * self.error();
            return Ball::make(Dd { hi: value, lo: 0.0 }, error, 0.0);
        }
        from_series(dd_expm1(self.mid())).widened(Ball::exact(slope * self.rad))
    }

    pub(crate) fn exp(self) -> Ball {
        let x = self.value();
        if x.is_nan() {
            return self;
        }
        let rad = self.radius().value();
        if rad > 0.5 || x.abs() > 1e14 {
            let top = self.midpoint() + self.radius().upper();
            let bits = most(lane::up(lane::up(top.value()) * LOG2_E), -3e15);
            return Ball::make(Dd { hi: 0.0, lo: 0.0 }, 1.0, round_down(bits) + 1.0);
        }
        let k = nearest_integer(x * LOG2_E);
        (Ball::ONE + (self - Ball::LN_2.times(k)).reduced_expm1()).shifted(k)
    }

    pub(crate) fn expm1(self) -> Ball {
        if self.bound() < 0.4 { self.reduced_expm1() } else { self.exp() - Ball::ONE }
    }

    /// log(1 + self) for a midpoint in [-0.3, 0.42]: one step of Newton's method from a double.
    fn reduced_log1p(self) -> Ball {
        if self.is_minute() {
            return self.widened(self * self);
        }
        let guess = lane::log1p(self.hi);
        let floor = lane::down(1.0 + self.hi) - self.error();
        if floor <= 0.0 {
            return Ball::NAN;
        }
        if self.is_rough() {
            let error = FUNCTION_ERROR * guess.abs() + self.error() / floor;
            return Ball::make(Dd { hi: guess, lo: 0.0 }, lane::up(error), 0.0);
        }
        let excess = Ball::exact(guess).reduced_expm1();
        let step = (self - excess) / (Ball::ONE + excess);
        (Ball::exact(guess) + step).widened(step * step)
    }

    pub(crate) fn log(self) -> Ball {
        if self.sign() <= 0.0 {
            return Ball::NAN;
        }
        let k = binade(self.hi * core::f64::consts::SQRT_2) + self.exp;
        (self.shifted(-k) - Ball::ONE).reduced_log1p() + Ball::LN_2.times(k)
    }

    pub(crate) fn log1p(self) -> Ball {
        if self.bound() < 0.3 { self.reduced_log1p() } else { (Ball::ONE + self).log() }
    }

    /// Real for a negative base only at a whole exponent.
    pub(crate) fn pow(self, p: Ball) -> Ball {
        if p.is_whole() && p.hi.abs() <= 64.0 {
            let (mut power, mut square, mut left) = (Ball::ONE, self, p.hi.abs() as usize);
            while left > 0 {
                if left & 1 == 1 {
                    power = power * square;
                }
                left >>= 1;
                if left > 0 {
                    square = square * square;
                }
            }
            return if p.hi < 0.0 { Ball::ONE / power } else { power };
        }
        if p.is_double() && p.hi == 0.5 {
            return self.sqrt();
        }
        if self.sign() == 0.0 {
            if p.sign() <= 0.0 {
                return Ball::NAN;
            }
            return if self.is_zero() { self } else { (self.upper().log() * p).exp().blurred() };
        }
        if self.hi < 0.0 && p.is_whole() {
            return ((-self).log() * p).exp().times(parity(p.hi));
        }
        (self.log() * p).exp()
    }

    /// sin(self + quarters pi/2).
    pub(crate) fn wave(self, quarters: f64) -> Ball {
        if self.hi.is_nan() {
            return self;
        }
        if self.bound() > 1e15 || self.radius().value() > 0.5 {
            return self.far_wave(quarters);
        }
        let k = nearest_integer(self.value() * (2.0 / PI));
        let mut r = self - Ball::PI.times(0.5 * k);
        // The quotient was rounded, so far out it may be one off.
        let more = nearest_integer(r.value() * (2.0 / PI));
        r = r - Ball::PI.times(0.5 * more);
        let quadrant = k + more + quarters;
        let sign = parity(round_down(0.5 * quadrant));
        let versine = if r.hi.abs() < 1e-30 || r.exp != 0.0 {
            (r * r).times(0.25).widened((r * r).times(0.25))
        } else {
            from_series(dd_versine(r.mid()))
        };
        if parity(quadrant) < 0.0 {
            return (Ball::ONE - versine).widened(r.radius() * r.upper()).times(sign);
        }
        if r.hi.abs() < 1e-30 || r.exp != 0.0 {
            return r.widened(r * r * r).times(sign);
        }
        let sine = (versine * (Ball::exact(2.0) - versine)).sqrt();
        sine.widened(r.radius()).times(sign.copysign(r.hi * sign))
    }

    /// The same where whole turns must be taken off first, or nothing is known.
    fn far_wave(self, quarters: f64) -> Ball {
        let turns = nearest_integer(self.value() * (0.5 / PI));
        if self.bound() < 1e29 && self.radius().value() < 0.4 {
            return (self - Ball::PI.times(2.0 * turns)).wave(quarters);
        }
        Ball::ONE.blurred()
    }

    pub(crate) fn atan(self) -> Ball {
        if self.is_minute() {
            return self.widened(self * self);
        }
        let x = self.midpoint();
        let slip = self.radius() / (Ball::ONE + self.lower() * self.lower());
        if x.bound() > 1e9 {
            let r = Ball::ONE / x;
            let rest = (r - (r * r * r).over(3.0)).widened(r * r * r * r * r);
            return (Ball::PI.times(0.5 * x.sign()) - rest).widened(slip);
        }
        let guess = Ball::exact(lane::atan(x.value()));
        let (sine, cosine) = (guess.wave(0.0), guess.wave(1.0));
        let step = (x * cosine - sine) / (cosine + x * sine);
        (guess + step).widened(step * step).widened(slip)
    }

    /// Bounds what the radius adds to erf.
    fn erf_slip(self) -> Ball {
        self.radius() * Ball::ERF_SLOPE * (-(self.lower() * self.lower())).exp()
    }

    /// erf at an exact point below 3 in size, by the series whose terms have one sign.
    fn erf_by_series(self) -> Ball {
        let ratio = (self * self).times(2.0);
        let (mut term, mut sum, mut k) = (self, self, 3.0);
        while k < 2.0 * ratio.bound() || term.most_bits() > sum.most_bits() - 104.0 {
            term = (term * ratio).over(k);
            sum = sum + term;
            k += 2.0;
        }
        sum.widened(term) * Ball::ERF_SLOPE * (-(self * self)).exp()
    }

    /// erfc at an exact point from 3 on. Successive convergents of Laplace's continued fraction lie
    /// on either side of its value.
    fn erfc_by_fraction(self) -> Ball {
        let depth = 20 + (700.0 / (self.value() * self.value())) as usize;
        let (mut short, mut long) = (self, self + Ball::exact(0.5 * depth as f64) / self);
        for k in (1..depth).rev() {
            short = self + Ball::exact(0.5 * k as f64) / short;
            long = self + Ball::exact(0.5 * k as f64) / long;
        }
        Ball::ERF_SLOPE.times(0.5) * (-(self * self)).exp() / long.widened(long - short)
    }

    pub(crate) fn erf(self) -> Ball {
        if self.value().abs() < 3.0 {
            return self.midpoint().erf_by_series().widened(self.erf_slip());
        }
        (Ball::ONE - self.abs().erfc()).times(1.0f64.copysign(self.hi))
    }

    pub(crate) fn erfc(self) -> Ball {
        if self.hi.is_nan() {
            return self;
        }
        if self.value().abs() < 3.0 {
            return Ball::ONE - self.erf();
        }
        let tail = self.abs().midpoint().erfc_by_fraction().widened(self.erf_slip());
        if self.hi < 0.0 { Ball::exact(2.0) - tail } else { tail }
    }

    /// What Stirling's formula leaves of log gamma. Its error is below the first term left out.
    pub(crate) fn binet(self) -> Ball {
        if self.sign() <= 0.0 || self.lower().value() < lane::BINET_LEAST {
            return Ball::NAN;
        }
        let r = Ball::ONE / self;
        let z = r * r;
        let mut sum = Ball::exact(STIRLING[16]).blurred();
        for k in (2..16).rev() {
            sum = sum * z + Ball::near(STIRLING[k], U);
        }
        r * (Ball::ONE.over(12.0) + z * (z * sum - Ball::ONE.over(360.0)))
    }

    pub(crate) fn floor(self) -> Ball {
        let whole = Ball::exact(nearest_integer(self.value()));
        let rest = self - whole;
        if rest.is_zero() || (rest.sign() != 0.0 && rest.bound() < 1.0) {
            return if rest.hi < 0.0 { whole - Ball::ONE } else { whole };
        }
        (self - Ball::exact(0.5)).widened(Ball::exact(0.5))
    }
}
