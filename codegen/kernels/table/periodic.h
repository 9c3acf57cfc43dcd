/* A periodic integrand, from the table of one period: the part from the lower limit to the end of
   its piece, whole pieces and whole periods, and the part on to the upper limit. */
#include "phase.h"
#include "whole.h"
#include "zone.h"

/* The start of piece k, or the top. */
FPINT_INLINE fpint_phase fpint_edge(size_t k) {
  fpint_phase edge = {fpint_pieces[k].start, 0.0, 0.0, 0.0, 0.0, 0};
  if (k == FPINT_PIECES) edge.hi = fpint_top[0], edge.mid = fpint_top[1], edge.lo = fpint_top[2];
  return edge;
}

FPINT_INLINE fpint_dd fpint_gap(const fpint_phase *from, const fpint_phase *to) {
  const fpint_dd top = fpint_two_sum(to->hi, -from->hi), gap = fpint_two_sum(top.hi, to->mid - from->mid);
  return fpint_dd_new(gap.hi, gap.lo + (top.lo + (to->lo - from->lo)));
}

#if FPINT_USES_SERIES
FPINT_INLINE fpint_dd fpint_phase_offset(const fpint_zone *zone, const fpint_phase *r) {
  const fpint_dd top = fpint_two_sum(r->hi, -zone->anchor[0]);
  const fpint_dd sum = fpint_dd_add(top, fpint_two_sum(r->mid, -zone->anchor[1]));
  const fpint_dd offset = fpint_dd_add_d(sum, r->lo - zone->anchor[2]);
  return fabs(offset.hi) <= r->blur ? FPINT_DD(0.0) : offset;
}

FPINT_INLINE int fpint_in_zone_body(size_t k, const fpint_phase *ends, fpint_dd width,
                                    fpint_summation *total) {
  const fpint_zone *zone = fpint_zones + fpint_pieces[k].zone;
  const fpint_dd start = fpint_phase_offset(zone, ends), end = fpint_phase_offset(zone, ends + 1);
  return fpint_zone_between(zone, start, end, width, total), 0;
}

FPINT_WITH_FMA(int, fpint_in_zone, fpint_in_zone_body,
               (size_t k, const fpint_phase *ends, fpint_dd width, fpint_summation *total),
               (k, ends, width, total))
#endif

/* Adds the integral between two points of piece k, which are `width` apart. */
FPINT_INLINE void fpint_part(size_t k, fpint_phase from, fpint_phase to, fpint_dd width,
                             fpint_summation *total) {
  const double *row = fpint_rows[k], *c = row + 4, w = width.hi * row[0];
  const double u = fma(from.mid, row[0], fma(from.hi, row[0], row[1]));
  const double v = fma(to.mid, row[0], fma(to.hi, row[0], row[1]));
  double sum = c[11], slope = sum, rest;
  fpint_dd lead, part;
#if FPINT_USES_SERIES
  if (fpint_pieces[k].zone != FPINT_ROW) {
    const fpint_phase ends[] = {from, to};
    fpint_summation own = *total;
    if (width.hi > 0.0) fpint_in_zone(k, ends, width, &own);
    *total = own;
    return;
  }
#endif
  FPINT_UNROLLED for (int n = 10; n >= 1; n--) sum = fma(sum, v, c[n]), slope = fma(slope, u, sum);
  rest = fma(sum, v, slope * u), lead = fpint_two_prod(w, c[0]);
  part = fpint_fast_two_sum(lead.hi, fma(w, rest, fma(width.lo * row[0], c[0] + rest, lead.lo)));
  fpint_summation_add(total, part, fabs(part.hi));
}

/* Adds the whole periods between two limits, and says whether these lie in one and the same. */
FPINT_INLINE int fpint_add_periods(double low, double high, const fpint_phase *from,
                                   const fpint_phase *to, fpint_summation *total) {
  const fpint_dd whole = fpint_dd_new(fpint_whole[0], fpint_whole[1]);
  double count = to->count - from->count - 1.0;
  if (FPINT_UNLIKELY(count != count)) { /* from the length, which is halved lest it overflow */
    const fpint_dd period = fpint_dd_new(fpint_period[0], fpint_period[1]);
    const fpint_dd over = fpint_dd_mul_d(fpint_dd_add(fpint_gap(from, to), period), 0.5);
    const fpint_dd half = fpint_dd_sub(fpint_two_sum(0.5 * high, -0.5 * low), over);
    const fpint_dd mean = fpint_dd_mul_d(fpint_dd_div(whole, period), 2.0);
    count = 2.0 * (half.hi / period.hi);
    if (count > 1e15) {
      const double rough = half.hi * mean.hi;
      total->flags |= FPINT_FLAGS;
      fpint_summation_add(total, fabs(rough) <= 8e307 ? fpint_dd_mul(half, mean) : FPINT_DD(rough),
                          half.hi * (2.0 * FPINT_WEIGHT / period.hi));
      return 0;
    }
    count = (count + FPINT_ROUNDER) - FPINT_ROUNDER;
  }
  if (count > 0.0) {
    total->flags |= FPINT_FLAGS;
    fpint_summation_add(total, fpint_dd_mul_d(whole, count), count * FPINT_WEIGHT);
  }
  return count < 0.0;
}

