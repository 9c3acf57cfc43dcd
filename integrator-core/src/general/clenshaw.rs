//! Clenshaw-Curtis rules on [-1, 1], with 2^level + 1 nodes.
//!
//! The nodes cos(pi j / n) of one level are among those of the next. The weights are a cosine
//! transform of the moments 2 / (1 - 4k^2), taken by the FFT. The level needed is known in advance
//! from a bound on the integrand around the interval, so the error is proved and not estimated.

use rug::Float;

use crate::number::{Ball, Mag};

pub(crate) struct Rules {
    /// The nodes of the finest level so far, from 1 down to -1.
    nodes: Vec<Ball>,
    /// By level; empty until needed.
    weights: Vec<Vec<Ball>>,
    weight_prec: u32,
}

/// The level whose error is at most `tolerance`, and that error, for a function analytic and at
/// most `bound` in the disc of this `radius` about 0. The disc holds the Bernstein ellipse with
/// rho = r + sqrt(r^2 - 1), and the error is at most (64/15) M rho^(1-n) / (rho^2 - 1).
pub(crate) fn level_for(bound: Mag, radius: f64, tolerance: Mag) -> Option<(u32, Mag)> {
    let rho = (radius + (radius * radius - 1.0).sqrt()) * (1.0 - 1e-12);
    let error = |level: u32| {
        bound
            * Mag::from_f64(4.3 / (rho * rho - 1.0))
            * Mag::from_f64(1.0 / rho).powi((1 << level) - 1)
    };
    (2..24).map(|level| (level, error(level))).find(|&(_, error)| error <= tolerance)
}

impl Rules {
    pub fn new(node_prec: u32, weight_prec: u32) -> Rules {
        let nodes = [1, 0, -1].map(|x| Ball::from_i64(x, node_prec)).to_vec();
        Rules { nodes, weights: Vec::new(), weight_prec }
    }

    /// The nodes and weights of a level.
    pub fn rule(&mut self, level: u32) -> impl Iterator<Item = (&Ball, &Ball)> {
        let n = 1usize << level;
        while self.nodes.len() <= n {
            self.bisect();
        }
        let level = level as usize;
        self.weights.resize(self.weights.len().max(level + 1), Vec::new());
        if self.weights[level].is_empty() {
            self.weights[level] = self.transform(n);
        }
        self.nodes.iter().step_by((self.nodes.len() - 1) / n).zip(&self.weights[level])
    }

    /// cos a + cos b = 2 cos((a + b)/2) cos((a - b)/2)
    fn bisect(&mut self) {
        let factor = (&self.nodes[0] + &self.nodes[1]).mul_pow2(1).sqrt().recip();
        let mut nodes = vec![self.nodes[0].clone()];
        for pair in self.nodes.windows(2) {
            nodes.extend([&(&pair[0] + &pair[1]) * &factor, pair[1].clone()]);
        }
        self.nodes = nodes;
    }

    fn transform(&self, n: usize) -> Vec<Ball> {
        // Each of the log n passes adds a few roundings to a sum of moments, which is below 4.
        let prec = self.weight_prec + 16;
        let stride = (self.nodes.len() - 1) / n;
        let cosines: Vec<Float> =
            self.nodes.iter().step_by(stride).map(|c| Float::with_val(prec, c.mid())).collect();
        let moment = |k: usize| {
            let k = k.min(n - k) as i64;
            (Float::with_val(prec, 2) / (1 - 4 * k * k), Float::new(prec))
        };
        let shift = usize::BITS - n.ilog2();
        let mut data: Vec<_> = (0..n).map(|i| moment(i.reverse_bits() >> shift)).collect();
        for half in (0..n.ilog2()).map(|pass| 1 << pass) {
            for block in data.chunks_mut(2 * half) {
                let (low, high) = block.split_at_mut(half);
                for (k, (a, b)) in low.iter_mut().zip(high).enumerate() {
                    let angle = k * (n / half);
                    let (cos, sin) = (&cosines[angle], &cosines[angle.abs_diff(n / 2)]);
                    let re = Float::with_val(prec, &b.0 * cos - &b.1 * sin);
                    let im = Float::with_val(prec, &b.0 * sin + &b.1 * cos);
                    *b = (Float::with_val(prec, &a.0 - &re), Float::with_val(prec, &a.1 - &im));
                    a.0 += re;
                    a.1 += im;
                }
            }
        }
        let weight = |j: usize| {
            let sum = Ball::new(data[j % n].0.clone(), Mag::pow2(-i64::from(self.weight_prec)));
            sum.div_i64(if j.is_multiple_of(n) { 2 * n } else { n } as i64)
        };
        (0..=n).map(weight).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_is_exact_up_to_its_degree() {
        let mut rules = Rules::new(400, 200);
        for level in [5, 2, 7] {
            for power in [0, 2, 1 << level] {
                let terms = rules.rule(level).map(|(x, w)| w * &x.powi(power));
                let sum = terms
                    .fold(Ball::from_i64(-2, 400).div_i64(power + 1), |sum, term| &sum + &term);
                assert!(sum.contains_zero() && sum.rad() < Mag::pow2(-190), "{level} {power}");
            }
        }
    }
}
