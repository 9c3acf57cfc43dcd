//! The route for all that the product of roots leaves in doubt: multiple roots, factors that
//! cancel, poles in the range or an ulp from it, and limits of any size.
//!
//! It needs no roots beforehand. It walks outwards from an anchor, at first 0, using the expansion
//! there wherever that has a power law, which crosses any number of decades at once. Elsewhere it
//! expands anew at each step, and looks ahead for a root; one that it finds becomes the anchor for
//! both sides. So every pole is met head on, with its order known. The C twin is `expansions.h`.

use super::Formula;
use super::anchor::{self, Ray};
use super::local::{Local, PartialSum, PowerLaw, overtaken};
use super::program::Inputs;
use super::roots::order;
use super::wide::Wide;
use crate::math::least;
use crate::{Estimate, Status};

/// Expansions in one integral, and legs that wait at one time. Past either, it gives up.
const MOST_STEPS: usize = 50_000;
const MOST_WAITING: usize = 48;

/// The part of `ray`, whose start is an anchor, from the distance `from` on.
#[derive(Clone, Copy)]
struct Leg {
    ray: Ray,
    from: Wide,
    /// Whether the integral also takes the other side of the anchor.
    two_sided: bool,
}

struct Walk<'a> {
    inputs: Inputs<'a>,
    pv: bool,
    stack: &'a mut [Wide],
    waiting: [Leg; MOST_WAITING],
    count: usize,
    steps: usize,
    so_far: PartialSum,
    /// The sum of the parts that diverge, each an infinity.
    divergent: f64,
}

/// The integral over [lo, hi], where lo < hi. `room` has three parts, each as long as a stack.
pub(crate) fn integrate(
    formula: &Formula,
    params: &[f64],
    lo: f64,
    hi: f64,
    pv: bool,
    room: [&mut [Wide]; 3],
) -> Estimate {
    let [stack, base, here] = room;
    let mut base = Local { formula, coefficients: base };
    let mut here = Local { formula, coefficients: here };
    let from_zero = |direction: f64, near: f64, far: f64| Leg {
        ray: Ray { start: Wide::ZERO, direction, end: far.is_finite().then(|| Wide::exact(far)) },
        from: Wide::exact(if near > 0.0 { near } else { 0.0 }),
        two_sided: near < 0.0,
    };
    let (up, down) = (from_zero(1.0, lo, hi), from_zero(-1.0, -hi, lo));
    let mut walk = Walk {
        inputs: Inputs { ops: formula.ops, constants: formula.constants, params },
        pv,
        stack,
        waiting: [up; MOST_WAITING],
        count: usize::from(hi > 0.0),
        steps: 0,
        so_far: PartialSum { value: Wide::ZERO, error: Wide::ZERO, lost: false },
        divergent: 0.0,
    };
    if lo < 0.0 {
        walk.wait(down);
    }
    while walk.count > 0 && !walk.so_far.lost {
        walk.count -= 1;
        walk.so_far.lost |= walk.cover(walk.waiting[walk.count], &mut base, &mut here).is_none();
    }
    if walk.divergent != 0.0 {
        let value = if walk.so_far.lost { f64::NAN } else { walk.divergent };
        Estimate::failed(value, if pv { Status::NoPrincipalValue } else { Status::Diverges })
    } else if walk.so_far.lost {
        Estimate::failed(f64::NAN, Status::Inaccurate)
    } else {
        super::finished(walk.so_far.value.to_f64(), walk.so_far.error.to_f64())
    }
}

