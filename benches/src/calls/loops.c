/* The timed loops in C. workload.h defines f(x), G(x) if there is one, and ARGS, the values of the
   parameters with a comma before each. Every loop has one signature. */
#include <math.h>
#include <stddef.h>

#include "workload.h"

#define LOOP(name) \
  void name(size_t n, const double *restrict a, const double *restrict b, double *restrict out)
#define EACH for (size_t i = 0; i < n; i++)

#ifdef VECTORISED /* compiled apart with -Ofast, so that the compiler calls glibc's vector math */
#ifdef HAS_G
LOOP(libmvec) { EACH out[i] = G(b[i]) - G(a[i]); }
#endif
#else
#include <gsl/gsl_errno.h>
#include <gsl/gsl_integration.h>

#include "F.h"

LOOP(scalar) { EACH out[i] = F(a[i], b[i] ARGS); }
LOOP(batch) { F_batch(n, a, b ARGS, out); }
LOOP(bins) { F_bins(n, a ARGS, out); }

#ifdef HAS_BIND
LOOP(bound) {
  F_bound state;
  F_bind(&state ARGS);
  EACH out[i] = F_bound_value(&state, a[i], b[i]);
}
#endif

#ifdef HAS_INVERSE
LOOP(inverse) { EACH out[i] = F_inverse(a[i], b[i]); }
LOOP(inverse_batch) { F_inverse_batch(n, a, b, out); }
#endif

#ifdef HAS_G
LOOP(libm) { EACH out[i] = G(b[i]) - G(a[i]); }
#endif

double integrand(double x, void *unused) { return f(x); }

LOOP(qag) {
  enum { PARTS = 1000 };
  gsl_set_error_handler_off();
  gsl_integration_workspace *work = gsl_integration_workspace_alloc(PARTS);
  gsl_function g = {integrand, NULL};
  double error;
  EACH gsl_integration_qag(&g, a[i], b[i], 0, 1e-13, PARTS, GSL_INTEG_GAUSS21, work, out + i, &error);
  gsl_integration_workspace_free(work);
}
#endif
