#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC pop_options
#endif
#if defined(__GNUC__)
#pragma GCC diagnostic pop
#endif

/* The parameters, bound. Callers hold it as an array of doubles. */
typedef struct FPINT_MAY_ALIAS {
  fpint_q_Ball slots[FPINT_SLOTS];
  double defined;
} fpint_state;

FPINT_INLINE void fpint_bind(const double *params, double *state) {
  fpint_state *bound = (fpint_state *)state;
  bound->defined = fpint_q_fill_slots(&fpint_program, params, bound->slots);
}

FPINT_INLINE fpint_q_Outcome fpint_outcome(double a, double b, const double *state, int pv) {
  const fpint_state *bound = (const fpint_state *)state;
  return fpint_q_one(&fpint_program, bound->slots, bound->defined != 0, a, b, pv);
}

FPINT_INLINE double fpint_bound_value(double a, double b, const double *state) {
  return fpint_outcome(a, b, state, 0).value;
}

FPINT_INLINE double fpint_bound_pv(double a, double b, const double *state) {
  return fpint_outcome(a, b, state, 1).value;
}

FPINT_INLINE int fpint_bound_checked(double a, double b, const double *state, double *value,
                                     double *error) {
  const fpint_q_Outcome outcome = fpint_outcome(a, b, state, 0);
  *value = outcome.value, *error = outcome.error;
  return outcome.status;
}

FPINT_INLINE void fpint_bound_batch(size_t n, const double *a, const double *b, const double *state,
                                    double *out) {
  const fpint_state *bound = (const fpint_state *)state;
  fpint_q_many(&fpint_program, bound->slots, bound->defined != 0, 0, n, a, b, out);
}

FPINT_INLINE void fpint_bound_bins(size_t n, const double *edges, const double *state, double *out) {
  const fpint_state *bound = (const fpint_state *)state;
  if (n) fpint_q_many(&fpint_program, bound->slots, bound->defined != 0, 1, n, edges, edges + 1, out);
}

#define FPINT_BOUND(params) \
  fpint_state bound;        \
  fpint_bind(params, (double *)&bound)

FPINT_INLINE double fpint_value(double a, double b, const double *params) {
  FPINT_BOUND(params);
  return fpint_bound_value(a, b, (double *)&bound);
}

FPINT_INLINE double fpint_pv(double a, double b, const double *params) {
  FPINT_BOUND(params);
  return fpint_bound_pv(a, b, (double *)&bound);
}

FPINT_INLINE int fpint_checked(double a, double b, const double *params, double *value, double *error) {
  FPINT_BOUND(params);
  return fpint_bound_checked(a, b, (double *)&bound, value, error);
}

FPINT_INLINE void fpint_batch(size_t n, const double *a, const double *b, const double *params,
                              double *out) {
  FPINT_BOUND(params);
  fpint_bound_batch(n, a, b, (double *)&bound, out);
}

FPINT_INLINE void fpint_bins(size_t n, const double *edges, const double *params, double *out) {
  FPINT_BOUND(params);
  fpint_bound_bins(n, edges, (double *)&bound, out);
}
