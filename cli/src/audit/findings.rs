//! Holds an evaluator's answers on some intervals to its promises:
//!
//! - with the status `Ok`, the scalar and the batch call are within the promised multiple of the
//!   integral of |f|; with `Inaccurate`, they are NaN or right to six digits;
//! - the checked call's bound is never below its error;
//! - an integral that does not exist is never a finite number, and one that does is not denied.

use fpint_codegen::{Estimate, Kernel, Status};
use fpint_core::Ball;

use crate::subject::{Subject, Truth, error};

/// How far a plain call may be off, relative to the integral of |f|, where the promise is not met.
const SIX_DIGITS: f64 = 1e-6;

/// What was found on one kind of interval.
#[derive(Default)]
pub(super) struct Findings {
    pub finite: usize,
    pub divergent: usize,
    /// With no reference, or outside the sizes for which accuracy is promised.
    pub unjudged: usize,
    /// The evaluator said that it could not reach its accuracy.
    pub declined: usize,
    /// In eps, and where.
    pub worst: Option<(f64, Place)>,
    /// The first status or bound that was false.
    pub falsehood: Option<String>,
}

/// An interval, and the parameters if they vary, as ` at p = 1.0`.
#[derive(Clone)]
pub(super) struct Place(pub f64, pub f64, pub String);

impl Findings {
    pub fn judge(&mut self, subject: &Subject, kernel: &dyn Kernel, a: &[f64], b: &[f64]) {
        let mut batch = vec![0.0; a.len()];
        kernel.batch(a, b, &mut batch);
        let at = subject.family.at(&subject.values);
        for ((&a, &b), batched) in a.iter().zip(b).zip(batch) {
            let (values, checked) = ([kernel.value(a, b), batched], kernel.checked(a, b));
            let fault = match subject.truth(kernel, a, b) {
                Truth::Unknown => {
                    self.unjudged += 1;
                    None
                }
                Truth::None => self.nonexistent(values, checked),
                Truth::Finite(truth, scale) => {
                    let place = Place(a, b, at.clone());
                    self.existent(subject, place, values, checked, (&truth, scale))
                }
            };
            self.note(fault.map(|fault| format!("F({a:?}, {b:?}){at} {fault}")));
        }
    }

    pub fn note(&mut self, fault: Option<String>) {
        self.falsehood = self.falsehood.take().or(fault);
    }

    pub fn nonexistent(&mut self, values: [f64; 2], checked: Estimate) -> Option<String> {
        match checked.status {
            Status::Inaccurate => self.declined += 1,
            _ => self.divergent += 1,
        }
        let bounded = checked.value.is_finite() && checked.error.is_finite();
        let claimed = values.iter().any(|v| v.is_finite()) || checked.ok().is_ok() || bounded;
        claimed.then(|| "is given a value, but has none".to_owned())
    }

    fn existent(
        &mut self,
        subject: &Subject,
        place: Place,
        values: [f64; 2],
        checked: Estimate,
        (truth, mut scale): (&Ball, f64),
    ) -> Option<String> {
        let (promise, declined) = (subject.family.promise(), checked.status == Status::Inaccurate);
        // Where its terms overflow, a form with no promise of accuracy may say so.
        if checked.status == Status::Overflow && promise.is_none() {
            self.declined += 1;
            return None;
        }
        // The reference's own radius is not held against the evaluator.
        let off = |value: f64| (error(value, truth).abs() - truth.radius().to_f64()).max(0.0);
        let given = values.into_iter().filter(|value| !(declined && value.is_nan()));
        let worst = given.map(off).fold(0.0, f64::max);
        let allowed =
            if declined { Some(SIX_DIGITS) } else { promise.map(|eps| eps * f64::EPSILON) };
        // The scale so far is only a lower bound, and too low where zeros of f are not known.
        let mut is_judged = true;
        if allowed.is_some_and(|allowed| worst.is_finite() && worst > allowed * scale) {
            match subject.magnitude(place.0, place.1) {
                Some(magnitude) => scale = scale.max(magnitude),
                None => is_judged = !subject.survey.seams.is_empty(),
            }
        }
        match (declined, is_judged) {
            (true, _) => self.declined += 1,
            (false, false) => self.unjudged += 1,
            (false, true) => {
                self.finite += 1;
                let eps = worst / scale / f64::EPSILON;
                if self.worst.as_ref().is_none_or(|(worst, _)| eps > *worst) {
                    self.worst = Some((eps, place));
                }
            }
        }
        let (bound, off) = (checked.error, off(checked.value));
        match checked.status {
            Status::Inaccurate if is_judged && worst > SIX_DIGITS * scale => {
                Some(format!("is inaccurate and off by {worst:e}, but is not NaN"))
            }
            Status::Inaccurate if checked.value.is_nan() => None,
            Status::Ok | Status::Inaccurate if off <= bound => None,
            Status::Ok | Status::Inaccurate => {
                Some(format!("is off by {off:e}, but its bound is {bound:e}"))
            }
            status => Some(format!("exists, but its status is `{}`", status.name())),
        }
    }
}

#[cfg(test)]
mod tests {
    use fpint_codegen::Form;

    use super::*;
    use crate::family::{Family, Request, Values};

    /// Gives one answer, whatever the limits.
    struct Fixed(Estimate);

    impl Kernel for Fixed {
        fn checked(&self, _: f64, _: f64) -> Estimate {
            self.0
        }

        fn checked_pv(&self, _: f64, _: f64) -> Estimate {
            self.0
        }
    }

    /// The integral of 2 cos(2x) from 0 to 3 is sin 6, and that of its modulus 4 + sin 6.
    #[test]
    fn a_general_integrand_is_held_to_its_tolerance_and_its_bound() {
        let values = [("k", Values::parse("2").unwrap())];
        let (f, domain, form) = ("k*cos(k*x)", Some("0..3"), Form::Auto);
        let request = Request {
            f,
            var: None,
            params: &[],
            values: &values,
            data: &[],
            domain,
            range: None,
            form,
            tolerance: None,
        };
        let family = Family::new(&request).unwrap();
        let subject = Subject::new(&family, &[2.0]).unwrap();
        let judged = |off: f64, bound, status| {
            let (mut found, answer) =
                (Findings::default(), Estimate::new(6f64.sin() + off, bound, status));
            found.judge(&subject, &Fixed(answer), &[0.0], &[3.0]);
            let broken = found.worst.is_some_and(|(eps, _)| eps > family.promise().unwrap());
            (broken, found.falsehood.unwrap_or_default())
        };
        assert_eq!(judged(3e-12, 4e-12, Status::Ok), (false, String::new()));
        assert_eq!(judged(5e-12, 6e-12, Status::Ok), (true, String::new()));
        assert!(judged(1e-13, 1e-14, Status::Ok).1.contains("but its bound is"));
        assert_eq!(judged(1e-8, 1e-7, Status::Inaccurate), (false, String::new()));
        assert!(judged(1e-8, 1e-9, Status::Inaccurate).1.contains("but its bound is"));
        assert!(judged(1e-3, 1e-2, Status::Inaccurate).1.contains("is not NaN"));
        assert!(judged(f64::NAN, f64::INFINITY, Status::Diverges).1.contains("exists"));
    }
}
