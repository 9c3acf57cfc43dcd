/* A gradient by partial fractions. The routine above gives each part of it with a bound on its
   error; what those do not prove goes to the quadrature. */

/* An error within this share of a size is within 256 eps of that size less the error. */
FPINT_INLINE int fpint_is_within(double error, double size) {
  return (error <= 255.0 * DBL_EPSILON * size) & (size < 1e300);
}

FPINT_WITH_FMA(int, fpint_closed_pairs, fpint_closed_gradient_job,
               (const double *params, double a, double b, double *out), (params, a, b, out))

/* The sizes of an integral on two parts of its range bound that of its modulus from below. */
FPINT_OUTLINE int fpint_passes_in_parts(const double *params, const double *whole, double a, double b) {
  static const double cuts[3] = {0.5, 0.25, 0.75};
  double sizes[FPINT_PARAMS + 3], left[2 * FPINT_PARAMS + 6], right[2 * FPINT_PARAMS + 6];
  for (int i = 0; i < FPINT_PARAMS + 3; i++) sizes[i] = fabs(whole[2 * i]);
  for (int k = 0; k < 3; k++) {
    const double cut = a + cuts[k] * (b - a);
    const int holds = fpint_closed_pairs(params, a, cut, left) && fpint_closed_pairs(params, cut, b, right);
    int passes = 1;
    for (int i = 0; i < FPINT_PARAMS + 3; i++) {
      if (holds && (i == 0 || i > 2))
        sizes[i] = fpint_most((fabs(left[2 * i]) - left[2 * i + 1]) + (fabs(right[2 * i]) - right[2 * i + 1]), sizes[i]);
      passes &= fpint_is_within(whole[2 * i + 1], sizes[i]);
    }
    if (passes) return 1;
  }
  return 0;
}

/* The derivatives in the parameters as those of one bin, if the rest is proved. */
FPINT_OUTLINE int fpint_passes_as_bin(const double *params, const double *pairs, double a, double b,
                                      double *gradient) {
  double edges[2], value;
  edges[0] = a, edges[1] = b;
  for (int i = 0; i < 3; i++)
    if (!fpint_is_within(pairs[2 * i + 1], fabs(pairs[2 * i]))) return 0;
  return fpint_bins_gradient(1, edges, params, &value, gradient + 2) == FPINT_OK;
}

FPINT_INLINE int fpint_gradient(double a, double b, const double *params, double *value, double *error,
                                double *gradient) {
  double pairs[2 * FPINT_PARAMS + 6];
  int passes = 1;
  if (fpint_closed_pairs(params, a, b, pairs)) {
    for (int i = 0; i < FPINT_PARAMS + 3; i++) passes &= fpint_is_within(pairs[2 * i + 1], fabs(pairs[2 * i]));
    for (int i = 0; i < FPINT_PARAMS + 2; i++) gradient[i] = 0.0 + pairs[2 * i + 2];
    *value = pairs[0], *error = pairs[1];
    if (FPINT_LIKELY(passes) || fpint_passes_in_parts(params, pairs, a, b) ||
        fpint_passes_as_bin(params, pairs, a, b, gradient))
      return FPINT_OK;
  }
  return fpint_gradient_by_quadrature(a, b, params, value, error, gradient);
}
