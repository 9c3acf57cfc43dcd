/* The b for which F(a, b) = y, where f keeps one sign. The running sums are then monotonic, so a
   search finds b's piece. On an ordinary one a stored polynomial gives b to six digits, and one
   step of Halley's method gives the rest. In a zone, Newton's method runs on the power law that f
   follows there, inside a shrinking bracket. */
#include "entries.h"
#include "../halfway.h"

/* The row's polynomial at s. */
FPINT_INLINE double fpint_row_at(const double *row, double s) {
  double z = s * s, even = row[14], odd = row[15];
  FPINT_UNROLLED for (int n = 12; n >= 4; n -= 2)
    even = fma(even, z, row[n]), odd = fma(odd, z, row[n + 1]);
  return fma(even, s, odd * z);
}

/* The x at which it is p. */
FPINT_INLINE double fpint_row_solve(const double *row, const float *g, double p) {
  double t = p * (1.0 / row[4]), tt = t * t;
  double high = fma(fma(g[7], t, g[6]), tt, fma(g[5], t, g[4]));
  double s = t * fma(high, tt * tt, fma(fma(g[3], t, g[2]), tt, fma(g[1], t, g[0]))), z = s * s;
  /* Horner's rule in z on each half, with its first derivative and half its second. */
  double value[] = {row[14], row[15]}, first[] = {0.0, 0.0}, second[] = {0.0, 0.0};
  double miss, slope, bend, both, per_slope, step;
  FPINT_UNROLLED for (int n = 12; n >= 4; n -= 2) {
    FPINT_UNROLLED for (int h = 0; h < 2; h++) {
      second[h] = fma(second[h], z, first[h]);
      first[h] = fma(first[h], z, value[h]);
      value[h] = fma(value[h], z, row[n + h]);
    }
  }
  both = fma(first[1], s, first[0]);
  miss = fma(value[0], s, fma(value[1], z, -p));
  slope = fma(2.0 * z, both, fma(value[1], s, fma(value[1], s, value[0])));
  bend = fma(4.0 * z, fma(second[1], s, second[0]), fma(2.0 * s, first[1], 3.0 * both));
  bend = fma(s, bend, value[1]);
  per_slope = 1.0 / slope, step = miss * per_slope;
  return ((s - fma(step * step, bend * per_slope, step)) - row[1]) * (1.0 / row[0]);
}

/* The lower or the upper end of piece k, and the antiderivative there in its own segment. */
FPINT_INLINE double fpint_edge(size_t k, int upper) {
  return fpint_pieces[k + (size_t)upper].start;
}

FPINT_INLINE fpint_dd fpint_sum_at(size_t k, int upper) {
  const fpint_segment *segment = &fpint_segments[fpint_pieces[k].segment];
  return k + (size_t)upper == segment->end ? segment->sum : fpint_pieces[k + (size_t)upper].sum;
}

/* The b at which the polynomial of piece k is p. Rounding must not carry it out of the piece, or
   behind a. */
FPINT_INLINE double fpint_solve_on(size_t k, double p, double a, int up) {
  double b = fpint_row_solve(fpint_rows[k], fpint_guesses[k], p);
  b = fpint_least(fpint_most(b, fpint_edge(k, 0)), fpint_edge(k, 1));
  return up ? fpint_most(a, b) : fpint_least(a, b);
}

/* Whether piece k is a row about 0. The doubles there are finer than its sums can tell apart, so
   the way to b is measured by the polynomial alone. */
FPINT_INLINE int fpint_is_central(size_t k) {
  return fpint_rows[k][1] == 0.0 && fpint_pieces[k].zone == FPINT_ROW && fpint_rows[k][4] != 0.0;
}

/* The polynomial of such a row at x, plus y. */
FPINT_INLINE fpint_dd fpint_central_plus(size_t k, double x, fpint_dd y) {
  return fpint_dd_add_d(y, fpint_row_at(fpint_rows[k], x * fpint_rows[k][0]));
}

/* The integral between two points of piece k; infinite if it diverges or overflows. */
FPINT_OUTLINE fpint_dd fpint_reach(size_t k, double from, double to) {
  fpint_summation total = fpint_summation_between(from, to, k, k);
  fpint_dd sum = total.flags ? FPINT_DD(FPINT_SIGN_OF_F * FPINT_INF) : total.sum;
  return from > to ? fpint_dd_neg(sum) : sum;
}

#if FPINT_USES_STEEP
/* The point at which `miss` more has been gathered than at b, if f is an exponential. f is sampled
   over 2^-24 of the piece, towards its centre. */
FPINT_INLINE double fpint_steep_step_body(size_t k, double b, double miss) {
  const double *row = fpint_rows[k], s = fma(b, row[0], row[1]);
  const double probe = b - copysign(1.0 / 16777216.0, s) / row[0];
  const double rate = fma(2.0 * row[5], s, row[4]) * row[0];
  const double share = miss / fpint_reach(k, b, probe).hi * ((probe - b) * rate);
  const fpint_dd factor = fpint_two_sum(1.0, share);
  if (!(factor.hi > 0.0 && factor.hi < FPINT_INF)) return FPINT_NAN;
  return b + fpint_extended_log(fpint_extended_new(factor)).hi / rate;
}

