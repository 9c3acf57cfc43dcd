//! The arctangent and the logarithm of closed forms. They have one division and no branch, so a loop
//! over them is vectorised, and call no libm, so they give the same bits everywhere. Counting
//! roundings bounds the relative error of each by 8 u, with u = 2^-53. `scripts/fit_elementary.py`
//! makes the polynomials. The C twin is `elementary.h`.

use core::f64::consts::{FRAC_PI_2, FRAC_PI_4, LN_2};

use crate::math::fma;

/// atan(z) = z + z^3 P(z^2) within 1.3 u, for |z| <= tan(pi/8).
#[rustfmt::skip]
const ATAN: [f64; 10] = [
    -0.3333333333333325, 0.19999999999898382, -0.14285714266092164, 0.11111109636245158,
    -0.09090852547824972, 0.07691054989450075, -0.0664961191062573, 0.05736321222805488,
    -0.04483298567335964, 0.02275003360256879,
];

/// The same for atanh, within 0.1 u for |z| <= 0.2.
#[rustfmt::skip]
pub const ATANH: [f64; 8] = [
    0.3333333333333333, 0.20000000000003904, 0.14285714283668338, 0.11111111519113459,
    0.09090869210855688, 0.07694417999746736, 0.06605167215774153, 0.06802108125855247,
];

/// The angle of (x, y), for y >= 0. The point is first turned back by the nearest multiple of pi/4,
/// whose cosine and sine, but for a common factor, are 0, 1 or -1.
#[inline(always)]
pub fn angle(x: f64, y: f64) -> f64 {
    let step = |margin: f64| 0.5 + 0.5f64.copysign(margin);
    let cos = step(fma(-0.414_213_562_373_095, y, x.abs())).copysign(x);
    let sin = step(fma(-0.414_213_562_373_095, x.abs(), y));
    let z = fma(y, cos, -(x * sin)) / fma(x, cos, y * sin);
    let (z2, z4) = (z * z, (z * z) * (z * z));
    let high = fma(fma(pair(&ATAN, 8, z2), z4, pair(&ATAN, 6, z2)), z4, pair(&ATAN, 4, z2));
    let series = fma(high, z4 * z4, fma(pair(&ATAN, 2, z2), z4, pair(&ATAN, 0, z2)));
    fma(cos, fma(sin, FRAC_PI_4, -FRAC_PI_2), FRAC_PI_2) + fma(z * z2, series, z)
}

/// log(1 + e/d), for e >= 0 and a normal d > 0. The bits give the power of two that is nearest to
/// the ratio, which leaves 2 atanh(z).
#[inline(always)]
pub fn log1p_ratio(e: f64, d: f64) -> f64 {
    const WHOLE: f64 = 4_503_599_627_370_496.0;
    let n = d + e;
    let binades = n.to_bits().wrapping_sub(d.to_bits()).wrapping_add(1 << 51) >> 52;
    let scaled = f64::from_bits(d.to_bits().wrapping_add(binades << 52));
    let count = f64::from_bits(binades | WHOLE.to_bits()) - WHOLE;
    let z = (e + (d - scaled)) / (n + scaled);
    let (z2, z4) = (z * z, (z * z) * (z * z));
    let high = fma(pair(&ATANH, 6, z2), z4, pair(&ATANH, 4, z2));
    let series = fma(high, z4 * z4, fma(pair(&ATANH, 2, z2), z4, pair(&ATANH, 0, z2)));
    fma(count, LN_2, 2.0 * fma(z * z2, series, z))
}

/// Two terms of a polynomial, for Estrin's scheme.
#[inline(always)]
fn pair(c: &[f64], k: usize, x: f64) -> f64 {
    fma(c[k + 1], x, c[k])
}
