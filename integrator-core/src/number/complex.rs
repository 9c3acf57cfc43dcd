//! Complex balls. They are discs, not rectangles, so that products do not inflate them.

use std::ops::{Add, Div, Mul, Neg, Sub};

use rug::Float;

use super::{Ball, Mag};

/// A complex number known to lie in a disc.
#[derive(Clone, Debug, PartialEq)]
pub struct CBall {
    re: Float,
    im: Float,
    rad: Mag,
}

impl CBall {
    /// The real part.
    pub fn re(&self) -> Ball {
        Ball::new(self.re.clone(), self.rad)
    }

    /// The imaginary part.
    pub fn im(&self) -> Ball {
        Ball::new(self.im.clone(), self.rad)
    }
}

#[doc(hidden)]
impl CBall {
    pub fn new(re: Ball, im: Ball) -> CBall {
        CBall { rad: re.rad().hypot(im.rad()), re: re.into_mid(), im: im.into_mid() }
    }

    pub fn disc(re: Float, im: Float, rad: Mag) -> CBall {
        let rad = if re.is_finite() && im.is_finite() { rad } else { Mag::INFINITY };
        CBall { re, im, rad }
    }

    pub fn real(re: Ball) -> CBall {
        CBall { im: Float::new(re.prec()), rad: re.rad(), re: re.into_mid() }
    }

    /// The centre: real part, then imaginary.
    pub fn mid(&self) -> (&Float, &Float) {
        (&self.re, &self.im)
    }

    pub fn rad(&self) -> Mag {
        self.rad
    }

    pub fn prec(&self) -> u32 {
        self.re.prec().max(self.im.prec())
    }

    #[must_use]
    pub fn with_prec(&self, prec: u32) -> CBall {
        let part = |x: &Float| Ball::rounded(prec, x, Mag::ZERO);
        CBall::new(part(&self.re), part(&self.im)).widened(self.rad)
    }

    #[must_use]
    pub fn widened(mut self, by: Mag) -> CBall {
        self.rad = self.rad + by;
        self
    }

    pub fn is_finite(&self) -> bool {
        self.rad.is_finite()
    }

    fn mid_mag(&self) -> Mag {
        Mag::above(&self.re).hypot(Mag::above(&self.im))
    }

    /// An upper bound on the modulus.
    pub fn mag(&self) -> Mag {
        self.mid_mag() + self.rad
    }

    /// A lower bound on the modulus.
    pub fn least(&self) -> Mag {
        let modulus = self.mid_mag();
        modulus.less(modulus.mul_pow2(-44) + self.rad)
    }

    pub fn contains_zero(&self) -> bool {
        self.least().is_zero()
    }

    /// How many leading bits of the modulus are right.
    pub fn accuracy(&self) -> f64 {
        if self.rad.is_zero() { f64::INFINITY } else { -(self.rad / self.mid_mag()).log2() }
    }

    #[must_use]
    pub fn conj(&self) -> CBall {
        CBall { re: self.re.clone(), im: -self.im.clone(), rad: self.rad }
    }

    #[must_use]
    pub fn scale(&self, by: &Ball) -> CBall {
        self * &CBall::real(by.clone())
    }

    /// |1/z - 1/m| <= |z - m| / (|z| |m|).
    #[must_use]
    pub fn recip(&self) -> CBall {
        let (re, im) = (Ball::exact(self.re.clone()), Ball::exact(-self.im.clone()));
        let norm = &re.square() + &im.square();
        let centre = CBall::new(&re / &norm, &im / &norm);
        let rad = centre.mag() * self.rad / self.least();
        centre.widened(rad)
    }

    #[must_use]
    pub fn powi(&self, n: u64) -> CBall {
        let Some(top) = n.checked_ilog2() else {
            return CBall::real(Ball::from_i64(1, self.prec()));
        };
        (0..top).rev().fold(self.clone(), |power, bit| {
            if (n >> bit) & 1 == 1 { &(&power * &power) * self } else { &power * &power }
        })
    }
}

impl Add for &CBall {
    type Output = CBall;
    fn add(self, other: &CBall) -> CBall {
        let prec = self.prec().max(other.prec());
        let re = Ball::rounded(prec, &self.re + &other.re, Mag::ZERO);
        let im = Ball::rounded(prec, &self.im + &other.im, Mag::ZERO);
        CBall::new(re, im).widened(self.rad + other.rad)
    }
}

impl Sub for &CBall {
    type Output = CBall;
    fn sub(self, other: &CBall) -> CBall {
        self + &-other
    }
}

impl Mul for &CBall {
    type Output = CBall;
    fn mul(self, other: &CBall) -> CBall {
        let prec = self.prec().max(other.prec());
        let re = Ball::rounded(prec, &self.re * &other.re - &self.im * &other.im, Mag::ZERO);
        let im = Ball::rounded(prec, &self.re * &other.im + &self.im * &other.re, Mag::ZERO);
        CBall::new(re, im).widened(self.mid_mag() * other.rad + other.mag() * self.rad)
    }
}

impl Div for &CBall {
    type Output = CBall;
    fn div(self, other: &CBall) -> CBall {
        Mul::mul(self, &other.recip())
    }
}

impl Neg for &CBall {
    type Output = CBall;
    fn neg(self) -> CBall {
        CBall { re: -self.re.clone(), im: -self.im.clone(), rad: self.rad }
    }
}
