//! Enclosures of a function on a rectangle of the complex plane that is symmetric about the real
//! axis, or on a real interval, and the operations on them.
//!
//! Two descriptions are kept, and each sharpens the other: a rectangle, which suits sums, and a
//! sector of an annulus, which suits products and powers. The annulus is held by logarithms, so it
//! never overflows; it is what keeps exp(z) + 1 away from zero. Nothing here branches.
//!
//! `least(x, y)` and `most(x, y)` give y if x is NaN, which is how 0 times infinity is passed over.

use super::ball::Ball;
use super::lane::{
    self, BINET_LEAST, EXP_LEAST, EXP_MOST, FUNCTION_ERROR, LN_2, LOG2_E, TINY, U, WAVE_ERROR,
    WAVE_MOST, down, exp2_above, exp2_below, linear_log2, log2_above, log2_below, up,
};
use crate::math::{least, most, sqrt};

/// Enclosures in one pass.
pub const LANES: usize = 8;
/// The flaw of a function that is certainly not real.
pub const UNREAL: f64 = 1e9;

const INF: f64 = f64::INFINITY;
const QUARTER_TURN: f64 = 1.571;

#[derive(Clone, Copy)]
pub struct Enclosure {
    /// The range of the real part; `lo` is never +inf, nor `hi` -inf.
    pub lo: f64,
    pub hi: f64,
    /// Bounds the imaginary part. It is zero on a real interval.
    pub im: f64,
    /// The sign on the real axis, where zero counts as either; 0 if it is not known.
    pub sign: f64,
    /// Bounds the argument of `sign` times the value, continued from the real axis.
    pub angle: f64,
    /// The range of log2 of the modulus. `most` is -inf only for the zero function.
    pub least: f64,
    pub most: f64,
    /// Zero where the function is analytic. Otherwise the bounds hold wherever it is real, and this
    /// is `UNREAL`, or counts the steps back from the end of the program to the first in doubt.
    pub flaw: f64,
}

#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Enclosures {
    pub lo: [f64; LANES],
    pub hi: [f64; LANES],
    pub im: [f64; LANES],
    pub sign: [f64; LANES],
    pub angle: [f64; LANES],
    pub least: [f64; LANES],
    pub most: [f64; LANES],
    pub flaw: [f64; LANES],
}

impl Enclosures {
    pub const BLANK: Enclosures = Enclosures {
        lo: [0.0; LANES],
        hi: [0.0; LANES],
        im: [0.0; LANES],
        sign: [0.0; LANES],
        angle: [0.0; LANES],
        least: [0.0; LANES],
        most: [0.0; LANES],
        flaw: [0.0; LANES],
    };

    #[inline(always)]
    pub fn get(&self, i: usize) -> Enclosure {
        Enclosure {
            lo: self.lo[i],
            hi: self.hi[i],
            im: self.im[i],
            sign: self.sign[i],
            angle: self.angle[i],
            least: self.least[i],
            most: self.most[i],
            flaw: self.flaw[i],
        }
    }

    #[inline(always)]
    pub fn set(&mut self, i: usize, z: Enclosure) {
        self.lo[i] = z.lo;
        self.hi[i] = z.hi;
        self.im[i] = z.im;
        self.sign[i] = z.sign;
        self.angle[i] = z.angle;
        self.least[i] = z.least;
        self.most[i] = z.most;
        self.flaw[i] = z.flaw;
    }
}

/// A lower end, past its rounding and short of infinity.
#[inline(always)]
fn below(x: f64) -> f64 {
    least(down(x), f64::MAX)
}

#[inline(always)]
fn above(x: f64) -> f64 {
    most(up(x), -f64::MAX)
}

/// `x` where `im` shows that the enclosure leaves the real axis, and else zero.
#[inline(always)]
fn off_axis(im: f64, x: f64) -> f64 {
    if im > 0.0 { x } else { 0.0 }
}

/// `then` where `test` holds, and else `other`.
#[inline(always)]
pub fn either(test: bool, then: Enclosure, other: Enclosure) -> Enclosure {
    Enclosure {
        lo: if test { then.lo } else { other.lo },
        hi: if test { then.hi } else { other.hi },
        im: if test { then.im } else { other.im },
        sign: if test { then.sign } else { other.sign },
        angle: if test { then.angle } else { other.angle },
        least: if test { then.least } else { other.least },
        most: if test { then.most } else { other.most },
        flaw: if test { then.flaw } else { other.flaw },
    }
}

