/* Balls with a double-double midpoint and an exponent of their own: (hi + lo +- rad) 2^exp.
   A number is rescaled only when it leaves 2^+-200. The radius takes the rounding errors that were
   really made, so what is computed exactly keeps a radius of zero. */
#ifndef FPINT_WIDE_H
#define FPINT_WIDE_H
#include "../dd.h"

typedef struct {
  double hi, lo, rad, exp;
} fpint_wide;

static const fpint_wide fpint_zero = {0, 0, 0, 0}, fpint_one = {1, 0, 0, 0};
static const fpint_wide fpint_undefined = {FPINT_NAN, 0, 0, 0};
static const fpint_wide fpint_ln2 = {0.6931471805599453, 2.3190468138462996e-17, 1e-33, 0};

/* x 2^k for an integer k of any size. */
FPINT_OUTLINE double fpint_scaled(double x, double k) {
  if (FPINT_LIKELY(fabs(k) <= 1000)) return x * fpint_two_to((int)k);
  return ldexp(x, (int)fpint_most(fpint_least(k, 4e3), -4e3));
}

/* log2 of a positive normal x, made linear between powers of two: at most 0.09 too small. */
FPINT_INLINE double fpint_rough_log2(double x) {
  return (double)(int64_t)fpint_to_bits(x) * fpint_two_to(-52) - 1023;
}

FPINT_INLINE fpint_wide fpint_w(double hi, double lo, double rad, double exponent) {
  fpint_wide x = {hi, lo, rad, exponent};
  return x;
}

/* The same number with a size in [1, 2). An infinity becomes NaN. */
FPINT_OUTLINE fpint_wide fpint_w_rescaled(fpint_wide x) {
  const double size = fabs(x.hi) + x.rad;
  if (size == 0) return fpint_zero;
  if (!isfinite(size)) return fpint_undefined;
  const double k = ilogb(size);
  return fpint_w(fpint_scaled(x.hi, -k), fpint_scaled(x.lo, -k), fpint_scaled(x.rad, -k),
                 x.exp + k);
}

FPINT_INLINE fpint_wide fpint_w_make(fpint_dd mid, double rad, double exponent) {
  const double size = fabs(mid.hi) + rad;
  const fpint_wide raw = fpint_w(mid.hi, mid.lo, rad, exponent);
  return size >= fpint_two_to(-200) && size <= fpint_two_to(200) ? raw : fpint_w_rescaled(raw);
}

/* x 2^exponent, exactly. */
FPINT_OUTLINE fpint_wide fpint_w_double(double x, double exponent) {
  return fpint_w_make(fpint_dd_new(x, 0), 0, exponent);
}

FPINT_INLINE fpint_wide fpint_w_exact(double x) { return fpint_w_double(x, 0); }
FPINT_INLINE int fpint_w_is_zero(fpint_wide x) { return x.hi == 0 && x.rad == 0; }
/* Whether it cannot be told from zero. */
FPINT_INLINE int fpint_w_vanishes(fpint_wide x) { return fabs(x.hi) <= 4 * x.rad; }
FPINT_INLINE double fpint_w_value(fpint_wide x) {
  return x.exp == 0 ? x.hi : fpint_scaled(x.hi, x.exp);
}
FPINT_INLINE double fpint_w_radius(fpint_wide x) { return fpint_scaled(x.rad, x.exp); }
FPINT_INLINE fpint_wide fpint_w_neg(fpint_wide x) { return fpint_w(-x.hi, -x.lo, x.rad, x.exp); }
FPINT_INLINE fpint_wide fpint_w_neg_if(fpint_wide x, int test) { return test ? fpint_w_neg(x) : x; }
FPINT_INLINE fpint_wide fpint_w_abs(fpint_wide x) { return fpint_w_neg_if(x, x.hi < 0); }

FPINT_INLINE fpint_dd fpint_w_dd(fpint_wide x) {
  return fpint_dd_new(fpint_w_value(x), fpint_scaled(x.lo, x.exp));
}

FPINT_OUTLINE fpint_wide fpint_w_midpoint(fpint_wide x) {
  return fpint_w_make(fpint_dd_new(x.hi, x.lo), 0, x.exp);
}

/* The product with 2^k. */
FPINT_INLINE fpint_wide fpint_w_shifted(fpint_wide x, double k) {
  return fpint_w(x.hi, x.lo, x.rad, x.exp + k);
}

/* The rough logarithm of the largest size in the ball, and its inverse. */
FPINT_INLINE double fpint_w_log2(fpint_wide x) {
  return fpint_w_is_zero(x) ? -FPINT_INF : fpint_rough_log2(fabs(x.hi) + x.rad) + x.exp;
}

