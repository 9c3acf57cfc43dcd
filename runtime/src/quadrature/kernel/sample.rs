//! One pass of a program over up to 48 points, in doubles, with a running bound on the error of
//! each value. Where a bound does not hold, as after an overflow, it is infinite or NaN.

use super::ball::Ball;
use super::job::{Frame, Job, line_base};
use super::lane::{
    self, EXP_LEAST, EXP_MOST, FUNCTION_ERROR, TINY, U, WAVE_ERROR, WAVE_MOST, nearest_integer,
    parity, round_down,
};
use super::program::Code;
use super::special::samples::sample_special;
use super::special::special_at;
use super::vectorised::vectorised;
use crate::math::{least, most, sqrt};

/// Points come in blocks, each a vector of the widest kind.
pub const BLOCK: usize = 8;
pub const POINTS: usize = 48;

#[derive(Clone, Copy)]
pub struct Sample {
    pub value: f64,
    pub error: f64,
}

#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Samples {
    pub value: [f64; POINTS],
    pub error: [f64; POINTS],
}

impl Samples {
    pub const BLANK: Samples = Samples { value: [0.0; POINTS], error: [0.0; POINTS] };

    #[inline(always)]
    pub fn get(&self, i: usize) -> Sample {
        Sample { value: self.value[i], error: self.error[i] }
    }

    #[inline(always)]
    pub fn set(&mut self, i: usize, x: Sample) {
        self.value[i] = x.value;
        self.error[i] = x.error;
    }
}

/// The points in so many blocks.
#[inline(always)]
pub fn points(blocks: usize) -> usize {
    BLOCK * blocks.min(POINTS / BLOCK)
}

/// A result with the error that it inherits, and this relative error of its own.
#[inline(always)]
fn rounded(value: f64, inherited: f64, own: f64) -> Sample {
    Sample { value, error: inherited + own * value.abs() }
}

#[inline(always)]
pub fn sample_of(x: Ball) -> Sample {
    Sample { value: x.value(), error: x.error() }
}

impl Sample {
    #[inline(always)]
    pub fn only_if(self, holds: bool) -> Sample {
        Sample { value: self.value, error: if holds { self.error } else { f64::INFINITY } }
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        (self.value == 0.0) & (self.error == 0.0)
    }

    #[inline(always)]
    pub fn plus(self, v: Sample) -> Sample {
        rounded(self.value + v.value, self.error + v.error, U)
    }

    #[inline(always)]
    fn minus(self, v: Sample) -> Sample {
        rounded(self.value - v.value, self.error + v.error, U)
    }

    #[inline(always)]
    pub fn times(self, v: Sample) -> Sample {
        let inherited = (self.value.abs() + self.error) * v.error + v.value.abs() * self.error;
        rounded(self.value * v.value, inherited + TINY, U)
    }

    #[inline(always)]
    fn line(self, a: Sample, b: Sample) -> Sample {
        self.times(a).plus(b)
    }

    #[inline(always)]
    fn squared(self) -> Sample {
        let inherited = (2.0 * self.value.abs() + self.error) * self.error + TINY;
        let value = self.value * self.value;
        Sample { value, error: inherited + U * value }
    }

    /// p log |u|.
    #[inline(always)]
    fn power_log(self, p: Sample) -> Sample {
        Sample { value: self.value.abs(), error: self.error }.log().times(p)
    }

    /// u^p from that. A negative u gives the sign `odd`, and zero gives zero if p is `positive`.
    #[inline(always)]
    fn power(self, u: Sample, positive: f64, odd: f64) -> Sample {
        let (size, zero) = (self.exp(), u.is_zero() & (positive > 0.0));
        let value = size.value * if u.value < 0.0 { odd } else { 1.0 };
        Sample { value: if zero { 0.0 } else { value }, error: if zero { 0.0 } else { size.error } }
    }

    #[inline(always)]
    fn reciprocal(self) -> Sample {
        let value = 1.0 / self.value;
        let slip = self.error * value.abs();
        rounded(value, TINY, slip * (1.0 + 2.0 * slip) + U).only_if(slip <= 0.5)
    }

    #[inline(always)]
    fn root(self) -> Sample {
        let value = sqrt(self.value.abs());
        let slip = 0.6 * self.error / most(value, TINY);
        rounded(value, slip, U).only_if(self.error <= 0.5 * self.value)
    }

    #[inline(always)]
    pub fn exp(self) -> Sample {
        // An argument that is too low is raised, and keeps what of its error still reaches that far.
        let raised = most(self.value, EXP_LEAST);
        let slip = most(0.0, self.error + 0.5 * (self.value - raised));
        let floor = if self.value < EXP_LEAST { 9.0 * TINY } else { 0.0 };
        let power = rounded(lane::exp(raised), floor, slip * (1.0 + slip) + FUNCTION_ERROR);
        power.only_if((slip <= 1.0) & (self.value <= EXP_MOST))
    }

    #[inline(always)]
    fn expm1(self) -> Sample {
        let value = lane::expm1(most(least(self.value, EXP_MOST), EXP_LEAST));
        let slip = (value + (1.0 + 4.0 * U)) * self.error * (1.0 + self.error);
        rounded(value, slip, FUNCTION_ERROR).only_if((self.error <= 1.0) & (self.value <= EXP_MOST))
    }

