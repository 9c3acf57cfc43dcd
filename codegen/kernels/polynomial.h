/* The integral of a polynomial. As a rule it is G(b) - G(a), by Horner's rule with every rounding
   error carried beside it, which is as good as twice the precision. Where even that may cancel too
   far, or leave the range of a double, f is multiplied out from its roots about the middle of the
   interval, in double-doubles with an exponent of their own. */
#include "common.h"
#include "dd.h"

/* G at x as two doubles, and the sum of the sizes of its terms. */
FPINT_INLINE void fpint_level(double x, double *high, double *low, double *size) {
  const fpint_dd y = FPINT_CENTRE == 0.0 ? fpint_dd_new(x, 0.0) : fpint_two_sum(x, -FPINT_CENTRE);
  double sum = fpint_coefficients[0][0], lost = fpint_coefficients[0][1], terms = fabs(sum);
  FPINT_UNROLLED for (int n = 1; n <= FPINT_DEGREE + 1; n++) {
    const double *c = fpint_coefficients[n];
    const fpint_dd product = fpint_two_prod(sum, y.hi);
    lost = fma(lost, y.hi, FPINT_CENTRE == 0.0 ? product.lo : fma(sum, y.lo, product.lo));
    sum = product.hi;
    if (c[0] == 0.0) {
      terms *= fabs(y.hi);
    } else {
      const fpint_dd next = fpint_two_sum(sum, c[0]);
      sum = next.hi, lost += next.lo + c[1], terms = fma(terms, fabs(y.hi), fabs(c[0]));
    }
  }
  *high = sum, *low = lost, *size = terms;
}

/* Whether a difference is within 3.5 eps of the integral, given the sum of its `sizes`. */
FPINT_INLINE int fpint_is_sound(double a, double b, double value, double sizes) {
  const double guard = 6.0 * (FPINT_DEGREE + 3) * (FPINT_DEGREE + 3) / 36028797018963968.0;
  const int is_whole_line = FPINT_LOW < -DBL_MAX && FPINT_HIGH > DBL_MAX;
  return (fabs(value) > fma(guard, sizes, 1e-300)) &
         (is_whole_line || (fpint_holds(a) & fpint_holds(b)));
}

/* The difference, or NaN if it is not sound. */
FPINT_INLINE double fpint_difference(double a, double b) {
  const double x[] = {a, b};
  double high[2], low[2], size[2], value;
  FPINT_VECTORISED for (int k = 0; k < 2; k++) fpint_level(x[k], high + k, low + k, size + k);
  value = (high[1] - high[0]) + (low[1] - low[0]);
  return fpint_is_sound(a, b, value, size[0] + size[1]) ? value : FPINT_NAN;
}

FPINT_INLINE fpint_dd fpint_shifted(fpint_dd x, int n) {
  return fpint_dd_new(ldexp(x.hi, n), ldexp(x.lo, n));
}

/* The integral from a up to b, and a bound on its error, both over 2^exponent. Each real root, or
   pair, gives a factor in t = (x - middle) / half the width. */
FPINT_INLINE fpint_dd fpint_by_roots_body(double a, double b, int *exponent) {
  const int halved = b - a > 1e300;
  fpint_dd width = halved ? fpint_two_sum(0.5 * b, -0.5 * a) : fpint_two_sum(b, -a), sum;
  fpint_dd c[FPINT_DEGREE + 3] = {{0.0, 0.0}};
  double size = 1.0;
  int of_width, degree = 0;
  frexp(width.hi, &of_width), width = fpint_shifted(width, -of_width), of_width += halved;
  frexp(fpint_lead[0], exponent);
  c[2] = fpint_dd_mul(fpint_shifted(fpint_dd_new(fpint_lead[0], fpint_lead[1]), -*exponent), width);
  *exponent += of_width;
  for (const double *root = fpint_roots; degree < FPINT_DEGREE; root += 5) {
    fpint_dd d = fpint_dd_sub(fpint_two_sum(a, -root[0]), fpint_dd_new(root[1], root[2])), h, q;
    fpint_dd factor[3];
    const int order = root[3] == 0.0 ? 1 : 2;
    int unit;
    frexp(fpint_most(fpint_most(fabs(d.hi), root[3]), DBL_MIN), &unit);
    unit = unit > of_width ? unit : of_width;
    h = fpint_shifted(width, of_width - unit - 1), d = fpint_dd_add(fpint_shifted(d, -unit), h);
    q = fpint_shifted(fpint_dd_new(root[3], root[4]), -unit);
    factor[0] = d, factor[1] = h, factor[2] = fpint_dd_new(0.0, 0.0);
    if (order == 2) {
      factor[0] = fpint_dd_add(fpint_dd_mul(d, d), fpint_dd_mul(q, q));
      factor[1] = fpint_dd_mul_d(fpint_dd_mul(d, h), 2.0), factor[2] = fpint_dd_mul(h, h);
    }
    degree += order, *exponent += order * unit;
    size *= fabs(factor[0].hi) + fabs(factor[1].hi) + factor[2].hi;
    for (int k = degree + 2; k >= 2; k--) { /* term k - 2, after two zeros */
      sum = fpint_dd_add(fpint_dd_mul(c[k], factor[0]), fpint_dd_mul(c[k - 1], factor[1]));
      c[k] = fpint_dd_add(sum, fpint_dd_mul(c[k - 2], factor[2]));
    }
  }
  sum = c[2];
  for (int k = 2; k <= FPINT_DEGREE; k += 2) sum = fpint_dd_add(sum, fpint_dd_div_d(c[k + 2], k + 1));
  return fpint_dd_new(sum.hi, DBL_EPSILON * fabs(sum.hi) + size * fpint_two_to(-94));
}

