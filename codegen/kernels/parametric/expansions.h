/* The route for all that the product of roots leaves in doubt: multiple roots, factors that cancel,
   poles in the range or an ulp from it, and limits of any size. It walks outwards from an anchor,
   at first 0, using the expansion there wherever that has a power law. Elsewhere it expands anew at
   each step, and looks ahead for a root; one that it finds becomes the anchor for both sides. */
#include "anchor.h"

/* Expansions in one integral, and legs that wait at one time. Past either, it gives up. */
enum { FPINT_MOST_STEPS = 50000, FPINT_MOST_WAITING = 48 };

/* The part of a ray, whose start is an anchor, from the distance `from` on. */
typedef struct {
  fpint_ray ray;
  fpint_wide from;
  int two_sided; /* whether the integral also takes the other side of the anchor */
} fpint_leg;

typedef struct {
  const double *params;
  int pv, count, steps;
  fpint_leg waiting[FPINT_MOST_WAITING];
  fpint_partial_sum so_far;
  double divergent; /* the sum of the parts that diverge, each an infinity */
} fpint_walk;

FPINT_COLD void fpint_wait(fpint_walk *walk, fpint_wide start, double direction, fpint_wide end,
                           double from, int two_sided) {
  const fpint_leg leg = {{start, end, direction}, fpint_w_exact(from), two_sided};
  if (walk->count < FPINT_MOST_WAITING) walk->waiting[walk->count++] = leg;
  else walk->so_far.lost = 1;
}

/* Adds the integral over a range with one power law. It may start at a pole or have no end. */
FPINT_INLINE int fpint_walk_span(fpint_walk *walk, const fpint_local *local,
                                 const fpint_power_law *law, fpint_wide from, fpint_wide to,
                                 int two_sided) {
  const int at_pole = fpint_w_is_zero(from) && law->power < 0, bounded = !isnan(to.hi);
  int converges = 1;
  FPINT_EACH_EXPANSION(part, local) {
    /* A simple root stays real whatever the rounding, but may slip past a limit. */
    const int certain = fpint_all_zero(part->c, part->order) || (two_sided && part->order == 1);
    if (at_pole && part->factor->power < 0 && !certain) return 0;
  }
  if (bounded && at_pole && walk->pv && two_sided)
    converges = fpint_finite_part(local, -law->power, to, &walk->so_far);
  else if (at_pole || (!bounded && law->power >= -1))
    converges = 0;
  else
    fpint_span(local, law, from, to, &walk->so_far);
  if (!converges) walk->divergent += law->sign * FPINT_INF;
  return 1;
}

FPINT_INLINE fpint_wide fpint_clipped(fpint_wide t, fpint_wide length) {
  return isnan(length.hi) || fpint_w_below(t, length) ? t : length;
}

/* Integrates over a leg, or as far as the next anchor, and leaves the rest waiting. */
FPINT_COLD int fpint_cover(fpint_walk *walk, fpint_leg leg) {
  const fpint_ray *ray = &leg.ray;
  const fpint_wide anchor = fpint_w_midpoint(ray->start);
  const fpint_wide length = fpint_w_midpoint(fpint_along(ray, fpint_w_sub(ray->end, anchor)));
  const int endless = isnan(length.hi) != 0;
  fpint_local base, here;
  fpint_power_law law;
  if (!fpint_move_to(&base, walk->params, ray->start, ray->direction)) return 0;
  for (fpint_wide t = leg.from, to; endless || fpint_w_below(t, length); t = to) {
    if (++walk->steps > FPINT_MOST_STEPS || walk->so_far.lost) return 0;
    if (fpint_find_power_law(&base, fpint_w_log2(t), &law)) {
      double until = law.until;
      if (fpint_w_is_zero(t) && law.power < 0 && walk->pv && leg.two_sided)
        until = fpint_laurent_reach(&base, &law);
      else if (fpint_w_is_zero(t) && endless)
        until = fpint_least(until, 0); /* a pole and a tail are judged apart */
      to = until < FPINT_INF ? fpint_clipped(fpint_w_exp2(until), length) : length;
      if (!fpint_walk_span(walk, &base, &law, t, to, leg.two_sided)) return 0;
      if (isnan(to.hi)) break;
      continue;
    }

    const fpint_ray rest = {fpint_w_add(anchor, fpint_along(ray, t)), ray->end, ray->direction};
    const fpint_expansion *tightest = NULL, *pole = NULL;
    double clearance = FPINT_INF;
    if (!fpint_move_to(&here, walk->params, rest.start, ray->direction)) return 0;
    FPINT_EACH_EXPANSION(part, &here) {
      const double own = part->order > 0 ? -FPINT_INF : fpint_overtaken(part->c, part->length, 0);
      if (!tightest || own < clearance) tightest = part, clearance = own;
      if (part->factor->power < 0) pole = tightest; /* the denominator comes first */
    }
    if (!tightest) return 0;
    /* A pole that is crossed must be met from afar: its two sides cancel, and only what its Laurent
       series covers does so exactly. */
    fpint_wide start;
    int found = walk->pv && pole ? fpint_find_anchor(pole, walk->params, &rest, &start) : 0;
    if (found < 2) found = fpint_find_anchor(tightest, walk->params, &rest, &start);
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
    if (!fpint_find_power_law(&here, -FPINT_INF, &law)) return 0;
    to = fpint_clipped(fpint_w_midpoint(fpint_w_add(t, fpint_w_exp2(law.until))), length);
    fpint_panel(&here, fpint_zero, fpint_w_midpoint(fpint_w_sub(to, t)), &walk->so_far);
  }
  return 1;
}

/* The integral over [lo, hi], where lo < hi. */
FPINT_COLD fpint_answer fpint_by_expansions(const double *params, double lo, double hi, int pv) {
  fpint_walk walk;
  walk.params = params, walk.pv = pv, walk.count = walk.steps = 0, walk.divergent = 0;
  walk.so_far.value = walk.so_far.error = fpint_zero, walk.so_far.lost = 0;
  if (hi > 0) fpint_wait(&walk, fpint_zero, 1, fpint_w_exact(hi), fpint_most(lo, 0), lo < 0);
  if (lo < 0) fpint_wait(&walk, fpint_zero, -1, fpint_w_exact(lo), fpint_most(-hi, 0), hi > 0);
  while (walk.count > 0 && !walk.so_far.lost) {
    walk.count--;
    if (!fpint_cover(&walk, walk.waiting[walk.count])) walk.so_far.lost = 1;
  }
  if (walk.divergent != 0)
    return fpint_failed(walk.so_far.lost ? FPINT_NAN : walk.divergent,
                        pv ? FPINT_NO_PRINCIPAL_VALUE : FPINT_DIVERGES);
  if (walk.so_far.lost) return fpint_failed(FPINT_NAN, FPINT_INACCURATE);
  return fpint_finished(fpint_w_value(walk.so_far.value), fpint_w_value(walk.so_far.error));
}
