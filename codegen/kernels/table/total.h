/* A sum of parts in double-double, with a note of the integral of |f| and of whatever diverges or
   overflows. */
#include "../common.h"
#include "series.h"

#define FPINT_DD(x) fpint_dd_new(x, 0.0)

typedef struct {
  fpint_dd sum; /* from the lower limit to the upper; the finite part, if the integral diverges */
  double size;  /* the integral of |f|, to within 1% */
  uint32_t flags;
} fpint_summation;

/* A total beyond 8e307 counts as an overflow, so that adding to it cannot give NaN. */
FPINT_INLINE void fpint_summation_add(fpint_summation *total, fpint_dd part, double size) {
  fpint_dd sum = fpint_two_sum(total->sum.hi, part.hi);
  if (fabs(sum.hi) <= 8e307)
    total->sum = fpint_dd_new(sum.hi, total->sum.lo + (sum.lo + part.lo)), total->size += size;
  else
    total->flags |= part.hi < 0.0 ? FPINT_OVERFLOWS_DOWN : FPINT_OVERFLOWS_UP;
}

FPINT_INLINE int fpint_summation_status(uint32_t flags, int principal) {
  if (flags & (FPINT_DIVERGES_UP | FPINT_DIVERGES_DOWN) && !principal) return FPINT_DIVERGES;
  if (flags & FPINT_NO_PV) return FPINT_NO_PRINCIPAL_VALUE;
  return flags & (FPINT_OVERFLOWS_UP | FPINT_OVERFLOWS_DOWN) ? FPINT_OVERFLOW : FPINT_OK;
}

FPINT_INLINE double fpint_summation_value(fpint_summation total, double a, double b,
                                          int principal) {
  int status = fpint_summation_status(total.flags, principal);
  uint32_t signs = (status == FPINT_OVERFLOW ? total.flags / FPINT_OVERFLOWS_UP : total.flags) & 3;
  if (status == FPINT_OK) return fpint_directed(total.sum.hi, a, b);
  return signs == 3 ? FPINT_NAN : fpint_directed(signs == 1 ? FPINT_INF : -FPINT_INF, a, b);
}

/* x less the anchor of a zone. */
FPINT_INLINE fpint_dd fpint_offset(const fpint_zone *zone, double x) {
  if (zone->anchor[0] == 0.0) return FPINT_DD(x);
  return fpint_dd_sub(fpint_two_sum(x, -zone->anchor[0]),
                      fpint_dd_new(zone->anchor[1], zone->anchor[2]));
}
