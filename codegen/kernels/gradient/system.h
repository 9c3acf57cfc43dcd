/* Sets those places of out that are NaN to the derivatives of an integral with this value and
   status: in the limits if those are wanted, and then in each parameter. */
FPINT_OUTLINE int fpint_system_one_by_one(double a, double b, const double *params, double value,
                                          int status, int limits, double *out) {
  fpint_q_Ball kept[FPINT_SYSTEM_SLOTS], slots[FPINT_SYSTEM_SLOTS];
  return fpint_q_differentiate(&fpint_system, params, kept, slots, a, b, value, status, limits, out);
}

FPINT_INLINE int fpint_system_graver(int first, int second) { return fpint_q_graver(first, second); }

FPINT_INLINE size_t fpint_system_parameters(void) { return fpint_system.param_count; }

/* What the bundle proves of an integral and its gradient; NaN for the rest. Returns whether it all is. */
FPINT_INLINE int fpint_system_gradient(double a, double b, const double *params, double *value,
                                       double *error, double *gradient) {
#if FPINT_BUNDLE_SLOTS
  fpint_q_Ball slots[FPINT_BUNDLE_SLOTS];
  const fpint_q_Outcome found = fpint_q_gradient_together(&fpint_bundle, params, slots, a, b, gradient);
  *value = found.value, *error = found.error;
  return found.status == FPINT_OK;
#else
  (void)a, (void)b, (void)params, (void)error;
  for (size_t i = 0; i < fpint_system.param_count + 2; i++) gradient[i] = FPINT_NAN;
  *value = FPINT_NAN;
  return 0;
#endif
}

/* The same for the bins for which out is NaN. */
FPINT_INLINE void fpint_system_jacobian(size_t n, const double *edges, const double *params,
                                        double *out, double *jacobian) {
#if FPINT_BUNDLE_SLOTS
  fpint_q_Ball slots[FPINT_BUNDLE_SLOTS];
  fpint_q_jacobian_together(&fpint_bundle, params, slots, n, edges, out, jacobian);
#else
  (void)n, (void)edges, (void)params, (void)out, (void)jacobian;
#endif
}
