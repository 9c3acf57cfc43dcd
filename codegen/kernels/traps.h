/* Kernels raise floating-point exceptions on valid calls: they compute on infinite limits, and in
   lanes whose results they drop. The Fortran module masks the traps if this says that it must. */
#ifndef FPINT_TRAPS_H
#define FPINT_TRAPS_H
#include "base.h"

/* 0 if no floating-point exception can trap. */
FPINT_INLINE int fpint_may_trap(void) {
#if defined(__GNUC__) && defined(__x86_64__)
  uint32_t mxcsr;
  __asm__ volatile("stmxcsr %0" : "=m"(mxcsr));
  return (~mxcsr & 0x1f80) != 0;
#elif defined(__GNUC__) && defined(__aarch64__)
  uint64_t fpcr;
  __asm__ volatile("mrs %0, fpcr" : "=r"(fpcr));
  return (fpcr & 0x9f00) != 0;
#else
  return 1;
#endif
}

#endif
