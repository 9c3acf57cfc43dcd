/* One integral as a weighted sum of differences of antiderivatives, and the test that it must pass.
   The size of the result, less its error, is a lower bound on the integral of |f|. A result passes
   if its error is within the tolerance of that. One that does not gets two more chances: close
   limits take widths times means, and a result that is small by symmetry is split to find a better
   lower bound. */
#include "profile.h"
#include "term.h"

/* Adding to -0 changes no bit. The error is what the products of a sum can lose to underflow. */
#define FPINT_EMPTY_SUM fpint_proved_new(-0.0, DBL_MIN)
#define FPINT_UNPROVED fpint_proved_new(FPINT_NAN, FPINT_NAN)

/* The curve of term k. The compiler can tell when all have the same. */
#define FPINT_CURVE(k) (FPINT_ONLY_CURVE < 0 ? fpint_parts[k].curve : FPINT_ONLY_CURVE)

/* A term's product meets one rounding for each of at most twelve terms, and four of its own. */
FPINT_INLINE fpint_proved fpint_plus(fpint_proved sum, fpint_enclosure weight, fpint_proved part) {
  const double size = fabs(weight.hi), share = fma(size, 8 * DBL_EPSILON, weight.radius);
  const double error = fma(fabs(part.value), share, sum.error);
  return fpint_proved_new(fma(weight.hi, part.value, sum.value),
                          fma(part.error, (size + weight.radius) * FPINT_E_SLACK, error));
}

FPINT_INLINE fpint_edge fpint_rare_edge_body(const fpint_summand *term, int k, double x) {
  fpint_enclosure u;
  if (!fpint_u_at_end(term, FPINT_CURVE(k), x, &u)) u = fpint_u_at(term, FPINT_CURVE(k), x);
  return fpint_profile_anywhere(&fpint_parts[k].profile, u);
}
FPINT_WITH_FMA(fpint_edge, fpint_rare_edge, fpint_rare_edge_body,
               (const fpint_summand *term, int k, double x), (term, k, x))

/* Whether a row serves at u, given its error there. At 0 another may do better. */
FPINT_INLINE int fpint_is_ordinary(fpint_enclosure u, double error) {
  return FPINT_LIKELY(error < FPINT_INF && fabs(u.hi) > 0.0);
}

/* G of term k at the limit x, where the variable is u. */
FPINT_INLINE fpint_edge fpint_edge_at(const fpint_summand *term, int k, double x,
                                      fpint_enclosure u) {
  const fpint_profile *table = &fpint_parts[k].profile;
  const fpint_edge edge = fpint_row_at(table->rows + fpint_profile_cell(table, u.hi), u);
  return fpint_is_ordinary(u, edge.error) ? edge : fpint_rare_edge(term, k, x);
}

/* G at one limit less G at another, given the gap between their segments. */
FPINT_INLINE fpint_proved fpint_difference(fpint_edge from, fpint_edge to, fpint_gap gap) {
  return fpint_proved_new((gap.value + (to.high - from.high)) + (to.low - from.low),
                          (from.error + to.error) + gap.error);
}

/* x, or NaN if it is outside the domain. */
FPINT_INLINE double fpint_confined(double x) {
  return ((FPINT_LOWEST <= x) & (x <= FPINT_HIGHEST)) ? x : FPINT_NAN;
}

/* Whether an error is within the tolerance, where the integral of |f| is at least size less it. The
   contract lets an integral of |f| that is below 1e-290 underflow. */
FPINT_INLINE int fpint_allows(double error, double size) {
  const double share = FPINT_TOLERANCE / (FPINT_E_SLACK + FPINT_TOLERANCE);
  return (error < share * size) | (error < share * 1e-290);
}

FPINT_INLINE int fpint_passes(fpint_proved sum) {
  return fpint_allows(sum.error, fabs(sum.value)) & (fabs(sum.value) < FPINT_INF);
}

/* The sum of the terms; if thorough, each by whichever formula has the lesser bound. */
FPINT_INLINE fpint_proved fpint_summed(const fpint_summand *terms, double a, double b,
                                       int thorough) {
  fpint_proved sum = FPINT_EMPTY_SUM;
  for (int k = 0; k < FPINT_SUMMANDS; k++) {
    const fpint_summand *term = terms + k;
    const fpint_profile *table = &fpint_parts[k].profile;
    const int curve = FPINT_CURVE(k);
    const fpint_enclosure u = fpint_u_at(term, curve, a), v = fpint_u_at(term, curve, b);
    const fpint_edge from = fpint_edge_at(term, k, a, u), to = fpint_edge_at(term, k, b, v);
    fpint_proved part = fpint_difference(from, to, fpint_gap_of(table, from.segment, to.segment));
    if (thorough) {
      const fpint_enclosure width = fpint_u_width(term, curve, a, b);
      const fpint_proved narrow = fpint_profile_narrow(table, u, v, width);
      if (narrow.error < part.error) part = narrow;
    }
    sum = fpint_plus(sum, term->weight, part);
  }
  return sum;
}
FPINT_WITH_FMA(fpint_proved, fpint_sharpest, fpint_summed,
               (const fpint_summand *terms, double a, double b, int thorough),
               (terms, a, b, thorough))

/* Cuts the range at the centre of each term in turn, and then at its middle. The sizes of the two
   integrals together are a lower bound on that of |f|. */
FPINT_INLINE int fpint_passes_in_halves(const fpint_summand *terms, double error, double a,
                                        double b) {
  for (int k = 0; k <= FPINT_SUMMANDS; k++) {
    const double cut =
        k < FPINT_SUMMANDS ? fpint_u_centre(terms + k, FPINT_CURVE(k)) : 0.5 * a + 0.5 * b;
    if (a < cut && cut < b) {
      const fpint_proved left = fpint_sharpest(terms, a, cut, 1);
      const fpint_proved right = fpint_sharpest(terms, cut, b, 1);
      const double size = (fabs(left.value) - left.error) + (fabs(right.value) - right.error);
      if (size < FPINT_INF && fpint_allows(error, size)) return 1;
    }
  }
  return 0;
}

/* For limits that are confined. */
FPINT_OUTLINE fpint_proved fpint_second_try(const fpint_summand *terms, double a, double b) {
  const double low = fpint_least(a, b), high = fpint_most(a, b);
  fpint_proved sum;
  if (a != a || b != b) return FPINT_UNPROVED;
  sum = fpint_sharpest(terms, low, high, 1);
  if (!(sum.error + fabs(sum.value) < FPINT_INF)) return FPINT_UNPROVED;
  if (a == b) return fpint_proved_new(0.0, 0.0);
  if (!fpint_passes(sum) && !fpint_passes_in_halves(terms, sum.error, low, high))
    return FPINT_UNPROVED;
  return fpint_proved_new(a < b ? sum.value : -sum.value, sum.error);
}

/* The integral if it can be proved, and else NaN. */
FPINT_INLINE fpint_proved fpint_integral_body(const fpint_summand *terms, double a, double b) {
  const double from = fpint_confined(a), to = fpint_confined(b);
  const fpint_proved sum = fpint_summed(terms, from, to, 0);
  return FPINT_LIKELY(fpint_passes(sum)) ? sum : fpint_second_try(terms, from, to);
}
