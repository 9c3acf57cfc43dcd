//! One integral: works on the worst piece until the bounds of all are within the tolerance.

use super::ball::Ball;
use super::enclosure::LANES;
use super::ends::expand_end;
use super::job::{Job, WORK_FOR_A_STEP, WORK_LIMIT};
use super::lane::U;
use super::panel::{Ellipse, enclose_ellipse, redo_precisely, try_panel};
use super::piece::{PIECES, Piece, REGULAR_RATIO, SINGULAR_RATIO, Stage, Task, UNDERFLOW};
use super::program::is_singular_at;
use super::quick::integrate_quickly;
use super::room::Room;
use super::rule::{MARGIN, Sums};
use super::survey::{Survey, even_edges, look, push_parts};
use super::trouble::{cut_at_flaw, is_singular_at_origin, open_sliver, stage_of_end};
use crate::Status;
use crate::dd::Dd;
use crate::math::{least, most, sqrt};

/// A panel whose ends are further apart than this is surveyed before it is tried.
const WIDE: f64 = 1e6;
/// So many panels may fail on rectangles alone, and be cut, before sectors are tried on them too.
const PATIENCE: usize = 2;
/// A lane whose bound is below this share of the worst one's waits apart from it.
const SLIGHT: f64 = 1e-15;

#[derive(Clone, Copy)]
pub struct Outcome {
    pub value: f64,
    pub error: f64,
    /// Bounds the integral of |f| from below.
    pub size: f64,
    pub status: Status,
}

pub fn failure(value: f64, status: Status) -> Outcome {
    Outcome { value, error: f64::INFINITY, size: 0.0, status }
}

/// Whether a piece is too narrow to cut.
fn is_narrow(piece: &Piece) -> bool {
    piece.hi - piece.lo <= 32.0 * U * piece.hi + 1e-290
}

/// Surveys a piece, and cuts it if that shows where. Otherwise returns false, and the piece has
/// what the survey found.
fn cut_by_survey(task: &mut Task, job: &mut Job, piece: &mut Piece, survey: &mut Survey) -> bool {
    look(survey, job, piece);
    let seen = piece.singular && piece.stage == Stage::Graded && survey.flaws(1, LANES) == 0;
    if !seen && survey.finds_no_real_value(job, piece) {
        task.not_real = true;
        return true;
    }
    let (whole, graded) = (survey.part(piece, 0, LANES), piece.stage == Stage::Graded);
    task.note_size(piece, whole.size);
    let (worst, negligible) = (survey.worst(), task.negligible());
    if whole.bound <= negligible {
        task.finish(&whole);
        return true;
    }
    let flaws = survey.flaws(0, LANES);
    piece.bound = least(whole.bound, piece.bound);
    piece.size = most(whole.size, piece.size);
    if is_narrow(piece) {
        if flaws > 0 {
            task.push(Piece { stage: Stage::Sliver, ..*piece });
        }
        return flaws > 0;
    }
    let doubted = piece.lo == 0.0 && survey.flaw[0] > 0.0 && survey.bound[0] > negligible;
    if (graded && piece.singular) || (doubted && is_singular_at_origin(job, piece, survey)) {
        piece.singular = true;
        if graded && stage_of_end(job, survey.bound[0]) == Stage::Graded {
            cut_singular_end(task, piece, survey);
        } else {
            let stage = stage_of_end(job, survey.bound[0]);
            task.push(Piece { stage, bound: whole.bound, ..*piece });
        }
        return true;
    }
    let slight = most(least(SLIGHT * survey.bound[worst], 1e290), negligible / 4.0);
    let unbounded = survey.bound[worst] >= f64::MAX;
    let (mut first, mut end) = (0, LANES);
    let level = if unbounded { negligible / 4.0 } else { slight };
    while first < worst && survey.bound[first] <= level {
        first += 1;
    }
    while end > worst + 1 && survey.bound[end - 1] <= level {
        end -= 1;
    }
    if graded {
        // Below the worst lane the integrand is as a rule smooth up to the origin.
        let cut = worst.max(1);
        task.push(survey.part(piece, end.max(cut), LANES));
        task.push(survey.part(piece, cut, end.max(cut)));
        let mut head = survey.part(piece, 0, cut);
        if worst == 0 && head.stage == Stage::Smooth {
            head.stage = Stage::Graded;
        }
        task.push(head);
        return true;
    }
    if flaws == LANES && piece.hi - piece.lo < 8.0 * piece.few_ulps(piece.hi) {
        // Rounding hides all that could be seen here.
        task.push(Piece { stage: Stage::Stuck, ..whole });
        return true;
    }
    if end - first < LANES - 1 || survey.flaws(first, end) < flaws {
        push_parts(task, survey, piece, first, end);
        return true;
    }
    if flaws == 0 {
        return false;
    }
    first = 0;
    while survey.flaw[first] == 0.0 {
        first += 1;
    }
    end = first + 1;
    while end < LANES && survey.flaw[end] == survey.flaw[first] {
        end += 1;
    }
    let few = flaws <= LANES / 2
        || (first == 0 && piece.lo == 0.0)
        || piece.hi - piece.lo < 1e-9 * piece.hi;
    if !(few && cut_at_flaw(task, job, piece, survey, first, end)) {
        cut_in_two(task, piece, survey, LANES / 2);
    }
    true
}

