/* Calls every entry point of F, from several threads at once, and writes the results as doubles. The
   file `input` holds the parameters, then all a, then all b. Each array has exactly the length that
   it needs and is aligned only as a double, so that the sanitizers see any stray access. The command
   line defines PARAM_COUNT, PARAMS as `,params[0],params[1]` or the like, HAS_INVERSE, HAS_BIND and
   HAS_GRADIENT. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

#include "F.h"

enum { MOST = 1024, SHORT_LENGTHS = 20, EACH_LENGTHS = 10, THREADS = 4 };

static double params[PARAM_COUNT + 1], limits[2 * MOST];
static size_t count;

struct results {
  size_t length;
  double values[16 * MOST];
};

static void put(struct results *results, const double *values, size_t n) {
  memcpy(results->values + results->length, values, n * sizeof *values);
  results->length += n;
}

static double *askew(const double *from, size_t n) {
  double *block = (double *)malloc((n + 1) * sizeof *block);
  memcpy(block + 1, from, n * sizeof *block);
  return block + 1;
}

static void arrays(struct results *results, size_t start, size_t n) {
  double *a = askew(limits + start, n), *b = askew(limits + count + start, n);
  double *edges = askew(limits + start, n + 1), *out = askew(limits, n);
#if HAS_GRADIENT
  double *jacobian = askew(limits, n * PARAM_COUNT);
  const double status = F_bins_gradient(n, edges PARAMS, out, jacobian);
  put(results, &status, 1), put(results, out, n), put(results, jacobian, n * PARAM_COUNT);
  free(jacobian - 1);
#endif
  F_batch(n, a, b PARAMS, out);
  put(results, out, n);
  F_bins(n, edges PARAMS, out);
  put(results, out, n);
#if PARAM_COUNT > 0
  if (n < EACH_LENGTHS) {
    double *each[PARAM_COUNT];
    for (size_t k = 0; k < PARAM_COUNT; k++) {
      each[k] = askew(limits, n);
      for (size_t i = 0; i < n; i++) each[k][i] = params[k] * (1 + (double)((i + k) % 4) / 8);
    }
    {
      double *const *params = each;
      F_batch_each(n, a, b PARAMS, out);
    }
    put(results, out, n);
    for (size_t k = 0; k < PARAM_COUNT; k++) free(each[k] - 1);
  }
#endif
#if HAS_INVERSE
  F_inverse_batch(n, a, b, out);
  put(results, out, n);
#endif
#if HAS_BIND
  F_bound bound;
  F_bind(&bound PARAMS);
  F_bound_batch(&bound, n, a, b, out);
  put(results, out, n);
  F_bound_bins(&bound, n, edges, out);
  put(results, out, n);
#endif
  free(a - 1), free(b - 1), free(edges - 1), free(out - 1);
}

static void *work(void *argument) {
  struct results *results = (struct results *)argument;
  for (size_t i = 0; i < count; i++) {
    double a = limits[i], b = limits[count + i], row[5];
    row[0] = F(a, b PARAMS);
    row[1] = F_pv(a, b PARAMS);
    row[2] = F_checked(a, b PARAMS, &row[3], &row[4]);
    if (F_checked(a, b PARAMS, NULL, NULL) != row[2]) abort();
    put(results, row, 5);
#if HAS_INVERSE
    row[0] = F_inverse(a, b);
    put(results, row, 1);
#endif
#if HAS_GRADIENT
    double gradient[PARAM_COUNT + 2];
    row[0] = F_gradient(a, b PARAMS, &row[1], gradient);
    put(results, row, 2), put(results, gradient, PARAM_COUNT + 2);
#endif
  }
  F_batch(0, NULL, NULL PARAMS, NULL);
  F_bins(0, NULL PARAMS, NULL);
  for (size_t n = 0; n < SHORT_LENGTHS && 4 * n < count; n++) arrays(results, 3 * n, n);
  arrays(results, 0, count);
  return NULL;
}

int main(void) {
  static struct results results[THREADS];
  pthread_t threads[THREADS];
  FILE *file = fopen("input", "rb");
#ifdef _WIN32
  _setmode(1, _O_BINARY);
#endif
  if (!file || fread(params, sizeof *params, PARAM_COUNT, file) != PARAM_COUNT) return 1;
  count = fread(limits, sizeof *limits, 2 * MOST, file) / 2;
  fclose(file);
  for (int i = 0; i < THREADS; i++)
    if (pthread_create(&threads[i], NULL, work, &results[i])) return 1;
  for (int i = 0; i < THREADS; i++) pthread_join(threads[i], NULL);
  for (int i = 1; i < THREADS; i++)
    if (memcmp(&results[0], &results[i], sizeof *results)) return 1;
  return fwrite(results[0].values, sizeof(double), results[0].length, stdout) != results[0].length;
}