/// All that follows from a rectangle.
#[inline(always)]
pub fn rectangle(lo: f64, hi: f64, im: f64, flaw: f64) -> Enclosure {
    Enclosure { lo, hi, im, sign: 0.0, angle: INF, least: -INF, most: INF, flaw }.by_rectangle()
}

/// A real number.
#[inline(always)]
pub fn fixed(x: Ball) -> Enclosure {
    if is_ordinary(x) {
        let (size, slack) = (x.hi.abs(), 2.0 * (x.rad + 2.0 * U * x.hi.abs()));
        let (sign, exact) = (1.0f64.copysign(x.hi), x.rad == 0.0 && x.lo == 0.0);
        let (lo, hi) =
            (if exact { x.hi } else { x.hi - slack }, if exact { x.hi } else { x.hi + slack });
        let bits = linear_log2(size);
        let (least, most) = (bits - 2e-9, bits + 0.0862);
        return Enclosure { lo, hi, im: 0.0, sign, angle: 0.0, least, most, flaw: 0.0 };
    }
    unusual(x)
}

/// Whether a number is of moderate size, not zero, and has the digits of a double.
#[inline(always)]
pub fn is_ordinary(x: Ball) -> bool {
    x.exp == 0.0 && x.rad < U * x.hi.abs()
}

fn unusual(x: Ball) -> Enclosure {
    let (value, error, sign) = (x.value(), x.error(), x.sign());
    let finite = value.abs() <= f64::MAX;
    let slack = if error > 0.0 && finite { up(error) + 2.0 * U * value.abs() } else { 0.0 };
    let (lo, hi) = (least(value - slack, f64::MAX), most(value + slack, -f64::MAX));
    let signed = sign != 0.0 || x.is_zero();
    Enclosure {
        lo: if sign == 0.0 { least(lo, -error) } else { lo },
        hi: if sign == 0.0 { most(hi, error) } else { hi },
        im: 0.0,
        sign: if x.is_zero() { 1.0 } else { sign },
        angle: if signed { 0.0 } else { INF },
        least: down(x.least_bits()),
        most: up(x.most_bits()),
        flaw: 0.0,
    }
}

impl Enclosure {
    /// The least and the greatest size of the real part.
    #[inline(always)]
    pub fn near(self) -> f64 {
        most(most(self.lo, -self.hi), 0.0)
    }

    #[inline(always)]
    pub fn far(self) -> f64 {
        most(-self.lo, self.hi)
    }

    #[inline(always)]
    pub fn is_zero(self) -> bool {
        self.most == -INF
    }

    /// Whether it is never zero and has this sign.
    #[inline(always)]
    pub fn keeps(self, sign: f64) -> bool {
        (self.sign == sign) & (self.least > -INF)
    }

    /// Sharpens the sector by the rectangle.
    #[inline(always)]
    fn by_rectangle(self) -> Enclosure {
        let near = self.near();
        let negative = if self.hi <= 0.0 { -1.0 } else { self.sign };
        let sign = if self.lo >= 0.0 { 1.0 } else { negative };
        let slope = least(up(self.im / near) + TINY, QUARTER_TURN);
        let seen = if (self.lo >= 0.0) | (self.hi <= 0.0) { slope } else { INF };
        let angle = off_axis(self.im, least(seen, self.angle));
        Enclosure {
            sign,
            angle: if sign == 0.0 { INF } else { angle },
            least: most(log2_below(near), self.least),
            most: least(log2_above(self.far() + self.im), self.most),
            ..self
        }
    }

    /// Sharpens the rectangle by the sector.
    #[inline(always)]
    fn by_sector(self) -> Enclosure {
        let outer = exp2_above(self.most);
        let cosine = 1.0 - 0.5001 * self.angle * self.angle;
        let inner = exp2_below(self.least) * cosine;
        let ahead = if cosine > 0.0 { inner } else { -outer };
        let lo = if self.sign > 0.0 { ahead } else { -outer };
        let hi = if self.sign < 0.0 { -ahead } else { outer };
        let im = least(self.im, outer * least(self.angle, 1.0) + TINY);
        Enclosure { lo: most(self.lo, lo), hi: least(self.hi, hi), im, ..self }
    }