/// The lanes that feel a bounded singular point wait as an end, and are as a rule negligible.
fn cut_singular_end(task: &mut Task, piece: &Piece, survey: &Survey) {
    let mut cut = 1;
    while cut < LANES && (survey.flaw[cut] > 0.0 || survey.edges[cut] == piece.lo) {
        cut += 1;
    }
    let mut head = survey.part(piece, 0, cut);
    // Where rounding blurs the point, the series must take over from further out.
    if cut > 1 && head.bound >= 1e-13 * survey.part(piece, 0, LANES).bound
        || head.bound == f64::INFINITY
    {
        cut = LANES;
        head = survey.part(piece, 0, cut);
    }
    head.stage = Stage::End;
    task.push(head);
    // Only the last lane is likely to feel the integrand's other features.
    let mut first = cut;
    while first < LANES - 1 && survey.bound[first] <= task.negligible() / 4.0 {
        first += 1;
    }
    let last = first.max(LANES - 1);
    task.push(survey.part(piece, cut, first));
    task.push(survey.part(piece, first, last));
    task.push(survey.part(piece, last, LANES));
}

fn cut_in_two(task: &mut Task, piece: &Piece, survey: &Survey, lane: usize) {
    if is_narrow(piece) { halve(task, piece) } else { push_parts(task, survey, piece, 0, lane) }
}

fn halve(task: &mut Task, piece: &Piece) {
    let (lo, hi, bound) = (piece.lo, piece.hi, piece.whole_bound());
    if lo < 0.0 {
        let left = piece.part(0.0, -lo, bound, Stage::Smooth);
        task.push(Piece { side: -1.0, ..left });
        task.push(piece.part(0.0, hi, bound, Stage::Smooth));
        return;
    }
    let cut = if piece.is_geometric() { sqrt(lo) * sqrt(hi) } else { 0.5 * lo + 0.5 * hi };
    if is_narrow(piece) {
        task.push(Piece { stage: Stage::Sliver, ..*piece });
    } else {
        task.push(piece.part(cut, hi, bound, Stage::Smooth));
        task.push(piece.part(lo, cut, bound, Stage::Smooth));
    }
}

/// The lane at which to cut a panel: nearer to an end, if only that end is in doubt.
fn lane_to_cut(piece: &Piece, ellipse: &Ellipse) -> usize {
    let (mut first, mut last) = (LANES, 0);
    for i in 0..LANES {
        if ellipse.boxes[i] > ellipse.bearable {
            first = first.min(i);
            last = i;
        }
    }
    if first == LANES {
        return LANES / 2;
    }
    if last <= 2 {
        return if piece.lo == 0.0 && piece.ratio == SINGULAR_RATIO { 1 } else { 2 };
    }
    if first >= LANES - 3 { LANES - 2 } else { LANES / 2 }
}

