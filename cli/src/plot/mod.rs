//! A picture of an integral: the integrand, the running integral, and the evaluator's error.
//!
//! The curves are sampled evenly, and also between the seams of the integrand's table, so that a
//! peak narrower than a pixel still shows. Lines break at poles.

mod axis;
mod svg;

use std::path::Path;

use fpint_codegen::Kernel;
use fpint_core::{Constant, Error, Limit, Result, constant};

use crate::family::{Family, spelt};
use crate::subject::{Subject, Truth, error};
use axis::{Axis, brief, label};
use svg::{Figure, Panel, Pen};

/// Even steps across the picture, and the most seams that add to them.
const STEPS: usize = 660;
const SEAMS: usize = 1000;

/// Points at which the error is measured; each costs an integral in multiprecision.
const ERRORS: usize = 110;

/// The two limits, if there is a picture between them.
pub fn range(a: Limit, b: Limit) -> Result<[Limit; 2]> {
    match a.to_f64() < b.to_f64() {
        true => Ok([a, b]),
        false => Err(Error::input(format!("there is nothing to draw from {a} to {b}"))
            .with_help("put the lower limit first")),
    }
}

/// Refuses a name under which an SVG file would not open.
pub fn check_extension(path: &Path) -> Result<()> {
    let extension = path.extension().unwrap_or_default();
    match ["png", "pdf", "jpg", "jpeg", "eps"].iter().any(|e| extension.eq_ignore_ascii_case(e)) {
        true => Err(Error::input(format!("plots are SVG, but the file is {}", path.display()))
            .with_help("end its name with .svg")),
        false => Ok(()),
    }
}

/// The SVG text.
pub fn draw(family: &Family, range: &[Limit; 2]) -> Result<String> {
    if family.varies() {
        return Err(Error::input("a plot needs one value for each parameter, not a range"));
    }
    let subject = &Subject::new(family, &family.sets(1, &mut fastrand::Rng::with_seed(0))[0])?;
    let [a, b] = range.each_ref().map(Limit::to_f64);
    let (low, high) = family.evaluator.domain();
    if a < low || b > high {
        return Err(Error::input(format!("[{a}, {b}] is not inside the domain [{low}, {high}]")));
    }
    let (kernel, survey) = (subject.kernel()?, &subject.survey);
    let inside = |points: &[f64]| -> Vec<f64> {
        points.iter().copied().filter(|x| (a..=b).contains(x)).collect()
    };
    let (poles, spikes, seams) =
        (inside(&survey.poles), inside(&survey.spikes), inside(&survey.seams));
    let x = Axis::new(a, b, |origin| scale(&*kernel, origin, (a, b), &inside(&survey.places)));

    let even: Vec<f64> = (0..=STEPS).map(|k| x.value(k as f64 / STEPS as f64)).collect();
    let mut points = [&even[..], &poles, &spikes, &inside(&survey.places)].concat();
    for ends in seams.windows(2).step_by(seams.len() / SEAMS + 1) {
        points.extend([ends[0], ends[0].midpoint(ends[1])]);
    }
    points.sort_by(f64::total_cmp);
    points.dedup();
    let curve = |y: &dyn Fn(f64) -> f64| -> Vec<(f64, f64)> {
        points.iter().map(|&t| (t, if poles.contains(&t) { f64::NAN } else { y(t) })).collect()
    };
    // Beside a singular point a curve runs off the panel, and has no say in its height.
    let height = |curve: &[(f64, f64)], wild: &[f64]| {
        let margin = 0.025f64.min(0.25 / wild.len() as f64);
        let is_tame = |t: f64| wild.iter().all(|&w| (x.place(t) - x.place(w)).abs() > margin);
        Axis::around(curve.iter().filter(|(t, _)| is_tame(*t)).map(|&(_, y)| y))
    };

    let variable = subject.integrand.var().to_owned();
    let f = curve(&|t| value_at(subject, t).unwrap_or(f64::NAN));
    let integrand = Panel {
        title: format!("f({variable})"),
        height: 190.0,
        colour: "#1a5fb4",
        y: height(&f, &[&poles[..], &spikes].concat()),
        curves: vec![(Pen::Solid, f)],
    };

    // Where every integral from a diverges, the curve starts from a point inside.
    let exists =
        |start: &f64| even.iter().any(|&t| t != *start && kernel.value(*start, t).is_finite());
    let round = x.ticks(8).into_iter().map(|(t, _)| t);
    let start = [a].into_iter().chain(round).find(exists).unwrap_or(a);
    let plain = curve(&|t| kernel.value(start, t));
    let principal =
        curve(&|t| if kernel.value(start, t).is_finite() { f64::NAN } else { kernel.pv(start, t) });
    let ending = match (kernel.value(start, b), kernel.pv(start, b)) {
        (total, _) if total.is_finite() => format!(", which reaches {}", brief(total, 10)),
        (_, total) if total.is_finite() => {
            format!("; dashed, its principal value, which reaches {}", brief(total, 10))
        }
        _ if principal.iter().any(|(_, y)| y.is_finite()) => "; dashed, its principal value".into(),
        _ => format!(", which has no finite value at {}", label(b)),
    };
    let wild =
        [a, b].into_iter().filter(|t| t.is_infinite() && !kernel.value(start, *t).is_finite());
    let opening = match start == a {
        true => "The integral".into(),
        false => format!("From {} it diverges. Shown is", brief(a, 6)),
    };
    let running = Panel {
        title: format!("{opening} F({}, {variable}){ending}", brief(start, 6)),
        height: 150.0,
        colour: "#1b7f4b",
        y: height(
            &[&plain[..], &principal].concat(),
            &wild.chain(poles.clone()).collect::<Vec<_>>(),
        ),
        curves: vec![(Pen::Solid, plain), (Pen::Dashed, principal)],
    };

    let errors = errors(subject, &*kernel, &x, start);
    let mut marks: Vec<(f64, String)> = Vec::new();
    for (kind, places) in [("pole", &poles), ("singular", &spikes)] {
        marks.extend(places.iter().map(|&t| (t, format!("{kind} at {}", brief(t, 6)))));
    }
    marks.sort_by(|u, v| u.0.total_cmp(&v.0));
    let panels = vec![integrand, running, errors];
    Ok(Figure { title: family.title(), variable, x, marks, panels }.svg())
}

