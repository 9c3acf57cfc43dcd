//! The table of a Bessel function or an exponential integral, in the runtime's layout.

use fpint_core::Result;
use fpint_core::expr::{Expr, Family};
use fpint_core::number::{Ball, Mag, refine};
use fpint_core::special::{Polynomial, Polynomials};
use fpint_runtime::quadrature::Code;
use fpint_runtime::quadrature::layout::*;
use rug::Float;
use rug::float::Round;

/// The terms that a sample sums, and how far past 1 the error of its variable may lead.
const SAMPLED_TERMS: usize = 16;
const OVERSHOOT: f64 = 1.01;

/// Below this a coefficient is no longer rounded in proportion to its size.
const LEAST_COEFFICIENT: f64 = 1e-290;

/// The tables of a program, one after another.
#[derive(Default)]
pub(super) struct Tables {
    pub numbers: Vec<f64>,
    starts: Vec<(Family, Expr, usize)>,
}

impl Tables {
    /// The step for a reduced function, and where its table starts.
    pub fn find(&mut self, family: Family, order: &Expr) -> Result<(Code, usize)> {
        let code = match family {
            Family::J => Code::Besselj,
            Family::Y => Code::Bessely,
            Family::I => Code::Besseli,
            Family::K | Family::E => Code::Laplace,
        };
        if let Some(known) = self.starts.iter().find(|known| (known.0, &known.1) == (family, order))
        {
            return Ok((code, known.2));
        }
        let start = self.numbers.len();
        let attempt =
            |prec| Ok(table(family, &Polynomials::new(family, order, POLYNOMIAL_TERMS, prec)?));
        self.numbers.extend(refine(160, attempt)?);
        self.starts.push((family, order.clone(), start));
        Ok((code, start))
    }
}

/// How the line is cut. From `2^near` to `uniform` each binade has `2^fineness` pieces.
struct Zones {
    near: i32,
    fineness: i32,
    uniform: f64,
    far: f64,
}

impl Zones {
    /// A sample's terms reach the rounding error on each piece, and from the far edge on.
    fn of(family: Family, f: &Polynomials) -> Zones {
        let (order, binomial) =
            (f.order().abs(), |k: usize| (f.steepness() + k as f64) / (k + 1) as f64);
        let last: f64 = (0..SAMPLED_TERMS).map(binomial).product();
        let is_fine =
            |bits: &i32| last < 1e-15 * f64::from((2 << bits) + 1).powi(SAMPLED_TERMS as i32);
        let fineness = (3..10).find(is_fine).unwrap_or(10);
        let waves = (order * order / 4.0).ceil().max(32.0);
        let rounded = |edge: f64| f64::from((edge as u32).max(128).next_power_of_two());
        let (near, uniform, far) = match family {
            Family::J => (-1, 0.5, waves + 0.5),
            Family::Y => (-2, f64::from(1 << fineness), waves.max(f64::from(1 << fineness))),
            Family::I | Family::K => (-2, rounded(order * order), rounded(order * order)),
            Family::E => (-2, rounded(12.0 * (order + 8.0)), rounded(12.0 * (order + 8.0))),
        };
        Zones { near, fineness, uniform, far }
    }

    /// The centre of each piece, and the exponent of half its width.
    fn pieces(&self) -> impl Iterator<Item = (f64, i32)> {
        let count = 1 << self.fineness;
        let binade = move |exponent: i32| {
            let unit = exponent - self.fineness - 1;
            (count..2 * count).map(move |k| (f64::from(2 * k + 1) * 2f64.powi(unit), unit))
        };
        let uniform =
            (0..(self.far - self.uniform) as u32).map(|k| (self.uniform + f64::from(k) + 0.5, -1));
        (self.near..exponent(self.uniform)).flat_map(binade).chain(uniform)
    }
}

fn exponent(x: f64) -> i32 {
    (x.to_bits() >> 52) as i32 - 1023
}

fn above(size: Mag) -> f64 {
    size.to_float().to_f64_round(Round::Up)
}

/// Two doubles and a radius.
fn doubled(x: &Ball) -> [f64; 3] {
    let hi = x.to_f64();
    let rest = x - &Ball::from_f64(hi, 53);
    let lo = rest.to_f64();
    [hi, lo, above((&rest - &Ball::from_f64(lo, 53)).mag())]
}

