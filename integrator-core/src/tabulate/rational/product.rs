//! A product of powers of factors, and its power series about a point with a bound on the rest.
//!
//! If |f/f(c)| is at most M on the circle of radius q h, the terms past the N-th sum to at most
//! M q^-N / (1 - 1/q) within h of c. Each root at a distance d changes f by a factor within
//! 1 ± q h/d, which gives M.

use rug::Float;

use super::factor::{Factor, count, distance};
use crate::algebra::poly::{Field, Scalar};
use crate::number::{Ball, CBall, Mag};
use crate::tabulate::piece::BITS;

/// Terms of every series.
const TERMS: usize = 20;
/// The values of q that are tried.
const CIRCLES: [f64; 7] = [2.5, 4.0, 6.0, 9.0, 14.0, 24.0, 64.0];

pub(super) struct Product {
    pub constant: Float,
    pub factors: Vec<Factor>,
}

/// The product as seen from one point, without the root that may lie there.
pub(super) struct Local<'a> {
    product: &'a Product,
    centre: Float,
    /// The factor that has that root.
    deflated: Option<usize>,
    /// For each factor, the distance to each other root, conjugates included.
    distances: Vec<Vec<Mag>>,
}

impl Product {
    /// The factor and the place in it of each real root.
    pub fn real_roots(&self) -> impl Iterator<Item = (usize, usize)> {
        self.factors.iter().enumerate().flat_map(|(i, factor)| {
            (0..factor.roots.len()).filter(|&j| count(&factor.roots[j]) == 1).map(move |j| (i, j))
        })
    }

    /// Makes exact each root that is a double. False unless all others are known to 128 bits of
    /// their distance from any double, and each real one from any other root.
    pub fn settle(&mut self) -> bool {
        const SHARP: f64 = 128.0;
        for factor in &mut self.factors {
            for root in &mut factor.roots {
                let nearest = Ball::from_f64(root.mid().0.to_f64().clamp(f64::MIN, f64::MAX), 53);
                let gap = &*root - &CBall::real(nearest.clone());
                let exact = || Scalar::Exact(nearest.mid().to_rational().unwrap_or_default());
                if count(root) == 1 && gap.contains_zero() && factor.poly.eval(&exact()).is_zero() {
                    *root = CBall::real(nearest.with_prec(BITS));
                } else if gap.accuracy() < SHARP {
                    return false;
                }
            }
        }
        let all = || self.factors.iter().flat_map(|factor| &factor.roots);
        self.real_roots().map(|(i, j)| &self.factors[i].roots[j]).all(|z| {
            let sharp =
                |w: &CBall| (z.rad() + w.rad()).mul_pow2(SHARP as i64) < distance(w, z.mid().0);
            all().all(|w| std::ptr::eq(z, w) || sharp(w))
        })
    }

    pub fn reversed(&self) -> Product {
        let factors = self.factors.iter().map(Factor::reversed).collect();
        Product { constant: self.constant.clone(), factors }
    }

    pub fn local(&self, centre: &Float, without: Option<(usize, usize)>) -> Local<'_> {
        let distances = |(i, factor): (usize, &Factor)| {
            let mut distances = Vec::new();
            for (_, root) in
                factor.roots.iter().enumerate().filter(|(j, _)| without != Some((i, *j)))
            {
                distances.resize(distances.len() + count(root) as usize, distance(root, centre));
            }
            distances
        };
        let distances = self.factors.iter().enumerate().map(distances).collect();
        Local {
            product: self,
            centre: centre.clone(),
            deflated: without.map(|(i, _)| i),
            distances,
        }
    }

    /// Bounds on log2 |f| between two points, from the distances to the roots.
    pub fn range(&self, from: f64, to: f64) -> (f64, f64) {
        let size = Mag::above(&self.constant).log2();
        let (mut least, mut most) = (size - 1.0, size + 1.0);
        for (factor, root) in self.factors.iter().flat_map(|f| f.roots.iter().map(move |z| (f, z)))
        {
            let [a, b] = [from, to].map(|x| distance(root, &Float::with_val(53, x)));
            let over = from <= *root.mid().0 && *root.mid().0 <= to;
            let nearest = if over { Mag::below(root.mid().1) } else { a.min(b) };
            let power = factor.power as f64 * f64::from(count(root));
            let ends = [nearest, a.max(b)].map(|distance| power * distance.log2());
            (least, most) = (least + ends[0].min(ends[1]), most + ends[0].max(ends[1]));
        }
        (least, most)
    }
}

