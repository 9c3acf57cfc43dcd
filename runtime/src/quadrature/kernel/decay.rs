//! A quick bound on a tail that falls fast, which saves its series.
//!
//! With x = X t, each step is held between two powers of t, for all t >= 1. An exponential fits,
//! since exp(-c t^q) <= exp(-c) t^(-c q). At any doubt there is no bound.

use super::ball::Ball;
use super::enclosure::rectangle;
use super::job::Job;
use super::lane::{LN_2, LOG2_E, down, exp2_above, exp2_below, log2_above, log2_below, up};
use super::program::{Code, REGISTERS, Step};
use super::room::Room;
use super::special::{Special, special_at};
use crate::math::{least, most};

/// A tail that falls more slowly than this power is seldom negligible.
const SLOWEST_FALL: f64 = -3.0;

/// 2^least t^low <= |g| <= 2^most t^high. `most` is NaN where g may not be real or finite.
#[derive(Clone, Copy)]
pub struct Envelope {
    /// The sign of g, or 0 if that is not known; `least` is then -inf.
    sign: f64,
    least: f64,
    low: f64,
    most: f64,
    high: f64,
}

const UNKNOWN: Envelope =
    Envelope { sign: 0.0, least: f64::NEG_INFINITY, low: 0.0, most: f64::NAN, high: 0.0 };

const UNIT: Envelope = Envelope { sign: 1.0, least: 0.0, low: 0.0, most: 0.0, high: 0.0 };
const MINUS_UNIT: Envelope = Envelope { sign: -1.0, least: 0.0, low: 0.0, most: 0.0, high: 0.0 };

/// c t^power.
fn envelope_of(c: Ball, power: f64) -> Envelope {
    let (least, most) = (down(c.least_bits()), most(up(c.most_bits()), -1e200));
    let sign = if least > f64::NEG_INFINITY { c.sign() } else { 0.0 };
    Envelope { sign, least, low: power, most, high: power }
}

impl Envelope {
    fn is_nonzero(self) -> bool {
        self.least > f64::NEG_INFINITY
    }

    /// Whether it is at least twice as large as the other, for all t.
    fn outweighs(self, other: Envelope) -> bool {
        self.low >= other.high && self.least >= up(other.most + 1.0)
    }

    fn plus(self, v: Envelope) -> Envelope {
        let first = !v.is_nonzero() || (self.is_nonzero() && self.low >= v.low);
        let mut sum = if first { self } else { v };
        if self.sign != v.sign || self.sign == 0.0 {
            sum = if self.outweighs(v) {
                self
            } else if v.outweighs(self) {
                v
            } else {
                UNKNOWN
            };
            sum.least = down(sum.least - 1.0);
        }
        Envelope { most: up(most(self.most, v.most) + 1.0), high: most(self.high, v.high), ..sum }
    }

    fn times(self, v: Envelope) -> Envelope {
        Envelope {
            sign: self.sign * v.sign,
            least: down(self.least + v.least),
            low: down(self.low + v.low),
            most: up(self.most + v.most),
            high: up(self.high + v.high),
        }
    }

    fn reciprocal(self) -> Envelope {
        let (least, most) = (-self.most, if self.is_nonzero() { -self.least } else { f64::NAN });
        Envelope { sign: self.sign, least, low: -self.high, most, high: -self.low }
    }

    fn pow(self, p: Ball) -> Envelope {
        let base = if p.hi < 0.0 { self.reciprocal() } else { self };
        let (near, far) = (p.lower().value(), p.bound());
        if self.sign <= 0.0 || near == 0.0 || far > 1e100 {
            return UNKNOWN;
        }
        Envelope {
            sign: 1.0,
            least: down(least(near * base.least, far * base.least)),
            low: down(least(near * base.low, far * base.low)),
            most: up(most(near * base.most, far * base.most)),
            high: up(most(near * base.high, far * base.high)),
        }
    }

    fn exp(self) -> Envelope {
        let range =
            if self.high <= 0.0 { up(LOG2_E * exp2_above(self.most)) } else { f64::INFINITY };
        let mut power = Envelope { sign: 1.0, least: -range, low: 0.0, most: range, high: 0.0 };
        let c = if self.low >= 0.0 { least(exp2_below(self.least), 1e50) } else { 0.0 };
        let (bits, rate) = (down(LOG2_E * c), down(c * least(self.low, 1e50)));
        if self.sign > 0.0 {
            power = Envelope { least: bits, low: rate, ..power };
        } else if self.sign < 0.0 {
            power = Envelope { most: -bits, high: -rate, ..power };
        }
        power
    }