fn power(p: &Ball, has_log: bool) -> [f64; POWER_LENGTH] {
    let whole = Ball::exact(p.mid().clone().trunc());
    let [hi, lo, rad] = doubled(&(p - &whole));
    [whole.to_f64(), hi, lo, rad, f64::from(u8::from(has_log))]
}

/// `None` if the coefficients have too few digits.
fn row(centre: f64, scale: i32, polynomial: &Polynomial) -> Option<Vec<f64>> {
    let Polynomial { coefficients, tail } = polynomial;
    let (weight, floor) =
        (|k: usize| Mag::from_f64(OVERSHOOT).powi(k as u64), Mag::from_f64(LEAST_COEFFICIENT));
    let mut error =
        *tail * weight(POLYNOMIAL_TERMS) + floor * Mag::from_f64(8.0 / COEFFICIENT_SHARE);
    let mut slope = Mag::ZERO;
    for (k, c) in coefficients.iter().enumerate() {
        // In Estrin's scheme the kth term is rounded at most k + 6 times.
        let share = if k < SAMPLED_TERMS { 0.505 * f64::EPSILON * (k + 6) as f64 } else { 1.0 };
        error = error + c.mag() * weight(k) * Mag::from_f64(share);
        slope = slope + c.mag() * weight(k) * Mag::from_f64(k as f64);
    }
    let allowed = error * Mag::from_f64(0.5 * COEFFICIENT_SHARE);
    if !error.is_finite() || coefficients.iter().any(|c| c.rad() > allowed) {
        return None;
    }
    // Zero stands for a coefficient that is exactly zero.
    let parts = coefficients.iter().map(|c| match c.is_zero() || Mag::below(c.mid()) > floor {
        true => doubled(c),
        false => [LEAST_COEFFICIENT, 0.0, 0.0],
    });
    let mut row = vec![centre, 2f64.powi(scale), above(error), above(slope), above(*tail)];
    row.extend(parts.clone().map(|part| part[0]));
    row.extend(parts.take(DOUBLED_TERMS).map(|part| part[1]));
    Some(row)
}

fn table(family: Family, f: &Polynomials) -> Option<Vec<f64>> {
    let (zones, [amplitude, decay, phase]) = (Zones::of(family, f), f.asymptote());
    let mut table = vec![0.0; HEADER_LENGTH];
    let mut put =
        |place: usize, numbers: &[f64]| table[place..][..numbers.len()].copy_from_slice(numbers);

    // On the real line sqrt(x) |J| is below sqrt(2n + 3), at this order n and the next, and
    // sqrt(2 pi x) exp(-x) I is below 1.2.
    let ceiling = match family {
        Family::J => 1.26 * (2.0 * f.order() + 3.0).sqrt(),
        Family::I => 1.2,
        Family::Y | Family::K | Family::E => f64::INFINITY,
    };
    let bits =
        |factor: f64| (Float::with_val(53, amplitude.mid() * factor).log2() + 1e-6f64).to_f64();
    put(CEILING_BITS, &[bits(ceiling).min(f64::MAX), bits(1.0)]);
    put(STEEPNESS, &[f.steepness()]);
    put(FAR_PHASE, &doubled(&phase));
    put(FAR_POWER, &power(&decay, false));
    put(NEAR_EDGE, &[2f64.powi(zones.near), zones.uniform, zones.far]);
    let geometric = (exponent(zones.uniform) - zones.near) << zones.fineness;
    put(MANTISSA_SHIFT, &[f64::from(52 - zones.fineness), geometric.into()]);

    let mut rows = Vec::new();
    let near = f.near(zones.near);
    put(NEAR_PARTS, &[near.len() as f64]);
    put(NEAR_AT, &[HEADER_LENGTH as f64]);
    for (k, part) in near.iter().enumerate() {
        put(NEAR_POWERS + k * POWER_LENGTH, &power(&part.power, part.has_log));
        rows.extend(row(0.0, -zones.near, &part.polynomial)?);
    }
    put(FAR_AT, &[(HEADER_LENGTH + rows.len()) as f64]);
    for polynomial in f.far(exponent(zones.far), zones.far) {
        rows.extend(row(0.0, exponent(zones.far), &polynomial)?);
    }
    put(PIECES_AT, &[(HEADER_LENGTH + rows.len()) as f64]);
    for (centre, unit) in zones.pieces() {
        rows.extend(row(centre, -unit, &f.piece(centre, unit))?);
    }
    table.extend(rows);
    Some(table)
}
