/* The route that serves any two limits: the parts at the two ends, and the pieces between. */
#include "steep.h"
#include "whole.h"
#include "zone.h"

/* Adds the integral from `from` up to `to`, both on piece k. */
FPINT_INLINE void fpint_part(size_t k, double from, double to, fpint_summation *total) {
  if (fpint_pieces[k].zone == FPINT_ROW) {
    double sum = fpint_inside_portable(from, to, k, 0.0);
    fpint_summation_add(total, FPINT_DD(sum), fabs(sum));
#if FPINT_USES_STEEP
  } else if (fpint_pieces[k].zone == FPINT_STEEP) {
    const double *row = fpint_rows[k];
    const double sum = fpint_is_unfelt(row, total->size) ? 0.0 : fpint_steep(row, from, to);
    fpint_summation_add(total, FPINT_DD(sum), fabs(sum));
#endif
#if FPINT_USES_SERIES
  } else {
    fpint_zone_integrate(&fpint_zones[fpint_pieces[k].zone], from, to, total);
#endif
  }
}

/* Whether only a part of piece k lies between the limits, and that differs from the whole. */
FPINT_INLINE int fpint_is_cut(size_t k, double low, double high) {
  return (low > fpint_pieces[k].start || high < fpint_pieces[k + 1].start) &&
         fpint_pieces[k].zone != FPINT_WHOLE;
}

/* The integral between a, on piece m, and b, on piece n. */
FPINT_INLINE fpint_summation fpint_summation_body(double a, double b, size_t m, size_t n) {
  double low = fpint_least(a, b), high = fpint_most(a, b);
  size_t i = m < n ? m : n, j = m + n - i, first, end;
  fpint_summation total = {{0.0, 0.0}, 0.0, 0};
  if (a == b) return total;
  i += low == fpint_pieces[i + 1].start, j -= high == fpint_pieces[j].start;
  first = i + (size_t)fpint_is_cut(i, low, high), end = j + 1;
  end -= (size_t)(first < end && fpint_is_cut(j, low, high));
  fpint_add_pieces(first, end, &total);
  for (int upper = 0; upper < 2; upper++) {
    const size_t k = upper ? j : i;
    if (upper ? end == j : first > i)
      fpint_part(k, fpint_most(low, fpint_pieces[k].start),
                 fpint_least(high, fpint_pieces[k + 1].start), &total);
  }
  total.sum = fpint_two_sum(total.sum.hi, total.sum.lo);
  return total;
}

FPINT_WITH_FMA(fpint_summation, fpint_summation_between, fpint_summation_body,
               (double a, double b, size_t m, size_t n), (a, b, m, n))

FPINT_OUTLINE double fpint_summed(double a, double b, size_t m, size_t n) {
  return fpint_summation_value(fpint_summation_between(a, b, m, n), a, b, 0);
}