FPINT_WITH_FMA(fpint_dd, fpint_by_roots, fpint_by_roots_body, (double a, double b, int *exponent),
               (a, b, exponent))

/* The integral where the difference is not sound. */
FPINT_OUTLINE int fpint_carefully(double a, double b, int principal, double *value, double *error) {
  const double low = fpint_least(a, b), high = fpint_most(a, b);
  fpint_dd found, scaled;
  int exponent;
  *value = FPINT_NAN, *error = FPINT_INF;
  if (a != a || b != b) return FPINT_NAN_INPUT;
  if (!(fpint_holds(a) && fpint_holds(b))) return FPINT_OUTSIDE_DOMAIN;
  if (a == b || fpint_lead[0] == 0.0) return *value = *error = 0.0, FPINT_OK;
  if (low < -DBL_MAX || high > DBL_MAX) {
    const double above = high > DBL_MAX ? FPINT_INF : 0.0, below = low < -DBL_MAX ? FPINT_INF : 0.0;
    *value = fpint_directed((above + (FPINT_DEGREE % 2 ? -below : below)) * fpint_lead[0], a, b);
    return principal ? FPINT_NO_PRINCIPAL_VALUE : FPINT_DIVERGES;
  }
  found = fpint_by_roots(low, high, &exponent), scaled = fpint_shifted(found, exponent);
  if (fabs(scaled.hi) <= 8e307 && scaled.lo <= 8e307)
    return *value = fpint_directed(scaled.hi, a, b), *error = scaled.lo + 1e-306, FPINT_OK;
  if (fabs(found.hi) > found.lo) *value = fpint_directed(found.hi * FPINT_INF, a, b);
  return FPINT_OVERFLOW;
}

FPINT_OUTLINE double fpint_careful_value(double a, double b) {
  double value, error;
  return fpint_carefully(a, b, 0, &value, &error), value;
}

FPINT_INLINE double fpint_either_body(double a, double b) {
  const double value = fpint_difference(a, b);
  return FPINT_LIKELY(value == value) ? value : fpint_careful_value(a, b);
}

/* 64 differences, and whether any is not sound. */
FPINT_INLINE int fpint_block_body(const double *a, const double *b, double *out) {
  double values[64];
  int64_t unsound = 0;
  for (int k = 0; k < 64; k++) {
    double high[2], low[2], size[2], value;
    fpint_level(a[k], high, low, size), fpint_level(b[k], high + 1, low + 1, size + 1);
    value = (high[1] - high[0]) + (low[1] - low[0]);
    values[k] = fpint_is_sound(a[k], b[k], value, size[0] + size[1]) ? value : FPINT_NAN;
    unsound |= values[k] != values[k];
  }
  return memcpy(out, values, sizeof values), unsound != 0;
}

FPINT_WITH_FMA(double, fpint_quickly, fpint_difference, (double a, double b), (a, b))
FPINT_WITH_FMA(double, fpint_either, fpint_either_body, (double a, double b), (a, b))
FPINT_WITH_FMA(int, fpint_block, fpint_block_body, (const double *a, const double *b, double *out),
               (a, b, out))

FPINT_INLINE double fpint_value(double a, double b, const double *params) {
  return (void)params, fpint_either(a, b);
}

FPINT_INLINE int fpint_estimate(double a, double b, int principal, double *value, double *error) {
  *value = fpint_quickly(a, b), *error = 3.5 * DBL_EPSILON * fabs(*value);
  return *value == *value ? FPINT_OK : fpint_carefully(a, b, principal, value, error);
}

FPINT_OUTLINE void fpint_batch(size_t n, const double *a, const double *b, const double *params,
                               double *out) {
  size_t i = 0;
  for (; n - i >= 64; i += 64) {
    if (!fpint_block(a + i, b + i, out + i)) continue;
    for (size_t k = i; k < i + 64; k++)
      if (out[k] != out[k]) out[k] = fpint_careful_value(a[k], b[k]);
  }
  for (; i < n; i++) out[i] = fpint_value(a[i], b[i], params);
}
