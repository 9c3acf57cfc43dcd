//! Numbers in a graph that carry a bound on their error, in u = 2^-53.
//!
//! The error is at most u (relative |value| + absolute). Products, quotients and sums of one sign
//! only add to the relative part, which is as a rule a constant and so costs nothing at run time.
//! A sum that may cancel moves it to the absolute part. That also takes a floor for underflow.
//! Terms of second order are below 2^-20 of the bound, because no divisor may be less sure.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::graph::{Node, Op};

/// Far more than one underflow can lose, so that bounds themselves are seldom subnormal.
const FLOOR: f64 = 1e-280;
/// The least size of a divisor.
const SMALLEST: f64 = 1e-270;
/// The greatest relative error of a divisor.
const UNSURE: f64 = 1e9;

pub(super) const U: f64 = f64::EPSILON / 2.0;
/// What an operation on double-doubles adds to the relative error.
const PRECISE_ROUNDING: f64 = 20.0 * U;

#[derive(Clone, Copy)]
pub(super) struct Number<'g> {
    pub value: Node<'g>,
    /// The second double of a precise number. An operation is precise if an operand is.
    pub low: Option<Node<'g>>,
    pub relative: Node<'g>,
    pub absolute: Node<'g>,
    /// 1 or -1 if it can have no other sign, else 0.
    pub sign: i8,
}

fn two_sum<'g>(a: Node<'g>, b: Node<'g>) -> (Node<'g>, Node<'g>) {
    let high = a + b;
    let from_b = high - a;
    (high, (a - (high - from_b)) + (b - from_b))
}

fn fast_two_sum<'g>(a: Node<'g>, b: Node<'g>) -> (Node<'g>, Node<'g>) {
    let high = a + b;
    (high, if b.is(0.0) { b } else { b - (high - a) })
}

impl<'g> Number<'g> {
    pub fn exact(value: Node<'g>) -> Self {
        let zero = value.constant(0.0);
        let sign = value.as_constant().map_or(0, |x| if x < 0.0 { -1 } else { 1 });
        Number { value, low: None, relative: zero, absolute: zero, sign }
    }

    /// A double of any sign, with these errors.
    pub fn within(value: Node<'g>, relative: Node<'g>, absolute: Node<'g>) -> Self {
        Number { value, low: None, relative, absolute, sign: 0 }
    }

    /// The number `x` of the same graph.
    pub fn constant(self, x: f64) -> Self {
        Number::exact(self.value.constant(x))
    }

    pub fn with_sign(self, sign: i8) -> Self {
        Number { sign, ..self }
    }

    fn is_exact(self) -> bool {
        self.relative.is(0.0) && self.absolute.is(0.0) && self.low().is(0.0)
    }

    /// Whether it is zero whatever the parameters are.
    pub fn is_zero(self) -> bool {
        self.value.is(0.0) && self.is_exact()
    }