FPINT_WITH_FMA(double, fpint_steep_step, fpint_steep_step_body, (size_t k, double b, double miss),
               (k, b, miss))
#endif

#if FPINT_USES_SERIES
/* The point at which `miss` more has been gathered than at b, if f is its leading power: with
   G = c y^p, y grows by the factor (1 + p miss / (y f))^(1/p). f is sampled over 2^-36 of y. */
FPINT_INLINE double fpint_newton_body(size_t k, double b, double miss) {
  const fpint_zone *zone = &fpint_zones[fpint_pieces[k].zone];
  double distance = fpint_offset(zone, b).hi, share, power;
  const fpint_side *side = &zone->sides[distance > 0.0];
  double probe = fma(distance, (zone->tail ? 1.0 : -1.0) / 68719476736.0, b);
  fpint_dd log, factor, less_one;
  fpint_extended growth;
  if (side->first == side->end || probe == b || !(fabs(probe) <= DBL_MAX)) return FPINT_NAN;
  share = miss / fpint_reach(k, b, probe).hi * ((probe - b) / distance);
  power = fpint_terms[side->first].power.hi;
  factor = fpint_two_sum(1.0, power * share);
  if (power == 0.0) log = FPINT_DD(share);
  else if (factor.hi > 0.0 && factor.hi < FPINT_INF)
    log = fpint_dd_div_d(fpint_extended_log(fpint_extended_new(factor)), power);
  else return FPINT_NAN;
  if (!(fabs(log.hi) <= 2000.0)) return FPINT_NAN;
  growth = fpint_extended_exp(log, &less_one);
  if (growth.exponent == 0) return fma(distance, less_one.hi, b);
  return zone->anchor[0] +
         fpint_dd_scaled(fpint_dd_mul_d(growth.mantissa, distance), growth.exponent).hi;
}

FPINT_WITH_FMA(double, fpint_newton, fpint_newton_body, (size_t k, double b, double miss),
               (k, b, miss))
#endif

/* Whether a search on piece k can start from x. */
FPINT_INLINE int fpint_is_regular(size_t k, double x) {
  const size_t zone = fpint_pieces[k].zone;
  return fabs(x) <= DBL_MAX && (zone == FPINT_STEEP || fpint_offset(fpint_zones + zone, x).hi != 0.0);
}

/* The b between `from` and `to`, on piece k, at which the integral from `from` is y. After 24
   rounds only bisection is left, which ends within 64 more. */
FPINT_OUTLINE double fpint_within_zone(size_t k, double from, double to, double y) {
  double too_short = from, too_long = to, b;
  if (fpint_pieces[k].zone >= FPINT_WHOLE)
    return fabs(y) > 0.5 * fabs(fpint_reach(k, from, to).hi) ? to : from;
  b = fpint_is_regular(k, from) ? from : fpint_is_regular(k, to) ? to : fpint_halfway(from, to);
  for (int round = 0; round < 200; round++) {
    fpint_dd gone = fpint_reach(k, from, b);
    double miss = fabs(gone.hi) <= DBL_MAX ? fpint_dd_add_d(fpint_dd_neg(gone), y).hi : -gone.hi;
    double middle, next = FPINT_NAN;
    if (fabs(miss) <= 0.25 * DBL_EPSILON * fabs(y)) return b;
    if ((miss > 0.0) == (y > 0.0)) too_short = b;
    else too_long = b;
    middle = fpint_halfway(too_short, too_long);
    if (middle == too_short || middle == too_long)
      return fabs(too_long) > DBL_MAX ? too_long : too_short;
#if FPINT_USES_STEEP
    if (round < 24 && fpint_pieces[k].zone == FPINT_STEEP) next = fpint_steep_step(k, b, miss);
#endif
#if FPINT_USES_SERIES
    if (round < 24 && fpint_pieces[k].zone != FPINT_STEEP) next = fpint_newton(k, b, miss);
#endif
    if (next == b) return b;
    b = fpint_least(too_short, too_long) < next && next < fpint_most(too_short, too_long) ? next
                                                                                          : middle;
  }
  return b;
}

/* About the last piece of a segment at whose start the sum, made to rise, is at most `target`. */
FPINT_INLINE size_t fpint_roughly(size_t number, double target) {
  const fpint_segment *segment = &fpint_segments[number];
  size_t k = segment->first;
  double start = fpint_pieces[k].sum.hi * FPINT_SIGN_OF_F, stop = segment->sum.hi * FPINT_SIGN_OF_F;
  double gone = target - start, left = stop - target;
  uint64_t eighths =
      (fpint_to_bits(stop - start) >> 49) - (fpint_to_bits(fpint_least(gone, left)) >> 49);
#define FPINT_ROUGHLY_PASSED(k) (fpint_pieces[k].sum.hi * FPINT_SIGN_OF_F <= target)
  if (number < sizeof fpint_guides / sizeof *fpint_guides && eighths < 256 &&
      segment->end - k > 3) {
    k = fpint_guides[number][eighths + 256 * (size_t)(left < gone)];
    if (!FPINT_ROUGHLY_PASSED(k + 3))
      return k + FPINT_ROUGHLY_PASSED(k + 1) + FPINT_ROUGHLY_PASSED(k + 2);
  }
  FPINT_LAST_WHERE(k, segment->end - k, FPINT_ROUGHLY_PASSED);
  return k;
}

