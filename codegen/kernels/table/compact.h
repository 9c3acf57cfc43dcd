/* A small table for a loose tolerance. Its polynomials join up, and the slope of each is within the
   tolerance of f, so G(b) - G(a) is right wherever it outweighs the rounding of both. Otherwise the
   pieces are added one by one. Only zones use a fused multiply-add, which small processors lack. */
#include "pairs.h"
#include "zone.h"

/* The cell of x, from the bits of its distance from a point below the domain. */
FPINT_INLINE uint64_t fpint_cell(double x) {
  return (fpint_to_bits(x - FPINT_ORIGIN) >> FPINT_SHIFT) - FPINT_FIRST_CELL;
}

/* The row of x, which is in the domain. Rounding may give the next, which the guards allow for. */
FPINT_INLINE const double *fpint_row_of(double x) {
  return (const double *)fpint_rows + fpint_cells[fpint_cell(x)];
}

/* The first piece that ends at x or beyond. */
FPINT_INLINE size_t fpint_search(double x) {
  size_t first = fpint_cells[fpint_cell(x)] / 11u;
  if (first > 0 && fpint_rows[first - 1][FPINT_END] < x && x <= fpint_rows[first][FPINT_END])
    return first;
  first = 1;
  for (size_t count = FPINT_PIECES; count > 1; count -= count / 2)
    first += count / 2 * (fpint_rows[first + count / 2 - 1][FPINT_END] < x);
  return first;
}

/* G at x. Neighbouring coefficients are one of the even half and one of the odd. */
FPINT_INLINE double fpint_level(const double *row, double x) {
  const double s = x - row[FPINT_CENTRE], z = s * s;
#if defined(__GNUC__)
  typedef double pair __attribute__((vector_size(16), aligned(8), may_alias));
  const pair *c = (const pair *)row, sum = (c[3] * z + c[2]) * (z * z) + (c[1] * z + c[0]);
#else
  const double sum[] = {(row[6] * z + row[4]) * (z * z) + (row[2] * z + row[0]),
                        (row[7] * z + row[5]) * (z * z) + (row[3] * z + row[1])};
#endif
  return sum[0] + sum[1] * s;
}

/* Sets G(b) - G(a), and says whether it is sound. */
FPINT_INLINE int fpint_difference(const double *p, double a, const double *q, double b, double *out) {
  for (int k = 0; k < FPINT_POLES; k++)
    if ((a < fpint_poles[k]) != (b < fpint_poles[k])) return 0;
  *out = fpint_level(q, b) - fpint_level(p, a);
  return fabs(*out) > p[FPINT_GUARD] + q[FPINT_GUARD];
}

/* The width times the divided difference of G. */
FPINT_INLINE double fpint_within(const double *row, double from, double to) {
  const double u = from - row[FPINT_CENTRE], v = to - row[FPINT_CENTRE];
  double sum = row[7], slope = sum;
  FPINT_UNROLLED for (int n = 6; n >= 1; n--) sum = sum * v + row[n], slope = slope * u + sum;
  return slope * (to - from);
}

/* Adds the integral from `from` up to `to`, both on piece k. */
FPINT_INLINE void fpint_part(size_t k, double from, double to, fpint_summation *total) {
  const double part = fpint_within(fpint_rows[k], from, to);
#if FPINT_USES_SERIES
  if (fpint_kinds[k]) {
    fpint_zone_integrate(fpint_zones + (fpint_kinds[k] - 1), from, to, total);
    return;
  }
#endif
  fpint_summation_add(total, FPINT_DD(part), fabs(part));
}

/* The sum over the pieces. If `quick`, one difference may stand for all those between the ends. */
FPINT_INLINE fpint_summation fpint_sum_body(double low, double high, int quick) {
  const size_t i = fpint_search(low), j = fpint_search(high);
  fpint_summation total = {{0.0, 0.0}, 0.0, 0};
  double between;
  if (quick && fpint_difference(fpint_rows[i], low, fpint_rows[j], high, &between))
    return total.sum.hi = between, total;
  for (size_t k = i; k <= j; k++) {
    const double from = k == i ? low : fpint_rows[k - 1][FPINT_END];
    const double to = k == j ? high : fpint_rows[k][FPINT_END];
    if (quick && k == i + 1 && k < j &&
        fpint_difference(fpint_rows[k], from, fpint_rows[j - 1], fpint_rows[j - 1][FPINT_END], &between))
      fpint_summation_add(&total, FPINT_DD(between), 0.0), k = j - 1;
    else if (from < to)
      fpint_part(k, from, to, &total);
  }
  total.sum = fpint_two_sum(total.sum.hi, total.sum.lo);
  return total;
}

FPINT_WITH_FMA(fpint_summation, fpint_sum, fpint_sum_body, (double low, double high, int quick),
               (low, high, quick))

FPINT_OUTLINE double fpint_summed(double a, double b) {
  const double low = fpint_least(a, b), high = fpint_most(a, b);
  size_t k;
  if (!(fpint_holds(a) && fpint_holds(b))) return FPINT_NAN;
  k = fpint_search(low);
#if FPINT_USES_SERIES
  if (fpint_kinds[k]) k = 0;
#endif
  if (low < high && high <= fpint_rows[k][FPINT_END])
    return fpint_directed(fpint_within(fpint_rows[k], low, high), a, b);
  return fpint_summation_value(fpint_sum(low, high, 1), a, b, 0);
}

