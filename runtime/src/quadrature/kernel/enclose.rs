//! One pass of a program over eight enclosures.

use super::ball::Ball;
use super::enclosure::{Enclosure, Enclosures, LANES, UNREAL, either, fixed, rectangle};
use super::job::{Frame, Job, line_base};
use super::lane::{TINY, U, down, parity, round_down, up};
use super::program::{Code, Step, lacks_number};
use super::special::bounds::enclose_special;
use super::special::special_at;
use super::vectorised::vectorised;
use crate::math::{least, most};

/// What a switch chose in each lane: the value of `Floor`, or the sign of the guard of `Select`.
#[derive(Clone, Copy)]
pub struct Branches {
    chosen: [f64; LANES],
}

#[derive(Clone, Copy, PartialEq)]
pub enum Pass {
    /// On real intervals. A switch that may change within one is a flaw.
    Real,
    /// The same, but that is no flaw.
    Lenient,
    /// On rectangles, with each switch held as the last real pass found it.
    Complex,
}

/// Where the lanes lie: at these offsets, or, if `scale` is not zero, at `scale` times their
/// exponentials.
#[derive(Clone, Copy)]
pub struct Cover {
    pub lo: [f64; LANES],
    pub hi: [f64; LANES],
    pub im: [f64; LANES],
    pub scale: f64,
}

impl Cover {
    pub const BLANK: Cover =
        Cover { lo: [0.0; LANES], hi: [0.0; LANES], im: [0.0; LANES], scale: 0.0 };
}

/// slope x + base on one lane of a cover, where the two numbers have these errors.
#[inline(always)]
pub fn line_on(
    x: &Cover,
    i: usize,
    slope: f64,
    slope_error: f64,
    base: f64,
    error: f64,
) -> Enclosure {
    let (p, q) = (base + slope * x.lo[i], base + slope * x.hi[i]);
    let p_slip = slope_error * x.lo[i].abs() + error + if x.lo[i] == 0.0 { 0.0 } else { TINY };
    let q_slip = slope_error * x.hi[i].abs() + error + if x.hi[i] == 0.0 { 0.0 } else { TINY };
    let lo = least(least(down(p) - p_slip, down(q) - q_slip), f64::MAX);
    let hi = most(most(up(p) + p_slip, up(q) + q_slip), -f64::MAX);
    let im = (slope.abs() + slope_error) * x.im[i] + if x.im[i] > 0.0 { TINY } else { 0.0 };
    rectangle(lo, hi, im, 0.0)
}

