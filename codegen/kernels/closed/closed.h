/* The closed form: a rational integrand as a polynomial and partial fractions, each term
   integrated over [a, b] directly, so that no two values of an antiderivative are subtracted.

   With z = x - r, a pole gives the real part of c log(z(b)/z(a)) + Q(1/z(a)) - Q(1/z(b)), for a
   polynomial Q. Each term keeps its relative accuracy, but terms can cancel one another, so the
   error bound is a multiple of their sizes. The multiples come from counting roundings to first
   order, with libm good to one ulp. DBL_MIN in a size makes the bound cover an underflow too. */
#ifndef FPINT_CLOSED_H
#define FPINT_CLOSED_H
#include "../complex.h"

/* Squares and quotients between these keep all their bits. */
#define FPINT_CLOSED_SMALL 1e-290
#define FPINT_CLOSED_LARGE 1e290

/* A real pole, or the upper one of a conjugate pair, whose coefficients then count twice. */
typedef struct {
  double re[2]; /* the nearest double, and the rest */
  double im;
  size_t order;
} fpint_pole;

typedef struct {
  double domain[2];
  double tails[2]; /* the integral towards -inf and +inf where it diverges, else 0 */
  double radius;   /* the greatest modulus of a pole, roughly */
  size_t degree;
  const double *polynomial; /* the antiderivative of the polynomial part: x, x^2, ... */
  size_t pole_count;
  const fpint_pole *poles;
  const fpint_complex *coefficients; /* `order` for each pole: c, then Q's of t, t^2, ... */
} fpint_closed;

/* A value, and a bound on its error in eps. */
typedef struct {
  double value, bound;
} fpint_bounded;

/* A limit as seen from a pole: x - r is along - i im, and its inverse unit / modulus. */
typedef struct {
  double x, along, modulus;
  fpint_complex unit;
} fpint_limit;

/* Both limits as seen from a pole; width is (b - a) / furthest. */
typedef struct {
  fpint_limit a, b;
  double nearest, furthest, width;
} fpint_limits;

FPINT_INLINE fpint_bounded fpint_bounded_new(double value, double bound) {
  fpint_bounded term = {value, bound};
  return term;
}

/* x - Re r. Its sign is exact, and it is zero only at the pole. */
FPINT_INLINE double fpint_from_pole(const fpint_pole *pole, double x) {
  return (x - pole->re[0]) - pole->re[1];
}

FPINT_INLINE fpint_limit fpint_limit_new(const fpint_pole *pole, double x) {
  double along = fpint_from_pole(pole, x);
  fpint_limit limit = {x, along, fabs(along), {copysign(1.0, along), 0.0}};
  if (pole->im != 0.0 && !isinf(x)) {
    double square = along * along + pole->im * pole->im;
    int safe = square > FPINT_CLOSED_SMALL && square < FPINT_CLOSED_LARGE;
    limit.modulus = safe ? sqrt(square) : hypot(along, pole->im);
    limit.unit.re = along / limit.modulus;
    limit.unit.im = pole->im / limit.modulus;
  }
  return limit;
}

FPINT_INLINE fpint_limits fpint_limits_new(const fpint_pole *pole, double a, double b) {
  fpint_limit from = fpint_limit_new(pole, a), to = fpint_limit_new(pole, b);
  double nearest = from.modulus < to.modulus ? from.modulus : to.modulus;
  double furthest = from.modulus < to.modulus ? to.modulus : from.modulus;
  double width = isinf(furthest) ? 1.0
                 : isinf(b - a)  ? b / furthest - a / furthest
                                 : (b - a) / furthest;
  fpint_limits limits = {from, to, nearest, furthest, width};
  return limits;
}

/* What a real pole adds to the integral over a < b: 0 if finite, else an infinity or NaN. */
FPINT_INLINE double fpint_divergence(const fpint_pole *pole, const fpint_complex *c, double a,
                                     double b, int pv) {
  double from = fpint_from_pole(pole, a), to = fpint_from_pole(pole, b);
  if (pole->im != 0.0 || from > 0.0 || to < 0.0) return 0.0;
  if (pv && from < 0.0 && to > 0.0) {
    /* The two sides of an odd power cancel; the highest even power decides. */
    for (size_t power = pole->order - pole->order % 2; power > 0; power -= 2)
      if (c[power - 1].re != 0.0) return c[power - 1].re * FPINT_INF;
    return 0.0;
  }
  double right = c[pole->order - 1].re * FPINT_INF;
  double left = pole->order % 2 == 1 ? -right : right;
  return (from < 0.0 ? left : 0.0) + (to > 0.0 ? right : 0.0);
}

