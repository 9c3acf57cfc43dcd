/* The function S of a workload, by GSL's own interpolation. ROWS holds its abscissae and values in
   turn, KIND is GSL's type, and LOGLOG says whether that is applied to the logarithms. */
#include <gsl/gsl_spline.h>

static double S(double x) {
  static gsl_spline *spline;
  static gsl_interp_accel *last;
  if (!spline) {
    static const double rows[] = {ROWS};
    enum { N = sizeof rows / sizeof *rows / 2 };
    double columns[2][N];
    for (size_t i = 0; i < 2 * N; i++) columns[i % 2][i / 2] = LOGLOG ? log(rows[i]) : rows[i];
    spline = gsl_spline_alloc(KIND, N), last = gsl_interp_accel_alloc();
    gsl_spline_init(spline, columns[0], columns[1], N);
  }
  return LOGLOG ? exp(gsl_spline_eval(spline, log(x), last)) : gsl_spline_eval(spline, x, last);
}
