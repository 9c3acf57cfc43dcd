//! The same terms as a side of a zone, scaled for the runtime's shortcut, where it applies: one
//! series with an integer power, and at most a plain logarithm beside it.

use fpint_core::tabulate::{Term, Zone};
use fpint_runtime::v1::dd::Dd;
use fpint_runtime::v1::math::ldexp;
use fpint_runtime::v1::table::Shortcut;

/// Powers of t stay within 2^±this.
const POWERS: i32 = 700;
/// The coefficients stay within 2^±this, so that no product of the two overflows.
const COEFFICIENTS: i64 = 300;

/// The shortcut on the left (0) or right (1) of a zone that covers `ends`.
pub(super) fn shortcut(zone: &Zone, side: usize, ends: [f64; 2]) -> Shortcut {
    let (anchor, tail, zero) = (zone.anchor, zone.tail, Dd::ZERO);
    let none = Shortcut {
        range: [1.0, 0.0],
        anchor,
        scale: 0.0,
        tail,
        power: 1,
        log: zero,
        lead: zero,
        rest: [0.0; 12],
    };
    let (unit, terms) = (zone.sides[side].unit, &zone.sides[side].terms);
    let (logs, powers): (Vec<&Term>, Vec<&Term>) = terms.iter().partition(|term| term.logs > 0);
    let exact_offsets =
        anchor[0] == 0.0 || ends.iter().all(|x| (0.5..=2.0).contains(&(x / anchor[0])));
    let plain = terms.iter().all(is_plain) && logs.len() <= 1 && powers.len() <= 1;
    if terms.is_empty() || !plain || !exact_offsets || i64::from(unit).abs() > COEFFICIENTS {
        return none;
    }
    // On the left y falls as x rises.
    let sign = [-1.0, 1.0][side];
    let mut shortcut = Shortcut { scale: ldexp(sign, -unit), ..none };
    for term in terms {
        let power = term.power[0] as i32;
        let exponent = i64::from(term.exponent) + i64::from(power) * i64::from(unit);
        if exponent.abs() > COEFFICIENTS || power.abs() > POWERS || (power, term.logs) == (0, 0) {
            return none;
        }
        let scaled = |c: f64| ldexp(sign * c, exponent as i32);
        let lead = Dd::new(scaled(term.lead[0]), scaled(term.lead[1]));
        match term.logs {
            0 => {
                (shortcut.power, shortcut.lead, shortcut.rest) =
                    (power, lead, term.rest.map(scaled))
            }
            _ => shortcut.log = lead,
        }
    }
    // Strictly inside the piece, where no other route could be taken, and clear of the anchor.
    let reach = POWERS / shortcut.power.abs();
    let bound = anchor[0] + ldexp(sign, unit + if tail { reach } else { -reach });
    let [low, high] = match (side == 1) == tail {
        true => [ends[0], ends[1].min(bound)],
        false => [ends[0].max(bound), ends[1]],
    };
    // On this side t is at most 1, and t G'(t) is `log` plus these.
    let series = [shortcut.lead.hi].into_iter().chain(shortcut.rest).zip(1..);
    let share: f64 = series.map(|(c, k)| c.abs() * f64::from(k)).sum();
    let is_simple_pole = !tail && shortcut.power == 1 && 8.0 * share < shortcut.log.hi.abs();
    let power = if is_simple_pole { 0 } else { shortcut.power };
    Shortcut { range: [low.next_up(), high.next_down()], power, ..shortcut }
}

/// Whether the term is an integer power times a series, or a multiple of log y.
fn is_plain(term: &Term) -> bool {
    match term.logs {
        0 => term.power[1] == 0.0 && term.power[0].fract() == 0.0,
        logs => logs == 1 && term.power[0] == 0.0 && term.rest == [0.0; 12],
    }
}
