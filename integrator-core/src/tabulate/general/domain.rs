//! Advice for an integrand that is not real on its domain: a stretch on which it seems to be,
//! found by stepping outwards from a point where it is and bisecting at the first that is not.

use crate::Error;
use crate::general::program::Program;
use crate::number::Ball;

/// Steps outwards grow by this factor, up to the furthest, beyond which comes infinity.
const GROWTH: f64 = 1.2;
const FURTHEST: f64 = 1e30;

pub(super) fn advise(program: &Program, error: Error, explicit: bool) -> Error {
    let is_real =
        |x: f64| program.first_not_real(&program.values(&Ball::from_f64(x, 256))).is_none();
    let sizes = (0..400).flat_map(|k| [GROWTH.powi(-k), GROWTH.powi(k)]).map(|size| 0.9 * size);
    let start = sizes.flat_map(|size| [size, -size]).find(|&x| is_real(x));
    let Some(start) = start.filter(|_| !explicit) else {
        return error.with_help("give a --domain on which it is real");
    };
    let end = |direction: f64| {
        let steps = std::iter::successors(Some(start.abs() / 64.0), |step| Some(step * GROWTH));
        let mut points =
            steps.take_while(|&step| step < FURTHEST).map(|step| start + direction * step);
        let Some(mut outside) = points.find(|&x| !is_real(x)) else {
            return direction * f64::INFINITY;
        };
        let mut inside = start;
        loop {
            let middle = if inside * outside < 0.0 { 0.0 } else { inside.midpoint(outside) };
            if middle == inside || middle == outside {
                return inside;
            }
            *(if is_real(middle) { &mut inside } else { &mut outside }) = middle;
        }
    };
    let spell = |x: f64| {
        if (1e-5..1e16).contains(&x.abs()) || x == 0.0 { format!("{x}") } else { format!("{x:e}") }
    };
    error.with_help(format!(
        "give a domain on which it is, such as --domain={}..{}",
        spell(end(-1.0)),
        spell(end(1.0))
    ))
}
