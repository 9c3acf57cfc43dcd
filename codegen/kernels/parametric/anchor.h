/* The search for a root, or the centre of a tight cluster of roots, that lies ahead. Schroeder's
   iteration, which is Newton's on P/P', converges quadratically to a root of any multiplicity.
   Once the value is lost in rounding it goes on with the first derivative that is not. */
#include "local.h"

/* What the expansion of a factor at one point says about the roots nearby. */
typedef struct {
  int order, exact;  /* the multiplicity of the point as a root, and whether that is beyond doubt */
  double clearance;  /* the logarithm of the distance to the other roots, roughly */
  fpint_wide step;   /* Schroeder's step towards them */
  fpint_wide offset; /* a ball, about the point, that holds the root there */
} fpint_view;

FPINT_COLD fpint_wide fpint_times_term(const fpint_wide *c, int length, int k, int times) {
  return k < length ? fpint_w_mul(fpint_w_midpoint(c[k]), fpint_w_exact(times)) : fpint_zero;
}

FPINT_COLD fpint_view fpint_look(const fpint_wide *c, int length) {
  const int k = fpint_order(c);
  const fpint_wide value = fpint_times_term(c, length, k, 1);
  const fpint_wide slope = fpint_times_term(c, length, k + 1, k + 1);
  const fpint_wide bend = fpint_times_term(c, length, k + 2, (k + 1) * (k + 2));
  const fpint_wide below = fpint_w_sub(fpint_w_mul(value, bend), fpint_w_mul(slope, slope));
  fpint_view view;
  view.order = k, view.exact = fpint_all_zero(c, k), view.clearance = fpint_overtaken(c, length, k);
  view.step = fpint_w_midpoint(fpint_w_div(fpint_w_mul(value, slope), below));
  view.offset = view.exact ? fpint_zero
                           : fpint_w_div(fpint_w_neg(c[k - 1]), fpint_times_term(c, length, k, k));
  return view;
}

/* A stretch of the axis from `start`, in `direction`, to `end`, which is NaN for infinity. */
typedef struct {
  fpint_wide start, end;
  double direction;
} fpint_ray;

FPINT_INLINE fpint_wide fpint_along(const fpint_ray *ray, fpint_wide t) {
  return fpint_w_neg_if(t, ray->direction < 0);
}

/* Whether all of the ball y lies beyond x. */
FPINT_COLD int fpint_precedes(const fpint_ray *ray, fpint_wide x, fpint_wide y) {
  const fpint_wide gap = fpint_along(ray, fpint_w_sub(y, x));
  return gap.hi > 0 && !fpint_w_vanishes(gap);
}

FPINT_INLINE int fpint_before_end(const fpint_ray *ray, fpint_wide x) {
  return isnan(ray->end.hi) || fpint_precedes(ray, x, ray->end);
}

/* Looks for a point beyond the start of the ray that is far nearer to roots of a factor, given its
   expansion at the start. Returns 0 for none, 1 for the end of the ray and 2 for a point before
   it. If the point is a root, its ball holds that root. */
FPINT_COLD int fpint_find_anchor(const fpint_expansion *part, const double *params,
                                 const fpint_ray *ray, fpint_wide *point) {
  fpint_wide stack[FPINT_ROOM];
  fpint_view view = fpint_look(part->c, part->length);
  int found = 0;
  *point = fpint_w_midpoint(ray->start);
  for (int i = 0; i < 64 && !(view.order > 0 && view.exact) && !isnan(view.step.hi); i++) {
    fpint_wide next = fpint_w_midpoint(fpint_w_add(*point, fpint_along(ray, view.step)));
    /* A double that is as good as the step can tell may be the very centre of a cluster. */
    if (fpint_w_log2(fpint_w_double(next.lo, next.exp)) < fpint_w_log2(view.step) - 50) next.lo = 0;
    const int inside = fpint_before_end(ray, next);
    if (!inside) next = ray->end;
    if (!fpint_precedes(ray, ray->start, next)) break;
    const int length = fpint_expand_towards(part->factor, params, next, ray->direction, stack);
    if (length == 0) break;
    const fpint_view there = fpint_look(stack, length);
    if (there.order < view.order) break;
    if (there.order == view.order && there.clearance > view.clearance - 2) break;
    *point = next, view = there, found = 1 + inside;
  }
  if (found < 2) return found;
  *point = fpint_w_add(*point, fpint_along(ray, view.offset));
  if (fpint_before_end(ray, *point)) return 2;
  *point = ray->end;
  return 1;
}
