//! The second attempt: the precise integrand in u, where the distance from an end is h 2^-u, or
//! h 2^u towards infinity.
//!
//! A singular end, a slow tail and a peak of any width at the end all become smooth in u. A scan
//! first finds how far the integrand matters, or that it never falls. Where the scan ends too soon
//! the rest is taken as a power of the distance. The C twin is `graded.h`.

use core::f64::consts::LN_2;

use super::adapt::{Panel, Source, Total, adapt, node};
use super::{Context, NODES, Nodes};
use crate::math::{exp2, floor, least, log, most};
use crate::parametric::Wide;
use crate::{Estimate, Status};

const MOST_OPEN: usize = 256;
const MOST_SPLITS: usize = 4000;
const LAST_U: f64 = 65536.0;

/// The points `end + reach 2^(sense u)` for u >= 0, and if `folded` their mirror images too.
pub(crate) struct Graded<'a, 'b> {
    pub context: &'a mut Context<'b>,
    pub end: Wide,
    pub reach: Wide,
    pub sense: f64,
    pub folded: bool,
    pub not_real: bool,
}

impl Source for Graded<'_, '_> {
    fn sample(&mut self, panel: &Panel) -> Option<(Nodes, f64)> {
        let whole = floor(panel.centre);
        let t = core::array::from_fn(|i| {
            self.distance(whole, (panel.centre - whole) + panel.half * node(i))
        });
        if let Some(f) = self.plain(&t) {
            return Some((f, 0.0));
        }
        let (mut f, mut noise) = ([0.0; NODES], 0.0);
        for (f, t) in f.iter_mut().zip(t) {
            let g = self.precise(t);
            self.not_real |= g.hi.is_nan();
            *f = Some(g.to_f64()).filter(|f| f.is_finite())?;
            noise += g.radius();
        }
        Some((f, noise / NODES as f64))
    }

    fn jitter(&self, panel: &Panel) -> f64 {
        2.0 + panel.half
    }
}

impl Graded<'_, '_> {
    /// x - end at u = whole + rest. As one double, it survives exactly in the sum with the end.
    fn distance(&self, whole: f64, rest: f64) -> Wide {
        let more = floor(rest + 0.5);
        let scale = exp2(self.sense * (rest - more));
        Wide::make(
            (self.reach.hi * scale).into(),
            0.0,
            self.reach.exp + self.sense * (whole + more),
        )
    }

    /// The samples in plain doubles, if x holds its distance from the end, and both outer ones and
    /// the middle one bear comparison with the precise integrand.
    fn plain(&mut self, t: &[Wide; NODES]) -> Option<Nodes> {
        let (end, distances) = (self.end.to_f64(), t.map(Wide::to_f64));
        let nearest = least(distances[0].abs(), distances[NODES - 1].abs());
        (!self.folded && 16.0 * nearest > end.abs() && nearest > 1e-290).then_some(())?;
        let (mut f, mut size) = (self.context.plain(&distances.map(|t| end + t), None), 0.0);
        for (f, t) in f.iter_mut().zip(distances) {
            *f = *f * t.abs() * LN_2;
            size += f.abs();
        }
        let agrees = |i: usize| {
            (self.precise(t[i]).to_f64() - f[i]).abs() <= 16.0 * f64::EPSILON * f[i].abs()
        };
        (size.is_finite() && [0, NODES / 2, NODES - 1].into_iter().all(agrees)).then_some(f)
    }

    fn at(&mut self, u: f64) -> Wide {
        self.precise(self.distance(u, 0.0))
    }

    /// f |dx/du| at the distance `t`.
    fn precise(&mut self, t: Wide) -> Wide {
        let mut f = self.context.precise(self.end + t);
        if self.folded {
            f = f + self.context.precise(self.end - t);
        }
        f * t.abs() * Wide::exact(LN_2)
    }

    /// The u beyond which the integrand is negligible or unknown, and whether it is the latter.
    fn scan(&mut self) -> Result<(f64, bool), Estimate> {
        let (mut u, mut last, mut cut_short) = (0.0, 4.0, false);
        let (mut peak, mut previous, mut rises) = (f64::NEG_INFINITY, Wide::ZERO, 0);
        while u <= LAST_U {
            let g = self.at(u);
            let vague = 1024.0 * g.rad > g.hi.abs();
            // Rounding that grows beyond all else: nothing more can be learnt. A value that is
            // vague only for being astronomically large still shows divergence.
            let noise = Wide::make(g.rad.into(), 0.0, g.exp).rough_log2();
            let swamped = vague && u > 4.0 && noise > peak - 44.0 && noise < 1e4;
            if g.hi.is_nan() || swamped {
                break;
            }
            peak = most(peak, g.rough_log2());
            let matters =
                !g.is_zero() && g.rough_log2() >= peak - if g.vanishes() { 44.0 } else { 64.0 };
            if matters || cut_short {
                last = most(u, 4.0);
            }
            let rising =
                g.hi * previous.hi > 0.0 && (g.midpoint() / previous).to_f64() > 1.0 - 1e-9;
            rises = if rising { rises + 1 } else { 0 };
            (cut_short, previous) = (matters, g.midpoint());
            u = if u < 96.0 { u + 4.0 } else { floor(1.25 * u) };
        }
        if cut_short && rises >= 8 {
            return Err(Estimate::failed(f64::INFINITY.copysign(previous.hi), Status::Diverges));
        }
        Ok((last, cut_short))
    }

    pub fn integrate(&mut self, elsewhere: f64) -> Result<Total, Estimate> {
        let (last, cut_short) = self.scan()?;
        let mut open = [Panel::default(); MOST_OPEN];
        let (mut count, mut from) = (0, 0.0);
        while from < last {
            let to = least(most(2.0 * from, 2.0), last);
            open[count] = Panel::new(0.5 * (from + to), 0.5 * (to - from), 1);
            (count, from) = (count + 1, to);
        }
        let Some(mut total) = adapt(self, &mut open, count, MOST_SPLITS, elsewhere) else {
            let status = if self.not_real { Status::OutsideDomain } else { Status::Overflow };
            return Err(Estimate::failed(f64::NAN, status));
        };
        if cut_short {
            let [g0, g1, g2] = [2.0, 1.0, 0.0].map(|back| self.at(last - back).to_f64());
            let (earlier, rate) = (log(g0 / g1), log(g1 / g2));
            if rate > 0.0 && earlier > 0.0 {
                let rest = g2 / rate;
                total.add(rest, 4.0 * (rest * (earlier - rate)).abs() / (rate * rate), rest.abs());
            } else {
                total.add(0.0, last * (g0.abs() + g1.abs() + g2.abs()), 0.0);
            }
        }
        Ok(total)
    }
}