    /// The product with 1 or -1.
    #[inline(always)]
    pub fn signed(self, sign: f64) -> Enclosure {
        let (one, other) = (sign * self.lo, sign * self.hi);
        Enclosure { lo: least(one, other), hi: most(one, other), sign: sign * self.sign, ..self }
    }

    /// Two sectors about one half-axis hold their sum; and a term twice the other keeps its sign.
    #[inline(always)]
    pub fn plus(self, v: Enclosure) -> Enclosure {
        let spread = self.angle + v.angle;
        let aligned = (self.sign == v.sign) & (spread < 3.0);
        let loss = log2_below(least(0.63 * (3.13 - spread), 1.0));
        let first = self.least > v.least;
        let larger = most(self.least, v.least);
        let other = if first { v.most } else { self.most };
        let ratio = exp2_above(least(up(other - larger), 0.0));
        let outweighs = ratio <= 0.5;
        let sign = if first { self.sign } else { v.sign };
        let tilted = (if first { self.angle } else { v.angle }) + 1.05 * ratio;
        let (widest, shrunk, cut) =
            (most(self.angle, v.angle), larger - 2.0 * ratio, larger + loss);
        let by_weight = if outweighs { tilted } else { INF };
        let by_alignment = if aligned { widest } else { INF };
        let weighed = if outweighs { shrunk } else { -INF };
        let sum = Enclosure {
            lo: below(self.lo + v.lo),
            hi: above(self.hi + v.hi),
            im: up(self.im + v.im),
            sign: if outweighs | aligned { sign } else { 0.0 },
            angle: up(least(by_weight, by_alignment)),
            least: down(most(if aligned { cut } else { -INF }, weighed)),
            most: up(most(self.most, v.most) + 1.0),
            flaw: most(self.flaw, v.flaw),
        };
        sum.by_rectangle()
    }

    /// The product with a number that is not zero.
    #[inline(always)]
    pub fn scaled(self, c: Enclosure) -> Enclosure {
        let (p, q) = (self.lo * c.lo, self.lo * c.hi);
        let (r, s) = (self.hi * c.lo, self.hi * c.hi);
        let lo = below(least(least(p, least(q, INF)), least(r, least(s, INF))) - TINY);
        let hi = above(most(most(p, most(q, -INF)), most(r, most(s, -INF))) + TINY);
        let zero = self.is_zero();
        let sign = self.sign * c.sign;
        // Underflow must not carry an end across zero.
        let lo_kept = ((self.lo >= 0.0) & (c.sign > 0.0)) | ((self.hi <= 0.0) & (c.sign < 0.0));
        let hi_kept = ((self.lo >= 0.0) & (c.sign < 0.0)) | ((self.hi <= 0.0) & (c.sign > 0.0));
        let (floor, ceiling) = (if lo_kept { 0.0 } else { -INF }, if hi_kept { 0.0 } else { INF });
        Enclosure {
            lo: if zero { 0.0 } else { most(lo, floor) },
            hi: if zero { 0.0 } else { least(hi, ceiling) },
            im: off_axis(self.im, up(self.im * c.far()) + TINY),
            sign,
            angle: self.angle + c.angle,
            least: down(self.least + c.least),
            most: up(self.most + c.most),
            flaw: self.flaw,
        }
    }

    /// The rectangle of a product of functions that are not zero. The sector is not kept up.
    #[inline(always)]
    fn product_rectangle(self, v: Enclosure) -> Enclosure {
        let (p, q) = (self.lo * v.lo, self.lo * v.hi);
        let (r, s) = (self.hi * v.lo, self.hi * v.hi);
        let cross = most(up(self.im * v.im), 0.0) + TINY;
        let lo = down(least(least(p, least(q, f64::MAX)), least(r, least(s, f64::MAX)))) - cross;
        let hi = up(most(most(p, most(q, -f64::MAX)), most(r, most(s, -f64::MAX)))) + cross;
        let im = most(self.far() * v.im, 0.0) + most(v.far() * self.im, 0.0);
        let (im, flaw) = (off_axis(self.im + v.im, up(im) + TINY), most(self.flaw, v.flaw));
        Enclosure { lo: down(lo), hi: up(hi), im, flaw, ..self }
    }

