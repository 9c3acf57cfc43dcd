//! The first attempt at a piece: a few panels in plain doubles, in x itself or, towards infinity,
//! in s = 1 / (1 + |x - end|).
//!
//! The result stands only if it converges soon, and the heaviest sample agrees with the precise
//! integrand: cancellation can make a wrong function that is perfectly smooth. Over the whole
//! domain the nodes are always the same, so the factor that is free of parameters comes from a
//! table (Rabinowitz). The C twin is `direct.h`.

use super::adapt::{Panel, Source, Total, adapt, node};
use super::{Context, NODES, Nodes};
use crate::math::most;
use crate::parametric::Wide;
use crate::parametric::wide::two_to;

/// Panels that are open at one time, and bisections in all.
const MOST_PANELS: usize = 40;

/// The map from s in [0, 1] to [lo, hi], of which at most one end is infinite.
#[derive(Clone, Copy)]
struct Map {
    lo: f64,
    hi: f64,
}

impl Map {
    /// x as a base and an offset, and |dx/ds|.
    #[inline]
    fn at(self, s: f64) -> (f64, f64, f64) {
        let (Map { lo, hi }, width) = (self, self.hi - self.lo);
        if lo.is_finite() && hi.is_finite() {
            return if s < 0.5 { (lo, s * width, width) } else { (hi, (s - 1.0) * width, width) };
        }
        let inverse = 1.0 / most(s, two_to(-60));
        let t = (1.0 - s) * inverse;
        if lo.is_finite() { (lo, t, inverse * inverse) } else { (hi, -t, inverse * inverse) }
    }
}

/// The points at which the table's row `row` holds the factor that is free of parameters.
pub fn table_nodes([lo, hi]: [f64; 2], row: usize) -> Nodes {
    let (index, mut panel) = (row + 1, Panel::new(0.5, 0.5, 1));
    for bit in (0..index.ilog2()).rev() {
        panel = panel.halves()[(index >> bit) & 1];
    }
    core::array::from_fn(|i| {
        let (base, offset, _) = Map { lo, hi }.at(panel.centre + panel.half * node(i));
        base + offset
    })
}

struct Direct<'a, 'b> {
    context: &'a mut Context<'b>,
    map: Map,
    /// The largest term so far, its s, and f there.
    heaviest: (f64, f64, f64),
}

impl Direct<'_, '_> {
    fn precise(&mut self, s: f64) -> f64 {
        let (base, offset, _) = self.map.at(s);
        self.context.precise(Wide::exact(base) + Wide::exact(offset)).to_f64()
    }
}

impl Source for Direct<'_, '_> {
    fn sample(&mut self, panel: &Panel) -> Option<(Nodes, f64)> {
        let (mut s, mut x, mut slope) = ([0.0; NODES], [0.0; NODES], [0.0; NODES]);
        for i in 0..NODES {
            s[i] = panel.centre + panel.half * node(i);
            let (base, offset, stretch) = self.map.at(s[i]);
            (x[i], slope[i]) = (base + offset, stretch);
        }
        let general = self.context.general;
        let whole = [self.map.lo, self.map.hi] == general.domain;
        let mut f =
            self.context.plain(&x, general.table.get(panel.index as usize - 1).filter(|_| whole));
        for i in 0..NODES {
            let weight = (f[i] * slope[i]).abs();
            if !weight.is_finite() {
                // 0/0 at an end, or an overflow on the way to a small value.
                f[i] = self.precise(s[i].clamp(two_to(-60), 1.0 - two_to(-53)));
                (f[i] * slope[i]).is_finite().then_some(())?;
            } else if weight > self.heaviest.0 && i % (NODES - 1) != 0 {
                self.heaviest = (weight, s[i], f[i]);
            }
            f[i] *= slope[i];
        }
        Some((f, 0.0))
    }

    fn jitter(&self, _: &Panel) -> f64 {
        0.0
    }
}

pub(crate) fn integrate(context: &mut Context, lo: f64, hi: f64, elsewhere: f64) -> Option<Total> {
    let mut source = Direct { context, map: Map { lo, hi }, heaviest: (0.0, 0.5, f64::NAN) };
    let mut open = [Panel::new(0.5, 0.5, 1); MOST_PANELS];
    let total = adapt(&mut source, &mut open, 1, MOST_PANELS, elsewhere)?;
    let tolerance = 64.0 * f64::EPSILON * (total.size + elsewhere);
    let (_, s, f) = source.heaviest;
    let sound = total.error <= tolerance && total.size > 1e-290 && total.size.is_finite();
    (sound && (source.precise(s) / f - 1.0).abs() * total.size <= tolerance).then_some(total)
}
