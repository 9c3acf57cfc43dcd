/* A rational integrand with parameters is a product of powers of polynomials. Those of the
   denominator come first. */
#include "program.h"

typedef struct {
  const fpint_op *ops;
  int length;  /* coefficients that the program leaves */
  int power;
  int divides; /* whether the integrand, as typed, divides by it */
} fpint_factor;

/* How long a panel may be, and how accurate it then is. It depends only on the degrees. */
typedef struct {
  /* kappa and 2 / (kappa^2 - 1), where the poles alone grade the panels, and where all roots do */
  double panels[2][2];
  double cells[2][2];   /* the same for the cells of a batch's grid */
  double short_share;   /* the share of a full panel that the short rule can take */
  double tail;          /* one panel takes all that is so many times as far out as the roots */
  double finest, reach; /* no product of distances between these overflows or underflows */
  double lead;          /* log2 of the factor by which a term must outweigh its neighbours */
  double rounding;      /* bounds the error of a panel, relative to the integral of |f| */
} fpint_panel_rules;

/* A result, with room in its bound for underflow. */
FPINT_INLINE fpint_answer fpint_finished(double value, double error) {
  return isfinite(value) ? fpint_answered(value, error + DBL_MIN, FPINT_OK)
                         : fpint_failed(value, FPINT_OVERFLOW);
}

/* The coefficients up to the last that does not vanish. */
FPINT_INLINE int fpint_length(const fpint_wide *c, int length) {
  while (length > 0 && fpint_w_vanishes(c[length - 1])) length--;
  return length;
}

/* How many coefficients vanish before the first that does not, of which there must be one. */
FPINT_INLINE int fpint_order(const fpint_wide *c) {
  int order = 0;
  while (fpint_w_vanishes(c[order])) order++;
  return order;
}

FPINT_INLINE int fpint_all_zero(const fpint_wide *c, int length) {
  while (length > 0 && fpint_w_is_zero(c[length - 1])) length--;
  return length == 0;
}
