//! An axis: where a value lies along it, from 0 to 1, and its ticks.
//!
//! An axis that runs to infinity is linear in d / (s + |d|), where d is the distance from its
//! finite end, or from 0, and s the scale on which things happen.

pub(super) struct Axis {
    pub low: f64,
    pub high: f64,
    /// The origin and the scale, if an end is infinite.
    squeeze: Option<(f64, f64)>,
}

impl Axis {
    /// `scale` is asked for s, given the origin, if an end is infinite.
    pub fn new(low: f64, high: f64, scale: impl Fn(f64) -> f64) -> Axis {
        let origin = [low, high].into_iter().find(|end| end.is_finite()).unwrap_or(0.0);
        let infinite = low.is_infinite() || high.is_infinite();
        Axis { low, high, squeeze: infinite.then(|| (origin, scale(origin))) }
    }

    /// A linear axis that holds 0 and the finite `values`, with a margin.
    pub fn around(values: impl Iterator<Item = f64>) -> Axis {
        let tame = values.filter(|y| y.is_finite()).map(|y| y.clamp(-1e307, 1e307));
        let (low, high) = tame.fold((0.0, 0.0), |(low, high), y| (y.min(low), y.max(high)));
        let margin = if high - low > 1e-305 { 0.07 * (high - low) } else { 1.0 };
        Axis { low: low - margin, high: high + margin, squeeze: None }
    }

    fn warp(&self, x: f64) -> f64 {
        match self.squeeze {
            None => x / 2.0,
            Some(_) if x.is_infinite() => x.signum(),
            Some((origin, scale)) => (x - origin) / (scale + (x - origin).abs()),
        }
    }

    pub fn place(&self, x: f64) -> f64 {
        (self.warp(x) - self.warp(self.low)) / (self.warp(self.high) - self.warp(self.low))
    }

    pub fn value(&self, place: f64) -> f64 {
        let u = self.warp(self.low) * (1.0 - place) + self.warp(self.high) * place;
        let x =
            self.squeeze.map_or(2.0 * u, |(origin, scale)| origin + scale * u / (1.0 - u.abs()));
        x.clamp(self.low, self.high)
    }

    /// Round values with their labels, about `count` of them.
    pub fn ticks(&self, count: usize) -> Vec<(f64, String)> {
        let gap = 1.0 / count as f64;
        let mut ticks: Vec<f64> = Vec::new();
        if self.squeeze.is_none() {
            let step = round_above((self.high / 2.0 - self.low / 2.0) * (1.6 * gap));
            let first = (self.low / step).ceil();
            ticks.extend((0..2 * count).map(|k| rounded((first + k as f64) * step, step)));
        } else {
            ticks.extend([self.low, self.high]);
            for k in 1..count {
                let [below, x, above] = [-0.3, 0.0, 0.3].map(|d| self.value((k as f64 + d) * gap));
                let step = round_above((above - below) / 2.5);
                ticks.push(rounded((x / step).round() * step, step));
            }
        }
        ticks.retain(|x| (self.low..=self.high).contains(x));
        ticks.sort_by(f64::total_cmp);
        ticks.dedup();
        // Labels of many digits need more room.
        let longest = ticks.iter().map(|&x| label(x).len()).max().unwrap_or(0);
        let every = if count > 5 { longest.div_ceil(10).max(1) } else { 1 };
        ticks.into_iter().step_by(every).map(|x| (x, label(x))).collect()
    }
}

/// The least of 1, 2 and 5 times a power of ten that is at least `size`.
fn round_above(size: f64) -> f64 {
    let power = 10f64.powf(size.log10().floor());
    [1.0, 2.0, 5.0]
        .map(|m| m * power)
        .into_iter()
        .find(|&step| step >= size)
        .unwrap_or(10.0 * power)
}

/// `x` without the noise below the first digit of `step`.
fn rounded(x: f64, step: f64) -> f64 {
    let decimals = (x.abs().log10().floor() - step.log10().floor() + 1.0).clamp(0.0, 16.0) as usize;
    format!("{x:.decimals$e}").parse().unwrap_or(x) + 0.0
}

/// `x` to at most `digits` significant digits.
pub(super) fn brief(x: f64, digits: usize) -> String {
    label(format!("{x:.0$e}", digits - 1).parse().unwrap_or(x))
}

pub(super) fn label(x: f64) -> String {
    let plain = x == 0.0 || (1e-4..1e6).contains(&x.abs());
    let text = if plain { format!("{}", x + 0.0) } else { format!("{x:e}") };
    text.replace("inf", "∞").replace('-', "−")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(low: f64, high: f64) -> String {
        let ticks = Axis::new(low, high, |_| 1.0).ticks(8);
        ticks.into_iter().map(|(_, label)| label).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(labels(-0.1, 0.35), "−0.1 −0.05 0 0.05 0.1 0.15 0.2 0.25 0.3 0.35");
        assert_eq!(labels(-1e308, 1e308), "−1e308 −5e307 0 5e307 1e308");
        let endless = labels(0.0, f64::INFINITY);
        assert!(endless.starts_with("0 0.15 ") && endless.ends_with(" ∞"), "{endless}");
    }
}