    #[inline(always)]
    pub fn times(self, v: Enclosure) -> Enclosure {
        let (plain, zero) = (self.product_rectangle(v), self.is_zero() | v.is_zero());
        let product = Enclosure {
            lo: if zero { 0.0 } else { plain.lo },
            hi: if zero { 0.0 } else { plain.hi },
            sign: self.sign * v.sign,
            angle: up(self.angle + v.angle),
            least: down(self.least + v.least),
            most: most(up(self.most + v.most), -INF),
            ..plain
        };
        product.by_sector()
    }

    #[inline(always)]
    fn square_rectangle(self) -> Enclosure {
        let (near, far) = (self.near(), self.far());
        Enclosure {
            lo: down(below(near * near) - up(self.im * self.im) - TINY),
            hi: up(far * far) + TINY,
            im: off_axis(self.im, up(2.0 * far * self.im) + TINY),
            ..self
        }
    }

    #[inline(always)]
    pub fn squared(self) -> Enclosure {
        let (plain, angle) = (self.square_rectangle(), off_axis(self.im, 2.0 * self.angle));
        Enclosure { sign: 1.0, angle, least: 2.0 * self.least, most: 2.0 * self.most, ..plain }
            .by_sector()
    }

    /// The flaw after a step, marked so, that is analytic only if `safe`.
    #[inline(always)]
    fn flaw_unless(self, safe: bool, mark: f64) -> f64 {
        most(self.flaw, if safe { 0.0 } else { mark })
    }

    /// The same for a step that takes only positive numbers.
    #[inline(always)]
    pub fn flaw_unless_positive(self, mark: f64) -> f64 {
        let certain = self.keeps(-1.0) & (mark > 0.0);
        self.flaw_unless(self.keeps(1.0), if certain { UNREAL } else { mark })
    }

    /// The real part of 1/(x + iy) is 1/(x + y^2/x).
    #[inline(always)]
    pub fn reciprocal(self, mark: f64) -> Enclosure {
        let outer = up(1.0 / self.near()) + TINY;
        let lean = off_axis(self.im, self.im * outer);
        let inner = most(below(down(1.0 / (self.far() + self.im * lean)) - TINY), 0.0);
        let (positive, negative) = (self.lo >= 0.0, self.hi <= 0.0);
        let lo = if negative { -outer } else { -INF };
        let hi = if negative { -inner } else { INF };
        let inverse = Enclosure {
            lo: if positive { inner } else { lo },
            hi: if positive { outer } else { hi },
            im: off_axis(self.im, up(lean * outer) + TINY),
            least: least(-self.most, 1e300),
            most: -self.least,
            flaw: self.flaw_unless(self.least > -INF, mark),
            ..self
        };
        inverse.by_sector()
    }

    /// On the principal branch the real part of sqrt(z) lies between sqrt(x) and sqrt(x + |y|/2).
    #[inline(always)]
    fn principal_root(self, flaw: f64) -> Enclosure {
        let lo = down(sqrt(most(self.lo, 0.0)));
        let hi = up(sqrt(most(self.hi, 0.0) + 0.5 * self.im));
        Enclosure { lo, hi, im: off_axis(self.im, up(0.5 * self.im / lo) + TINY), flaw, ..self }
    }

    #[inline(always)]
    pub fn root(self, mark: f64) -> Enclosure {
        let (angle, flaw) = (off_axis(self.im, 0.5 * self.angle), self.flaw_unless_positive(mark));
        let principal = self.principal_root(if self.is_zero() { self.flaw } else { flaw });
        let root = Enclosure {
            lo: if angle < 1.57 { principal.lo } else { -INF },
            hi: if angle < 1.57 { principal.hi } else { INF },
            im: if angle < 1.57 { principal.im } else { INF },
            sign: 1.0,
            angle,
            least: 0.5 * self.least,
            most: 0.5 * self.most,
            flaw: principal.flaw,
        };
        root.by_sector()
    }

