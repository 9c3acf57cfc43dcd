/* A shared object of ABI version 1 whose descriptor ends with the entry for a batch in which each
   integral has its own parameters. The integrand is k*x + c. That entry counts its calls, and the
   principal value tells the count. */
#include <math.h>
#include <stddef.h>
#include <stdint.h>

struct entries {
  double (*value)(double, double, const double *);
  double (*pv)(double, double, const double *);
  int (*checked)(double, double, const double *, double *, double *);
  void (*batch)(size_t, const double *, const double *, const double *, double *);
  void (*bins)(size_t, const double *, const double *, double *);
};

struct descriptor {
  char magic[8];
  uint32_t abi_version, size;
  const char *name, *integrand, *var, *form;
  size_t param_count;
  const char *const *params;
  double domain[2];
  struct entries direct;
  double (*inverse)(double, double, const double *);
  void (*inverse_batch)(size_t, const double *, const double *, const double *, double *);
  void (*bind)(const double *, double *);
  size_t state_doubles;
  struct entries bound;
  void (*batch_each)(size_t, const double *, const double *, const double *const *, double *);
  double of_a_later_version;
};

static int calls;

static double value(double a, double b, const double *p) { return (0.5*p[0]*(a + b) + p[1]) * (b - a); }

static double pv(double a, double b, const double *p) { return calls; }

static int checked(double a, double b, const double *p, double *result, double *error) {
  *result = value(a, b, p), *error = INFINITY;
  return 6;
}

static void batch(size_t n, const double *a, const double *b, const double *p, double *out) {
  for (size_t i = 0; i < n; i++) out[i] = value(a[i], b[i], p);
}

static void bins(size_t n, const double *edges, const double *p, double *out) {
  batch(n, edges, edges + 1, p, out);
}

static void batch_each(size_t n, const double *a, const double *b, const double *const *p, double *out) {
  calls++;
  for (size_t i = 0; i < n; i++) out[i] = value(a[i], b[i], (double[]){p[0][i], p[1][i]});
}

static const char *const params[] = {"k", "c", NULL};
const struct descriptor fpint_descriptor = {
  "fpint", 1, sizeof(struct descriptor), "F", "k*x + c", "x", "parametric", 2, params,
  {-INFINITY, INFINITY}, {value, pv, checked, batch, bins}, NULL, NULL, NULL, 0, {NULL}, batch_each, 1,
};