    #[inline(always)]
    pub fn log(self) -> Sample {
        let floor = self.value - self.error;
        rounded(lane::log(self.value), self.error / floor, FUNCTION_ERROR)
            .only_if((floor > TINY) & (self.value <= f64::MAX))
    }

    #[inline(always)]
    fn log1p(self) -> Sample {
        let floor = (1.0 + self.value) - self.error;
        rounded(lane::log1p(self.value), self.error / floor, FUNCTION_ERROR)
            .only_if((floor > self.error) & (self.value <= f64::MAX))
    }

    /// The slope is at most sqrt(1 - s^2), which lies below its tangent at 1/4.
    #[inline(always)]
    pub fn wave(self, lead: f64) -> Sample {
        let value = lane::wave(self.value, lead);
        let slope = least(1.26 - value * value + self.error, 1.0);
        rounded(value, slope * self.error + WAVE_ERROR * self.value.abs(), FUNCTION_ERROR)
            .only_if(self.value.abs() <= WAVE_MOST)
    }

    #[inline(always)]
    fn atan(self) -> Sample {
        let near = most(self.value.abs() - self.error, 0.0);
        rounded(lane::atan(self.value), self.error / (1.0 + near * near), FUNCTION_ERROR)
    }

    #[inline(always)]
    fn erf(self) -> Sample {
        rounded(lane::erf(self.value), self.erf_slip() + TINY, 2.0 * FUNCTION_ERROR)
    }

    #[inline(always)]
    fn erfc(self) -> Sample {
        let own = lane::erfc_error(most(self.value, 0.0));
        rounded(lane::erfc(self.value), self.erf_slip() + TINY, own)
    }

    /// What the error of the argument does to erf.
    #[inline(always)]
    fn erf_slip(self) -> f64 {
        1.13 * self.error * lane::gaussian(most(self.value.abs() - 2.0 * self.error, 0.0))
    }
}

vectorised! {
    pub fn sample_constant(out: &mut Samples, c: Sample, blocks: usize) {
        for i in 0..points(blocks) {
            out.set(i, c);
        }
    }

    fn sample_line(out: &mut Samples, x: &Samples, a: Sample, base: Sample, blocks: usize) {
        for i in 0..points(blocks) {
            out.set(i, x.get(i).line(a, base));
        }
    }

    pub fn sample_scaled(out: &mut Samples, u: &Samples, a: Sample, blocks: usize) {
        for i in 0..points(blocks) {
            out.set(i, u.get(i).times(a));
        }
    }

    pub fn sample_offset(out: &mut Samples, u: &Samples, a: Sample, blocks: usize) {
        for i in 0..points(blocks) {
            out.set(i, u.get(i).plus(a));
        }
    }

    pub fn sample_sum(out: &mut Samples, u: &Samples, v: &Samples, sign: f64, blocks: usize) {
        for i in 0..points(blocks) {
            out.set(i, u.get(i).minus(Sample { value: -sign * v.value[i], error: v.error[i] }));
        }
    }

    pub fn sample_product(out: &mut Samples, u: &Samples, v: &Samples, blocks: usize) {
        for i in 0..points(blocks) {
            out.set(i, u.get(i).times(v.get(i)));
        }
    }

    fn sample_square(out: &mut Samples, u: &Samples, blocks: usize) {
        for i in 0..points(blocks) {
            out.set(i, u.get(i).squared());
        }
    }

    pub fn sample_reciprocal(out: &mut Samples, u: &Samples, blocks: usize) {
        for i in 0..points(blocks) {
            out.set(i, u.get(i).reciprocal());
        }
    }

    fn sample_root(out: &mut Samples, u: &Samples, blocks: usize) {
        for i in 0..points(blocks) {
            out.set(i, u.get(i).root());
        }
    }

    pub fn sample_exp(out: &mut Samples, u: &Samples, blocks: usize) {
        for i in 0..points(blocks) {
            out.set(i, u.get(i).exp());
        }
    }

    pub fn sample_expm1(out: &mut Samples, u: &Samples, blocks: usize) {
        for i in 0..points(blocks) {
            out.set(i, u.get(i).expm1());
        }
    }

    fn sample_log(out: &mut Samples, u: &Samples, blocks: usize) {
        for i in 0..points(blocks) {
            out.set(i, u.get(i).log());
        }
    }

    pub fn sample_log1p(out: &mut Samples, u: &Samples, blocks: usize) {
        for i in 0..points(blocks) {
            out.set(i, u.get(i).log1p());
        }
    }

    fn sample_power_log(out: &mut Samples, u: &Samples, p: Sample, blocks: usize) {
        for i in 0..points(blocks) {
            out.set(i, u.get(i).power_log(p));
        }
    }

    fn sample_power(
        out: &mut Samples, log: &Samples, u: &Samples, p: f64, odd: f64, blocks: usize,
    ) {
        for i in 0..points(blocks) {
            out.set(i, log.get(i).power(u.get(i), p, odd));
        }
    }

    fn sample_wave(out: &mut Samples, u: &Samples, lead: f64, blocks: usize) {
        for i in 0..points(blocks) {
            out.set(i, u.get(i).wave(lead));
        }
    }

    fn sample_atan(out: &mut Samples, u: &Samples, blocks: usize) {
        for i in 0..points(blocks) {
            out.set(i, u.get(i).atan());
        }
    }

    fn sample_erf(out: &mut Samples, u: &Samples, blocks: usize) {
        for i in 0..points(blocks) {
            out.set(i, u.get(i).erf());
        }
    }

    fn sample_erfc(out: &mut Samples, u: &Samples, blocks: usize) {
        for i in 0..points(blocks) {
            out.set(i, u.get(i).erfc());
        }
    }

    fn sample_binet(out: &mut Samples, u: &Samples, blocks: usize) {
        for i in 0..points(blocks) {
            let near = u.value[i] - u.error[i];
            let rest = rounded(lane::binet(u.value[i]), u.error[i] / (near * near) + TINY, FUNCTION_ERROR);
            out.set(i, rest.only_if(near >= lane::BINET_LEAST));
        }
    }

    fn sample_floor(out: &mut Samples, u: &Samples, blocks: usize) {
        for i in 0..points(blocks) {
            let (x, slip) = (u.value[i], 2.0 * u.error[i]);
            let value = round_down(x);
            let clear = (x - value >= slip) & ((value + 1.0) - x > slip);
            out.set(i, Sample { value, error: 0.0 }.only_if(clear));
        }
    }

    fn sample_branch(out: &mut Samples, guard: &Samples, v: &Samples, w: &Samples, blocks: usize) {
        for i in 0..points(blocks) {
            let (g, above, below) = (guard.get(i), v.get(i), w.get(i));
            let value = if g.value > 0.0 { above.value } else { below.value };
            let error = if g.value > 0.0 { above.error } else { below.error };
            out.set(i, Sample { value, error }.only_if((g.value.abs() > 2.0 * g.error) | g.is_zero()));
        }
    }
}

