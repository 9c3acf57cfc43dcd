//! Samples relative to the value at the anchor, for where plain doubles overflow, or lose their
//! digits to a large exponent.
//!
//! The program runs once on balls, at the anchor. Each step then needs only its ratio to its value
//! there, whose error grows with the change across the panel and not with the size. The ratio is
//! kept both as it is, for products, and less one, for sums.

use super::ball::Ball;
use super::job::{Frame, Job};
use super::precise::step_on_balls;
use super::program::{Code, REGISTERS, Step, has_table};
use super::room::Room;
use super::sample::{
    Sample, Samples, sample_constant, sample_exp, sample_expm1, sample_log1p, sample_of,
    sample_offset, sample_product, sample_reciprocal, sample_scaled, sample_sum,
};
use super::special::samples::sample_special;
use super::special::special_at;

/// The most steps that are taken this way.
const ANCHORED_STEPS: usize = 64;

/// For each step, what multiplies the excesses of its operands; and the integrand at the anchor.
pub struct Anchored {
    first: [Sample; ANCHORED_STEPS],
    second: [Sample; ANCHORED_STEPS],
    value: Sample,
    pub is_ready: bool,
}

const NOTHING: Sample = Sample { value: 0.0, error: 0.0 };
const UNITY: Sample = Sample { value: 1.0, error: 0.0 };

impl Anchored {
    pub const BLANK: Anchored = Anchored {
        first: [NOTHING; ANCHORED_STEPS],
        second: [NOTHING; ANCHORED_STEPS],
        value: NOTHING,
        is_ready: false,
    };

    /// It is then ready, if the program can be run this way. No step may be zero at the anchor.
    pub fn prepare(&mut self, job: &mut Job, frame: &Frame) {
        let mut balls: Room<Ball, REGISTERS> = Room::new();
        let (count, anchor) = (job.program.step_count, Ball::exact(frame.anchor));
        let mut usable = count <= ANCHORED_STEPS;
        for i in 0..count {
            usable = usable && is_relative(job.program.steps[i].code);
        }
        balls[0] = anchor;
        job.work += 2 * count;
        for i in 0..if usable { count } else { 0 } {
            let step = job.program.steps[i];
            let c = step_on_balls(job.program, step, job.slots, frame.origin, anchor, &mut balls);
            let (u, v, a) =
                (balls[step.u as usize], balls[step.v as usize], job.slots[step.a as usize]);
            let (mut first, mut second) = (u, Ball::ONE);
            if step.code == Code::Line {
                first = a / c;
            } else if step.code == Code::Offset || step.code == Code::Add || step.code == Code::Sub
            {
                first = u / c;
                second = v / c;
            } else if step.code == Code::Pow || step.code == Code::Sqrt {
                first = if step.code == Code::Pow { a } else { Ball::exact(0.5) };
            } else if step.code == Code::Log || step.code == Code::Log1p {
                first = if step.code == Code::Log { Ball::ONE } else { u / (Ball::ONE + u) };
                second = Ball::ONE / c;
            } else if step.code == Code::Expm1 {
                second = u.exp() / c;
            } else if has_table(step.code) {
                second = Ball::ONE / c;
            }
            self.first[i] = sample_of(first);
            self.second[i] = sample_of(second);
            self.value = sample_of(c);
            usable = usable && c.sign() != 0.0;
        }
        self.is_ready = usable && self.value.value.is_finite();
    }

    /// As `sample`, in the frame that was prepared.
    pub fn sample(&self, job: &mut Job, blocks: usize) -> usize {
        let mut ratios: Room<Samples, REGISTERS> = Room::new();
        let count = job.program.step_count;
        job.work += 2 * count;
        ratios[0].value[0] = 0.0;
        for i in 0..count {
            relative_step(
                job,
                &mut ratios,
                job.program.steps[i],
                self.first[i],
                self.second[i],
                blocks,
            );
        }
        let last = job.program.steps[count - 1].out as usize;
        sample_scaled(&mut job.samples[last], &ratios[last], self.value, blocks);
        last
    }
}

