/* A shared object of ABI version 1, with its descriptor laid out as that version had it. The
   integrand is k*x; with -DFIXED it is 2*x on [0, 8], which has an inverse and no parameter. */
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
};

/* Entry points for the integral HALF (b^2 - a^2), where HALF may read the array `p`. */
#define DEFINE(set, HALF)                                                                       \
  static double set##_value(double a, double b, const double *p) { return HALF * (b*b - a*a); } \
  static int set##_checked(double a, double b, const double *p, double *value, double *error) { \
    *value = set##_value(a, b, p), *error = 0x1p-50 * fabs(HALF) * (a*a + b*b);                 \
    return isnan(a) || isnan(b);                                                                \
  }                                                                                             \
  static void set##_batch(size_t n, const double *a, const double *b, const double *p,          \
                          double *out) {                                                        \
    for (size_t i = 0; i < n; i++) out[i] = set##_value(a[i], b[i], p);                         \
  }                                                                                             \
  static void set##_bins(size_t n, const double *edges, const double *p, double *out) {         \
    set##_batch(n, edges, edges + 1, p, out);                                                   \
  }
#define ENTRIES(set) {set##_value, set##_value, set##_checked, set##_batch, set##_bins}

#ifdef FIXED
DEFINE(direct, 1.0)

static double inverse(double a, double y, const double *p) { return sqrt(a*a + y); }

static void inverse_batch(size_t n, const double *a, const double *y, const double *p, double *out) {
  for (size_t i = 0; i < n; i++) out[i] = inverse(a[i], y[i], p);
}

static const char *const params[] = {NULL};
const struct descriptor fpint_descriptor = {
  "fpint", 1, sizeof(struct descriptor), "F", "2*x", "x", "table", 0, params, {0, 8},
  ENTRIES(direct), inverse, inverse_batch, NULL, 0, {NULL},
};
#else
DEFINE(direct, 0.5 * p[0])
DEFINE(bound, p[1])

static void bind(const double *p, double *state) { state[0] = p[0], state[1] = 0.5 * p[0]; }

static const char *const params[] = {"k", NULL};
const struct descriptor fpint_descriptor = {
  "fpint", 1, sizeof(struct descriptor), "F", "k*x", "x", "parametric", 1, params,
  {-INFINITY, INFINITY}, ENTRIES(direct), NULL, NULL, bind, 2, ENTRIES(bound),
};
#endif
