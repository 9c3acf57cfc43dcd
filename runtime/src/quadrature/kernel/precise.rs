//! One run of a program at one point, on balls.

use super::ball::Ball;
use super::job::Job;
use super::program::{Code, Program, REGISTERS, Step, apply_within};
use super::room::Room;

/// Runs one step at the point `origin + offset`, and returns its value. A line that vanishes at
/// the origin does so exactly.
pub fn step_on_balls(
    program: &Program,
    step: Step,
    slots: &[Ball],
    origin: Ball,
    offset: Ball,
    balls: &mut Room<Ball, REGISTERS>,
) -> Ball {
    let a = slots[step.a as usize];
    let value = if step.code == Code::Line || step.code == Code::Phase {
        (a * origin).settled_sum(slots[step.b as usize]) + a * offset
    } else {
        apply_within(
            program,
            step.code,
            balls[step.u as usize],
            balls[step.v as usize],
            balls[step.w as usize],
            a,
        )
    };
    balls[step.out as usize] = value;
    value
}

/// What a register holds after the first `count` steps at `origin + offset`.
pub fn run_on_balls(
    job: &mut Job,
    count: usize,
    register: u16,
    origin: Ball,
    offset: Ball,
) -> Ball {
    let mut balls: Room<Ball, REGISTERS> = Room::new();
    job.work += 2 * count;
    balls[0] = offset;
    for i in 0..count {
        step_on_balls(job.program, job.program.steps[i], job.slots, origin, offset, &mut balls);
    }
    balls[register as usize]
}