    #[inline(always)]
    pub fn exp(self) -> Enclosure {
        let small = lane::exp(least(most(self.lo, EXP_LEAST), EXP_MOST)) * (1.0 - FUNCTION_ERROR);
        let large = lane::exp(least(most(self.hi, EXP_LEAST), EXP_MOST)) * (1.0 + FUNCTION_ERROR);
        let inner = if self.lo < EXP_LEAST { 0.0 } else { small };
        let outer = if self.hi > EXP_MOST { INF } else { large };
        let cosine = most(1.0 - up(0.5 * self.im * self.im), -1.0);
        Enclosure {
            lo: down(cosine * if cosine >= 0.0 { inner } else { outer }),
            hi: outer,
            im: off_axis(self.im, up(outer * least(self.im, 1.0)) + TINY),
            sign: 1.0,
            angle: self.im,
            least: least(down(self.lo * LOG2_E), 1e300),
            most: most(up(self.hi * LOG2_E), -1e300),
            flaw: self.flaw,
        }
    }

    /// The logarithm of the value times its sign.
    #[inline(always)]
    pub fn log(self, mark: f64) -> Enclosure {
        let (near, far) = (self.near(), self.far());
        let outer = far + least(0.5 * self.im * (self.im / far), self.im);
        let low = lane::log(most(near, TINY));
        let high = lane::log(least(most(up(outer), TINY), f64::MAX));
        let (low_end, high_end) =
            (low - FUNCTION_ERROR * low.abs(), high + FUNCTION_ERROR * high.abs());
        let lo = most(if near > TINY { low_end } else { -INF }, down(self.least * LN_2));
        let hi = least(if outer < 1e308 { high_end } else { INF }, above(self.most * LN_2));
        rectangle(lo, hi, off_axis(self.im, self.angle), self.flaw_unless_positive(mark))
    }

    /// Given `self` for |u|^p, the enclosure of u^p. `odd` is -1 for an odd whole p, and else 1.
    #[inline(always)]
    pub fn as_power_of(self, u: Enclosure, p: f64, odd: f64, mark: f64) -> Enclosure {
        let unsigned = (u.sign == 0.0) & (odd < 0.0);
        let turned = self.signed(if u.sign < 0.0 { odd } else { 1.0 });
        let power = Enclosure {
            lo: if unsigned { -self.hi } else { turned.lo },
            sign: if unsigned { 0.0 } else { turned.sign },
            angle: if unsigned { INF } else { turned.angle },
            flaw: most(self.flaw, u.flaw_unless((p > 0.0) | (u.least > -INF), mark)),
            ..turned
        };
        either(u.is_zero() & (p > 0.0), u, power)
    }

    /// Sharpens the enclosure of g(u), where |g(z)/z - 1| <= 0.16 for |z| <= 1/4. That keeps the
    /// relative accuracy of sin, atan, erf, expm1 and log1p near zero.
    #[inline(always)]
    pub fn as_near(self, u: Enclosure) -> Enclosure {
        let (close, sign) = (u.most <= -2.0, self.sign);
        let (slack, known) = (if close { 0.0 } else { INF }, u.sign);
        let near = Enclosure {
            sign: if close & (known != 0.0) { known } else { sign },
            angle: least(u.angle + off_axis(u.im, 0.17) + slack, self.angle),
            least: most(u.least - 0.26 - slack, self.least),
            most: least(u.most + 0.22 + slack, self.most),
            flaw: least(u.flaw + slack, self.flaw),
            ..self
        };
        near.by_sector()
    }

    /// sin(x + iy) = sin x cosh y + i cos x sinh y, shifted by pi `lead`.
    #[inline(always)]
    pub fn wave(self, lead: f64) -> Enclosure {
        let (left, right) = (most(self.lo, -WAVE_MOST), least(self.hi, WAVE_MOST));
        let (p, q) = (lane::wave(left, lead), lane::wave(right, lead));
        let start = lane::half_period(left, lead);
        let turns = lane::half_period(right, lead) - start;
        let whole = (turns > 1.0) | (self.far() > WAVE_MOST);
        let rising = lane::parity(start) > 0.0;
        let (low, high, slip) = (least(p, q), most(p, q), WAVE_ERROR * self.far());
        let low_end = most(low - FUNCTION_ERROR * low.abs() - slip, -1.0);
        let high_end = least(high + FUNCTION_ERROR * high.abs() + slip, 1.0);
        let lo = if whole | ((turns > 0.0) & !rising) { -1.0 } else { low_end };
        let hi = if whole | ((turns > 0.0) & rising) { 1.0 } else { high_end };
        let y = self.im;
        let steep = 0.57 * exp2_above(y * LOG2_E);
        let (gentle_cosh, gentle_sinh) = (1.0 + 0.55 * y * y, y * (1.0 + 0.18 * y * y));
        let cosh = if y <= 1.0 { gentle_cosh } else { steep };
        let sinh = if y <= 1.0 { gentle_sinh } else { steep };
        rectangle(down(least(lo * cosh, lo)), up(most(hi * cosh, hi)), up(sinh), self.flaw)
    }