FPINT_INLINE double fpint_either_body(double a, double b) {
  double out;
  if (FPINT_LIKELY(a >= FPINT_LOW && b >= FPINT_LOW && fpint_most(a, b) <= FPINT_HIGH &&
                   fpint_difference(fpint_row_of(a), a, fpint_row_of(b), b, &out)))
    return out;
  return fpint_summed(a, b);
}

FPINT_WITH_FMA(double, fpint_either, fpint_either_body, (double a, double b), (a, b))

FPINT_INLINE double fpint_value(double a, double b, const double *params) {
  return (void)params, fpint_either(a, b);
}

#if FPINT_X86
typedef int64_t fpint_lanes __attribute__((vector_size(32)));

/* Pair n of two rows. */
FPINT_AVX2 FPINT_INLINE fpint_pairs2 fpint_column(const double *p, const double *q, int n) {
  const fpint_pair pairs[] = {fpint_pair_at(p + 2 * n), fpint_pair_at(q + 2 * n)};
  return fpint_join_avx2(pairs);
}

/* G at four limits in these cells, and their guards. */
FPINT_AVX2 FPINT_INLINE fpint_pairs2 fpint_levels(const double *x, const uint64_t *cells,
                                                  fpint_pairs2 *guards) {
  const double *r[4];
  fpint_pairs2 s, z, p, q, sums[2];
  FPINT_UNROLLED for (int k = 0; k < 4; k++) {
    r[k] = (const double *)fpint_rows + fpint_cells[cells[k]];
    FPINT_IN_REGISTER(r[k]);
  }
  memcpy(&s, x, sizeof s), p = fpint_column(r[0], r[2], 4), q = fpint_column(r[1], r[3], 4);
  s -= fpint_firsts_avx2(p, q), *guards = fpint_seconds_avx2(p, q), z = s * s;
  FPINT_UNROLLED for (int k = 0; k < 2; k++) {
    const double *u = r[k], *v = r[k + 2];
    p = k ? fpint_seconds_avx2(z, z) : fpint_firsts_avx2(z, z);
    sums[k] = (fpint_column(u, v, 3) * p + fpint_column(u, v, 2)) * (p * p) +
              (fpint_column(u, v, 1) * p + fpint_column(u, v, 0));
  }
  return fpint_firsts_avx2(sums[0], sums[1]) + fpint_seconds_avx2(sums[0], sums[1]) * s;
}

/* 64 integrals; false, with none done, if a limit is outside the domain. */
FPINT_AVX2 FPINT_OUTLINE int fpint_block(const double *a, const double *b, double *out) {
  typedef uint64_t words __attribute__((vector_size(32)));
  uint64_t cells[2][64], sound = 0;
  fpint_lanes inside = {-1, -1, -1, -1};
  fpint_pairs2 x, from, to, guards[2];
  for (size_t n = 0; n < 64; n += 4) {
    FPINT_UNROLLED for (int end = 0; end < 2; end++) {
      memcpy(&x, (end ? b : a) + n, sizeof x);
      const words cell = ((words)(x - FPINT_ORIGIN) >> FPINT_SHIFT) - FPINT_FIRST_CELL;
      inside &= (fpint_lanes)(x >= FPINT_LOW) & (fpint_lanes)(x <= FPINT_HIGH);
      memcpy(cells[end] + n, &cell, sizeof cell);
    }
  }
  if (__builtin_ia32_movmskpd256((fpint_pairs2)inside) != 15) return 0;
  for (size_t n = 0; n < 64; n += 4) {
    from = fpint_levels(a + n, cells[0] + n, guards), to = fpint_levels(b + n, cells[1] + n, guards + 1);
    x = to - from, memcpy(out + n, &x, sizeof x);
    x = (fpint_pairs2)((fpint_pairs2)((words)x << 1 >> 1) > guards[0] + guards[1]);
    sound |= (uint64_t)__builtin_ia32_movmskpd256(x) << n;
  }
  for (; ~sound; sound |= sound + 1) {
    const size_t n = fpint_low_bit(~sound);
    out[n] = fpint_summed(a[n], b[n]);
  }
  return 1;
}
#endif

FPINT_OUTLINE void fpint_batch(size_t n, const double *a, const double *b, const double *params,
                               double *out) {
  for (size_t i = 0, end; i < n; i = end) {
    end = n - i < 64 ? n : i + 64;
#if FPINT_X86
    if (FPINT_POLES == 0 && end - i == 64 && fpint_path >= FPINT_PATH_AVX2 &&
        fpint_block(a + i, b + i, out + i))
      continue;
#endif
    for (; i < end; i++) out[i] = fpint_value(a[i], b[i], params);
  }
}

FPINT_INLINE fpint_summation fpint_total(double a, double b) {
  return fpint_sum(fpint_least(a, b), fpint_most(a, b), 0);
}
