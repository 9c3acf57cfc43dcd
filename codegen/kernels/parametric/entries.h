/* The entry points of an evaluator with parameters, on top of its fpint_state. Those that take the
   parameters themselves bind them on the stack. */

typedef char fpint_state_fits[sizeof(fpint_state) <= FPINT_STATE_DOUBLES * sizeof(double) ? 1 : -1];

FPINT_INLINE void fpint_bind(const double *params, double *state) {
  memset(state, 0, FPINT_STATE_DOUBLES * sizeof(double));
#ifdef FPINT_HAS_KEEP /* a form may do more for a state that is kept */
  fpint_state_keep((fpint_state *)state, params);
#else
  fpint_state_bind((fpint_state *)state, params);
#endif
}

FPINT_INLINE double fpint_bound_value(double a, double b, const double *state) {
  return fpint_state_value((const fpint_state *)state, a, b);
}

FPINT_INLINE double fpint_bound_pv(double a, double b, const double *state) {
  return fpint_state_estimate((const fpint_state *)state, a, b, 1).value;
}

FPINT_INLINE int fpint_bound_checked(double a, double b, const double *state, double *value,
                                     double *error) {
  const fpint_answer answer = fpint_state_estimate((const fpint_state *)state, a, b, 0);
  *value = answer.value, *error = answer.error;
  return answer.status;
}

FPINT_INLINE void fpint_bound_batch(size_t n, const double *a, const double *b, const double *state,
                                    double *out) {
  fpint_state_batch((const fpint_state *)state, n, a, b, out);
}

FPINT_INLINE void fpint_bound_bins(size_t n, const double *edges, const double *state,
                                   double *out) {
  if (n > 0) fpint_bound_batch(n, edges, edges + 1, state, out);
}

FPINT_INLINE double fpint_value(double a, double b, const double *params) {
  fpint_state state;
  fpint_state_bind(&state, params);
  return fpint_state_value(&state, a, b);
}

FPINT_INLINE double fpint_pv(double a, double b, const double *params) {
  fpint_state state;
  fpint_state_bind(&state, params);
  return fpint_state_estimate(&state, a, b, 1).value;
}

FPINT_INLINE int fpint_checked(double a, double b, const double *params, double *value,
                               double *error) {
  fpint_state state;
  fpint_state_bind(&state, params);
  return fpint_bound_checked(a, b, (const double *)&state, value, error);
}

FPINT_INLINE void fpint_batch(size_t n, const double *a, const double *b, const double *params,
                              double *out) {
  fpint_state state;
  fpint_state_bind(&state, params);
  fpint_state_batch(&state, n, a, b, out);
}

FPINT_INLINE void fpint_bins(size_t n, const double *edges, const double *params, double *out) {
  if (n > 0) fpint_batch(n, edges, edges + 1, params, out);
}