/* log(p / q), to a few eps absolute, where the quotient may leave the range of doubles. */
FPINT_INLINE double fpint_log_quotient(double p, double q) {
  double quotient = p / q;
  int safe = quotient > FPINT_CLOSED_SMALL && quotient < FPINT_CLOSED_LARGE;
  return safe ? log(quotient) : log(p) - log(q);
}

/* log(|z(b)| / |z(a)|) at finite limits. Where the moduli are close, their difference is
   (b - a)(Re z(a) + Re z(b)) / (|z(a)| + |z(b)|), which does not cancel as b nears a. */
FPINT_INLINE double fpint_log_moduli(const fpint_limits *limits) {
  double ratio = limits->nearest / limits->furthest;
  if (ratio < 0.5) return fpint_log_quotient(limits->b.modulus, limits->a.modulus);
  double sum = limits->a.along / limits->furthest + limits->b.along / limits->furthest;
  double gap = limits->width * sum / (1.0 + ratio);
  return copysign(log1p(fabs(gap) / ratio), gap);
}

/* log(|z| / s) at the finite limit of an infinite range, and a size for its error. Where the
   integral converges the c sum to zero, so any s common to all poles will do; far from them,
   s = |x| keeps each term small. */
FPINT_INLINE fpint_bounded fpint_log_to_infinity(double radius, const fpint_pole *pole,
                                                 const fpint_limit *limit) {
  if (fabs(limit->x) <= 2.0 * radius)
    return fpint_bounded_new(fpint_log_quotient(limit->modulus, radius), 1.0);
  double re = pole->re[0] / limit->x, im = pole->im / limit->x;
  return fpint_bounded_new(0.5 * log1p(re * (re - 2.0) + im * im), fabs(re) + fabs(im));
}

/* Re(c log(z(b) / z(a))). The angle is that between the two directions, in [0, pi]. */
FPINT_INLINE fpint_bounded fpint_logarithm(double radius, const fpint_pole *pole, fpint_complex c,
                                           const fpint_limits *limits) {
  const fpint_limit *a = &limits->a, *b = &limits->b;
  fpint_bounded real;
  if (c.re == 0.0 || isinf(limits->nearest)) {
    real = fpint_bounded_new(0.0, 0.0);
  } else if (isinf(a->x)) {
    real = fpint_log_to_infinity(radius, pole, b);
  } else if (isinf(b->x)) {
    real = fpint_log_to_infinity(radius, pole, a);
    real.value = -real.value;
  } else {
    real = fpint_bounded_new(fpint_log_moduli(limits), limits->width);
  }
  double cosine = a->unit.re * b->unit.re + a->unit.im * b->unit.im;
  double angle = c.im == 0.0 ? 0.0 : atan2(pole->im / limits->nearest * limits->width, cosine);
  double size =
      fabs(c.re) * (fabs(real.value) + real.bound + DBL_MIN) + fabs(c.im) * (angle + DBL_MIN);
  return fpint_bounded_new(c.re * real.value - c.im * angle, 24.0 * size);
}

/* Q(u) - Q(v) at u = 1/z(a), v = 1/z(b): u - v is (b - a) u v, and the divided difference comes
   from Horner's rule at u feeding Horner's rule at v. */
FPINT_INLINE fpint_bounded fpint_pole_powers(const fpint_complex *q, size_t count,
                                             const fpint_limits *limits) {
  const fpint_limit *a = &limits->a, *b = &limits->b;
  fpint_complex u = {a->unit.re / a->modulus, a->unit.im / a->modulus};
  fpint_complex v = {b->unit.re / b->modulus, b->unit.im / b->modulus};
  double u_size = 1.0 / a->modulus + DBL_MIN, v_size = 1.0 / b->modulus + DBL_MIN;
  fpint_complex inner = {0.0, 0.0}, outer = {0.0, 0.0};
  double inner_size = 0.0, size = 0.0;
  for (size_t k = count; k-- > 0;) {
    fpint_complex s = fpint_times(inner, u), t = fpint_times(outer, v);
    inner.re = s.re + q[k].re;
    inner.im = s.im + q[k].im;
    outer.re = t.re + inner.re;
    outer.im = t.im + inner.im;
    inner_size = inner_size * u_size + (fabs(q[k].re) + fabs(q[k].im) + DBL_MIN);
    size = size * v_size + inner_size;
  }
  double value =
      limits->width / limits->nearest * fpint_times(fpint_times(a->unit, b->unit), outer).re;
  size = ((limits->width + DBL_MIN) / limits->nearest + DBL_MIN) * size;
  return fpint_bounded_new(value, (20.0 + 10.0 * (double)count) * size);
}

