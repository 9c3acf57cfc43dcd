//! The roots of a factor of degree three or more: found in doubles, then given a second double by
//! one Newton step on a compensated value, which also tells how good they are.
//!
//! A cubic takes Halley's iteration from Kahan's start, and one deflation. Higher degrees take Aberth's
//! iteration from the radii of the Newton polygon. The C twin is `aberth.h`.

use super::panels::least;
use super::roots::{MARGIN, Root, Shape, State};
use super::wide::{Wide, rough_log2, scaled, two_to};
use crate::cpu::with_fma;
use crate::dd::{Dd, two_prod, two_sum};
use crate::math::{fma, sqrt};

type Complex = (f64, f64);

#[inline(always)]
fn times(x: Complex, y: Complex) -> Complex {
    (x.0 * y.0 - x.1 * y.1, x.0 * y.1 + x.1 * y.0)
}

#[inline(always)]
fn over(x: Complex, y: Complex) -> Complex {
    let (product, scale) = (times(x, (y.0, -y.1)), 1.0 / (y.0 * y.0 + y.1 * y.1));
    (product.0 * scale, product.1 * scale)
}

/// Between 1 and 1.42 times the modulus.
#[inline(always)]
fn size(x: Complex) -> f64 {
    x.0.abs() + x.1.abs()
}

fn guess(re: f64, im: f64) -> Root {
    Root { re: re.into(), im, power: 0 }
}

/// Adds the roots of `c`, whose first and last coefficients do not vanish, or gives up the product.
pub(crate) fn push_all(
    shape: &mut Shape,
    roots: &mut [Root],
    c: &mut [Wide],
    power: i32,
    reach: f64,
) {
    let (n, first) = (c.len() - 1, shape.count);
    let unit = c[n].exp;
    let mut in_range = true;
    for c in c.iter_mut().filter(|c| c.exp != unit) {
        let k = c.exp - unit;
        in_range &= c.is_zero() || (c.rough_log2() - unit).abs() < 240.0;
        *c = Wide::new(scaled(c.hi, k), scaled(c.lo, k), scaled(c.rad, k), unit);
    }
    let z = &mut roots[first..first + n];
    if !(in_range && if n == 3 { cubic(c, z) } else { iterate(c, z, reach) }) {
        shape.state = State::Unfactored;
        return;
    }
    for z in z.iter_mut() {
        z.im = if z.im.abs() <= two_to(-30) * z.re.hi.abs() { 0.0 } else { z.im };
    }
    // The least distance to another root waits in `re.lo`, which is not yet in use.
    for i in 0..n {
        let mut gap = f64::INFINITY;
        for j in 0..n {
            if j != i {
                gap = least(size((z[i].re.hi - z[j].re.hi, z[i].im - z[j].im)), gap);
            }
        }
        z[i].re.lo = gap;
    }
    let found = with_fma(
        #[inline(always)]
        || {
            let mut found = 0;
            for i in first..first + n {
                if roots[i].im >= 0.0 {
                    found += if roots[i].im > 0.0 { 2 } else { 1 };
                    let (re, im, error) = polish(c, &roots[i]);
                    shape.accept(roots, Root { re, im, power }, MARGIN * error);
                }
            }
            found
        },
    );
    if found != n {
        shape.state = State::Unfactored;
    }
}

fn cubic(coefficients: &[Wide], z: &mut [Root]) -> bool {
    let scale = 1.0 / coefficients[3].hi;
    let monic = |k: usize| coefficients[k].hi * scale;
    let (d, c, b) = (monic(0), monic(1), monic(2));

    // Start beyond the root that lies on the far side of the point of inflection.
    let mut x = b * (-1.0 / 3.0);
    let (value, slope) = (((x + b) * x + c) * x + d, (3.0 * x + 2.0 * b) * x + c);
    let mut radius = f64::from_bits(value.abs().to_bits() / 3 + (682 << 52));
    if slope < 0.0 {
        radius = 1.33 * (radius + sqrt(-slope));
    }
    x -= radius.copysign(value);
    for _ in 0..60 {
        let (p, dp) = ((x + b) * (x * x) + (c * x + d), (3.0 * x + 2.0 * b) * x + c);
        let step = p * dp / (dp * dp - p * (3.0 * x + b));
        x -= step;
        if step.abs() <= two_to(-20) * x.abs() || x.is_nan() {
            break;
        }
    }

    // What is left is t^2 + 2 half t + product; divide from whichever end is stable.
    let (half, product) = match (x * x * x).abs() > d.abs() {
        true => (0.5 * (-d / x - c) / x, -d / x),
        false => (0.5 * (x + b), (x + b) * x + c),
    };
    let discriminant = half * half - product;
    let root = sqrt(discriminant.abs());
    z[0] = guess(x, 0.0);
    if discriminant < 0.0 {
        (z[1], z[2]) = (guess(-half, root), guess(-half, -root));
    } else {
        let large = -(half + root.copysign(half));
        (z[1], z[2]) = (guess(large, 0.0), guess(product / large, 0.0));
    }
    (x + root).is_finite()
}

