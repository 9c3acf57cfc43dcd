#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC pop_options
#endif
#if defined(__GNUC__)
#pragma GCC diagnostic pop
#endif

FPINT_INLINE fpint_q_Outcome fpint_outcome(double a, double b, const double *params, int pv) {
  fpint_q_Ball slots[FPINT_SLOTS];
  return fpint_q_estimate_model(&fpint_model, params, slots, a, b, pv);
}

FPINT_INLINE double fpint_value(double a, double b, const double *params) {
  return fpint_outcome(a, b, params, 0).value;
}

FPINT_INLINE double fpint_pv(double a, double b, const double *params) {
  return fpint_outcome(a, b, params, 1).value;
}

FPINT_INLINE int fpint_checked(double a, double b, const double *params, double *value, double *error) {
  const fpint_q_Outcome outcome = fpint_outcome(a, b, params, 0);
  *value = outcome.value, *error = outcome.error;
  return outcome.status;
}

FPINT_INLINE void fpint_batch(size_t n, const double *a, const double *b, const double *params,
                              double *out) {
  fpint_q_Ball slots[FPINT_SLOTS];
  fpint_q_many_of_model(&fpint_model, params, slots, 0, n, a, b, out);
}

FPINT_INLINE void fpint_bins(size_t n, const double *edges, const double *params, double *out) {
  fpint_q_Ball slots[FPINT_SLOTS];
  if (n) fpint_q_many_of_model(&fpint_model, params, slots, 1, n, edges, edges + 1, out);
}

/* The slots change from piece to piece, so a state is just the parameters. */
FPINT_INLINE void fpint_bind(const double *params, double *state) {
  for (size_t i = 0; i < fpint_model.param_count; i++) state[i] = params[i];
}

#define fpint_bound_value fpint_value
#define fpint_bound_pv fpint_pv
#define fpint_bound_checked fpint_checked
#define fpint_bound_batch fpint_batch
#define fpint_bound_bins fpint_bins