fn examine(task: &mut Task, job: &mut Job, piece: &mut Piece) {
    let mut survey = Survey::BLANK;
    // A survey would add little to bounds that are already close.
    let known = piece.size > 0.0 && piece.bound < 1e4 * piece.size;
    let wide = piece.lo > 0.0 && piece.hi > WIDE * piece.lo && !known;
    let surveyed = job.program.has_switches || piece.stage != Stage::Smooth || wide;
    if piece.lo < 0.0 && surveyed {
        halve(task, piece);
        return;
    }
    if surveyed && cut_by_survey(task, job, piece, &mut survey) {
        return;
    }
    let mut ellipse = Ellipse::BLANK;
    // A guess at the size that is too high costs only a second try.
    let guess = most(piece.size, if surveyed { least(piece.bound, 1e300) / 64.0 } else { 0.0 });
    let bare = job.rectangles && !piece.is_geometric();
    enclose_ellipse(&mut ellipse, job, piece, bare);
    let mut size = most(ellipse.guess, guess);
    if try_panel(task, job, piece, &mut ellipse, size) {
        return;
    }
    task.failures += 1;
    if bare && task.failures > PATIENCE {
        enclose_ellipse(&mut ellipse, job, piece, false);
        size = most(ellipse.guess, guess);
        if try_panel(task, job, piece, &mut ellipse, size) {
            job.rectangles = false;
            return;
        }
    }
    if piece.lo < 0.0 {
        halve(task, piece);
        return;
    }
    let suspect = piece.lo == 0.0 && piece.ratio == SINGULAR_RATIO;
    if !surveyed && !suspect && task.failures <= PATIENCE && ellipse.is_level() {
        // A singular point lies near, and as a rule off the axis: a survey would find nothing.
        even_edges(&mut survey.edges, piece.lo, piece.hi);
        if !piece.is_geometric() && !is_narrow(piece) {
            let (cut, bound) = (survey.edges[lane_to_cut(piece, &ellipse)], piece.whole_bound());
            task.push(piece.part(piece.lo, cut, bound, Stage::Smooth));
            task.push(piece.part(cut, piece.hi, bound, Stage::Smooth));
            return;
        }
    }
    if !surveyed {
        if cut_by_survey(task, job, piece, &mut survey) {
            return;
        }
        if try_panel(
            task,
            job,
            piece,
            &mut ellipse,
            most(piece.size, least(piece.bound, 1e300) / 64.0),
        ) {
            return;
        }
    }
    let steep = piece.lo == 0.0 && survey.worst() == 0 && survey.bound[1] < 1e-3 * survey.bound[0];
    cut_in_two(task, piece, &survey, if steep { 1 } else { lane_to_cut(piece, &ellipse) });
}

fn refine(task: &mut Task, job: &mut Job, limit: usize) {
    let mut piece = task.pop();
    let unseen = piece.stage == Stage::Smooth
        || piece.stage == Stage::Doubtful
        || piece.stage == Stage::Graded;
    let exact = piece.stage == Stage::End || piece.stage == Stage::Expanded;
    let allowed = if unseen || exact { task.negligible() } else { task.spare() };
    // Once there can be no value, little more is spent on the sign of a divergence.
    if piece.bound <= allowed || job.work > (if allowed == f64::MAX { limit / 32 } else { limit }) {
        task.finish(&piece);
        return;
    }
    match piece.stage {
        Stage::Smooth | Stage::Doubtful | Stage::Graded => examine(task, job, &mut piece),
        Stage::Coarse => halve(task, &piece),
        Stage::Rounded => redo_precisely(task, job, &piece),
        Stage::Sliver => open_sliver(task, job, &piece),
        Stage::End | Stage::Expanded => expand_end(task, job, &piece),
        Stage::Stuck => task.finish(&piece),
    }
}

/// Works until no piece waits. It stops sooner if the bounds fall far too slowly for the limit.
fn refine_all(task: &mut Task, job: &mut Job) {
    let mut limit = WORK_LIMIT + WORK_FOR_A_STEP * job.program.step_count;
    let (mut review, mut before) = (limit / 16, f64::INFINITY);
    while task.waiting > 0 && !task.not_real {
        refine(task, job, limit);
        if job.work > review {
            let mut left = 0.0;
            for i in 0..task.waiting {
                left += task.pieces[i].bound;
            }
            if before < f64::MAX && (left - before).abs() < 1e-4 * before {
                limit = 0;
            }
            before = left;
            review *= 2;
        }
    }
}

/// Pushes the part of the range on one side of zero, in the distance from zero. An end that is
/// plainly singular gets a piece of its own at once, which saves finding it.
fn push_half(task: &mut Task, job: &Job, side: f64, from: f64, to: f64) {
    let mut half = Piece::between(side, most(from, 0.0), to, Stage::Smooth);
    if half.lo >= to {
        return;
    }
    if to == f64::INFINITY {
        task.push(Piece { stage: Stage::End, ..half });
        return;
    }
    if to > 1e-280 && is_singular_at(job.program, job.slots, side * to) {
        // The cut is within a factor of 2 of the end, so their distance is exact.
        half.hi = most(0.5 * to, half.lo);
        let end = Piece::between(-side, 0.0, to - half.hi, Stage::Graded);
        task.push(Piece { origin: Ball::exact(side * to), singular: true, ..end });
    }
    if !is_singular_at(job.program, job.slots, 0.0) {
        half.ratio = REGULAR_RATIO;
    } else if half.lo == 0.0 {
        half.stage = Stage::Graded;
        half.singular = true;
    }
    task.push(half);
}

