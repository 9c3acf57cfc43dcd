//! Globally adaptive bisection with the 21-point Kronrod extension of Lobatto's 11-point rule.
//!
//! The rule samples both ends of a panel, so a peak or a jump there cannot hide. The difference of
//! the two rules is taken as the error, which for a smooth integrand is far too much. Panels that
//! are done leave the list, so a short list serves any number of them. The C twin is `adapt.h`.

use super::{NODES, Nodes};
use crate::dd::Dd;

/// From the centre outwards: nodes, Kronrod weights, and the weights of the even nodes alone.
#[rustfmt::skip]
const X: [f64; 11] = [
    0.0, 0.1504522460704303, 0.2957581355869394, 0.4344194359209035, 0.565235326996205,
    0.6835121954283676, 0.7844834736631444, 0.8677655346306572, 0.9340014304080592,
    0.9796643704761729, 1.0,
];
#[rustfmt::skip]
const KRONROD: [f64; 11] = [
    0.1515063811959466, 0.14845491770069055, 0.14198531879172452, 0.13522912147983504,
    0.12553960241429202, 0.11011823063897441, 0.09182869759297668, 0.07497867068380379,
    0.056809066864610167, 0.033687323542973414, 0.005615859692146127,
];
#[rustfmt::skip]
const LOBATTO: [f64; 11] = [
    0.3002175954556907, 0.0, 0.28687912477900807, 0.0, 0.24804810426402832, 0.0,
    0.1871698817803052, 0.0, 0.10961227326699487, 0.0, 0.01818181818181818,
];

/// Node `i` on [-1, 1], in rising order.
#[inline]
pub(crate) fn node(i: usize) -> f64 {
    if i < 10 { -X[10 - i] } else { X[i - 10] }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Panel {
    pub centre: f64,
    pub half: f64,
    /// 1 for a whole range, and 2k and 2k + 1 for the halves of k, as far as that fits.
    pub index: u32,
    value: f64,
    error: f64,
    size: f64,
}

impl Panel {
    pub fn new(centre: f64, half: f64, index: u32) -> Panel {
        Panel { centre, half, index, ..Panel::default() }
    }

    pub fn halves(&self) -> [Panel; 2] {
        let (half, index) = (0.5 * self.half, self.index.min(1 << 20) * 2);
        [
            Panel::new(self.centre - half, half, index),
            Panel::new(self.centre + half, half, index + 1),
        ]
    }
}

/// The integrals of f and of |f|, and the error of the first.
#[derive(Clone, Copy, Default)]
pub(crate) struct Total {
    pub value: Dd,
    pub error: f64,
    pub size: f64,
}

impl Total {
    pub fn add(&mut self, value: f64, error: f64, size: f64) {
        *self =
            Total { value: self.value + value, error: self.error + error, size: self.size + size };
    }
}

/// What is integrated, in the variable of the panels.
pub(crate) trait Source {
    /// The values at the nodes of `panel` and the mean of their uncertainties, if all are finite.
    fn sample(&mut self, panel: &Panel) -> Option<(Nodes, f64)>;

    /// How far the rounding of a node of `panel` moves it, in eps.
    fn jitter(&self, panel: &Panel) -> f64;
}

/// Integrates over the first `count` of `open`, splitting at most `budget` times. An error is
/// small enough beside the integral of |f| here together with `elsewhere`.
pub(crate) fn adapt(
    source: &mut impl Source,
    open: &mut [Panel],
    count: usize,
    budget: usize,
    elsewhere: f64,
) -> Option<Total> {
    let mut done = Total::default();
    let mut length = 0;
    for i in 0..count {
        measure(source, open[i], open, &mut length, &mut done)?;
    }
    for _ in 0..budget {
        // When the list is nearly full, finish the narrowest panels first.
        let crowded = 4 * length > 3 * open.len();
        let (mut error, mut size, mut next) = (0.0, done.size + elsewhere, 0);
        for (i, panel) in open[..length].iter().enumerate() {
            (error, size) = (error + panel.error, size + panel.size);
            if if crowded { panel.half < open[next].half } else { panel.error > open[next].error } {
                next = i;
            }
        }
        if error <= 32.0 * f64::EPSILON * size || (error + size).is_nan() {
            break;
        }
        length -= 1;
        open.swap(next, length);
        for half in open[length].halves() {
            measure(source, half, open, &mut length, &mut done)?;
        }
    }
    open[..length].iter().for_each(|panel| done.add(panel.value, panel.error, panel.size));
    Some(done)
}

/// Applies the rule, and files the panel as open or as done.
fn measure(
    source: &mut impl Source,
    mut panel: Panel,
    open: &mut [Panel],
    length: &mut usize,
    done: &mut Total,
) -> Option<()> {
    let (f, noise) = source.sample(&panel)?;
    let (mut fine, mut coarse, mut size, mut variation) = (0.0, 0.0, 0.0, 0.0);
    for i in 0..NODES {
        let k = i.abs_diff(10);
        fine += KRONROD[k] * f[i];
        coarse += LOBATTO[k] * f[i];
        size += KRONROD[k] * f[i].abs();
        variation += (f[i] - f[i.saturating_sub(1)]).abs();
    }
    let half = panel.half;
    (panel.value, panel.error, panel.size) =
        (half * fine, half * (fine - coarse).abs(), half * size);
    // Splitting cannot get below the rounding of the values and of the nodes.
    let jitter = f64::EPSILON * source.jitter(&panel);
    let floor = 8.0 * f64::EPSILON * panel.size + 2.0 * half * noise + 0.5 * jitter * variation;
    let too_narrow = half <= 4.0 * f64::EPSILON * panel.centre.abs();
    if panel.error <= floor || too_narrow || *length == open.len() {
        done.add(panel.value, panel.error + 0.5 * half * noise, panel.size);
    } else {
        open[*length] = panel;
        *length += 1;
    }
    Some(())
}
