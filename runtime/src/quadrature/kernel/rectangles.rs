//! A quicker pass over the complex plane, on rectangles alone. It serves most smooth panels.
//!
//! The operations are those of `enclosure`. Nothing is known of the sectors going in, and they are
//! not kept coming out, so the compiler drops most of the work.

use super::ball::Ball;
use super::enclose::{Cover, Pass, enclose, line_on};
use super::enclosure::{Enclosure, Enclosures, LANES, rectangle};
use super::job::{Frame, Job, line_base};
use super::lane::U;
use super::program::{Code, Step};
use super::vectorised::vectorised;

impl Enclosures {
    #[inline(always)]
    fn bare(&self, i: usize) -> Enclosure {
        let (lo, hi, im, flaw, all) =
            (self.lo[i], self.hi[i], self.im[i], self.flaw[i], f64::INFINITY);
        Enclosure { lo, hi, im, sign: 0.0, angle: all, least: -all, most: all, flaw }
    }

    /// With the sector that the rectangle implies, for a step that must know the sign.
    #[inline(always)]
    fn implied(&self, i: usize) -> Enclosure {
        rectangle(self.lo[i], self.hi[i], self.im[i], self.flaw[i])
    }

    #[inline(always)]
    fn keep(&mut self, i: usize, z: Enclosure) {
        self.lo[i] = z.lo;
        self.hi[i] = z.hi;
        self.im[i] = z.im;
        self.flaw[i] = z.flaw;
    }
}

vectorised! {
    fn bare_line(out: &mut Enclosures, x: &Cover, slope: f64, slope_error: f64, base: f64, error: f64) {
        for i in 0..LANES {
            out.keep(i, line_on(x, i, slope, slope_error, base, error));
        }
    }

    fn bare_scaled(out: &mut Enclosures, u: &Enclosures, value: f64, error: f64) {
        for i in 0..LANES {
            out.keep(i, u.bare(i).affine(value, error, 0.0, 0.0));
        }
    }

    fn bare_offset(out: &mut Enclosures, u: &Enclosures, value: f64, error: f64) {
        for i in 0..LANES {
            out.keep(i, u.bare(i).affine(1.0, 0.0, value, error));
        }
    }

    fn bare_sum(out: &mut Enclosures, u: &Enclosures, v: &Enclosures, sign: f64) {
        for i in 0..LANES {
            out.keep(i, u.bare(i).plus(v.bare(i).signed(sign)));
        }
    }

    fn bare_product(out: &mut Enclosures, u: &Enclosures, v: &Enclosures) {
        for i in 0..LANES {
            out.keep(i, u.bare(i).product_rectangle(v.bare(i)));
        }
    }

    fn bare_square(out: &mut Enclosures, u: &Enclosures) {
        for i in 0..LANES {
            out.keep(i, u.bare(i).square_rectangle());
        }
    }

    fn bare_reciprocal(out: &mut Enclosures, u: &Enclosures) {
        for i in 0..LANES {
            out.keep(i, u.implied(i).reciprocal(1.0));
        }
    }

    fn bare_root(out: &mut Enclosures, u: &Enclosures) {
        for i in 0..LANES {
            let z = u.bare(i);
            out.keep(i, z.principal_root(if z.lo > 0.0 { z.flaw } else { 1.0 }));
        }
    }

    fn bare_exp(out: &mut Enclosures, u: &Enclosures) {
        for i in 0..LANES {
            out.keep(i, u.bare(i).exp());
        }
    }

    fn bare_log(out: &mut Enclosures, u: &Enclosures) {
        for i in 0..LANES {
            out.keep(i, u.implied(i).log(1.0));
        }
    }

    fn bare_wave(out: &mut Enclosures, u: &Enclosures, lead: f64) {
        for i in 0..LANES {
            out.keep(i, u.bare(i).wave(lead));
        }
    }

    fn bare_atan(out: &mut Enclosures, u: &Enclosures) {
        for i in 0..LANES {
            out.keep(i, u.bare(i).atan(1.0));
        }
    }

    fn imply_sectors(out: &mut Enclosures, u: &Enclosures) {
        for i in 0..LANES {
            out.set(i, u.implied(i));
        }
    }
}

/// The functions that are made of others.
fn bare_composite(out: &mut Enclosures, u: &Enclosures, step: Step, a: Ball) -> bool {
    let mut first = Enclosures::BLANK;
    let mut second = Enclosures::BLANK;
    match step.code {
        Code::Pow => {
            bare_log(&mut first, u);
            bare_scaled(&mut second, &first, a.hi, a.error());
            bare_exp(out, &second);
        }
        Code::Expm1 => {
            bare_exp(&mut first, u);
            bare_offset(out, &first, -1.0, 0.0);
        }
        Code::Log1p => {
            bare_offset(&mut first, u, 1.0, 0.0);
            bare_log(out, &first);
        }
        _ => return false,
    }
    true
}

/// Leaves the integrand in register 0, unless the program has a step or a slot that needs more.
fn enclose_bare(job: &mut Job, frame: &Frame, cover: &Cover) -> bool {
    let count = job.program.step_count;
    job.work += count;
    job.enclosures[0].flaw[0] = 0.0;
    for i in 0..count {
        let step = job.program.steps[i];
        let (out, u, v, _) = job.enclosures.operands(step.out, step.u, step.v, step.w);
        let a = &job.slots[step.a as usize];
        let mut done = a.exp == 0.0;
        match step.code {
            Code::Line | Code::Phase => {
                let base = line_base(step, job.slots, frame);
                done = done && base.exp == 0.0;
                bare_line(
                    out,
                    cover,
                    a.hi,
                    a.error() + 3.0 * U * a.hi.abs(),
                    base.hi,
                    base.error(),
                );
            }
            Code::Scale => bare_scaled(out, u, a.hi, a.error()),
            Code::Offset => bare_offset(out, u, a.hi, a.error()),
            Code::Add => bare_sum(out, u, v, 1.0),
            Code::Sub => bare_sum(out, u, v, -1.0),
            Code::Mul => bare_product(out, u, v),
            Code::Square => bare_square(out, u),
            Code::Recip => bare_reciprocal(out, u),
            Code::Sqrt => bare_root(out, u),
            Code::Exp => bare_exp(out, u),
            Code::Log => bare_log(out, u),
            Code::Sin => bare_wave(out, u, 0.0),
            Code::Cos => bare_wave(out, u, 0.5),
            Code::Atan => bare_atan(out, u),
            _ => done = done && bare_composite(out, u, step, *a),
        }
        if !done {
            return false;
        }
    }
    let last = job.program.steps[count - 1].out;
    let (out, f, _, _) = job.enclosures.operands(0, last, last, last);
    imply_sectors(out, f);
    true
}

/// A complex pass of the whole program, on rectangles alone if that is wanted and they will serve.
/// Returns the register of the result.
pub fn enclose_complex(job: &mut Job, frame: &Frame, cover: &Cover, bare: bool) -> usize {
    if bare && job.rectangles && cover.scale == 0.0 {
        if enclose_bare(job, frame, cover) {
            return 0;
        }
        job.rectangles = false;
    }
    enclose(job, frame, cover, Pass::Complex, job.program.step_count)
}
