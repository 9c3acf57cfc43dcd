/* The other entry points of a form with no parameters, from its fpint_value, fpint_estimate and
   fpint_batch. */

FPINT_INLINE double fpint_pv(double a, double b, const double *params) {
  double value = fpint_value(a, b, params), error;
  if (!(fabs(value) <= DBL_MAX)) fpint_estimate(a, b, 1, &value, &error);
  return value;
}

FPINT_INLINE int fpint_checked(double a, double b, const double *params, double *value,
                               double *error) {
  (void)params;
  return fpint_estimate(a, b, 0, value, error);
}

FPINT_INLINE void fpint_bins(size_t n, const double *edges, const double *params, double *out) {
  if (n > 0) fpint_batch(n, edges, edges + 1, params, out);
}