    pub fn low(self) -> Node<'g> {
        self.low.unwrap_or(self.value.constant(0.0))
    }

    pub fn precise(self) -> Self {
        Number { low: Some(self.low()), ..self }
    }

    pub fn rounded(self) -> Self {
        let rounding = if self.low().is(0.0) { 0.0 } else { 1.0 };
        Number { low: None, relative: self.relative + rounding, ..self }
    }

    pub fn size(self) -> Node<'g> {
        if self.sign == 0 { self.value.abs() } else { self.value * f64::from(self.sign) }
    }

    pub fn error(self) -> Node<'g> {
        self.relative.fma(self.size(), self.absolute)
    }

    pub fn abs(self) -> Self {
        let low = self.low.map(|low| low * self.value.sign());
        Number { value: self.size(), low, sign: 1, ..self }
    }

    /// The product with a factor that is 0, 1 or -1, and `size` its size.
    pub fn turned(self, factor: Node<'g>, size: Node<'g>) -> Self {
        let (value, low) = (self.value * factor, self.low.map(|low| low * factor));
        let sign = if factor.index == size.index { self.sign } else { 0 };
        Number { value, low, absolute: self.absolute * size, sign, ..self }
    }

    pub fn square(self) -> Self {
        (self * self).with_sign(1)
    }

    /// For n > 0.
    pub fn power(self, n: u32) -> Self {
        match n {
            1 => self,
            _ if n.is_multiple_of(2) => self.power(n / 2).square(),
            _ => self.power(n - 1) * self,
        }
    }

    /// Requires it to be sure of its sign and fit to divide by. All its error is then relative.
    pub fn settled(self) -> Self {
        if self.absolute.is(0.0) && self.size().is_vetted() {
            return self;
        }
        self.size().require_modest();
        self.size().vetted();
        self.sure()
    }

    /// The same, with no limit on how large it is.
    pub fn sure(self) -> Self {
        let (size, constant) = (self.size(), |x| self.value.constant(x));
        // Floors alone are as a rule nothing, and a test is cheaper than a division.
        if self.absolute.is_tiny() || self.absolute.as_constant().is_some_and(|x| x < 1e-30) {
            self.absolute.fma(constant(1e7), constant(SMALLEST)).require_at_most(size);
            return Number { absolute: constant(0.0), ..self };
        }
        constant(SMALLEST).require_at_most(size);
        let doubt = self.absolute / size;
        doubt.require_at_most(constant(UNSURE));
        Number { relative: self.relative + doubt, absolute: constant(0.0), ..self }
    }

    /// The root of its size.
    pub fn sqrt(self) -> Self {
        let x = self.settled().abs();
        let root = x.value.sqrt().vetted();
        let Some(low) = x.low else {
            return Number { value: root, relative: x.relative * 0.5 + 1.0, ..x };
        };
        let (value, low) = fast_two_sum(root, ((-root).fma(root, x.value) + low) / (root * 2.0));
        Number { value, low: Some(low), relative: x.relative * 0.5 + PRECISE_ROUNDING, ..x }
    }

    /// This if `test` is positive, else `other`.
    pub fn if_positive(self, test: Node<'g>, other: Self) -> Self {
        Number {
            value: test.select(self.value, other.value),
            low: self.low.or(other.low).map(|_| test.select(self.low(), other.low())),
            relative: test.select(self.relative, other.relative),
            absolute: test.select(self.absolute, other.absolute),
            sign: if self.sign == other.sign { self.sign } else { 0 },
        }
    }

    /// The greater of this and 0.
    pub fn positive_part(self) -> Self {
        match self.sign {
            1 => self,
            -1 => Number { absolute: self.absolute, ..self.constant(0.0) },
            _ => {
                let part = self.if_positive(self.value, self.constant(0.0));
                Number { relative: self.relative, absolute: self.absolute, sign: 1, ..part }
            }
        }
    }

    /// What underflow can lose in a result that is of this graph.
    pub fn floor(self) -> Node<'g> {
        self.value.constant(FLOOR)
    }

    /// Its two factors, if it is a product that a sum can take unrounded.
    fn factors(self) -> Option<(Node<'g>, Node<'g>)> {
        match self.value.made_by(Op::Neg) {
            Some(inner) => inner[0].made_by(Op::Mul).map(|x| (-x[0], x[1])),
            None => self.value.made_by(Op::Mul).map(|x| (x[0], x[1])),
        }
    }
}

impl<'g> Neg for Number<'g> {
    type Output = Self;
    fn neg(self) -> Self {
        Number { value: -self.value, low: self.low.map(Neg::neg), sign: -self.sign, ..self }
    }
}

impl<'g> Add for Number<'g> {
    type Output = Self;
    fn add(self, y: Self) -> Self {
        let x = self;
        if x.is_zero() || y.is_zero() {
            return if x.is_zero() { y } else { x };
        }
        let sign = if x.sign == y.sign { x.sign } else { 0 };
        if x.low.or(y.low).is_some() {
            // The low parts are added in a double, which loses u of each.
            let (high, lost) = two_sum(x.value, y.value);
            let rest = x.low() + y.low();
            let (value, low) = if rest.is(0.0) { (high, lost) } else { two_sum(high, lost + rest) };
            let rounding = if rest.is(0.0) { 0.0 } else { 4.0 * U };
            let error = |x: Self| Number { relative: x.relative + rounding, ..x }.error();
            let (relative, absolute) = (value.constant(0.0), error(x) + error(y));
            return Number { value, low: Some(low), relative, absolute, sign };
        }
        let value = match (x.factors(), y.factors()) {
            (Some((p, q)), _) => p.fma(q, y.value),
            (_, Some((p, q))) => p.fma(q, x.value),
            _ => x.value + y.value,
        };
        let (relative, absolute) = match sign {
            0 => (value.constant(1.0), x.error() + y.error()),
            _ => (x.relative.most(y.relative) + 1.0, x.absolute + y.absolute),
        };
        Number { value, low: None, relative, absolute, sign }
    }
}