fn sample_pow(out: &mut Samples, u: &Samples, p: Ball, blocks: usize) {
    let mut log = Samples::BLANK;
    sample_power_log(&mut log, u, sample_of(p), blocks);
    sample_power(out, &log, u, p.sign(), sign_of_power(p), blocks);
}

/// (-1)^p, or NaN.
#[inline(always)]
fn sign_of_power(p: Ball) -> f64 {
    if nearest_integer(p.hi) == p.hi && p.is_whole() { parity(p.hi) } else { f64::NAN }
}

/// Runs the program on the offsets in register 0, and returns the register of the result. Printed
/// C has straight-line code in its place, where it can.
pub fn sample(job: &mut Job, frame: &Frame, blocks: usize) -> usize {
    sample_by_steps(job, frame, blocks)
}

#[inline(always)]
fn sample_by_steps(job: &mut Job, frame: &Frame, blocks: usize) -> usize {
    let (steps, slots, count) = (job.program.steps, job.slots, job.program.step_count);
    job.work += count;
    for i in 0..count {
        let step = &steps[i];
        let (out, u, v, w) = job.samples.operands(step.out, step.u, step.v, step.w);
        let a = &slots[step.a as usize];
        match step.code {
            Code::Constant => sample_constant(out, sample_of(*a), blocks),
            Code::Line | Code::Phase => {
                let base = line_base(*step, slots, frame);
                sample_line(out, u, sample_of(*a), sample_of(base), blocks);
            }
            Code::Scale => sample_scaled(out, u, sample_of(*a), blocks),
            Code::Offset => sample_offset(out, u, sample_of(*a), blocks),
            Code::Add => sample_sum(out, u, v, 1.0, blocks),
            Code::Sub => sample_sum(out, u, v, -1.0, blocks),
            Code::Mul => sample_product(out, u, v, blocks),
            Code::Square => sample_square(out, u, blocks),
            Code::Recip => sample_reciprocal(out, u, blocks),
            Code::Sqrt => sample_root(out, u, blocks),
            Code::Pow => sample_pow(out, u, *a, blocks),
            Code::Exp => sample_exp(out, u, blocks),
            Code::Expm1 => sample_expm1(out, u, blocks),
            Code::Log => sample_log(out, u, blocks),
            Code::Log1p => sample_log1p(out, u, blocks),
            Code::Sin => sample_wave(out, u, 0.0, blocks),
            Code::Cos => sample_wave(out, u, 0.5, blocks),
            Code::Atan => sample_atan(out, u, blocks),
            Code::Erf => sample_erf(out, u, blocks),
            Code::Erfc => sample_erfc(out, u, blocks),
            Code::Binet => sample_binet(out, u, blocks),
            Code::Besselj | Code::Bessely | Code::Besseli | Code::Laplace => {
                sample_special(out, u, special_at(step.code, job.program.tables, *a), blocks)
            }
            Code::Floor => sample_floor(out, u, blocks),
            Code::Select => sample_branch(out, u, v, w, blocks),
        }
    }
    steps[count - 1].out as usize
}
