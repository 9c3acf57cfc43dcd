/* What a shared object tells a loader about itself, under the symbol fpint_descriptor. Fields are
   only ever added at the end, which `size` shows; any other change raises `abi_version`. */
#ifndef FPINT_DESCRIPTOR_H
#define FPINT_DESCRIPTOR_H
#include "base.h"

#define FPINT_ABI_VERSION 1

/* The entry points, with the parameters in an array. */
struct fpint_entries {
  double (*value)(double a, double b, const double *params);
  double (*pv)(double a, double b, const double *params);
  int (*checked)(double a, double b, const double *params, double *value, double *error);
  void (*batch)(size_t n, const double *a, const double *b, const double *params, double *out);
  void (*bins)(size_t n, const double *edges, const double *params, double *out);
};

struct fpint_evaluator {
  char magic[8]; /* "fpint" */
  uint32_t abi_version, size;
  const char *name, *integrand, *var, *form; /* UTF-8 */
  size_t param_count;
  const char *const *params;
  double domain[2];
  struct fpint_entries direct;
  /* Null where there is no inverse. */
  double (*inverse)(double a, double y, const double *params);
  void (*inverse_batch)(size_t n, const double *a, const double *y, const double *params,
                        double *out);
  /* Null where parameters cannot be bound. The bound entries take the state for `params`. */
  void (*bind)(const double *params, double *state);
  size_t state_doubles;
  struct fpint_entries bound;
  /* Absent unless `size` reaches it, and null where there are no parameters. Parameter k of
     integral i is params[k][i]. */
  void (*batch_each)(size_t n, const double *a, const double *b, const double *const *params,
                     double *out);
  /* Absent unless `size` reaches them, and null where there is no gradient. */
  int (*gradient)(double a, double b, const double *params, double *value, double *error,
                  double *gradient);
  int (*bins_gradient)(size_t n, const double *edges, const double *params, double *out,
                       double *jacobian);
};

#endif
