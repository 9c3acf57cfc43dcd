/* The timed loops of a fit. workload.h defines f(x, p) and, if there is one, G(x, p); COUNT, the
   number of parameters; and ARGS(p), their values with a comma before each. Every loop takes n sets
   of parameters, and for each the edges of its bins: two edges for a single call. */
#define HAVE_INLINE
#include <gsl/gsl_errno.h>
#include <gsl/gsl_integration.h>
#include <gsl/gsl_pow_int.h>
#include <gsl/gsl_sf.h>
#include <math.h>
#include <stddef.h>

#include "F.h"
#include "workload.h"

#define LOOP(name) void name(size_t n, size_t bins, const double *x, double *p, double *out)
#define EACH for (; n > 0; n--, x += bins + 1, p += COUNT, out += bins)

LOOP(call) { EACH *out = F(x[0], x[1] ARGS(p)); }
LOOP(all_bins) { EACH F_bins(bins, x ARGS(p), out); }

#ifdef HAS_G
LOOP(libm) {
  EACH {
    double last = G(x[0], p);
    for (size_t j = 0; j < bins; j++) {
      const double next = G(x[j + 1], p);
      out[j] = next - last, last = next;
    }
  }
}
#endif

enum { PARTS = 1000 };

#define GSL(name, ...)                                                                     \
  LOOP(name) {                                                                             \
    static gsl_integration_workspace *work;                                                \
    if (!work) gsl_set_error_handler_off(), work = gsl_integration_workspace_alloc(PARTS); \
    EACH for (size_t j = 0; j < bins; j++) {                                               \
      gsl_function g = {f, p};                                                             \
      double error;                                                                        \
      gsl_integration_##name(&g, x[j], x[j + 1], 0, 1e-12, __VA_ARGS__, out + j, &error);  \
    }                                                                                      \
  }

GSL(qag, PARTS, GSL_INTEG_GAUSS21, work)
GSL(qags, PARTS, work)
