/* One term c g(u) u'(x) at given values of the parameters: its weight c, and the way from x to
   u. */
#include "enclosure.h"

/* The function of x in which u is linear: x, log y or a power of y. y is itself linear in x. */
enum { FPINT_ON_LINE, FPINT_ON_LOGARITHM, FPINT_ON_POWER };

/* (x - shift) * scale */
typedef struct {
  fpint_enclosure shift, scale;
} fpint_affine;

/* u is outer of the curve, and y is inner of x. A curve reads only the fields that it needs. */
typedef struct {
  fpint_enclosure weight;
  fpint_affine outer, inner;
  fpint_enclosure power;
} FPINT_MAY_ALIAS fpint_summand;

FPINT_INLINE fpint_enclosure fpint_affine_at(const fpint_affine *map, fpint_enclosure x) {
  return fpint_e_mul(fpint_e_add(x, fpint_e_neg(map->shift)), map->scale);
}

FPINT_INLINE fpint_enclosure fpint_on_curve(const fpint_summand *term, int curve, double x) {
  fpint_enclosure t = fpint_e_exact(x);
  if (curve != FPINT_ON_LINE) t = fpint_e_log(fpint_affine_at(&term->inner, t));
  if (curve == FPINT_ON_POWER) t = fpint_e_exp(fpint_e_mul(t, term->power));
  return t;
}

/* The radius of u may be 2^-42 (1 + |u|). A table allows for that much, and no more. */
FPINT_INLINE fpint_enclosure fpint_beyond_curve(const fpint_summand *term, fpint_enclosure t) {
  const fpint_enclosure u = fpint_affine_at(&term->outer, t);
  return fpint_e_only_if(u.hi, u.lo, u.radius, u.radius < fpint_two_to(-42) * (1.0 + fabs(u.hi)));
}

FPINT_INLINE fpint_enclosure fpint_u_at(const fpint_summand *term, int curve, double x) {
  return fpint_beyond_curve(term, fpint_on_curve(term, curve, x));
}

/* u where x is infinite, or is exactly the point from which it is measured. That is most often an
   exact zero or an infinity, which no arithmetic could show. Returns whether x is such an end. */
FPINT_INLINE int fpint_u_at_end(const fpint_summand *term, int curve, double x,
                                fpint_enclosure *u) {
  const fpint_affine *first = curve == FPINT_ON_LINE ? &term->outer : &term->inner;
  const int at_origin = fpint_e_is(first->shift, x);
  double y;
  if (!at_origin && fabs(x) != FPINT_INF) return 0;
  y = at_origin ? 0.0 : x * fpint_e_sign(first->scale);
  *u = fpint_e_exact(y);
  if (curve == FPINT_ON_LINE) return 1;
  if (!(y >= 0.0)) return 0;
  y = (at_origin ? -FPINT_INF : y) * (curve == FPINT_ON_POWER ? fpint_e_sign(term->power) : 1.0);
  if (curve != FPINT_ON_POWER || !(y < 0.0))
    *u = fpint_e_exact(y * fpint_e_sign(term->outer.scale));
  else if (fpint_e_is(term->outer.shift, 0.0))
    *u = fpint_e_exact(0.0);
  else
    *u = fpint_beyond_curve(term, fpint_e_exact(0.0));
  return 1;
}

/* u(b) - u(a) with no subtraction but the exact one of the limits. The curves take log(y_b/y_a) as
   2 atanh((y_b - y_a)/(y_b + y_a)), so their limits must be close. */
FPINT_INLINE fpint_enclosure fpint_u_width(const fpint_summand *term, int curve, double a,
                                           double b) {
  const fpint_dd exact = fpint_two_sum(b, -a);
  fpint_enclosure step = fpint_e_new(exact.hi, exact.lo, 0.0);
  if (curve != FPINT_ON_LINE) {
    const fpint_enclosure both = fpint_e_add(fpint_affine_at(&term->inner, fpint_e_exact(a)),
                                             fpint_affine_at(&term->inner, fpint_e_exact(b)));
    step = fpint_e_mul(fpint_e_mul(step, term->inner.scale), fpint_e_recip(both));
    step = fpint_e_twice_atanh(step);
  }
  if (curve == FPINT_ON_POWER) {
    step = fpint_e_expm1(fpint_e_mul(step, term->power));
    step = fpint_e_mul(step, fpint_on_curve(term, curve, a));
  }
  return fpint_e_mul(step, term->outer.scale);
}

/* Roughly the x at which u is 0; NaN for a power. */
FPINT_INLINE double fpint_u_centre(const fpint_summand *term, int curve) {
  if (curve == FPINT_ON_LINE) return term->outer.shift.hi;
  if (curve == FPINT_ON_POWER) return FPINT_NAN;
  return term->inner.shift.hi + fpint_e_exp(term->outer.shift).hi / term->inner.scale.hi;
}
