/* The usual route: Gauss-Legendre panels on the product of roots. A panel is as long as leaves
   every pole outside the ellipse with the panel's ends for foci and kappa half-lengths for
   semi-axis, so the rule is good to 16 eps even if all poles coincide. Whatever is in doubt
   returns 0. */
#include "factor.h"
#include "gauss.h"

/* Past so many panels expansions are faster, and the plain sum would lose accuracy. */
enum { FPINT_MOST_PANELS = 200 };

/* The integrals of f and of |f| so far, without the gain. */
typedef struct {
  double value, size;
  int panels;
} fpint_sum;

/* How many of the roots are zeros; the compiler knows if none can be. */
FPINT_INLINE int fpint_zeros(const fpint_product *f) {
  return FPINT_NUMERATOR_DEGREE > 0 ? f->count - f->poles : 0;
}

/* Multiplies `into` by the factors of some roots at the n vectors origin + middle + t. */
FPINT_INLINE void fpint_multiply(int n, fpint_lanes *into, const fpint_root *root, int count,
                                 const fpint_lanes *origin, const fpint_lanes *middle,
                                 const fpint_lanes *t) {
  for (const fpint_root *end = root + count; root < end; root++) {
    const fpint_lanes offset = ((*origin - root->hi) - root->lo) + *middle;
    fpint_lanes factor[16 / FPINT_LANES];
    FPINT_FOR(i, n) factor[i] = offset + t[i];
    if (root->im > 0) {
      FPINT_FOR(i, n) factor[i] = factor[i] * factor[i] + root->im * root->im;
    }
    int times = root->power < 0 ? -root->power : root->power;
    do {
      FPINT_FOR(i, n) into[i] *= factor[i];
    } while (--times > 0);
  }
}

/* Adds `scale` times the sum of w f at the n points origin + middle + half x. */
FPINT_INLINE void fpint_add_points(const fpint_product *f, int n, const double *x, const double *w,
                                   double origin, double middle, double half, double scale,
                                   fpint_sum *sum) {
  const fpint_lanes origins = FPINT_BROADCAST(origin), middles = FPINT_BROADCAST(middle);
  fpint_lanes t[16 / FPINT_LANES], terms[16 / FPINT_LANES], below[16 / FPINT_LANES];
  const int count = n / FPINT_LANES;
  FPINT_FOR(i, count) {
    below[i] = FPINT_BROADCAST(1.0);
    t[i] = ((const fpint_lanes *)x)[i] * half, terms[i] = ((const fpint_lanes *)w)[i];
  }
  fpint_multiply(count, below, f->roots, f->poles, &origins, &middles, t);
  fpint_multiply(count, terms, f->roots + f->poles, fpint_zeros(f), &origins, &middles, t);
  FPINT_FOR(i, count) terms[i] /= below[i];
  sum->value += scale * fpint_total(n, terms);
  sum->size += fabs(scale) * fpint_total_size(n, terms);
  sum->panels++;
}

FPINT_OUTLINE void fpint_add_16(const fpint_product *f, const double *x, const double *w,
                                double origin, double middle, double half, double scale,
                                fpint_sum *sum) {
  fpint_add_points(f, 16, x, w, origin, middle, half, scale, sum);
}

/* A root at distance d, of which u lies ahead, is outside the ellipse of a panel no longer than
   2 (kappa d - u) / (kappa^2 - 1). */
FPINT_INLINE void fpint_steps_by(const fpint_root *root, int count, const double *rule, int n,
                                 const double *x, double *steps) {
  for (int i = 0; i < n; i++) steps[i] = DBL_MAX;
  for (const fpint_root *end = root + count; root < end; root++) {
    const double hi = root->hi, lo = root->lo, square = root->im * root->im;
    if (root->im > 0) {
      for (int i = 0; i < n; i++) {
        const double ahead = (hi - x[i]) + lo;
        steps[i] = fpint_least(rule[0] * sqrt(ahead * ahead + square) - ahead, steps[i]);
      }
    } else {
      for (int i = 0; i < n; i++) {
        const double ahead = (hi - x[i]) + lo;
        steps[i] = fpint_least(rule[0] * fabs(ahead) - ahead, steps[i]);
      }
    }
  }
  for (int i = 0; i < n; i++) steps[i] *= rule[1];
}

/* The longest panel that starts at each of n <= 4 points. Either the poles alone grade it, with a
   kappa that allows for any numerator, or all roots do. */
FPINT_INLINE void fpint_steps(const fpint_product *f, const double (*rules)[2], int n,
                              const double *x, double *out) {
  double steps[4], others[4];
  fpint_steps_by(f->roots, f->poles, rules[0], n, x, steps);
  if (fpint_zeros(f) > 0) {
    fpint_steps_by(f->roots, f->count, rules[1], n, x, others);
    for (int i = 0; i < n; i++) steps[i] = fpint_most(steps[i], others[i]);
  }
  for (int i = 0; i < n; i++) out[i] = steps[i];
}

/* The least length at x for which neither the errors of the roots nor underflow matter. */
FPINT_INLINE double fpint_floor(const fpint_product *f, double x) {
  return f->grain * fabs(x) + fpint_grading.finest;
}