    /// The slope is 1/|1 + z^2|, at most the inverse square of the distance from ±i.
    #[inline(always)]
    pub fn atan(self, mark: f64) -> Enclosure {
        let (near, gap) = (self.near(), most(1.0 - self.im, 0.0));
        let distance = least(down(near * near + gap * gap), 1e300);
        let slip = off_axis(self.im, up(self.im / distance) + TINY);
        let (low, high) = (lane::atan(self.lo), lane::atan(self.hi));
        let lo = most(down(low - FUNCTION_ERROR * low.abs() - slip), -QUARTER_TURN);
        let hi = least(up(high + FUNCTION_ERROR * high.abs() + slip), QUARTER_TURN);
        rectangle(lo, hi, slip, self.flaw_unless(distance > 0.0, mark))
    }

    /// |erfc(x + iy)| <= exp(y^2) erfc x, and erfc x > exp(-x^2)/(sqrt(pi) (x + 1)) for x >= 0.
    #[inline(always)]
    pub fn erfc(self) -> Enclosure {
        let (near, lift) = (least(self.near(), 1e150), up(self.im * self.im));
        let bits = up((lift - down(near * near)) * LOG2_E);
        let slip = off_axis(self.im, 1.13 * self.im * exp2_above(bits) + TINY);
        let low = most(lane::erfc(self.hi) * (1.0 - lane::erfc_error(self.hi)) - TINY, 0.0);
        let high = lane::erfc(self.lo) * (1.0 + lane::erfc_error(self.lo)) + TINY;
        let right = most(self.hi, 0.0);
        let floor = down(-right * right * LOG2_E) - log2_above(1.78 * (right + 1.0));
        let left_most = up(lift * LOG2_E + 1.0);
        let tail = Enclosure {
            lo: down(low - slip),
            hi: up(high + slip),
            im: slip,
            sign: 0.0,
            angle: INF,
            least: if self.im > 0.0 { -INF } else { down(floor) },
            most: if self.lo >= 0.0 { bits } else { left_most },
            flaw: self.flaw,
        };
        tail.by_rectangle()
    }

    /// It falls along the real axis, and its slope is at most 1/(12 x^2).
    #[inline(always)]
    pub fn binet(self, mark: f64) -> Enclosure {
        let (left, right) = (most(self.lo, BINET_LEAST), most(self.hi, BINET_LEAST));
        let slip = off_axis(self.im, self.im / (11.9 * left * left) + TINY);
        let lo = lane::binet(right) * (1.0 - FUNCTION_ERROR) - slip - TINY;
        let hi = lane::binet(left) * (1.0 + FUNCTION_ERROR) + slip + TINY;
        rectangle(down(lo), up(hi), slip, self.flaw_unless(self.lo >= BINET_LEAST, mark))
    }

    /// What holds both, after a step, marked so, that could not choose between them.
    #[inline(always)]
    pub fn or(self, other: Enclosure, mark: f64) -> Enclosure {
        let (alike, worse) = (self.sign == other.sign, most(self.flaw, other.flaw));
        Enclosure {
            lo: least(self.lo, other.lo),
            hi: most(self.hi, other.hi),
            im: most(self.im, other.im),
            sign: if alike { self.sign } else { 0.0 },
            angle: if alike { most(self.angle, other.angle) } else { INF },
            least: least(self.least, other.least),
            most: most(self.most, other.most),
            flaw: most(if worse < UNREAL { worse } else { 1.0 }, mark),
        }
    }
}
