//! The result of the error analysis, and its text.

use std::fmt;

use rug::Float;

use crate::Limit;
use crate::number::{Ball, Mag};
use crate::number::{Decimal, decade, power_of_ten};

/// Proved bounds on the errors of a printed formula, on a range less the [`poles`](Self::poles)
/// with their widths. A bound is infinite where there is none. `Display` gives a short report.
#[derive(Clone, Debug)]
pub struct ErrorBounds {
    pub(crate) var: String,
    pub(crate) range: [Limit; 2],
    pub(crate) tolerance: Float,
    pub(crate) forward: Mag,
    pub(crate) growth: Mag,
    pub(crate) backward: Mag,
    pub(crate) poles: Vec<PoleWidths>,
}

/// How near a real pole the errors pass the tolerance, measured to either side. A width is zero
/// if the pole's terms are exact, and infinite if the error is above the tolerance far from it.
#[derive(Clone, Debug)]
pub struct PoleWidths {
    pub(crate) pole: Ball,
    pub(crate) forward: Mag,
    pub(crate) backward: Mag,
}

impl ErrorBounds {
    /// The formula is within `forward + growth * log(1 + x^2)` of an antiderivative.
    pub fn forward(&self) -> f64 {
        self.forward.to_f64()
    }

    /// Zero on a finite range, and where the rounded residues keep their sum.
    pub fn growth(&self) -> f64 {
        self.growth.to_f64()
    }

    /// The slope of the formula is within this of the integrand.
    pub fn backward(&self) -> f64 {
        self.backward.to_f64()
    }

    /// The real poles in the range, ascending.
    pub fn poles(&self) -> &[PoleWidths] {
        &self.poles
    }

    pub(crate) fn tolerance(&self) -> Decimal {
        Decimal::of_fraction(&self.tolerance.to_rational().unwrap_or_default(), 2)
    }
}

impl PoleWidths {
    /// The double nearest the pole.
    pub fn pole(&self) -> f64 {
        self.pole.to_f64()
    }

    /// The width for the forward error.
    pub fn forward(&self) -> f64 {
        self.forward.to_f64()
    }

    /// The width for the backward error.
    pub fn backward(&self) -> f64 {
        self.backward.to_f64()
    }

    pub(crate) fn place(&self) -> Decimal {
        Decimal::of_fraction(&self.pole.mid().to_rational().unwrap_or_default(), 17)
    }
}

/// A finite bound, rounded up to two digits.
pub(crate) fn rounded_up(bound: Mag) -> Option<Decimal> {
    let value = bound.to_float().to_rational()?;
    let unit = power_of_ten(if value == 0 { 0 } else { decade(&value) - 1 });
    Some(Decimal::of_fraction(&((value / &unit).ceil() * unit), 2))
}

impl fmt::Display for ErrorBounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show = |bound: Mag| rounded_up(bound).map_or("inf".into(), |bound| bound.to_string());
        let [from, to] = &self.range;
        let widths = || self.poles.iter().flat_map(|pole| [pole.forward, pole.backward]);
        let scope = if widths().all(Mag::is_zero) { "" } else { ", outside the widths below" };
        writeln!(f, "errors from {from} to {to}{scope}:")?;
        write!(f, "  forward  <= {}", show(self.forward))?;
        if !self.growth.is_zero() && self.forward.is_finite() {
            write!(f, " + {}*log(1 + {}^2)", show(self.growth), self.var)?;
        }
        write!(f, "\n  backward <= {}", show(self.backward))?;
        if !self.poles.is_empty() {
            write!(f, "\nwidths inside which they pass the tolerance, {}:", self.tolerance())?;
        }
        for pole in &self.poles {
            let (forward, backward) = (show(pole.forward), show(pole.backward));
            write!(f, "\n  pole at {}: forward {forward}, backward {backward}", pole.place())?;
        }
        match widths().all(Mag::is_finite) {
            true => Ok(()),
            false => write!(f, "\nfor finite widths, print more digits or raise the tolerance"),
        }
    }
}
