/* The route that serves any two limits: the parts at the two ends and the segments between, added
   in double-double, with a note of the integral of |f| and of whatever diverges or overflows. */
#include "zone.h"

/* Adds the integral from `from` up to `to`, both on piece k. */
FPINT_INLINE void fpint_part(size_t k, double from, double to, fpint_summation *total) {
  if (fpint_pieces[k].zone == FPINT_ROW) {
    double sum = fpint_inside_portable(from, to, k, 0.0);
    fpint_summation_add(total, FPINT_DD(sum), fabs(sum));
  } else {
    fpint_zone_integrate(&fpint_zones[fpint_pieces[k].zone], from, to, total);
  }
}

/* The integral between a, on piece m, and b, on piece n. */
FPINT_INLINE fpint_summation fpint_summation_body(double a, double b, size_t m, size_t n) {
  double low = fpint_least(a, b), high = fpint_most(a, b);
  size_t i = m < n ? m : n, j = m + n - i, first, end;
  fpint_summation total = {{0.0, 0.0}, 0.0, 0};
  if (a == b) return total;
  i += low == fpint_pieces[i + 1].start, j -= high == fpint_pieces[j].start;
  first = i, end = j + 1;
  for (int upper = 0; upper < 2; upper++) {
    size_t k = upper ? j : i;
    double start = fpint_pieces[k].start, stop = fpint_pieces[k + 1].start;
    double from = fpint_most(low, start), to = fpint_least(high, stop);
    if (first < end && (from != start || to != stop) && fpint_pieces[k].zone != FPINT_WHOLE) {
      fpint_part(k, from, to, &total);
      if (upper) end = j;
      else first = i + 1;
    }
  }
  while (first < end) {
    const fpint_piece *from = &fpint_pieces[first];
    const fpint_segment *segment = &fpint_segments[from->segment];
    fpint_dd sum = end < segment->end ? fpint_pieces[end].sum : segment->sum;
    double weight = end < segment->end ? fpint_pieces[end].weight : segment->weight;
    fpint_dd part = fpint_two_sum(sum.hi, -from->sum.hi);
    part.lo += sum.lo - from->sum.lo;
    fpint_summation_add(&total, part, weight - from->weight);
    total.flags |= segment->flags;
    first = segment->end;
  }
  total.sum = fpint_two_sum(total.sum.hi, total.sum.lo);
  return total;
}

FPINT_WITH_FMA(fpint_summation, fpint_summation_between, fpint_summation_body,
               (double a, double b, size_t m, size_t n), (a, b, m, n))

FPINT_INLINE int fpint_summation_status(uint32_t flags, int principal) {
  if (flags & (FPINT_DIVERGES_UP | FPINT_DIVERGES_DOWN) && !principal) return FPINT_DIVERGES;
  if (flags & FPINT_NO_PV) return FPINT_NO_PRINCIPAL_VALUE;
  return flags & (FPINT_OVERFLOWS_UP | FPINT_OVERFLOWS_DOWN) ? FPINT_OVERFLOW : FPINT_OK;
}

FPINT_INLINE double fpint_summation_value(fpint_summation total, double a, double b,
                                          int principal) {
  int status = fpint_summation_status(total.flags, principal);
  uint32_t signs = (status == FPINT_OVERFLOW ? total.flags / FPINT_OVERFLOWS_UP : total.flags) & 3;
  if (status == FPINT_OK) return fpint_directed(total.sum.hi, a, b);
  return signs == 3 ? FPINT_NAN : fpint_directed(signs == 1 ? FPINT_INF : -FPINT_INF, a, b);
}

FPINT_OUTLINE double fpint_summed(double a, double b, size_t m, size_t n) {
  return fpint_summation_value(fpint_summation_between(a, b, m, n), a, b, 0);
}
