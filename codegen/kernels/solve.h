/* The b for which F(a, b) = y, from values of F alone, where f keeps one sign. The secant method
   runs inside a shrinking bracket: on the logarithms of |b - a| and |F| while it is far off, with
   the bits of a double for its logarithm. After 40 rounds only bisection is left. */
#include "halfway.h"

FPINT_INLINE double fpint_rough_log(double x) { return (double)(int64_t)fpint_to_bits(fabs(x)); }

FPINT_INLINE int fpint_is_between(double x, double u, double v) {
  return fpint_least(u, v) < x && x < fpint_most(u, v);
}

/* The next b, from the last two and |F| at each. */
FPINT_INLINE double fpint_secant(double a, const double *b, const double *gone, double goal) {
  double slope = 1.0, level;
  if (fpint_is_between(gone[0] / goal, 0.25, 4.0) && fpint_is_between(gone[1] / goal, 0.25, 4.0))
    return b[1] + (goal - gone[1]) / (gone[1] - gone[0]) * (b[1] - b[0]);
  if (b[0] != a)
    slope = (fpint_rough_log(b[1] - a) - fpint_rough_log(b[0] - a)) /
            (fpint_rough_log(gone[1]) - fpint_rough_log(gone[0]));
  level = fpint_rough_log(b[1] - a) + (fpint_rough_log(goal) - fpint_rough_log(gone[1])) * slope;
  if (!fpint_is_between(level, 0.0, fpint_rough_log(DBL_MAX))) return FPINT_NAN;
  return a + copysign(fpint_from_bits((uint64_t)(int64_t)level), b[1] - a);
}

FPINT_OUTLINE double fpint_inverse(double a, double y, const double *params) {
  const double goal = fabs(y), end = y * FPINT_SIGN_OF_F > 0.0 ? FPINT_HIGH : FPINT_LOW;
  double b[] = {a, a}, gone[] = {0.0, 0.0}, bracket[] = {a, end}, miss[] = {goal, 0.0}, next;
  if (!(a >= FPINT_LOW && a <= FPINT_HIGH && goal <= DBL_MAX)) return FPINT_NAN;
  if (y == 0.0) return a;
  if (fabs(a) > DBL_MAX) return FPINT_NAN;
  miss[1] = (fabs(end) > DBL_MAX ? FPINT_INF : fabs(fpint_value(a, end, params))) - goal;
  if (!(miss[1] > 0.0)) return miss[1] >= -FPINT_TOLERANCE * goal ? end : FPINT_NAN;
  next = a + (miss[1] <= DBL_MAX ? (end - a) * (goal / (miss[1] + goal))
                                 : copysign(a == 0.0 ? 1.0 : 0.5 * a, end - a));
  for (int round = 0;; round++) {
    int is_past;
    if (next == b[1]) next = nextafter(next, bracket[next == bracket[0]]);
    if (round < 40 && !fpint_is_between(next, bracket[0], bracket[1]))
      next = a + fpint_halfway(bracket[0] - a, bracket[1] - a);
    if (round >= 40 || !fpint_is_between(next, bracket[0], bracket[1]))
      next = fpint_halfway(bracket[0], bracket[1]);
    if (!fpint_is_between(next, bracket[0], bracket[1]))
      return bracket[miss[1] < miss[0] || fabs(bracket[1]) > DBL_MAX];
    b[0] = b[1], gone[0] = gone[1], b[1] = next, gone[1] = fabs(fpint_value(a, next, params));
    if (fabs(gone[1] - goal) <= 0.25 * FPINT_TOLERANCE * goal) return next;
    is_past = !(gone[1] < goal), bracket[is_past] = next, miss[is_past] = fabs(gone[1] - goal);
    next = fpint_secant(a, b, gone, goal);
  }
}

FPINT_INLINE void fpint_inverse_batch(size_t n, const double *a, const double *y,
                                      const double *params, double *out) {
  for (size_t i = 0; i < n; i++) out[i] = fpint_inverse(a[i], y[i], params);
}
