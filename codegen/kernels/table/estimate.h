/* The checked call of a table, from its fpint_holds, fpint_total and fpint_value. */
#include "total.h"

FPINT_OUTLINE int fpint_estimate(double a, double b, int principal, double *value, double *error) {
  fpint_summation total;
  int status;
  *value = FPINT_NAN, *error = FPINT_INF;
  if (a != a || b != b) return FPINT_NAN_INPUT;
  if (!(fpint_holds(a) && fpint_holds(b))) return FPINT_OUTSIDE_DOMAIN;
  total = fpint_total(a, b);
  status = fpint_summation_status(total.flags, principal);
  *value = total.flags ? fpint_summation_value(total, a, b, principal) : fpint_value(a, b, NULL);
  /* The contract, and what underflow can lose. */
  if (status == FPINT_OK) *error = a == b ? 0.0 : FPINT_TOLERANCE * total.size + 1e-306;
  return status;
}
