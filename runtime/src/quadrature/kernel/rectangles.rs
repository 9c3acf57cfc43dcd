//! One pass of a program over eight rectangles. It is quicker than a pass of enclosures, and serves
//! most smooth panels. It keeps three fields of the same registers.

use super::enclose::{Cover, Pass, enclose};
use super::enclosure::{Enclosures, LANES, rectangle};
use super::job::{Frame, Job, line_base};
use super::program::Code;
use super::rectangle::Rectangle;
use super::sample::{Sample, sample_of};
use super::special::bounds::bare_special;
use super::special::special_at;
use super::vectorised::vectorised;

impl Enclosures {
    #[inline(always)]
    pub fn bare(&self, i: usize) -> Rectangle {
        Rectangle { lo: self.lo[i], hi: self.hi[i], im: self.im[i] }
    }

    #[inline(always)]
    pub fn keep(&mut self, i: usize, z: Rectangle) {
        self.lo[i] = z.lo;
        self.hi[i] = z.hi;
        self.im[i] = z.im;
    }
}

impl Cover {
    #[inline(always)]
    fn bare(&self, i: usize) -> Rectangle {
        Rectangle { lo: self.lo[i], hi: self.hi[i], im: self.im[i] }
    }
}

vectorised! {
    fn bare_line(out: &mut Enclosures, x: &Cover, a: Sample, b: Sample) {
        for i in 0..LANES {
            out.keep(i, x.bare(i).line(a, b));
        }
    }

    fn bare_scaled(out: &mut Enclosures, u: &Enclosures, a: Sample) {
        for i in 0..LANES {
            out.keep(i, u.bare(i).scaled(a));
        }
    }

    fn bare_offset(out: &mut Enclosures, u: &Enclosures, b: Sample) {
        for i in 0..LANES {
            out.keep(i, u.bare(i).offset(b));
        }
    }

    fn bare_sum(out: &mut Enclosures, u: &Enclosures, v: &Enclosures) {
        for i in 0..LANES {
            out.keep(i, u.bare(i).plus(v.bare(i)));
        }
    }

    fn bare_difference(out: &mut Enclosures, u: &Enclosures, v: &Enclosures) {
        for i in 0..LANES {
            out.keep(i, u.bare(i).minus(v.bare(i)));
        }
    }

    fn bare_product(out: &mut Enclosures, u: &Enclosures, v: &Enclosures) {
        for i in 0..LANES {
            out.keep(i, u.bare(i).times(v.bare(i)));
        }
    }

    fn bare_square(out: &mut Enclosures, u: &Enclosures) {
        for i in 0..LANES {
            out.keep(i, u.bare(i).squared());
        }
    }

    fn bare_reciprocal(out: &mut Enclosures, u: &Enclosures) {
        for i in 0..LANES {
            out.keep(i, u.bare(i).reciprocal());
        }
    }

    fn bare_root(out: &mut Enclosures, u: &Enclosures) {
        for i in 0..LANES {
            out.keep(i, u.bare(i).root());
        }
    }

    fn bare_power(out: &mut Enclosures, u: &Enclosures, p: Sample) {
        for i in 0..LANES {
            out.keep(i, u.bare(i).power_log(p));
        }
        for i in 0..LANES {
            let power = out.bare(i).exp();
            out.keep(i, power);
        }
    }

    fn bare_exp(out: &mut Enclosures, u: &Enclosures) {
        for i in 0..LANES {
            out.keep(i, u.bare(i).exp());
        }
    }

    fn bare_expm1(out: &mut Enclosures, u: &Enclosures) {
        for i in 0..LANES {
            out.keep(i, u.bare(i).expm1());
        }
    }

    fn bare_log(out: &mut Enclosures, u: &Enclosures) {
        for i in 0..LANES {
            out.keep(i, u.bare(i).log());
        }
    }

    fn bare_log1p(out: &mut Enclosures, u: &Enclosures) {
        for i in 0..LANES {
            out.keep(i, u.bare(i).log1p());
        }
    }

    fn bare_wave(out: &mut Enclosures, u: &Enclosures, lead: f64) {
        for i in 0..LANES {
            out.keep(i, u.bare(i).wave(lead));
        }
    }

    fn bare_atan(out: &mut Enclosures, u: &Enclosures) {
        for i in 0..LANES {
            out.keep(i, u.bare(i).atan());
        }
    }

    fn bare_erf(out: &mut Enclosures, u: &Enclosures) {
        for i in 0..LANES {
            out.keep(i, u.bare(i).erf());
        }
    }

    fn bare_erfc(out: &mut Enclosures, u: &Enclosures) {
        for i in 0..LANES {
            out.keep(i, u.bare(i).erfc());
        }
    }

    fn imply_sectors(out: &mut Enclosures, u: &Enclosures) {
        for i in 0..LANES {
            let (z, all) = (u.bare(i), f64::INFINITY);
            let known = z.im < all;
            let (lo, hi) = (if known { z.lo } else { -all }, if known { z.hi } else { all });
            out.set(i, rectangle(lo, hi, if known { z.im } else { all }, if known { 0.0 } else { 1.0 }));
        }
    }
}