impl<'g> Sub for Number<'g> {
    type Output = Self;
    fn sub(self, y: Self) -> Self {
        self + -y
    }
}

impl<'g> Mul for Number<'g> {
    type Output = Self;
    fn mul(self, y: Self) -> Self {
        let (x, sign) = (self, self.sign * y.sign);
        if x.is_zero() || y.is_zero() {
            return x.constant(0.0);
        }
        for (scale, x) in [(x, y), (y, x)] {
            let power_of_two = |c: &f64| scale.is_exact() && c.to_bits() << 12 == 0;
            if let Some(c) = scale.value.as_constant().filter(power_of_two) {
                let safe = c.abs() >= 1.0
                    || x.value.as_constant().is_some_and(|x| (x * c).abs() > SMALLEST);
                let absolute = x.absolute * c.abs() + if safe { 0.0 } else { FLOOR };
                let low = x.low.or(scale.low).map(|_| x.low() * c);
                return Number { value: x.value * c, low, absolute, sign, ..x };
            }
        }
        let reach = y.absolute.fma(x.value.constant(U), y.size());
        let absolute = x.absolute.fma(reach, y.absolute.fma(x.size(), x.floor()));
        let (high, relative) = (x.value * y.value, x.relative + y.relative);
        if x.low.or(y.low).is_none() {
            return Number { value: high, low: None, relative: relative + 1.0, absolute, sign };
        }
        let lost = x.value.fma(y.value, -high);
        let cross = x.low().fma(y.value, x.value * y.low());
        let ((value, low), rounding) = match cross.is(0.0) {
            true => ((high, lost), 0.0),
            false => (fast_two_sum(high, lost + cross), PRECISE_ROUNDING),
        };
        Number { value, low: Some(low), relative: relative + rounding, absolute, sign }
    }
}

impl<'g> Mul<f64> for Number<'g> {
    type Output = Self;
    fn mul(self, y: f64) -> Self {
        self * self.constant(y)
    }
}

impl<'g> Div for Number<'g> {
    type Output = Self;
    fn div(self, y: Self) -> Self {
        if let Some(c) = y
            .value
            .as_constant()
            .filter(|c| y.is_exact() && c.to_bits() << 12 == 0 && c.is_normal())
        {
            return self * (1.0 / c);
        }
        let (x, y) = (self, y.settled());
        if x.is_zero() {
            return x;
        }
        let (high, relative, sign) = (x.value / y.value, x.relative + y.relative, x.sign * y.sign);
        let per_size = x.value.constant(1.0) / y.size();
        if x.low.or(y.low).is_none() {
            let absolute = x.absolute.fma(per_size, x.floor());
            return Number { value: high, low: None, relative: relative + 1.0, absolute, sign };
        }
        let rest = (-high).fma(y.low(), (-high).fma(y.value, x.value) + x.low());
        let (value, low) = fast_two_sum(high, rest / y.value);
        let absolute = (x.absolute + x.floor()).fma(per_size, x.floor());
        Number { value, low: Some(low), relative: relative + PRECISE_ROUNDING, absolute, sign }
    }
}

/// The product of two polynomials, lowest coefficient first.
pub(super) fn product<'g>(x: &[Number<'g>], y: &[Number<'g>]) -> Vec<Number<'g>> {
    let mut product = vec![x[0].constant(0.0); x.len() + y.len() - 1];
    for (i, j) in (0..x.len()).flat_map(|i| (0..y.len()).map(move |j| (i, j))) {
        product[i + j] = product[i + j] + x[i] * y[j];
    }
    product
}

/// A polynomial in powers of the distance from `centre`, rounded.
pub(super) fn shifted<'g>(polynomial: &[Number<'g>], centre: Number<'g>) -> Vec<Number<'g>> {
    let mut c = polynomial.to_vec();
    for k in (1..c.len()).flat_map(|done| (done..polynomial.len()).rev()) {
        c[k - 1] = c[k - 1] + c[k] * centre;
    }
    c.into_iter().map(Number::rounded).collect()
}
