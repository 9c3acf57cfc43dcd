/* Parts of a piece in an exponential tail. Its row is scale, offset, q0 as two doubles, q1, q2,
   p1, ..., p10, and f has the sign of q1. With s = x * scale + offset, the antiderivative is
   exp(q(s)) P(s) with P = 1 + p1 s + ..., and the sign of the scale. Let w be the end at which q is larger, and
   o the other. Between them it gives

       exp(q(w)) ((1 - exp(q(o) - q(w))) P(o) + (w - o) P[o, w])

   in which nothing cancels. */
#include "extended.h"

/* e^r - 1, for the r that is left of x after whole binades. */
FPINT_INLINE double fpint_less_one(fpint_dd x, int32_t *binades) {
  /* 1/2! to 1/15! */
  const double c[] = {1.0 / 2,         1.0 / 6,           1.0 / 24,           1.0 / 120,
                      1.0 / 720,       1.0 / 5040,        1.0 / 40320,        1.0 / 362880,
                      1.0 / 3628800,   1.0 / 39916800,    1.0 / 479001600,    1.0 / 6227020800.0,
                      1.0 / 87178291200.0, 1.0 / 1307674368000.0};
  const double n = (x.hi * 1.4426950408889634 + FPINT_ROUNDER) - FPINT_ROUNDER;
  const fpint_dd r = fpint_two_sum(fma(-n, FPINT_LN_2_HI, x.hi), fma(-n, FPINT_LN_2_LO, x.lo));
  const double z = r.hi * r.hi;
  double even = c[12], odd = c[13];
  FPINT_UNROLLED for (int k = 10; k >= 0; k -= 2)
    even = fma(even, z, c[k]), odd = fma(odd, z, c[k + 1]);
  *binades = (int32_t)n;
  return r.hi + fma(z, fma(odd, r.hi, even), fma(r.lo, r.hi, r.lo));
}

/* The same for e^q(s). */
FPINT_INLINE double fpint_steep_size(const double *row, double s, int32_t *binades) {
  const fpint_dd bend = fpint_two_prod(row[5], s), rate = fpint_fast_two_sum(row[4], bend.hi);
  const fpint_dd rise = fpint_two_prod(rate.hi, s), level = fpint_two_sum(row[2], rise.hi);
  const double lost = fma(rate.lo + bend.lo, s, rise.lo + row[3]);
  return fpint_less_one(fpint_dd_new(level.hi, level.lo + lost), binades);
}

/* The antiderivative. Pieces that share a run share its origin. */
FPINT_INLINE double fpint_steep_level(const double *row, double x) {
  const double s = fma(x, row[0], row[1]), z = s * s;
  int32_t binades;
  const double size = fpint_steep_size(row, s, &binades);
  double odd = row[14], even = row[15], small;
  FPINT_UNROLLED for (int n = 12; n >= 6; n -= 2)
    odd = fma(odd, z, row[n]), even = fma(even, z, row[n + 1]);
  small = fma(odd, s, even * z);
  return copysign(fpint_dd_scaled(FPINT_DD(1.0 + (size + fma(size, small, small))), binades).hi, row[0]);
}

/* Whether all of the piece is below 2^-64 of `size`. */
FPINT_INLINE int fpint_is_unfelt(const double *row, double size) {
  const double most = row[2] + fabs(row[4]) + fabs(row[5]);
  return size > 0.0 && most < (double)((int)(fpint_to_bits(size) >> 52) - 1088) * FPINT_LN_2_HI;
}

/* The integral from `from` up to `to`. */
FPINT_INLINE double fpint_steep(const double *row, double from, double to) {
  const int rising = (row[0] > 0.0) == (row[4] > 0.0);
  const double w = fma(rising ? to : from, row[0], row[1]);
  const double o = fma(rising ? from : to, row[0], row[1]);
  const fpint_dd fall = fpint_dd_mul_d(fpint_fast_two_sum(row[4], row[5] * (o + w)), o - w);
  int32_t high, low;
  const double size = fpint_steep_size(row, w, &high);
  const double rest = fpint_less_one(fall, &low), share = fpint_two_to(low);
  const double gone = fma(-share, rest, 1.0 - share);
  double sum = row[15], slope = sum, small;
  FPINT_UNROLLED for (int n = 14; n >= 6; n--) sum = fma(sum, o, row[n]), slope = fma(slope, w, sum);
  small = fma(gone, sum * o, (w - o) * slope);
  sum = gone + fma(gone + small, size, small);
  return copysign(fpint_dd_scaled(FPINT_DD(sum), high).hi, row[4]);
}
