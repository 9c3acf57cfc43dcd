/* The entry points of a gradient, for any form that gives the integrals. */
FPINT_OUTLINE int fpint_gradient_by_quadrature(double a, double b, const double *params,
                                               double *value, double *error, double *gradient) {
  int status = FPINT_OK;
  if (fpint_system_gradient(a, b, params, value, error, gradient)) return FPINT_OK;
  if (*value != *value) status = fpint_checked(a, b, params, value, error);
  return fpint_system_one_by_one(a, b, params, *value, status, 1, gradient);
}

/* Does the bins for which out is NaN. */
FPINT_OUTLINE int fpint_finish_bins_gradient(size_t n, const double *edges, const double *params,
                                             double *out, double *jacobian) {
  const size_t count = fpint_system_parameters();
  int worst = FPINT_OK;
  fpint_system_jacobian(n, edges, params, out, jacobian);
  for (size_t i = 0; i < n; i++) {
    double error;
    int status;
    if (out[i] == out[i]) continue;
    status = fpint_checked(edges[i], edges[i + 1], params, out + i, &error);
    for (size_t k = 0; k < count; k++) jacobian[count * i + k] = FPINT_NAN;
    if (count) status = fpint_system_one_by_one(edges[i], edges[i + 1], params, out[i], status, 0, jacobian + count * i);
    worst = fpint_system_graver(worst, status);
  }
  return worst;
}

FPINT_INLINE int fpint_bins_gradient_by_quadrature(size_t n, const double *edges, const double *params,
                                                   double *out, double *jacobian) {
  for (size_t i = 0; i < n; i++) out[i] = FPINT_NAN;
  return fpint_finish_bins_gradient(n, edges, params, out, jacobian);
}