FPINT_INLINE double fpint_invert_body(double a, double y) {
  const int up = y * FPINT_SIGN_OF_F > 0.0;
  const double *row;
  fpint_dd base, rest = FPINT_DD(y); /* the antiderivative at b is their sum */
  size_t k;
  int entered;
  double p;
  if (!fpint_holds(a) || y != y) return FPINT_NAN;
  if (y == 0.0) return a;
  if (fabs(y) > DBL_MAX) return FPINT_NAN;
  k = fpint_locate(a, fpint_cell(a)), row = fpint_rows[k];
  entered = a == fpint_edge(k, !up);
  if (FPINT_UNLIKELY(fpint_is_central(k))) {
    const fpint_dd target = fpint_central_plus(k, a, rest);
    rest = fpint_dd_neg(fpint_central_plus(k, fpint_edge(k, up), fpint_dd_neg(target)));
    if (y > 0.0 ? rest.hi <= 0.0 : rest.hi >= 0.0) return fpint_solve_on(k, target.hi, a, up);
    base = fpint_sum_at(k, up);
  } else if (entered) {
    base = fpint_sum_at(k, !up);
  } else if (fpint_pieces[k].zone == FPINT_ROW) {
    base = fpint_dd_new(row[3], row[2]);
    rest = fpint_two_sum(y, fpint_row_at(row, fma(a, row[0], row[1])));
  } else {
    fpint_dd whole = fpint_reach(k, a, fpint_edge(k, up));
    if (fabs(whole.hi) >= fabs(y)) return fpint_within_zone(k, a, fpint_edge(k, up), y);
    base = fpint_sum_at(k, up), rest = fpint_dd_sub(rest, whole);
  }
  for (;;) {
    const fpint_segment *segment = &fpint_segments[fpint_pieces[k].segment];
    size_t last = up ? segment->end - 1 : segment->first;
    fpint_dd beyond;
    if (segment->flags && entered)
      return fpint_within_zone(k, fpint_edge(k, !up), fpint_edge(k, up), rest.hi);
      /* The high parts of the sums find the piece, or one close to it. */
#define FPINT_PASSED(k)                                                                  \
  (((base.hi - fpint_pieces[k].sum.hi) + (base.lo - fpint_pieces[k].sum.lo) + rest.hi) * \
       FPINT_SIGN_OF_F >=                                                                     \
   0.0)
    k = fpint_roughly(fpint_pieces[k].segment, (base.hi + rest.hi) * FPINT_SIGN_OF_F);
    while (k > segment->first && !FPINT_PASSED(k)) k--;
    while (k + 1 < segment->end && FPINT_PASSED(k + 1)) k++;
    if (k != last) break;
    beyond = fpint_dd_add(fpint_dd_sub(base, fpint_sum_at(last, up)), rest);
    if (y > 0.0 ? beyond.hi <= 0.0 : beyond.hi >= 0.0) break;
    /* The rounded value of the whole integral may pass it by a little. */
    if (last == (up ? FPINT_PIECES - 1 : 0))
      return fabs(beyond.hi) <= FPINT_TOLERANCE * fabs(y) ? fpint_edge(last, up) : FPINT_NAN;
    k = up ? last + 1 : last - 1;
    base = fpint_sum_at(k, !up), rest = beyond, entered = 1;
  }
  row = fpint_rows[k];
  if (fpint_pieces[k].zone != FPINT_ROW || row[4] == 0.0) {
    rest = fpint_dd_add(fpint_dd_sub(base, fpint_sum_at(k, !up)), rest);
    return fpint_within_zone(k, fpint_edge(k, !up), fpint_edge(k, up), rest.hi);
  }
  p = ((base.hi - row[3]) + rest.hi) + ((base.lo - row[2]) + rest.lo);
  if (FPINT_UNLIKELY(row[1] == 0.0)) {
    rest = fpint_dd_add(fpint_dd_sub(base, fpint_sum_at(k, !up)), rest);
    p = fpint_central_plus(k, fpint_edge(k, !up), rest).hi;
  }
  return fpint_solve_on(k, p, a, up);
}

FPINT_WITH_FMA(double, fpint_invert, fpint_invert_body, (double a, double y), (a, y))

FPINT_INLINE double fpint_inverse(double a, double y, const double *params) {
  (void)params;
  return fpint_invert(a, y);
}

FPINT_INLINE void fpint_inverse_batch(size_t n, const double *a, const double *y,
                                      const double *params, double *out) {
  for (size_t i = 0; i < n; i++) out[i] = fpint_inverse(a[i], y[i], params);
}
