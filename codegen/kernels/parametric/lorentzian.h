/* The closed form for gain / ((x - m)^2 + w^2). With u = a - m and v = b - m the integral is
   gain / w times the angle of the point (w^2 + u v, w (b - a)). The first coordinate cancels only
   where the angle is near a right one and does not depend on it, so the error is a few eps: 16
   bounds it, and the rounding of the gain and the width adds as many again. */
#include "parametric.h"

typedef struct FPINT_MAY_ALIAS {
  double params[FPINT_PARAMS], scale, centre, width, square;
  int usable;
} fpint_state;

FPINT_INLINE int fpint_within(double x, int k) {
  const double large = fpint_two_to(k), small = fpint_two_to(-k);
  return (x < large) & (x > small);
}

FPINT_INLINE void fpint_state_bind(fpint_state *state, const double *params) {
  const double gain = FPINT_GAIN(params), square = FPINT_SQUARE(params);
  int usable = fpint_within(fabs(gain), 400) & fpint_within(square, 400);
  for (int i = 0; i < FPINT_PARAMS; i++) {
    usable &= (params[i] == 0) | fpint_within(fabs(params[i]), 128);
    state->params[i] = params[i];
  }
  state->width = sqrt(fabs(square)), state->scale = gain / state->width;
  state->centre = FPINT_CENTRE(params), state->square = square, state->usable = usable;
}

/* The angle of (x, y) for y > 0, with one division and no branch. The polynomial is a Chebyshev
   fit of (atan z - z) / z^3, within 0.7 eps for |z| <= tan(pi/8). */
FPINT_INLINE double fpint_angle(double x, double y) {
  const double eighth_turn = 0.7853981633974483;
  const double lesser = fpint_least(fabs(x), y), greater = fpint_most(fabs(x), y);
  const double turned = 0.5 + copysign(0.5, fma(-0.414213562373095, greater, lesser));
  const double z = fma(-turned, greater, lesser) / fma(turned, lesser, greater);
  const double z2 = z * z, z4 = z2 * z2;
  const double p0 = fma(0.1999999999989756, z2, -0.3333333333333324);
  const double p2 = fma(0.11111109627206857, z2, -0.1428571426595293);
  const double p4 = fma(0.0769104971487617, z2, -0.09090852255728335);
  const double p6 = fma(0.057359799104905136, z2, -0.06649556219483789);
  const double p8 = fma(0.022734660289432315, z2, -0.04482174587127949);
  const double series = fma(fma(fma(p8, z4, p6), z4, p4), z4 * z4, fma(p2, z4, p0));
  const double octant = fma(turned, eighth_turn, fma(z * z2, series, z));
  const double flat = copysign(1, fabs(x) - y), right = copysign(1, x);
  const double quadrant = fma(flat, octant, (1 - flat) * eighth_turn);
  return fma(right, quadrant, (1 - right) * (2 * eighth_turn));
}

FPINT_INLINE double fpint_line_body(double a, double b, double scale, double centre, double width,
                                    double square) {
  const double along = fma((a - centre) - FPINT_CENTRE_LO, (b - centre) - FPINT_CENTRE_LO, square);
  return scale * copysign(fpint_angle(along, width * fabs(b - a)), b - a);
}
FPINT_WITH_FMA(double, fpint_line, fpint_line_body,
               (double a, double b, double scale, double centre, double width, double square),
               (a, b, scale, centre, width, square))

/* Whether the limits are in the domain, and no product of them can overflow or underflow. */
FPINT_INLINE int fpint_is_tame(double a, double b) {
  const double lo = fpint_least(a, b), hi = fpint_most(a, b), large = fpint_two_to(199);
  const double first = fpint_most(fpint_domain[0], -large), shortest = fpint_two_to(-300);
  const double last = fpint_least(fpint_domain[1], large);
  return (lo >= first) & (hi <= last) & (hi - lo > shortest);
}

/* By the closed form if it applies, with 2^400 for infinity. */
FPINT_OUTLINE fpint_answer fpint_state_estimate(const fpint_state *state, double a, double b,
                                                int pv) {
  const double huge = fpint_two_to(400), large = fpint_two_to(199);
  const int inside = fpint_least(a, b) >= fpint_domain[0] && fpint_most(a, b) <= fpint_domain[1];
  const int fit = (isinf(a) || fabs(a) < large) && (isinf(b) || fabs(b) < large);
  const int endless = inside && fit && isinf(b - a);
  if (!state->usable || !(fpint_is_tame(a, b) || endless)) {
    fpint_product product;
    fpint_factorise(state->params, &product);
    return fpint_product_estimate(&product, state->params, a, b, pv);
  }
  a = fpint_most(fpint_least(a, huge), -huge), b = fpint_most(fpint_least(b, huge), -huge);
  const double value = fpint_line(a, b, state->scale, state->centre, state->width, state->square);
  return fpint_finished(value, 32 * DBL_EPSILON * fabs(value));
}

FPINT_INLINE double fpint_state_value(const fpint_state *state, double a, double b) {
  if (FPINT_LIKELY(state->usable & fpint_is_tame(a, b)))
    return fpint_line(a, b, state->scale, state->centre, state->width, state->square);
  const fpint_state copy = *state; /* so that the usual call keeps the state in registers */
  return fpint_state_estimate(&copy, a, b, 0).value;
}

/* Fills n places, a multiple of 8, and tells whether all their limits were tame. */
FPINT_INLINE int fpint_lines_body(const fpint_state *state, size_t n, const double *a,
                                  const double *b, double *out) {
  const double scale = state->scale, centre = state->centre;
  const double width = state->width, square = state->square;
  double wild[8] = {0}, any = 0;
  for (size_t i = 0; i < n; i += 8) {
    double values[8];
    for (size_t k = 0; k < 8; k++) {
      values[k] = fpint_line_body(a[i + k], b[i + k], scale, centre, width, square);
      wild[k] = fpint_is_tame(a[i + k], b[i + k]) ? wild[k] : 1;
    }
    memcpy(out + i, values, sizeof values);
  }
  for (int k = 0; k < 8; k++) any += wild[k];
  return any == 0;
}
FPINT_WITH_VECTORS(fpint_lines, fpint_lines_body,
                   (const fpint_state *state, size_t n, const double *a, const double *b,
                    double *out),
                   (state, n, a, b, out))

FPINT_OUTLINE void fpint_state_batch(const fpint_state *state, size_t n, const double *a,
                                     const double *b, double *out) {
  const size_t whole = n / 8 * 8;
  if (!state->usable) {
    fpint_product product;
    fpint_factorise(state->params, &product);
    fpint_product_batch(&product, state->params, n, a, b, out);
    return;
  }
  for (size_t i = fpint_lines(state, whole, a, b, out) ? whole : 0; i < n; i++)
    if (i >= whole || !fpint_is_tame(a[i], b[i])) out[i] = fpint_state_value(state, a[i], b[i]);
}
