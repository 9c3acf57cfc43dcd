/* Complex numbers as plain pairs, which C99 and C++ both take. */
#ifndef FPINT_COMPLEX_H
#define FPINT_COMPLEX_H
#include "base.h"

typedef struct {
  double re, im;
} fpint_complex;

FPINT_INLINE fpint_complex fpint_at(double re, double im) {
  fpint_complex z = {re, im};
  return z;
}

FPINT_INLINE fpint_complex fpint_times(fpint_complex x, fpint_complex y) {
  return fpint_at(x.re * y.re - x.im * y.im, x.re * y.im + x.im * y.re);
}

#endif