/* (b - a) times the divided difference of the polynomial. */
FPINT_INLINE fpint_bounded fpint_polynomial(const fpint_closed *f, double a, double b) {
  if (f->degree == 0) return fpint_bounded_new(0.0, 0.0);
  double inner = 0.0, outer = 0.0, inner_size = 0.0, size = 0.0;
  for (size_t k = f->degree; k-- > 0;) {
    inner = inner * a + f->polynomial[k];
    outer = outer * b + inner;
    inner_size = inner_size * fabs(a) + (fabs(f->polynomial[k]) + DBL_MIN);
    size = size * fabs(b) + inner_size;
  }
  return fpint_bounded_new((b - a) * outer, (3.0 + (double)f->degree) * ((b - a) * size));
}

FPINT_INLINE void fpint_accumulate(fpint_bounded *sum, fpint_bounded term) {
  sum->value += term.value;
  sum->bound += term.bound + fabs(sum->value);
}

/* The integral over a < b. Sets the error only where there is a bound. */
FPINT_INLINE int fpint_closed_ascending(const fpint_closed *f, double a, double b, int pv,
                                        double *value, double *error) {
  const fpint_complex *c = f->coefficients;
  *value = (isinf(a) ? f->tails[0] : 0.0) + (isinf(b) ? f->tails[1] : 0.0);
  for (size_t i = 0; i < f->pole_count; c += f->poles[i++].order)
    *value += fpint_divergence(&f->poles[i], c, a, b, pv);
  if (*value != 0.0) return pv ? FPINT_NO_PRINCIPAL_VALUE : FPINT_DIVERGES;

  fpint_bounded sum = fpint_polynomial(f, a, b);
  c = f->coefficients;
  for (size_t i = 0; i < f->pole_count; c += f->poles[i++].order) {
    const fpint_pole *pole = &f->poles[i];
    fpint_limits limits = fpint_limits_new(pole, a, b);
    fpint_accumulate(&sum, fpint_logarithm(f->radius, pole, c[0], &limits));
    if (pole->order > 1) fpint_accumulate(&sum, fpint_pole_powers(c + 1, pole->order - 1, &limits));
  }
  *value = sum.value;
  if (!isfinite(sum.value)) return FPINT_OVERFLOW;
  /* A size that overflowed and met a zero is NaN. */
  if (!isnan(sum.bound)) *error = DBL_EPSILON * sum.bound + DBL_MIN;
  return FPINT_OK;
}

FPINT_INLINE int fpint_closed_integrate(const fpint_closed *f, double a, double b, int pv,
                                        double *value, double *error) {
  double low = a < b ? a : b, high = a < b ? b : a;
  *value = FPINT_NAN;
  *error = FPINT_INF;
  if (isnan(a) || isnan(b)) return FPINT_NAN_INPUT;
  if (low < f->domain[0] || high > f->domain[1]) return FPINT_OUTSIDE_DOMAIN;
  if (a == b) {
    *value = *error = 0.0;
    return FPINT_OK;
  }
  int status = fpint_closed_ascending(f, low, high, pv, value, error);
  if (a > b) *value = -*value;
  return status;
}

/* The value alone, for which the compiler drops the work on the bound. */
FPINT_OUTLINE double fpint_closed_value(const fpint_closed *f, double a, double b, int pv) {
  double value, error;
  fpint_closed_integrate(f, a, b, pv, &value, &error);
  return value;
}

FPINT_OUTLINE int fpint_closed_checked(const fpint_closed *f, double a, double b, double *value,
                                       double *error) {
  return fpint_closed_integrate(f, a, b, 0, value, error);
}

#endif
