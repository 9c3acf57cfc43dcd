/* The state of an evaluator that has no closed form: its parameters, and their roots. */
#include "parametric.h"

typedef struct FPINT_MAY_ALIAS {
  double params[FPINT_PARAMS];
  fpint_product product;
} fpint_state;

FPINT_INLINE void fpint_state_bind(fpint_state *state, const double *params) {
  for (int i = 0; i < FPINT_PARAMS; i++) state->params[i] = params[i];
  fpint_factorise(params, &state->product);
}

FPINT_INLINE fpint_answer fpint_state_estimate(const fpint_state *state, double a, double b,
                                               int pv) {
  return fpint_product_estimate(&state->product, state->params, a, b, pv);
}

FPINT_INLINE double fpint_state_value(const fpint_state *state, double a, double b) {
  return fpint_state_estimate(state, a, b, 0).value;
}

FPINT_INLINE void fpint_state_batch(const fpint_state *state, size_t n, const double *a,
                                    const double *b, double *out) {
  fpint_product_batch(&state->product, state->params, n, a, b, out);
}