/// The error of F from `start`, and after each pole from the first point beyond it.
fn errors(subject: &Subject, kernel: &dyn Kernel, x: &Axis, mut start: f64) -> Panel {
    let mut dots = Vec::new();
    for t in (0..ERRORS).map(|k| x.value((k as f64 + 0.5) / ERRORS as f64)) {
        match subject.truth(kernel, start, t) {
            Truth::Finite(truth, scale) => {
                dots.push((t, error(kernel.value(start, t), &truth) / scale / f64::EPSILON));
            }
            Truth::None => start = t,
            Truth::Unknown => {}
        }
    }
    let worst = dots.iter().map(|(_, error)| error.abs()).reduce(f64::max);
    let found =
        worst.map_or("could not be measured".into(), |w| format!("at most {} here", brief(w, 2)));
    let promise = subject
        .family
        .promise()
        .map_or(String::new(), |eps| format!("; {} is promised", spelt(eps)));
    let reach = worst.unwrap_or(0.0).max(1.0);
    Panel {
        title: format!("The evaluator's error, in eps × ∫|f|: {found}{promise}"),
        height: 100.0,
        colour: "#6b3fa0",
        y: Axis::around([-reach, reach].into_iter()),
        curves: vec![(Pen::Dots, dots)],
    }
}

/// For an axis without end: the distance from `origin` of the furthest eventful place, or that
/// at which a step of a factor of 2 adds most to the integral, if the integral settles.
fn scale(kernel: &dyn Kernel, origin: f64, (a, b): (f64, f64), places: &[f64]) -> f64 {
    const OCTAVES: i32 = 200;
    let gain = |&octave: &i32| {
        let part = |d: f64| kernel.value((origin + d).clamp(a, b), (origin + 2.0 * d).clamp(a, b));
        let parts = [1.0, -1.0].map(|side| part(side * 2f64.powi(octave)).abs());
        parts.into_iter().filter(|part| part.is_finite()).sum::<f64>()
    };
    let best = (-OCTAVES..=OCTAVES).max_by(|u, v| gain(u).total_cmp(&gain(v))).unwrap_or(0);
    let settles = [-OCTAVES, OCTAVES].iter().all(|end| gain(end) < 0.5 * gain(&best));
    let bulk = if settles { 2f64.powi(best + 1) } else { origin.abs().max(1.0) };
    places.iter().map(|x| (x - origin).abs()).fold(bulk, f64::max).min(1e300)
}

/// f(t), with as many bits as its cancellation needs.
fn value_at(subject: &Subject, t: f64) -> Option<f64> {
    let at = subject.integrand.expr().at(Constant::from_f64(t).ok()?.expr());
    let mut balls = [96, 1024].into_iter().map_while(|bits| constant::enclose(&at, bits).ok());
    balls
        .find(|ball| ball.accuracy() > 20.0 || ball.mag().to_f64() < 1e-250)
        .map(|ball| ball.to_f64())
}