FPINT_INLINE fpint_summation fpint_total_body(double a, double b) {
  const double low = fpint_least(a, b), high = fpint_most(a, b);
  fpint_summation total = {{0.0, 0.0}, 0.0, 0};
  fpint_phase from, to, leave, enter;
  int is_within;
  if (a == b) return total;
  if (low < -DBL_MAX || high > DBL_MAX) {
    const uint32_t drift = (fpint_whole[0] >= 0.0 ? FPINT_DIVERGES_UP : 0u) |
                           (fpint_whole[0] <= 0.0 ? FPINT_DIVERGES_DOWN : 0u);
    total.flags = FPINT_NO_PV | (FPINT_FLAGS != 0 ? FPINT_FLAGS : drift);
    return total;
  }
  from = fpint_reduce(low), to = fpint_reduce(high);
  is_within = fpint_add_periods(low, high, &from, &to, &total);
  if (is_within && from.piece == to.piece) {
    fpint_part(from.piece, from, to, fpint_two_sum(high, -low), &total);
  } else {
    leave = fpint_edge(from.piece + 1), enter = fpint_edge(to.piece);
    fpint_part(from.piece, from, leave, fpint_gap(&from, &leave), &total);
    fpint_part(to.piece, enter, to, fpint_gap(&enter, &to), &total);
    fpint_add_pieces(from.piece + 1, is_within ? to.piece : FPINT_PIECES, &total);
    if (!is_within) fpint_add_pieces(0, to.piece, &total);
  }
  total.sum = fpint_two_sum(total.sum.hi, total.sum.lo);
  return total;
}

FPINT_WITH_FMA(fpint_summation, fpint_total, fpint_total_body, (double a, double b), (a, b))

/* The antiderivative at x less n periods, as a low and a high part; false if it has no row. */
FPINT_INLINE int fpint_level(double x, double *n, double *low, double *high) {
  const double *p = fpint_period, *row;
  const double count = fpint_turns(x), rest = fma(-count, p[0], x);
  const fpint_dd r = fpint_two_sum(rest, fma(-count, p[1], x - fma(count, p[0], rest)));
  const uint32_t cell = fpint_cell(r.hi);
  double s, z, even, odd;
  if ((cell ^ fpint_pieces[0].cell) & FPINT_RUN || !(fabs(count) < 1048576.0)) return 0;
  row = fpint_rows[FPINT_PIECE(cell)], s = fma(r.lo, row[0], fma(r.hi, row[0], row[1]));
  z = s * s, even = row[14], odd = row[15];
  FPINT_UNROLLED for (int k = 12; k >= 4; k -= 2)
    even = fma(even, z, row[k]), odd = fma(odd, z, row[k + 1]);
  *n = count, *low = fma(even, s, fma(odd, z, row[2])), *high = row[3];
  return 1;
}

/* Limits that are FPINT_SHORTEST apart have enough between them to bear the errors of G at both. */
FPINT_INLINE double fpint_either_body(double a, double b) {
  double n[2], low[2], high[2];
  if (!(fpint_holds(a) && fpint_holds(b))) return FPINT_NAN;
  if (fabs(b - a) > FPINT_SHORTEST && fpint_level(a, n, low, high) &&
      fpint_level(b, n + 1, low + 1, high + 1)) {
    const fpint_dd turns = fpint_two_prod(n[1] - n[0], fpint_whole[0]);
    const fpint_dd rise = fpint_two_sum(high[1], -high[0]), sum = fpint_two_sum(turns.hi, rise.hi);
    const double lost = fma(n[1] - n[0], fpint_whole[1], (turns.lo + rise.lo) + sum.lo);
    return sum.hi + ((low[1] - low[0]) + lost);
  }
  return fpint_summation_value(fpint_total(a, b), a, b, 0);
}

FPINT_WITH_FMA(double, fpint_either, fpint_either_body, (double a, double b), (a, b))

FPINT_INLINE double fpint_value(double a, double b, const double *params) {
  return (void)params, fpint_either(a, b);
}

FPINT_OUTLINE void fpint_batch(size_t n, const double *a, const double *b, const double *params,
                               double *out) {
  for (size_t i = 0; i < n; i++) out[i] = fpint_value(a[i], b[i], params);
}
