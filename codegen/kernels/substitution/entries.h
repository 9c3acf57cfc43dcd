/* The entry points of the substitution form. Whatever its bounds do not prove goes to the fallback,
   which binds the parameters only then, and which gives every status but FPINT_OK. */
#include "block.h"

typedef struct {
  double params[FPINT_PARAMETERS];
  double serves; /* whether they meet the conditions of the substitution */
  fpint_summand terms[FPINT_SUMMANDS];
} FPINT_MAY_ALIAS fpint_substituted;

#define FPINT_SUBSTITUTED ((const fpint_substituted *)state)

FPINT_WITH_FMA(int, fpint_find_terms, fpint_terms, (const double *params, fpint_summand *terms),
               (params, terms))

FPINT_INLINE fpint_proved fpint_unbound_body(double a, double b, const double *params) {
  fpint_summand terms[FPINT_SUMMANDS];
  if (FPINT_UNLIKELY(!fpint_terms(params, terms))) return FPINT_UNPROVED;
  return fpint_integral_body(terms, a, b);
}
FPINT_WITH_FMA(fpint_proved, fpint_unbound, fpint_unbound_body,
               (double a, double b, const double *params), (a, b, params))

FPINT_INLINE fpint_proved fpint_of_state_body(double a, double b, const double *state) {
  if (FPINT_UNLIKELY(FPINT_SUBSTITUTED->serves == 0)) return FPINT_UNPROVED;
  return fpint_integral_body(FPINT_SUBSTITUTED->terms, a, b);
}
FPINT_WITH_FMA(fpint_proved, fpint_of_state, fpint_of_state_body,
               (double a, double b, const double *state), (a, b, state))

FPINT_INLINE int fpint_status_of(fpint_proved sum, double a, double b, const double *params,
                                 double *value, double *error) {
  if (sum.value != sum.value) return fpint_fallback_checked(a, b, params, value, error);
  *value = sum.value, *error = sum.error;
  return FPINT_OK;
}

/* The fallback gets each run of integrals that are not proved. */
FPINT_OUTLINE void fpint_many(size_t n, const double *a, const double *b, int chained,
                              const double *state, double *out) {
  const double *params = FPINT_SUBSTITUTED->params;
  const int serves = FPINT_SUBSTITUTED->serves != 0;
  if (serves && fpint_blocks(FPINT_SUBSTITUTED->terms, n, a, b, chained, out)) return;
  for (size_t start = 0, end; start < n; start = end + 1) {
    for (end = start; end < n && (!serves || out[end] != out[end]);) end++;
    if (end == start) continue;
    if (chained)
      fpint_fallback_bins(end - start, a + start, params, out + start);
    else
      fpint_fallback_batch(end - start, a + start, b + start, params, out + start);
  }
}

FPINT_INLINE void fpint_bind(const double *params, double *state) {
  fpint_substituted *bound = (fpint_substituted *)state;
  memset(bound, 0, sizeof *bound);
  memcpy(bound->params, params, sizeof bound->params);
  bound->serves = fpint_find_terms(params, bound->terms);
}

FPINT_INLINE double fpint_bound_value(double a, double b, const double *state) {
  const double value = fpint_of_state(a, b, state).value;
  return value == value ? value : fpint_fallback_value(a, b, FPINT_SUBSTITUTED->params);
}

FPINT_INLINE double fpint_bound_pv(double a, double b, const double *state) {
  const double value = fpint_of_state(a, b, state).value;
  return value == value ? value : fpint_fallback_pv(a, b, FPINT_SUBSTITUTED->params);
}

FPINT_INLINE int fpint_bound_checked(double a, double b, const double *state, double *value,
                                     double *error) {
  const fpint_proved sum = fpint_of_state(a, b, state);
  return fpint_status_of(sum, a, b, FPINT_SUBSTITUTED->params, value, error);
}

FPINT_INLINE void fpint_bound_batch(size_t n, const double *a, const double *b, const double *state,
                                    double *out) {
  fpint_many(n, a, b, 0, state, out);
}

FPINT_INLINE void fpint_bound_bins(size_t n, const double *edges, const double *state,
                                   double *out) {
  if (n > 0) fpint_many(n, edges, edges + 1, 1, state, out);
}

FPINT_INLINE double fpint_value(double a, double b, const double *params) {
  const double value = fpint_unbound(a, b, params).value;
  return FPINT_LIKELY(value == value) ? value : fpint_fallback_value(a, b, params);
}

FPINT_INLINE double fpint_pv(double a, double b, const double *params) {
  const double value = fpint_unbound(a, b, params).value;
  return value == value ? value : fpint_fallback_pv(a, b, params);
}

FPINT_INLINE int fpint_checked(double a, double b, const double *params, double *value,
                               double *error) {
  return fpint_status_of(fpint_unbound(a, b, params), a, b, params, value, error);
}

FPINT_INLINE void fpint_batch(size_t n, const double *a, const double *b, const double *params,
                              double *out) {
  double state[sizeof(fpint_substituted) / sizeof(double)];
  fpint_bind(params, state);
  fpint_bound_batch(n, a, b, state, out);
}

FPINT_INLINE void fpint_bins(size_t n, const double *edges, const double *params, double *out) {
  double state[sizeof(fpint_substituted) / sizeof(double)];
  fpint_bind(params, state);
  fpint_bound_bins(n, edges, state, out);
}