    /// Each is bounded to the right of any positive number.
    fn special(self, f: Special) -> Envelope {
        let range = f.enclosure(rectangle(exp2_below(self.least), f64::INFINITY, 0.0, 0.0), 1.0);
        let holds = self.sign > 0.0 && self.low >= 0.0 && range.most < 1e200;
        Envelope { most: if holds && range.flaw == 0.0 { range.most } else { f64::NAN }, ..UNKNOWN }
    }

    /// log t is at most 12 t^(1/32).
    fn log(self) -> Envelope {
        if self.sign <= 0.0 || !self.is_nonzero() {
            return UNKNOWN;
        }
        let (level, rate) = (most(self.most, -self.least), most(self.high, -self.low));
        let rises = self.least > 0.0 && self.low >= 0.0;
        Envelope {
            sign: if rises { 1.0 } else { 0.0 },
            least: if rises { log2_below(LN_2 * self.least) } else { f64::NEG_INFINITY },
            low: 0.0,
            most: log2_above(level + 12.0 * rate + 1e-300),
            high: 1.0 / 32.0,
        }
    }
}

fn step_on_envelopes(
    step: Step,
    job: &Job,
    x: Ball,
    u: Envelope,
    v: Envelope,
    w: Envelope,
) -> Envelope {
    let (a, b) = (job.slots[step.a as usize], job.slots[step.b as usize]);
    if step.code != Code::Select && (u.most + v.most).is_nan() {
        return UNKNOWN;
    }
    let bounded = Envelope { most: 1.0, ..UNKNOWN };
    match step.code {
        Code::Constant => envelope_of(a, 0.0),
        Code::Line | Code::Phase => envelope_of(a * x, 1.0).plus(envelope_of(b, 0.0)),
        Code::Scale => u.times(envelope_of(a, 0.0)),
        Code::Offset => u.plus(envelope_of(a, 0.0)),
        Code::Add => u.plus(v),
        Code::Sub => u.plus(v.times(MINUS_UNIT)),
        Code::Mul => u.times(v),
        Code::Square => u.times(u),
        Code::Recip => u.reciprocal(),
        Code::Sqrt => u.pow(Ball::exact(0.5)),
        Code::Pow => u.pow(a),
        Code::Exp => u.exp(),
        Code::Expm1 => u.exp().plus(MINUS_UNIT),
        Code::Log => u.log(),
        Code::Log1p => u.plus(UNIT).log(),
        Code::Sin | Code::Cos | Code::Atan | Code::Erf => bounded,
        Code::Besselj => bounded,
        Code::Bessely | Code::Besseli | Code::Laplace => {
            u.special(special_at(step.code, job.program.tables, a))
        }
        Code::Erfc => {
            let above = if u.sign > 0.0 { u.times(u).times(MINUS_UNIT).exp() } else { bounded };
            Envelope { sign: 1.0, least: f64::NEG_INFINITY, ..above }
        }
        Code::Select => {
            if !u.is_nonzero() {
                UNKNOWN
            } else if u.sign > 0.0 {
                v
            } else {
                w
            }
        }
        _ => UNKNOWN,
    }
}

/// log2 of a bound on the integral of |f| from x to the infinity on its side; or infinity.
pub fn tail_bits(job: &mut Job, x: f64) -> f64 {
    let mut registers: Room<Envelope, REGISTERS> = Room::new();
    let mut f = UNKNOWN;
    registers[0] = UNIT;
    job.work += job.program.step_count;
    for i in 0..job.program.step_count {
        let step = job.program.steps[i];
        let (u, v) = (registers[step.u as usize], registers[step.v as usize]);
        f = step_on_envelopes(step, job, Ball::exact(x), u, v, registers[step.w as usize]);
        // Past this size the sums of bounds could overflow.
        let tame = f.low.abs() + f.high.abs() < 1e250 && f.least < 1e250 && f.most > -1e250;
        if !tame {
            f = UNKNOWN;
        }
        registers[step.out as usize] = f;
    }
    if f.high <= SLOWEST_FALL { up(f.most + log2_above(x)) } else { f64::INFINITY }
}