/// Returns the register of the result; or 0, and gives up rectangles for this job, if the program
/// has a step that needs more. Printed C has straight-line code in its place, where it can.
pub fn enclose_bare(job: &mut Job, frame: &Frame, cover: &Cover) -> usize {
    enclose_bare_by_steps(job, frame, cover)
}

#[inline(always)]
fn enclose_bare_by_steps(job: &mut Job, frame: &Frame, cover: &Cover) -> usize {
    let (steps, slots, count) = (job.program.steps, job.slots, job.program.step_count);
    job.work += count;
    job.enclosures[0].flaw[0] = 0.0;
    for i in 0..count {
        let step = &steps[i];
        let (out, u, v, _) = job.enclosures.operands(step.out, step.u, step.v, step.w);
        let a = &slots[step.a as usize];
        match step.code {
            Code::Line | Code::Phase => {
                bare_line(out, cover, sample_of(*a), sample_of(line_base(*step, slots, frame)));
            }
            Code::Scale => bare_scaled(out, u, sample_of(*a)),
            Code::Offset => bare_offset(out, u, sample_of(*a)),
            Code::Pow => bare_power(out, u, sample_of(*a)),
            Code::Add => bare_sum(out, u, v),
            Code::Sub => bare_difference(out, u, v),
            Code::Mul => bare_product(out, u, v),
            Code::Square => bare_square(out, u),
            Code::Recip => bare_reciprocal(out, u),
            Code::Sqrt => bare_root(out, u),
            Code::Exp => bare_exp(out, u),
            Code::Expm1 => bare_expm1(out, u),
            Code::Log => bare_log(out, u),
            Code::Log1p => bare_log1p(out, u),
            Code::Sin => bare_wave(out, u, 0.0),
            Code::Cos => bare_wave(out, u, 0.5),
            Code::Atan => bare_atan(out, u),
            Code::Erf => bare_erf(out, u),
            Code::Erfc => bare_erfc(out, u),
            Code::Besselj | Code::Bessely | Code::Besseli | Code::Laplace => bare_special(
                out,
                u,
                special_at(step.code, job.program.tables, slots[step.a as usize]),
            ),
            _ => {
                job.rectangles = false;
                return 0;
            }
        }
    }
    steps[count - 1].out as usize
}

/// A complex pass of the whole program, on rectangles alone if that is wanted and they will serve.
/// Returns the register of the result.
pub fn enclose_complex(job: &mut Job, frame: &Frame, cover: &Cover, bare: bool) -> usize {
    if bare && job.rectangles && cover.scale == 0.0 {
        let last = enclose_bare(job, frame, cover) as u16;
        if last > 0 {
            let (out, f, _, _) = job.enclosures.operands(0, last, last, last);
            imply_sectors(out, f);
            return 0;
        }
    }
    enclose(job, frame, cover, Pass::Complex, job.program.step_count)
}