impl Walk<'_> {
    fn wait(&mut self, leg: Leg) {
        match self.waiting.get_mut(self.count) {
            Some(place) => (*place, self.count) = (leg, self.count + 1),
            None => self.so_far.lost = true,
        }
    }

    /// Integrates over `leg`, or as far as the next anchor, and leaves the rest waiting.
    fn cover(&mut self, leg: Leg, base: &mut Local, here: &mut Local) -> Option<()> {
        let (ray, mut t) = (leg.ray, leg.from);
        let anchor = ray.start.midpoint();
        let length = ray.end.map(|end| ray.along(end - anchor).midpoint());
        let clipped = |t: Wide| length.filter(|&length| !t.below(length)).unwrap_or(t);
        base.move_to(self.inputs, ray.start, ray.direction, self.stack).then_some(())?;
        while length.is_none_or(|length| t.below(length)) {
            self.steps += 1;
            (self.steps <= MOST_STEPS && !self.so_far.lost).then_some(())?;
            if let Some(law) = base.power_law(t.rough_log2()) {
                let until = if t.is_zero() && law.power < 0 && self.pv && leg.two_sided {
                    base.laurent_reach(&law)
                } else if t.is_zero() && length.is_none() {
                    // A pole and a tail are judged apart, even if one power law holds both.
                    least(law.until, 0.0)
                } else {
                    law.until
                };
                let to = if until < f64::INFINITY {
                    Some(clipped(Wide::rough_exp2(until)))
                } else {
                    length
                };
                self.span(base, &law, t, to, leg.two_sided)?;
                match to {
                    Some(to) => t = to,
                    None => break,
                }
                continue;
            }

            let rest = Ray { start: anchor + ray.along(t), ..ray };
            here.move_to(self.inputs, rest.start, ray.direction, self.stack).then_some(())?;
            let clearance =
                |c: &[Wide]| if order(c) > 0 { f64::NEG_INFINITY } else { overtaken(c, 0) };
            let tightest = |poles_only: bool| {
                let factors = here.factors().filter(|(factor, _)| !poles_only || factor.power < 0);
                factors.reduce(|x, y| if clearance(y.1) < clearance(x.1) { y } else { x })
            };
            let mut find = |(factor, c)| anchor::find(factor, self.inputs, c, rest, self.stack);
            // A pole that is crossed must be met from afar: its two sides cancel, and only what
            // its Laurent series covers does so exactly.
            let pole = tightest(true).filter(|_| self.pv).and_then(&mut find).filter(|at| at.1);
            let (factor, c) = tightest(false)?;
            if let Some((start, two_sided)) = pole.or_else(|| find((factor, c))) {
                let back = Ray { start, direction: -ray.direction, end: Some(rest.start) };
                if two_sided {
                    self.wait(Leg { ray: Ray { start, ..ray }, from: Wide::ZERO, two_sided });
                }
                self.wait(Leg { ray: back, from: Wide::ZERO, two_sided });
                break;
            }
            // Right beside a root, this point makes a better anchor than the distant one.
            if clearance(c) < t.rough_log2() - 10.0 {
                self.wait(Leg { ray: rest, from: Wide::ZERO, two_sided: false });
                break;
            }
            let law = here.power_law(f64::NEG_INFINITY)?;
            let to = clipped((t + Wide::rough_exp2(law.until)).midpoint());
            here.panel(Wide::ZERO, (to - t).midpoint(), &mut self.so_far);
            t = to;
        }
        Some(())
    }

    /// Adds the integral over a range with one power law. It may start at a pole or have no end.
    fn span(
        &mut self,
        local: &Local,
        law: &PowerLaw,
        from: Wide,
        to: Option<Wide>,
        two_sided: bool,
    ) -> Option<()> {
        let at_pole = from.is_zero() && law.power < 0;
        // A simple root stays real whatever the rounding, but may slip past a limit.
        let certain =
            |c: &[Wide]| c[..order(c)].iter().all(|c| c.is_zero()) || (two_sided && order(c) == 1);
        if at_pole && !local.factors().all(|(factor, c)| factor.power > 0 || certain(c)) {
            return None;
        }
        let converges = match to {
            Some(to) if at_pole && self.pv && two_sided => {
                local.finite_part(law.power.unsigned_abs() as usize, to, &mut self.so_far)
            }
            _ if at_pole || (to.is_none() && law.power >= -1) => false,
            _ => {
                local.span(law, from, to, &mut self.so_far);
                true
            }
        };
        if !converges {
            self.divergent += law.sign * f64::INFINITY;
        }
        Some(())
    }
}