/// As `sample`; but the result is 0 if the program cannot be run this way.
pub fn sample_relative(job: &mut Job, frame: &Frame, blocks: usize) -> usize {
    let mut anchored = Anchored::BLANK;
    anchored.prepare(job, frame);
    if anchored.is_ready { anchored.sample(job, blocks) } else { 0 }
}

fn is_relative(code: Code) -> bool {
    code == Code::Line
        || code == Code::Scale
        || code == Code::Offset
        || code == Code::Add
        || code == Code::Sub
        || code == Code::Mul
        || code == Code::Square
        || code == Code::Recip
        || code == Code::Sqrt
        || code == Code::Pow
        || code == Code::Exp
        || code == Code::Expm1
        || code == Code::Log
        || code == Code::Log1p
        || has_table(code)
}

/// The job's registers hold the excesses, which are the ratios less one.
fn relative_step(
    job: &mut Job,
    ratios: &mut Room<Samples, REGISTERS>,
    step: Step,
    first: Sample,
    second: Sample,
    blocks: usize,
) {
    let mut one = Samples::BLANK;
    let mut other = Samples::BLANK;
    let (excess, u, v, _) = job.samples.operands(step.out, step.u, step.v, step.w);
    let (ratio, u_ratio, v_ratio, _) = ratios.operands(step.out, step.u, step.v, step.w);
    match step.code {
        Code::Scale => {
            sample_offset(excess, u, NOTHING, blocks);
            sample_offset(ratio, u_ratio, NOTHING, blocks);
            return;
        }
        Code::Mul | Code::Square => {
            let square = step.code == Code::Square;
            sample_product(ratio, u_ratio, if square { u_ratio } else { v_ratio }, blocks);
            sample_product(&mut one, u_ratio, if square { u } else { v }, blocks);
            sample_sum(excess, u, &one, 1.0, blocks);
            return;
        }
        Code::Recip => {
            sample_reciprocal(ratio, u_ratio, blocks);
            sample_product(&mut one, u, ratio, blocks);
            sample_scaled(excess, &one, Sample { value: -1.0, error: 0.0 }, blocks);
            return;
        }
        Code::Exp | Code::Sqrt | Code::Pow => {
            if step.code != Code::Exp {
                sample_log1p(&mut other, u, blocks);
            }
            sample_scaled(&mut one, if step.code == Code::Exp { u } else { &other }, first, blocks);
            sample_exp(ratio, &one, blocks);
            sample_expm1(excess, &one, blocks);
            return;
        }
        Code::Besselj | Code::Bessely | Code::Besseli | Code::Laplace => {
            let f = special_at(step.code, job.program.tables, job.slots[step.a as usize]);
            sample_scaled(&mut one, u_ratio, first, blocks);
            sample_special(&mut other, &one, f, blocks);
            sample_scaled(ratio, &other, second, blocks);
            sample_offset(excess, ratio, Sample { value: -1.0, error: 0.0 }, blocks);
            return;
        }
        Code::Line | Code::Offset => sample_scaled(excess, u, first, blocks),
        Code::Add | Code::Sub => {
            sample_scaled(&mut one, u, first, blocks);
            sample_scaled(&mut other, v, second, blocks);
            sample_sum(
                excess,
                &one,
                &other,
                if step.code == Code::Add { 1.0 } else { -1.0 },
                blocks,
            );
        }
        Code::Expm1 => {
            sample_scaled(&mut one, u, first, blocks);
            sample_expm1(&mut other, &one, blocks);
            sample_scaled(excess, &other, second, blocks);
        }
        Code::Log | Code::Log1p => {
            sample_scaled(&mut one, u, first, blocks);
            sample_log1p(&mut other, &one, blocks);
            sample_scaled(excess, &other, second, blocks);
        }
        _ => sample_constant(excess, Sample { value: 0.0, error: f64::INFINITY }, blocks),
    }
    sample_offset(ratio, excess, UNITY, blocks);
}
