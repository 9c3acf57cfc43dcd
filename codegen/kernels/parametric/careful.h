/* The route for all that the product of roots leaves in doubt: multiple roots, factors that cancel,
   poles in the range or an ulp from it, and limits of any size. It walks outwards from an anchor,
   at first 0, using the expansion there wherever that has a regime. Elsewhere it expands anew at
   each step, and looks ahead for a root; one that it finds becomes the anchor for both sides. */
#include "anchor.h"

/* Expansions in one integral, and stretches that wait at one time. Past either, it gives up. */
enum { FPINT_MOST_STEPS = 50000, FPINT_MOST_WAITING = 48 };

/* The part of a ray, whose start is an anchor, from the distance `from` on. */
typedef struct {
  fpint_ray ray;
  fpint_wide from;
  int two_sided; /* whether the integral also takes the other side of the anchor */
} fpint_stretch;

typedef struct {
  const double *params;
  int pv, count, steps;
  fpint_stretch waiting[FPINT_MOST_WAITING];
  fpint_tally tally;
  double divergent; /* the sum of the parts that diverge, each an infinity */
} fpint_walk;

FPINT_RARE void fpint_wait(fpint_walk *walk, fpint_wide start, double direction, fpint_wide end,
                              double from, int two_sided) {
  const fpint_stretch stretch = {{start, end, direction}, fpint_w_exact(from), two_sided};
  if (walk->count < FPINT_MOST_WAITING) walk->waiting[walk->count++] = stretch;
  else walk->tally.lost = 1;
}

/* Adds the integral over a range in one regime, which may start at a pole or have no end. */
FPINT_INLINE int fpint_walk_span(fpint_walk *walk, const fpint_local *local,
                                 const fpint_regime *regime, fpint_wide from, fpint_wide to,
                                 int two_sided) {
  const int at_pole = fpint_w_is_zero(from) && regime->power < 0, bounded = !isnan(to.hi);
  int converges = 1;
  FPINT_EACH_PART(part, local) {
    /* A simple root stays real whatever the rounding, but may slip past a limit. */
    const int certain = fpint_all_zero(part->c, part->order) || (two_sided && part->order == 1);
    if (at_pole && part->factor->power < 0 && !certain) return 0;
  }
  if (bounded && at_pole && walk->pv && two_sided)
    converges = fpint_finite_part(local, -regime->power, to, &walk->tally);
  else if (at_pole || (!bounded && regime->power >= -1))
    converges = 0;
  else
    fpint_span(local, regime, from, to, &walk->tally);
  if (!converges) walk->divergent += regime->sign * FPINT_INF;
  return 1;
}

FPINT_INLINE fpint_wide fpint_clipped(fpint_wide t, fpint_wide length) {
  return isnan(length.hi) || fpint_w_below(t, length) ? t : length;
}

/* Integrates over a stretch, or as far as the next anchor, and leaves the rest waiting. */
FPINT_RARE int fpint_cover(fpint_walk *walk, fpint_stretch stretch) {
  const fpint_ray *ray = &stretch.ray;
  const fpint_wide anchor = fpint_w_midpoint(ray->start);
  const fpint_wide length = fpint_w_midpoint(fpint_along(ray, fpint_w_sub(ray->end, anchor)));
  const int endless = isnan(length.hi) != 0;
  fpint_local base, here;
  fpint_regime regime;
  if (!fpint_move_to(&base, walk->params, ray->start, ray->direction)) return 0;
  for (fpint_wide t = stretch.from, to; endless || fpint_w_below(t, length); t = to) {
    if (++walk->steps > FPINT_MOST_STEPS || walk->tally.lost) return 0;
    if (fpint_find_regime(&base, fpint_w_log2(t), &regime)) {
      /* A pole and a tail are judged apart, even if one regime holds both. */
      const double until =
          fpint_w_is_zero(t) && endless ? fpint_least(regime.until, 0) : regime.until;
      to = until < FPINT_INF ? fpint_clipped(fpint_w_exp2(until), length) : length;
      if (!fpint_walk_span(walk, &base, &regime, t, to, stretch.two_sided)) return 0;
      if (isnan(to.hi)) break;
      continue;
    }

    const fpint_ray rest = {fpint_w_add(anchor, fpint_along(ray, t)), ray->end, ray->direction};
    const fpint_part *tightest = NULL;
    double clearance = FPINT_INF;
    if (!fpint_move_to(&here, walk->params, rest.start, ray->direction)) return 0;
    FPINT_EACH_PART(part, &here) {
      const double own = part->order > 0 ? -FPINT_INF : fpint_overtaken(part->c, part->length, 0);
      if (!tightest || own < clearance) tightest = part, clearance = own;
    }
    if (!tightest) return 0;
    fpint_wide start;
    const int found = fpint_find_anchor(tightest, walk->params, &rest, &start);
    if (found) {
      if (found == 2) fpint_wait(walk, start, ray->direction, ray->end, 0, 1);
      fpint_wait(walk, start, -ray->direction, rest.start, 0, found == 2);
      break;
    }
    /* Right beside a root, this point makes a better anchor than the distant one. */
    if (clearance < fpint_w_log2(t) - 10) {
      fpint_wait(walk, rest.start, ray->direction, ray->end, 0, 0);
      break;
    }
    if (!fpint_find_regime(&here, -FPINT_INF, &regime)) return 0;
    to = fpint_clipped(fpint_w_midpoint(fpint_w_add(t, fpint_w_exp2(regime.until))), length);
    fpint_panel(&here, fpint_zero, fpint_w_midpoint(fpint_w_sub(to, t)), &walk->tally);
  }
  return 1;
}

/* The integral over [lo, hi], where lo < hi. */
FPINT_RARE fpint_answer fpint_carefully(const double *params, double lo, double hi, int pv) {
  fpint_walk walk;
  walk.params = params, walk.pv = pv, walk.count = walk.steps = 0, walk.divergent = 0;
  walk.tally.value = walk.tally.error = fpint_zero, walk.tally.lost = 0;
  if (hi > 0) fpint_wait(&walk, fpint_zero, 1, fpint_w_exact(hi), fpint_most(lo, 0), lo < 0);
  if (lo < 0) fpint_wait(&walk, fpint_zero, -1, fpint_w_exact(lo), fpint_most(-hi, 0), hi > 0);
  while (walk.count > 0 && !walk.tally.lost) {
    walk.count--;
    if (!fpint_cover(&walk, walk.waiting[walk.count])) walk.tally.lost = 1;
  }
  if (walk.divergent != 0)
    return fpint_failed(walk.tally.lost ? FPINT_NAN : walk.divergent,
                        pv ? FPINT_NO_PRINCIPAL_VALUE : FPINT_DIVERGES);
  if (walk.tally.lost) return fpint_failed(FPINT_NAN, FPINT_INACCURATE);
  return fpint_finished(fpint_w_value(walk.tally.value), fpint_w_value(walk.tally.error));
}
