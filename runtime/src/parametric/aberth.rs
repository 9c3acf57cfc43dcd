//! The roots of a factor of degree three or more: found in doubles, then given a second double by
//! one Newton step on a compensated value, which also tells how good they are.
//!
//! A cubic takes Halley's iteration from Kahan's start, and one deflation. Higher degrees take
//! Aberth's iteration from the radii of the Newton polygon. The C twin is `aberth.h`.

use super::roots::{MARGIN, Root, Shape, State};
use super::wide::{Wide, rough_log2, scaled, two_to};
use crate::cpu::seldom;
use crate::dd::{Dd, two_prod, two_sum};
use crate::math::{fma, least, sqrt};

type Complex = (f64, f64);

#[inline(always)]
fn times(x: Complex, y: Complex) -> Complex {
    (x.0 * y.0 - x.1 * y.1, x.0 * y.1 + x.1 * y.0)
}

/// x y + z.
#[inline(always)]
fn times_plus(x: Complex, y: Complex, z: Complex) -> Complex {
    (fma(x.0, y.0, fma(-x.1, y.1, z.0)), fma(x.0, y.1, fma(x.1, y.0, z.1)))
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

#[inline(always)]
fn guess(re: f64, im: f64) -> Root {
    Root { re: re.into(), im, power: 0 }
}

/// Adds the roots of `c`, whose first and last coefficients do not vanish, or gives up the product.
#[inline(always)]
pub(crate) fn push_all(
    shape: &mut Shape,
    roots: &mut [Root],
    c: &mut [Wide],
    power: i32,
    reach: f64,
) {
    let unit = c[c.len() - 1].exp;
    let mut in_range = true;
    for c in c.iter_mut().filter(|c| c.exp != unit) {
        let k = c.exp - unit;
        in_range &= c.is_zero() || (c.rough_log2() - unit).abs() < 240.0;
        *c = Wide::new(scaled(c.hi, k), scaled(c.lo, k), scaled(c.rad, k), unit);
    }
    if !(in_range && solve(shape, roots, c, power, reach)) {
        shape.state = State::Unfactored;
    }
}

#[inline(always)]
fn solve(shape: &mut Shape, roots: &mut [Root], c: &[Wide], power: i32, reach: f64) -> bool {
    if let Ok(c) = <&[Wide; 4]>::try_from(c) {
        let Some(mut z) = cubic(c) else { return false };
        find_gaps(&mut z);
        return take_in(shape, roots, c, power, |_, i| z[i]);
    }
    let first = shape.count;
    let z = &mut roots[first..first + c.len() - 1];
    iterate(c, z, reach) && {
        find_gaps(z);
        take_in(shape, roots, c, power, |roots, i| roots[first + i])
    }
}

/// Makes real the guesses that nearly are. The least distance from each to another then waits in
/// `re.lo`, which is not yet in use.
#[inline(always)]
fn find_gaps(z: &mut [Root]) {
    for i in 0..z.len() {
        if z[i].im != 0.0 && z[i].im.abs() <= two_to(-30) * z[i].re.hi.abs() {
            seldom();
            z[i].im = 0.0;
        }
        z[i].re.lo = f64::INFINITY;
        for j in 0..i {
            let gap = size((z[i].re.hi - z[j].re.hi, z[i].im - z[j].im));
            (z[i].re.lo, z[j].re.lo) = (least(gap, z[i].re.lo), least(gap, z[j].re.lo));
        }
    }
}

/// Takes in the roots that the guesses stand for, and says whether they were all there.
#[inline(always)]
fn take_in(
    shape: &mut Shape,
    roots: &mut [Root],
    c: &[Wide],
    power: i32,
    guess: impl Fn(&[Root], usize) -> Root,
) -> bool {
    let mut found = 0;
    for i in 0..c.len() - 1 {
        let z = guess(roots, i);
        let (count, (re, im, error)) = match z.im {
            0.0 => (1, polish::<false>(c, z)),
            0.0.. => (2, polish::<true>(c, z)),
            _ => continue,
        };
        shape.accept(roots, Root { re, im, power }, MARGIN * error);
        found += count;
    }
    found == c.len() - 1
}

#[inline(always)]
fn cubic(coefficients: &[Wide; 4]) -> Option<[Root; 3]> {
    let scale = 1.0 / coefficients[3].hi;
    let monic = |k: usize| coefficients[k].hi * scale;
    let (d, c, b) = (monic(0), monic(1), monic(2));

    // Start beyond the root that lies on the far side of the point of inflection.
    let mut x = b * (-1.0 / 3.0);
    let (value, slope) = (fma(fma(x + b, x, c), x, d), fma(b, x, c));
    let mut radius = f64::from_bits(value.abs().to_bits() / 3 + (682 << 52));
    if slope < 0.0 {
        radius = 1.33 * (radius + sqrt(-slope));
    }
    x -= radius.copysign(value);
    for _ in 0..60 {
        let (p, dp) = (fma(x + b, x * x, fma(c, x, d)), fma(3.0 * x, x, fma(2.0 * b, x, c)));
        let step = p * dp / fma(dp, dp, -p * fma(3.0, x, b));
        x -= step;
        if step.abs() <= two_to(-17) * x.abs() || x.is_nan() {
            break;
        }
    }

    // What is left is t^2 + 2 half t + product; divide from whichever end is stable.
    let (half, product) = match (x * x * x).abs() > d.abs() {
        true => (0.5 * (-d / x - c) / x, -d / x),
        false => (0.5 * (x + b), fma(x + b, x, c)),
    };
    let discriminant = fma(half, half, -product);
    let root = sqrt(discriminant.abs());
    let [second, third] = if discriminant < 0.0 {
        [guess(-half, root), guess(-half, -root)]
    } else {
        let large = -(half + root.copysign(half));
        [guess(large, 0.0), guess(product / large, 0.0)]
    };
    (x + root).is_finite().then_some([guess(x, 0.0), second, third])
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

/// The parts of a real root, or of a `PAIR`, after one Newton step, and an estimate of its error on
/// the large side: the next term of the step, the rounding of the slope, and the uncertainty of the
/// value.
#[inline(always)]
fn polish<const PAIR: bool>(c: &[Wide], root: Root) -> (Dd, f64, f64) {
    let x = (root.re.hi, if PAIR { root.im } else { 0.0 });
    let (gap, n) = (root.re.lo, (c.len() - 1) as f64);
    let modulus = if PAIR { sqrt(fma(x.0, x.0, x.1 * x.1)) } else { x.0.abs() };
    let (lead, rest) = (c[c.len() - 1], &c[..c.len() - 1]);
    let (mut value, mut lost, mut slope) = ((lead.hi, 0.0), (lead.lo, 0.0), (0.0, 0.0));
    let (mut bound, mut slope_bound, mut noise) = (lead.hi.abs(), 0.0, lead.rad);
    for (done, c) in rest.iter().rev().enumerate() {
        // Whether the partial sums are, so far.
        let complex = PAIR && done > 0;
        let (mut re, mut im) = (two_prod(value.0, x.0), two_prod(value.0, x.1));
        slope =
            if complex { times_plus(slope, x, value) } else { (fma(slope.0, x.0, value.0), 0.0) };
        if complex {
            let (ii, ir) = (two_prod(value.1, -x.1), two_prod(value.1, x.0));
            let (real, imaginary) = (two_sum(re.hi, ii.hi), two_sum(im.hi, ir.hi));
            re = Dd::new(real.hi, (re.lo + ii.lo) + real.lo);
            im = Dd::new(imaginary.hi, (im.lo + ir.lo) + imaginary.lo);
        }
        let sum = two_sum(re.hi, c.hi);
        let fresh = ((re.lo + c.lo) + sum.lo, im.lo);
        lost = match complex {
            true => times_plus(lost, x, fresh),
            false => (fma(lost.0, x.0, fresh.0), fma(lost.0, x.1, fresh.1)),
        };
        value = (sum.hi, im.hi);
        slope_bound = fma(slope_bound, modulus, bound);
        bound = fma(bound, modulus, c.hi.abs());
        noise = fma(noise, modulus, c.rad);
    }
    let value = (value.0 + lost.0, value.1 + lost.1);
    let inverse = if PAIR { over((1.0, 0.0), slope) } else { (1.0 / slope.0, 0.0) };
    let step = if PAIR { times(value, inverse) } else { (value.0 * inverse.0, 0.0) };
    let (length, per_slope) = (size(step), size(inverse));
    let doubt = fma(n * two_to(-51) * slope_bound, length, fma(n * two_to(-102), bound, noise));
    let error = fma(doubt, per_slope, n / gap * length * length);
    // Two guesses that are drawn to one root would pass every other test, as would an overflow.
    let apart = 1024.0 * n * length < gap && per_slope > 1e-150;
    (two_sum(x.0, -step.0), x.1 - step.1, if apart { error } else { f64::INFINITY })
}