FPINT_INLINE int fpint_march_body(const fpint_product *f, double from, double to, fpint_sum *sum) {
  while (from < to) {
    double step;
    fpint_steps(f, fpint_grading.panels, 1, &from, &step);
    if (step < fpint_floor(f, from) || sum->panels >= FPINT_MOST_PANELS) return 0;
    const double end = fpint_least(from + step, to), half = 0.5 * (end - from);
    if (to - from <= fpint_grading.short_share * step)
      fpint_add_points(f, 8, fpint_short_x, fpint_short_w, from, half, half, half, sum);
    else
      fpint_add_points(f, 16, fpint_long_x, fpint_long_w, from, half, half, half, sum);
    from = end;
  }
  return 1;
}
FPINT_WITH_FMA(int, fpint_march, fpint_march_body,
               (const fpint_product *f, double from, double to, fpint_sum *sum), (f, from, to, sum))

/* Adds the tail beyond x, in the variable s = x/t, where f dt is regular at s = 0. */
FPINT_OUTLINE int fpint_tail(const fpint_product *f, double x, fpint_sum *sum) {
  double t[16], terms[16];
  if (f->degree < -30 || f->degree > -2) return 0;
  if (!(fabs(x) > fpint_grading.finest && 256 * fabs(x) < fpint_grading.reach)) return 0;
  for (int i = 0; i < 16; i++) {
    const double stretch = 2 / (1 + fpint_long_x[i]);
    t[i] = x * stretch, terms[i] = fpint_long_w[i] * (stretch * stretch);
  }
  fpint_add_16(f, t, terms, 0, 0, 1, 0.5 * fabs(x), sum);
  return 1;
}

/* Adds the principal value across a lone simple pole, and narrows `range` to what that covers.
   A rule centred on the pole gives just that; a sliver then makes both ends doubles. */
FPINT_OUTLINE int fpint_cross(const fpint_product *f, const fpint_root *pole, double *range,
                              fpint_sum *sum) {
  double half = fpint_least(pole->hi - range[0], range[1] - pole->hi);
  for (const fpint_root *other = f->roots; other < f->roots + f->count; other++) {
    const double distance = fpint_most(fabs(other->hi - pole->hi), other->im);
    if (other != pole) half = fpint_least(half, distance / (1 + fpint_grading.panels[1][0]));
  }
  if (pole->power != -1 || half < 64 * fpint_floor(f, pole->hi)) return 0;
  range[0] = fpint_most(pole->hi - half, range[0]),
  range[1] = fpint_least(pole->hi + half, range[1]);
  const double left = (pole->hi - range[0]) + pole->lo, right = (range[1] - pole->hi) - pole->lo;
  const double sliver = 0.5 * (right - left);
  fpint_add_16(f, fpint_long_x, fpint_long_w, pole->hi, pole->lo, left, left, sum);
  fpint_add_16(f, fpint_long_x, fpint_long_w, pole->hi, pole->lo + (left + sliver), sliver, sliver,
               sum);
  return 1;
}

/* The first real pole in [lo, hi], if any. */
FPINT_INLINE const fpint_root *fpint_first_pole(const fpint_product *f, double lo, double hi) {
  const fpint_root *first = NULL;
  for (const fpint_root *pole = f->roots; pole < f->roots + f->poles; pole++)
    if (((pole->im == 0) & (lo <= pole->hi) & (pole->hi <= hi)) && (!first || pole->hi < first->hi))
      first = pole;
  return first;
}

/* The integral over [lo, hi] without the gain, or NaN if a real pole is there. */
FPINT_OUTLINE double fpint_between_poles(const fpint_product *f, double lo, double hi) {
  fpint_sum sum = {0, 0, 0};
  return !fpint_first_pole(f, lo, hi) && fpint_march(f, lo, hi, &sum) ? sum.value : FPINT_NAN;
}

/* The integral over [lo, hi], where lo < hi. */
FPINT_INLINE int fpint_by_panels(const fpint_product *f, double lo, double hi, int pv,
                                 fpint_answer *answer) {
  fpint_sum sum = {0, 0, 0};
  if (hi == FPINT_INF && !fpint_tail(f, hi = fpint_most(fpint_grading.tail * f->size, lo), &sum))
    return 0;
  if (lo == -FPINT_INF && !fpint_tail(f, lo = fpint_least(-fpint_grading.tail * f->size, hi), &sum))
    return 0;
  if (!(-fpint_grading.reach < lo && hi < fpint_grading.reach)) return 0;
  if (sum.panels == 0 && hi - lo < fpint_floor(f, lo)) return 0;
  for (const fpint_root *first; (first = fpint_first_pole(f, lo, hi)) != NULL;) {
    double range[2] = {lo, hi};
    if (!fpint_cross(f, first, range, &sum)) return 0;
    *answer = fpint_failed(FPINT_NAN, FPINT_DIVERGES);
    if (!pv) return 1;
    if (!fpint_march(f, lo, range[0], &sum)) return 0;
    lo = range[1];
  }
  if (!fpint_march(f, lo, hi, &sum)) return 0;
  const double rounding = fpint_grading.rounding + 0.5 * DBL_EPSILON * sum.panels;
  *answer = fpint_finished(f->gain * sum.value, fabs(f->gain) * (rounding * sum.size));
  return 1;
}