vectorised! {
    fn enclose_line(
        out: &mut Enclosures, x: &Cover, slope: f64, slope_error: f64, base: f64, error: f64,
    ) {
        for i in 0..LANES {
            out.set(i, line_on(x, i, slope, slope_error, base, error));
        }
    }

    fn enclose_constant(out: &mut Enclosures, c: Enclosure) {
        for i in 0..LANES {
            out.set(i, c);
        }
    }

    fn enclose_scaled(out: &mut Enclosures, u: &Enclosures, c: Enclosure) {
        for i in 0..LANES {
            out.set(i, u.get(i).scaled(c));
        }
    }

    fn enclose_offset(out: &mut Enclosures, u: &Enclosures, c: Enclosure) {
        for i in 0..LANES {
            out.set(i, u.get(i).plus(c));
        }
    }

    fn enclose_sum(out: &mut Enclosures, u: &Enclosures, v: &Enclosures, sign: f64) {
        for i in 0..LANES {
            out.set(i, u.get(i).plus(v.get(i).signed(sign)));
        }
    }

    fn enclose_product(out: &mut Enclosures, u: &Enclosures, v: &Enclosures) {
        for i in 0..LANES {
            out.set(i, u.get(i).times(v.get(i)));
        }
    }

    fn enclose_square(out: &mut Enclosures, u: &Enclosures) {
        for i in 0..LANES {
            out.set(i, u.get(i).squared());
        }
    }

    fn enclose_reciprocal(out: &mut Enclosures, u: &Enclosures, mark: f64) {
        for i in 0..LANES {
            out.set(i, u.get(i).reciprocal(mark));
        }
    }

    fn enclose_root(out: &mut Enclosures, u: &Enclosures, mark: f64) {
        for i in 0..LANES {
            out.set(i, u.get(i).root(mark));
        }
    }

    fn enclose_exp(out: &mut Enclosures, u: &Enclosures) {
        for i in 0..LANES {
            out.set(i, u.get(i).exp());
        }
    }

    fn enclose_log(out: &mut Enclosures, u: &Enclosures, mark: f64) {
        for i in 0..LANES {
            out.set(i, u.get(i).log(mark));
        }
    }

    fn enclose_signed_power(
        out: &mut Enclosures, size: &Enclosures, u: &Enclosures, p: f64, odd: f64, mark: f64,
    ) {
        for i in 0..LANES {
            out.set(i, size.get(i).as_power_of(u.get(i), p, odd, mark));
        }
    }

    fn enclose_near(out: &mut Enclosures, rough: &Enclosures, u: &Enclosures) {
        for i in 0..LANES {
            out.set(i, rough.get(i).as_near(u.get(i)));
        }
    }

    fn enclose_wave(out: &mut Enclosures, u: &Enclosures, lead: f64) {
        for i in 0..LANES {
            out.set(i, u.get(i).wave(lead));
        }
    }

    fn enclose_atan(out: &mut Enclosures, u: &Enclosures, mark: f64) {
        for i in 0..LANES {
            out.set(i, u.get(i).atan(mark));
        }
    }

    fn enclose_erfc(out: &mut Enclosures, u: &Enclosures) {
        for i in 0..LANES {
            out.set(i, u.get(i).erfc());
        }
    }

    fn enclose_binet(out: &mut Enclosures, u: &Enclosures, mark: f64) {
        for i in 0..LANES {
            out.set(i, u.get(i).binet(mark));
        }
    }

    /// The choice of each lane; and in `out`, where there is none, what holds both branches.
    fn choose_branch(
        out: &mut Enclosures, branches: &mut Branches, guard: &Enclosures, v: &Enclosures,
        w: &Enclosures, mark: f64,
    ) {
        for i in 0..LANES {
            let (g, above, below) = (guard.get(i), v.get(i), w.get(i));
            let (positive, negative) = (g.keeps(1.0), (g.sign < 0.0) | (g.hi <= 0.0) | g.is_zero());
            let z = either(positive, above, either(negative, below, above.or(below, mark)));
            branches.chosen[i] = if positive { 1.0 } else { -1.0 };
            out.set(i, Enclosure { flaw: most(z.flaw, g.flaw), ..z });
        }
    }

    fn keep_branch(out: &mut Enclosures, branches: &Branches, v: &Enclosures, w: &Enclosures) {
        for i in 0..LANES {
            out.set(i, either(branches.chosen[i] > 0.0, v.get(i), w.get(i)));
        }
    }

    fn choose_floor(out: &mut Enclosures, branches: &mut Branches, u: &Enclosures, mark: f64) {
        for i in 0..LANES {
            let (lo, hi) = (round_down(u.lo[i]), round_down(u.hi[i]));
            branches.chosen[i] = lo;
            out.set(i, rectangle(lo, hi, 0.0, most(u.flaw[i], if lo == hi { 0.0 } else { mark })));
        }
    }

    fn keep_floor(out: &mut Enclosures, branches: &Branches) {
        for i in 0..LANES {
            out.set(i, rectangle(branches.chosen[i], branches.chosen[i], 0.0, 0.0));
        }
    }
}

fn enclose_multiple(out: &mut Enclosures, u: &Enclosures, a: Ball) {
    if a.is_zero() {
        enclose_constant(out, fixed(a));
        for i in 0..LANES {
            out.flaw[i] = u.flaw[i];
        }
    } else {
        enclose_scaled(out, u, fixed(a));
    }
}

/// a x + base, where x is the variable's register and lies on `cover`.
fn enclose_affine(out: &mut Enclosures, x: &Enclosures, cover: &Cover, a: Ball, base: Ball) {
    if cover.scale == 0.0 && a.exp == 0.0 && base.exp == 0.0 && !a.is_zero() {
        let slope_error = a.error() + 3.0 * U * a.hi.abs();
        enclose_line(out, cover, a.hi, slope_error, base.hi, base.error());
        return;
    }
    let mut first = Enclosures::BLANK;
    let mut second = Enclosures::BLANK;
    if cover.scale == 0.0 {
        enclose_line(&mut first, cover, 1.0, 0.0, 0.0, 0.0);
        enclose_multiple(&mut second, &first, a);
    } else if base.is_zero() {
        enclose_multiple(out, x, a * Ball::near(cover.scale, U));
        return;
    } else {
        enclose_multiple(&mut second, x, a * Ball::near(cover.scale, U));
    }
    enclose_offset(out, &second, fixed(base));
}

