/* Double-double arithmetic: a number is an unevaluated sum hi + lo, with about 106 bits.
   Relative errors are in u = 2^-53, barring overflow and underflow. */
#ifndef FPINT_DD_H
#define FPINT_DD_H
#include "base.h"

typedef struct {
  double hi, lo;
} fpint_dd;

FPINT_INLINE fpint_dd fpint_dd_new(double hi, double lo) {
  fpint_dd x;
  x.hi = hi;
  x.lo = lo;
  return x;
}

/* a + b exactly. */
FPINT_INLINE fpint_dd fpint_two_sum(double a, double b) {
  double hi = a + b, from_b = hi - a;
  return fpint_dd_new(hi, (a - (hi - from_b)) + (b - from_b));
}

/* a + b exactly, given that |a| >= |b| or a is zero. */
FPINT_INLINE fpint_dd fpint_fast_two_sum(double a, double b) {
  double hi = a + b;
  return fpint_dd_new(hi, b - (hi - a));
}

/* a * b exactly. */
FPINT_INLINE fpint_dd fpint_two_prod(double a, double b) {
  double hi = a * b;
  return fpint_dd_new(hi, fma(a, b, -hi));
}

FPINT_INLINE fpint_dd fpint_dd_neg(fpint_dd x) { return fpint_dd_new(-x.hi, -x.lo); }

/* 2 u^2. */
FPINT_INLINE fpint_dd fpint_dd_add_d(fpint_dd x, double y) {
  fpint_dd s = fpint_two_sum(x.hi, y);
  return fpint_fast_two_sum(s.hi, s.lo + x.lo);
}

/* 3 u^2, however the terms cancel. */
FPINT_INLINE fpint_dd fpint_dd_add(fpint_dd x, fpint_dd y) {
  fpint_dd s = fpint_two_sum(x.hi, y.hi), t = fpint_two_sum(x.lo, y.lo);
  fpint_dd v = fpint_fast_two_sum(s.hi, s.lo + t.hi);
  return fpint_fast_two_sum(v.hi, v.lo + t.lo);
}

FPINT_INLINE fpint_dd fpint_dd_sub_d(fpint_dd x, double y) { return fpint_dd_add_d(x, -y); }

FPINT_INLINE fpint_dd fpint_dd_sub(fpint_dd x, fpint_dd y) {
  return fpint_dd_add(x, fpint_dd_neg(y));
}

/* 2 u^2. */
FPINT_INLINE fpint_dd fpint_dd_mul_d(fpint_dd x, double y) {
  fpint_dd p = fpint_two_prod(x.hi, y);
  return fpint_fast_two_sum(p.hi, fma(x.lo, y, p.lo));
}

/* 6 u^2. */
FPINT_INLINE fpint_dd fpint_dd_mul(fpint_dd x, fpint_dd y) {
  fpint_dd p = fpint_two_prod(x.hi, y.hi);
  return fpint_fast_two_sum(p.hi, p.lo + fma(x.lo, y.hi, x.hi * y.lo));
}

/* 4 u^2. */
FPINT_INLINE fpint_dd fpint_dd_div_d(fpint_dd x, double y) {
  double q = x.hi / y;
  return fpint_fast_two_sum(q, (fma(-q, y, x.hi) + x.lo) / y);
}

/* 16 u^2. */
FPINT_INLINE fpint_dd fpint_dd_div(fpint_dd x, fpint_dd y) {
  double q = x.hi / y.hi;
  double rest = fma(-q, y.lo, fma(-q, y.hi, x.hi) + x.lo);
  return fpint_fast_two_sum(q, rest / y.hi);
}

/* One Newton step from the root of hi; about 3 u^2. */
FPINT_INLINE fpint_dd fpint_dd_sqrt(fpint_dd x) {
  double root = sqrt(x.hi);
  if (root == 0.0) return fpint_dd_new(0.0, 0.0);
  return fpint_fast_two_sum(root, (fma(-root, root, x.hi) + x.lo) / (2.0 * root));
}

#endif