FPINT_INLINE fpint_wide fpint_w_exp2(double power) {
  const double whole = floor(power);
  return fpint_w(1 + (power - whole), 0, 0, whole);
}

FPINT_OUTLINE fpint_wide fpint_w_add(fpint_wide u, fpint_wide v) {
  if (fpint_w_is_zero(u)) return v;
  if (fpint_w_is_zero(v)) return u;
  const fpint_wide x = u.exp >= v.exp ? u : v;
  fpint_wide y = u.exp >= v.exp ? v : u;
  if (y.exp != x.exp) {
    const double k = y.exp - x.exp;
    y = fpint_w(fpint_scaled(y.hi, k), fpint_scaled(y.lo, k), fpint_scaled(y.rad, k), x.exp);
    if (fabs(y.hi) < fpint_two_to(-900)) y.rad += 1e-322;
  }
  const fpint_dd high = fpint_two_sum(x.hi, y.hi), low = fpint_two_sum(x.lo, y.lo);
  const fpint_dd middle = fpint_two_sum(high.lo, low.hi), sum = fpint_two_sum(high.hi, middle.hi);
  const fpint_dd rest = fpint_two_sum(sum.lo, low.lo + middle.lo);
  const double lost = fabs(rest.lo) + DBL_EPSILON * fabs(low.lo + middle.lo);
  return fpint_w_make(fpint_two_sum(sum.hi, rest.hi), x.rad + y.rad + lost, x.exp);
}

FPINT_INLINE fpint_wide fpint_w_sub(fpint_wide x, fpint_wide y) {
  return fpint_w_add(x, fpint_w_neg(y));
}

/* Compares midpoints. */
FPINT_OUTLINE int fpint_w_below(fpint_wide x, fpint_wide y) { return fpint_w_sub(x, y).hi < 0; }

FPINT_OUTLINE fpint_wide fpint_w_mul(fpint_wide x, fpint_wide y) {
  const fpint_dd top = fpint_two_prod(x.hi, y.hi);
  const double left = x.lo * y.hi, right = x.hi * y.lo;
  double rad = x.rad * (fabs(y.hi) + y.rad) + y.rad * fabs(x.hi);
  if (x.lo != 0 || y.lo != 0) rad += DBL_EPSILON * (2 * (fabs(left) + fabs(right)) + fabs(top.lo));
  return fpint_w_make(fpint_fast_two_sum(top.hi, top.lo + (left + right)), rad, x.exp + y.exp);
}

/* NaN if the divisor's ball holds zero. */
FPINT_OUTLINE fpint_wide fpint_w_div(fpint_wide x, fpint_wide y) {
  const double least = fabs(y.hi) - y.rad;
  if (least <= 0) return fpint_undefined;
  const fpint_dd q = fpint_dd_div(fpint_dd_new(x.hi, x.lo), fpint_dd_new(y.hi, y.lo));
  double rad = (x.rad + fabs(q.hi) * y.rad) / least;
  if (x.lo != 0 || y.lo != 0 || q.lo != 0) rad += fpint_two_to(-102) * fabs(q.hi);
  return fpint_w_make(q, rad, x.exp - y.exp);
}

FPINT_OUTLINE fpint_wide fpint_w_powi(fpint_wide x, int k) {
  fpint_wide power = k == 0 ? fpint_one : x;
  for (int i = 1; i < k || i < -k; i++) power = fpint_w_mul(power, x);
  return k < 0 ? fpint_w_div(fpint_one, power) : power;
}

FPINT_OUTLINE fpint_wide fpint_w_sqrt(fpint_wide x) {
  if (fpint_w_is_zero(x)) return x;
  const double half = floor(0.5 * x.exp), odd = 1 + (x.exp - 2 * half);
  const fpint_dd root = fpint_dd_sqrt(fpint_dd_new(x.hi * odd, x.lo * odd));
  return fpint_w_make(root, x.rad * odd / root.hi + fpint_two_to(-102) * root.hi, half);
}

/* The natural logarithm, to a double's relative accuracy even beside 1. */
FPINT_COLD fpint_wide fpint_w_log(fpint_wide x) {
  x = fpint_w_rescaled(x);
  const double up = x.hi > 1.5 ? 1 : 0, most = log(fpint_scaled(x.hi, -up)), slip = x.lo / x.hi;
  const double rad = DBL_EPSILON * (fabs(most) + fabs(slip)) + x.rad / x.hi;
  return fpint_w_add(fpint_w_make(fpint_two_sum(most, slip), rad, 0),
                     fpint_w_mul(fpint_ln2, fpint_w_exact(x.exp + up)));
}

#endif