impl Local<'_> {
    fn nearest(&self) -> Mag {
        self.distances.iter().flatten().copied().fold(Mag::INFINITY, Mag::min)
    }

    /// The size of factor `i` at the centre, or of its slope if it has the root there.
    fn size(&self, i: usize) -> Mag {
        let lead = self.product.factors[i].poly.leading().to_ball(53).mag();
        self.distances[i].iter().fold(lead, |size, &distance| size * distance)
    }

    /// A bound on the terms left out, within `radius`, as a share of the first.
    pub fn remainder(&self, radius: Mag) -> Mag {
        if self.nearest() <= radius.mul_pow2(1) {
            return Mag::INFINITY;
        }
        let mut logs = CIRCLES.map(|q| -(1.0 - 1.0 / q).log2() - TERMS as f64 * q.log2());
        for (i, (factor, distances)) in self.product.factors.iter().zip(&self.distances).enumerate()
        {
            let sign = factor.power.signum() as f64;
            let change = |share: f64| (1.0 + sign * share).max(0.0).log2().abs();
            let shares: Vec<f64> = distances.iter().map(|&d| (radius / d).to_f64()).collect();
            let size = (factor.is_sparse() && self.deflated != Some(i)).then(|| self.size(i));
            for (log, q) in logs.iter_mut().zip(CIRCLES) {
                let by_roots: f64 = shares.iter().map(|share| change(q * share)).sum();
                // Roots all around, as in x^128 + 2, cancel; the coefficients show that.
                let by_terms = size.map_or(f64::INFINITY, |size| {
                    let step = radius * Mag::from_f64(q);
                    change(
                        (step * factor.bound(Mag::above(&self.centre) + step, 1) / size).to_f64(),
                    )
                });
                *log += factor.power.abs() as f64 * by_roots.min(by_terms);
            }
        }
        match logs.into_iter().fold(f64::INFINITY, f64::min) {
            log if log < 1e6 => Mag::from_f64(1.01 * log.fract().exp2()).mul_pow2(log as i64),
            _ => Mag::INFINITY,
        }
    }

    /// The radius within which the series is good to 2^-59.
    pub fn radius(&self) -> Mag {
        let mut radius = self.nearest().mul_pow2(-3);
        while radius.is_finite() && self.remainder(radius) > Mag::pow2(-59) {
            radius = radius * Mag::from_f64(0.8);
        }
        radius
    }

    pub fn coefficients(&self) -> Vec<Float> {
        let mut series = vec![self.product.constant.clone()];
        let mut factors: Vec<(usize, &Factor)> = self.product.factors.iter().enumerate().collect();
        // Short products first; every quotient has full length.
        factors.sort_by_key(|(_, factor)| factor.power < 0);
        for (i, factor) in factors {
            let skip = usize::from(self.deflated == Some(i));
            let step = self.distances[i].iter().copied().fold(Mag::INFINITY, Mag::min).mul_pow2(-3);
            let lost = match step.is_finite() {
                true => factor.bound(Mag::above(&self.centre) + step, skip) / self.size(i),
                false => Mag::ONE,
            };
            let prec = (lost.log2().max(0.0) as u32 + 100).next_multiple_of(64);
            let taylor = factor.taylor(&self.centre, TERMS + skip, prec).split_off(skip);
            let power = raise(taylor, factor.power.unsigned_abs());
            series =
                if factor.power > 0 { multiply(&series, &power) } else { divide(series, &power) };
        }
        series.resize(TERMS, Float::new(BITS));
        series
    }
}

fn multiply(a: &[Float], b: &[Float]) -> Vec<Float> {
    let mut product = vec![Float::new(BITS); TERMS.min(a.len() + b.len() - 1)];
    for (i, u) in a.iter().enumerate() {
        product[i..].iter_mut().zip(b).for_each(|(sum, v)| *sum += u * v);
    }
    product
}

fn divide(mut series: Vec<Float>, by: &[Float]) -> Vec<Float> {
    series.resize(TERMS, Float::new(BITS));
    for k in 0..TERMS {
        let (known, rest) = series.split_at_mut(k + 1);
        known[k] /= &by[0];
        rest.iter_mut().zip(&by[1..]).for_each(|(term, c)| *term -= &known[k] * c);
    }
    series
}

fn raise(series: Vec<Float>, n: u64) -> Vec<Float> {
    (0..n.ilog2()).rev().fold(series.clone(), |power, bit| {
        let square = multiply(&power, &power);
        if (n >> bit) & 1 == 1 { multiply(&square, &series) } else { square }
    })
}
