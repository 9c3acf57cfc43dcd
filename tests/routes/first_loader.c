/* Reads a descriptor as the first loader did: it knows no field after `bound`. It is linked with
   the evaluator of k*x. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>

struct entries {
  double (*value)(double, double, const double *);
  void (*others[4])(void);
};

extern const struct {
  char magic[8];
  uint32_t abi_version, size;
  const char *name, *integrand, *var, *form;
  size_t param_count;
  const char *const *params;
  double domain[2];
  struct entries direct;
  void (*inverse)(void), (*inverse_batch)(void);
  void (*bind)(const double *, double *);
  size_t state_doubles;
  struct entries bound;
} fpint_descriptor;

int main(void) {
  static double state[4096];
  const double k = 6;
  if (strcmp(fpint_descriptor.magic, "fpint") || fpint_descriptor.abi_version != 1) return 1;
  if (fpint_descriptor.size < sizeof fpint_descriptor || fpint_descriptor.state_doubles > 4096) return 2;
  fpint_descriptor.bind(&k, state);
  const double direct = fpint_descriptor.direct.value(1, 2, &k);
  return !(direct > 8.999999 && direct < 9.000001 && fpint_descriptor.bound.value(1, 2, state) == direct);
}
