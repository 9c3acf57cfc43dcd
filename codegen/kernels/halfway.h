/* Bisection by the bits. */
#include "base.h"

/* The double with as many others between it and x as between it and y. */
FPINT_INLINE double fpint_halfway(double x, double y) {
  const uint64_t zero = (uint64_t)1 << 63, p = fpint_to_bits(fabs(x)), q = fpint_to_bits(fabs(y));
  uint64_t u = x < 0.0 ? zero - p : zero + p, v = y < 0.0 ? zero - q : zero + q;
  uint64_t middle = (u >> 1) + (v >> 1) + (u & v & 1);
  return middle < zero ? -fpint_from_bits(zero - middle) : fpint_from_bits(middle - zero);
}