fn enclose_power(out: &mut Enclosures, u: &Enclosures, p: Ball, mark: f64) {
    let mut first = Enclosures::BLANK;
    let mut second = Enclosures::BLANK;
    let whole = p.is_whole();
    enclose_log(&mut first, u, if whole { 0.0 } else { mark });
    enclose_multiple(&mut second, &first, p);
    let mut plain = true;
    for i in 0..LANES {
        plain = plain && u.get(i).keeps(1.0);
    }
    if plain || p.is_zero() {
        enclose_exp(out, &second);
    } else {
        enclose_exp(&mut first, &second);
        enclose_signed_power(
            out,
            &first,
            u,
            p.sign(),
            if whole { parity(p.hi) } else { 1.0 },
            mark,
        );
    }
}

/// The functions that are close to the identity near zero.
fn enclose_odd(out: &mut Enclosures, u: &Enclosures, step: Step, mark: f64) {
    let mut first = Enclosures::BLANK;
    let mut second = Enclosures::BLANK;
    match step.code {
        Code::Expm1 => {
            enclose_exp(&mut second, u);
            enclose_offset(&mut first, &second, fixed(-Ball::ONE));
        }
        Code::Log1p => {
            enclose_offset(&mut second, u, fixed(Ball::ONE));
            enclose_log(&mut first, &second, mark);
        }
        Code::Erf => {
            enclose_erfc(&mut first, u);
            enclose_scaled(&mut second, &first, fixed(-Ball::ONE));
            enclose_offset(&mut first, &second, fixed(Ball::ONE));
        }
        Code::Atan => enclose_atan(&mut first, u, mark),
        Code::Sin => enclose_wave(&mut first, u, 0.0),
        _ => return,
    }
    enclose_near(out, &first, u);
}

/// Runs the first `count` steps, and returns the register that the last of them set. With a scale,
/// register 0 is left with the exponentials.
pub fn enclose(job: &mut Job, frame: &Frame, cover: &Cover, pass: Pass, count: usize) -> usize {
    job.work += count;
    if cover.scale == 0.0 {
        job.enclosures[0].flaw[0] = 0.0;
    } else {
        let mut logarithms = Enclosures::BLANK;
        enclose_line(&mut logarithms, cover, 1.0, 0.0, 0.0, 0.0);
        enclose_exp(&mut job.enclosures[0], &logarithms);
    }
    let mut switch = 0;
    for i in 0..count {
        let step = job.program.steps[i];
        let (out, u, v, w) = job.enclosures.operands(step.out, step.u, step.v, step.w);
        let (a, mark) = (job.slots[step.a as usize], (job.program.step_count - i) as f64);
        let switch_mark = if pass == Pass::Lenient { 0.0 } else { mark };
        match step.code {
            Code::Constant => enclose_constant(out, fixed(a)),
            Code::Line | Code::Phase => {
                enclose_affine(out, u, cover, a, line_base(step, job.slots, frame));
            }
            Code::Scale => enclose_multiple(out, u, a),
            Code::Offset => enclose_offset(out, u, fixed(a)),
            Code::Add => enclose_sum(out, u, v, 1.0),
            Code::Sub => enclose_sum(out, u, v, -1.0),
            Code::Mul => enclose_product(out, u, v),
            Code::Square => enclose_square(out, u),
            Code::Recip => enclose_reciprocal(out, u, mark),
            Code::Sqrt => enclose_root(out, u, mark),
            Code::Pow => enclose_power(out, u, a, mark),
            Code::Exp => enclose_exp(out, u),
            Code::Log => enclose_log(out, u, mark),
            Code::Cos => enclose_wave(out, u, 0.5),
            Code::Erfc => enclose_erfc(out, u),
            Code::Binet => enclose_binet(out, u, mark),
            Code::Expm1 | Code::Log1p | Code::Erf | Code::Atan | Code::Sin => {
                enclose_odd(out, u, step, mark);
            }
            Code::Besselj | Code::Bessely | Code::Besseli | Code::Laplace => {
                enclose_special(out, u, special_at(step.code, job.program.tables, a), mark)
            }
            Code::Floor => {
                if pass == Pass::Complex {
                    keep_floor(out, &job.branches[switch]);
                } else {
                    choose_floor(out, &mut job.branches[switch], u, switch_mark);
                }
                switch += 1;
            }
            Code::Select => {
                if pass == Pass::Complex {
                    keep_branch(out, &job.branches[switch], v, w);
                } else {
                    choose_branch(out, &mut job.branches[switch], u, v, w, switch_mark);
                }
                switch += 1;
            }
        }
        if lacks_number(step, job.slots) {
            enclose_constant(out, rectangle(1.0, 1.0, 0.0, UNREAL));
        }
    }
    job.program.steps[count - 1].out as usize
}