pub fn verdict(task: &Task) -> Outcome {
    if task.not_real {
        return failure(f64::NAN, Status::OutsideDomain);
    }
    if task.rises || task.falls {
        // What was left in doubt may diverge the other way.
        let signed = task.rises != task.falls && !task.unbounded;
        let value = if !signed {
            f64::NAN
        } else if task.rises {
            f64::INFINITY
        } else {
            f64::NEG_INFINITY
        };
        return failure(
            value,
            if task.principal_value { Status::NoPrincipalValue } else { Status::Diverges },
        );
    }
    let value = task.value.hi;
    if task.overflows || !value.is_finite() {
        return failure(f64::NAN, Status::Overflow);
    }
    let error = (task.error + 1.01 * U * value.abs()) * MARGIN;
    let size = most(value.abs() - error, task.scale);
    if error <= task.tolerance * size + 1e3 * UNDERFLOW {
        return Outcome { value, error, size, status: Status::Ok };
    }
    if error <= 1e-6 * size {
        return Outcome { value, error, size, status: Status::Inaccurate };
    }
    failure(f64::NAN, Status::Inaccurate)
}

#[inline(always)]
pub fn new_task(
    pieces: &mut Room<Piece, PIECES>,
    lo: f64,
    hi: f64,
    tolerance: f64,
    principal_value: bool,
) -> Task<'_> {
    Task {
        pieces,
        waiting: 0,
        failures: 0,
        lo,
        hi,
        tolerance,
        principal_value,
        value: Dd { hi: 0.0, lo: 0.0 },
        error: 0.0,
        size: 0.0,
        scale: 0.0,
        rises: false,
        falls: false,
        unbounded: false,
        not_real: false,
        overflows: false,
    }
}

/// Adds a range to the task.
pub fn cover_range(task: &mut Task, job: &mut Job, lo: f64, hi: f64) {
    job.work = 0;
    let straddles = lo < 0.0 && hi > 0.0 && hi - lo < 1e300;
    if straddles
        && !is_singular_at(job.program, job.slots, lo)
        && !is_singular_at(job.program, job.slots, hi)
    {
        let whole = Piece::between(1.0, lo, hi, Stage::Smooth);
        let singular = is_singular_at(job.program, job.slots, 0.0);
        task.push(Piece { ratio: if singular { SINGULAR_RATIO } else { REGULAR_RATIO }, ..whole });
    } else {
        push_half(task, job, -1.0, -hi, -lo);
        push_half(task, job, 1.0, lo, hi);
    }
    refine_all(task, job);
}

/// The integral from `lo` up to `hi`.
pub fn integrate(job: &mut Job, lo: f64, hi: f64, principal_value: bool) -> Outcome {
    let mut sums = Sums::BLANK;
    if job.rectangles && !principal_value && integrate_quickly(&mut sums, job, lo, hi) {
        return Outcome {
            value: sums.value,
            error: sums.error,
            size: sums.size,
            status: Status::Ok,
        };
    }
    integrate_by_pieces(job, lo, hi, principal_value)
}

#[inline(never)]
fn integrate_by_pieces(job: &mut Job, lo: f64, hi: f64, principal_value: bool) -> Outcome {
    let mut pieces: Room<Piece, PIECES> = Room::new();
    let mut task = new_task(&mut pieces, lo, hi, job.program.tolerance, principal_value);
    cover_range(&mut task, job, lo, hi);
    verdict(&task)
}

/// The checked call, for any limits. `defined` is what binding the parameters found.
pub fn estimate(job: &mut Job, defined: bool, a: f64, b: f64, principal_value: bool) -> Outcome {
    if a.is_nan() || b.is_nan() {
        return failure(f64::NAN, Status::NanInput);
    }
    if !defined {
        return failure(f64::NAN, Status::BadParameter);
    }
    let (lo, hi) = (least(a, b), most(a, b));
    if lo < job.program.first || hi > job.program.last {
        return failure(f64::NAN, Status::OutsideDomain);
    }
    if a == b {
        return Outcome { value: 0.0, error: 0.0, size: 0.0, status: Status::Ok };
    }
    let mut outcome = integrate(job, lo, hi, false);
    if principal_value && outcome.status == Status::Diverges {
        outcome = integrate(job, lo, hi, true);
    }
    if a > b && !outcome.value.is_nan() {
        outcome.value = -outcome.value;
    }
    outcome
}