/// Aberth's iteration, until each value is lost in its rounding. `power` marks the roots done.
#[inline(never)]
fn iterate(c: &[Wide], z: &mut [Root], reach: f64) -> bool {
    const GOLDEN_TURN: Complex = (-0.737_368_878_078_319_7, 0.675_490_294_261_523_8);
    let n = z.len();
    let (mut direction, mut corner) = ((0.8, 0.6), 0);
    while corner < n {
        let slope = |k: usize| (c[corner].rough_log2() - c[k].rough_log2()) / (k - corner) as f64;
        let next =
            (corner + 1..=n).fold(n, |best, k| if slope(k) < slope(best) { k } else { best });
        if slope(next) > rough_log2(reach) {
            return false;
        }
        let radius = Wide::rough_exp2(slope(next)).to_f64();
        for z in &mut z[corner..next] {
            *z = guess(radius * direction.0, radius * direction.1);
            direction = times(direction, GOLDEN_TURN);
        }
        corner = next;
    }
    for _ in 0..60 {
        let mut settled = true;
        for i in 0..n {
            if z[i].power != 0 {
                continue;
            }
            let x = (z[i].re.hi, z[i].im);
            let modulus = sqrt(x.0 * x.0 + x.1 * x.1);
            let (mut value, mut slope, mut bound) = ((0.0, 0.0), (0.0, 0.0), 0.0);
            for c in c.iter().rev() {
                let (s, v) = (times(slope, x), times(value, x));
                (slope, value) = ((s.0 + value.0, s.1 + value.1), (v.0 + c.hi, v.1));
                bound = bound * modulus + c.hi.abs();
            }
            let mut pull = (0.0, 0.0);
            for j in (0..n).filter(|&j| j != i) {
                let term = over((1.0, 0.0), (x.0 - z[j].re.hi, x.1 - z[j].im));
                pull = (pull.0 + term.0, pull.1 + term.1);
            }
            let bend = times(value, pull);
            let step = over(value, (slope.0 - bend.0, slope.1 - bend.1));
            z[i] = guess(x.0 - step.0, x.1 - step.1);
            z[i].power = i32::from(size(value) <= two_to(-50) * n as f64 * bound);
            settled &= z[i].power != 0;
        }
        if settled {
            return true;
        }
    }
    false
}

/// The parts of the root after one Newton step, and an estimate of its error that errs on the large side: the
/// next term of the step, the rounding of the slope, and the uncertainty of the value.
#[inline(always)]
fn polish(c: &[Wide], root: &Root) -> (Dd, f64, f64) {
    let (x, gap, n) = ((root.re.hi, root.im), root.re.lo, (c.len() - 1) as f64);
    let modulus = if x.1 > 0.0 { sqrt(x.0 * x.0 + x.1 * x.1) } else { x.0.abs() };
    let (lead, rest) = (c[c.len() - 1], &c[..c.len() - 1]);
    let (mut value, mut lost, mut slope) = ((lead.hi, 0.0), (lead.lo, 0.0), (0.0, 0.0));
    let (mut bound, mut slope_bound, mut noise) = (lead.hi.abs(), 0.0, lead.rad);
    for c in rest.iter().rev() {
        let mut product = two_prod(value.0, x.0);
        if x.1 > 0.0 {
            let (s, carried) = (times(slope, x), times(lost, x));
            let ii = two_prod(value.1, -x.1);
            let (ri, ir) = (two_prod(value.0, x.1), two_prod(value.1, x.0));
            let (re, im) = (two_sum(product.hi, ii.hi), two_sum(ri.hi, ir.hi));
            slope = (s.0 + value.0, s.1 + value.1);
            lost = (carried.0, carried.1 + ((ri.lo + ir.lo) + im.lo));
            (product, value.1) = (Dd::new(re.hi, (product.lo + ii.lo) + re.lo), im.hi);
        } else {
            (slope.0, lost.0) = (slope.0 * x.0 + value.0, lost.0 * x.0);
        }
        let sum = two_sum(product.hi, c.hi);
        (value.0, lost.0) = (sum.hi, lost.0 + ((product.lo + c.lo) + sum.lo));
        slope_bound = fma(slope_bound, modulus, bound);
        bound = fma(bound, modulus, c.hi.abs());
        noise = fma(noise, modulus, c.rad);
    }
    let inverse = over((1.0, 0.0), slope);
    let step = times((value.0 + lost.0, value.1 + lost.1), inverse);
    let doubt = noise + n * (two_to(-102) * bound + two_to(-51) * size(step) * slope_bound);
    let error = n / gap * size(step) * size(step) + doubt * size(inverse);
    let re: Dd = two_sum(x.0, -step.0);
    // Two guesses that are drawn to one root would pass every other test, as would an overflow.
    let apart = 1024.0 * n * size(step) < gap && size(inverse) > 1e-150;
    (re, x.1 - step.1, if apart { error } else { f64::INFINITY })
}
