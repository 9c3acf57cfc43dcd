//! The integrand, at given parameters, as a gain times a product of powers of x - root.
//!
//! The real part of a root is a double-double, so x - root is accurate however near x is, and the
//! product never cancels. Each root also comes with a `keep_out`, the distance inside which its own
//! error could matter. The C twin is `roots.h`.

use super::wide::{Wide, two_to};
use crate::dd::Dd;
use crate::math::sqrt;

/// A real root, or with `im > 0` a conjugate pair.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Root {
    pub re: Dd,
    pub im: f64,
    /// Its multiplicity, negative for a pole.
    pub power: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    /// A parameter is not finite, or leaves the integrand undefined.
    Undefined,
    Zero,
    Factored,
    Unfactored,
}

/// All that binding finds but the roots themselves, which hold the poles first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub state: State,
    pub gain: f64,
    /// A panel at x that is longer than `grain |x|` stays clear of every `keep_out`.
    pub grain: f64,
    /// No root is larger.
    pub size: f64,
    /// f is like x^degree at infinity.
    pub degree: i32,
    pub poles: usize,
    pub count: usize,
}

/// An error in a root is harmless at this many times its size: it then costs 4 eps.
pub(crate) const MARGIN: f64 = two_to(50);

impl Shape {
    pub const EMPTY: Shape = Shape {
        state: State::Factored,
        gain: 0.0,
        grain: two_to(-49),
        size: 0.0,
        degree: 0,
        poles: 0,
        count: 0,
    };

    #[inline(always)]
    pub fn accept(&mut self, roots: &mut [Root], root: Root, keep_out: f64) {
        let size = root.re.hi.abs() + root.im;
        let keep_out = keep_out * f64::from(root.power.abs());
        if !(size + keep_out).is_finite() {
            self.state = State::Unfactored;
        } else if keep_out > root.im && 4.0 * keep_out > self.grain * size {
            self.grain = 4.0 * keep_out / size;
        }
        self.size = if size > self.size { size } else { self.size };
        roots[self.count] = root;
        self.count += 1;
        self.poles += usize::from(root.power < 0);
    }

    pub fn push_real(&mut self, roots: &mut [Root], at: Wide, power: i32) {
        self.accept(roots, Root { re: at.to_dd(), im: 0.0, power }, MARGIN * at.radius());
    }

    /// The roots of `c[0] + c[1] x + c[2] x^2`, from a discriminant that is exact if it can be.
    #[inline(never)]
    pub fn push_quadratic(&mut self, roots: &mut [Root], c: &[Wide], power: i32) {
        let half = c[1].shifted(-1.0);
        let discriminant = half * half - c[0] * c[2];
        if discriminant.hi > 0.0 && !discriminant.vanishes() {
            let root = discriminant.sqrt();
            let large = -(half + if half.hi < 0.0 { -root } else { root });
            self.push_real(roots, large / c[2], power);
            return self.push_real(roots, c[0] / large, power);
        }
        let (centre, square) = (-half / c[2], -discriminant / (c[2] * c[2]));
        let (im, power, doubt) = match square.vanishes() {
            true => (0.0, 2 * power, 5.0 * square.radius()),
            false => (sqrt(square.to_f64()), power, square.radius()),
        };
        if !square.is_zero() && square.rough_log2() < -900.0 {
            self.state = State::Unfactored;
        }
        let root = Root { re: centre.to_dd(), im, power };
        self.accept(roots, root, MARGIN * centre.radius() + sqrt(MARGIN * doubt));
    }
}

/// The coefficients up to the last that does not vanish.
pub(crate) fn length(coefficients: &[Wide]) -> usize {
    coefficients.iter().rposition(|c| !c.vanishes()).map_or(0, |last| last + 1)
}

/// How many coefficients vanish before the first that does not.
pub(crate) fn order(coefficients: &[Wide]) -> usize {
    coefficients.iter().take_while(|c| c.vanishes()).count()
}
