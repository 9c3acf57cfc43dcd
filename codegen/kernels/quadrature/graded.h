/* The second attempt: the precise integrand in u, where the distance from an end is h 2^-u, or
   h 2^u towards infinity. A singular end, a slow tail and a peak of any width at the end all become
   smooth in u. A scan first finds how far the integrand matters, or that it never falls. Where the
   scan ends too soon the rest is taken as a power of the distance. */
#include "adapt.h"

enum { FPINT_MOST_OPEN = 256, FPINT_MOST_SPLITS = 4000, FPINT_LAST_U = 65536 };

/* The points end + reach 2^(sense u) for u >= 0, and if `folded` their mirror images too. */
typedef struct {
  const fpint_state *state;
  fpint_wide end, reach;
  double sense;
  int folded, not_real;
} fpint_graded;

/* x - end at u = whole + rest. As one double, it survives exactly in the sum with the end. */
FPINT_OUTLINE fpint_wide fpint_distance(const fpint_graded *graded, double whole, double rest) {
  const double more = floor(rest + 0.5), scale = exp2(graded->sense * (rest - more));
  return fpint_w_double(graded->reach.hi * scale,
                        graded->reach.exp + graded->sense * (whole + more));
}

/* f |dx/du| at the distance t. */
FPINT_OUTLINE fpint_wide fpint_graded_at(const fpint_graded *graded, fpint_wide t) {
  fpint_wide f = fpint_precise(graded->state, fpint_w_add(graded->end, t));
  if (graded->folded) f = fpint_w_add(f, fpint_precise(graded->state, fpint_w_sub(graded->end, t)));
  return fpint_w_mul(fpint_w_mul(f, fpint_w_abs(t)), fpint_w_exact(fpint_ln2.hi));
}

/* The samples in plain doubles, if x holds its distance from the end, and both outer ones and the
   middle one bear comparison with the precise integrand. */
FPINT_INLINE int fpint_graded_plain(const fpint_graded *graded, const fpint_wide *t, double *f) {
  const double end = fpint_w_value(graded->end);
  const double nearest =
      fpint_least(fabs(fpint_w_value(t[0])), fabs(fpint_w_value(t[FPINT_NODES - 1])));
  double x[FPINT_NODES], size = 0;
  if (!(!graded->folded && 16 * nearest > fabs(end) && nearest > 1e-290)) return 0;
  for (int i = 0; i < FPINT_NODES; i++) x[i] = end + fpint_w_value(t[i]);
  fpint_plain(graded->state, x, NULL, f);
  for (int i = 0; i < FPINT_NODES; i++)
    f[i] = f[i] * fabs(fpint_w_value(t[i])) * fpint_ln2.hi, size += fabs(f[i]);
  for (int i = 0; i < FPINT_NODES && isfinite(size); i += FPINT_NODES / 2)
    if (!(fabs(fpint_w_value(fpint_graded_at(graded, t[i])) - f[i]) <=
          16 * DBL_EPSILON * fabs(f[i])))
      return 0;
  return isfinite(size);
}

static int fpint_graded_sample(void *source, const fpint_panel *panel, fpint_samples *samples) {
  fpint_graded *graded = (fpint_graded *)source;
  const double whole = floor(panel->centre);
  fpint_wide t[FPINT_NODES];
  double noise = 0;
  for (int i = 0; i < FPINT_NODES; i++)
    t[i] = fpint_distance(graded, whole, (panel->centre - whole) + panel->half * fpint_node(i));
  const int is_plain = fpint_graded_plain(graded, t, samples->f);
  for (int i = 0; i < FPINT_NODES && !is_plain; i++) {
    const fpint_wide g = fpint_graded_at(graded, t[i]);
    graded->not_real |= isnan(g.hi) != 0;
    samples->f[i] = fpint_w_value(g), noise += fpint_w_radius(g);
    if (!isfinite(samples->f[i])) return 0;
  }
  samples->noise = noise / FPINT_NODES, samples->jitter = 2 + panel->half;
  return 1;
}

/* Finds the u beyond which the integrand is negligible or unknown, and whether it is the latter.
   Returns the integral if that is infinite, else 0. */
FPINT_INLINE double fpint_scan(const fpint_graded *graded, double *last, int *cut_short) {
  fpint_wide previous = fpint_zero;
  double peak = -FPINT_INF;
  int rises = 0;
  *last = 4, *cut_short = 0;
  for (double u = 0; u <= FPINT_LAST_U; u = u < 96 ? u + 4 : floor(1.25 * u)) {
    const fpint_wide g = fpint_graded_at(graded, fpint_distance(graded, u, 0));
    const fpint_wide middle = fpint_w_midpoint(g);
    const double height = fpint_w_log2(g), noise = fpint_w_log2(fpint_w_double(g.rad, g.exp));
    const int vague = 1024 * g.rad > fabs(g.hi);
    /* Rounding that grows beyond all else: nothing more can be learnt. A value that is vague only
       for being astronomically large still shows divergence. */
    if (isnan(g.hi) || (vague && u > 4 && noise > peak - 44 && noise < 1e4)) break;
    peak = fpint_most(peak, height);
    const int matters = !fpint_w_is_zero(g) && height >= peak - (fpint_w_vanishes(g) ? 44 : 64);
    if (matters || *cut_short) *last = fpint_most(u, 4);
    const int rising =
        g.hi * previous.hi > 0 && fpint_w_value(fpint_w_div(middle, previous)) > 1 - 1e-9;
    rises = rising ? rises + 1 : 0;
    *cut_short = matters, previous = middle;
  }
  return *cut_short && rises >= 8 ? copysign(FPINT_INF, previous.hi) : 0;
}

/* Returns a failure, or else fills `total`. */
FPINT_OUTLINE fpint_answer fpint_gradually(fpint_graded *graded, double elsewhere,
                                           fpint_total *total) {
  fpint_panel open[FPINT_MOST_OPEN];
  fpint_bisection run = {fpint_graded_sample, graded, open, FPINT_MOST_OPEN, 0, {{0, 0}, 0, 0}};
  double last;
  int cut_short, count = 0;
  const double infinite = fpint_scan(graded, &last, &cut_short);
  if (infinite != 0) return fpint_failed(infinite, FPINT_DIVERGES);
  for (double from = 0, to; from < last; from = to) {
    to = fpint_least(fpint_most(2 * from, 2), last);
    open[count++] = fpint_new_panel(0.5 * (from + to), 0.5 * (to - from), 1);
  }
  if (!fpint_adapt(&run, count, FPINT_MOST_SPLITS, elsewhere))
    return fpint_failed(FPINT_NAN, graded->not_real ? FPINT_OUTSIDE_DOMAIN : FPINT_OVERFLOW);
  *total = run.done;
  if (cut_short) {
    double g[3];
    for (int i = 0; i < 3; i++)
      g[i] = fpint_w_value(fpint_graded_at(graded, fpint_distance(graded, last - (2 - i), 0)));
    const double earlier = log(g[0] / g[1]), rate = log(g[1] / g[2]), rest = g[2] / rate;
    if (rate > 0 && earlier > 0)
      fpint_total_add(total, rest, 4 * fabs(rest * (earlier - rate)) / (rate * rate), fabs(rest));
    else
      fpint_total_add(total, 0, last * (fabs(g[0]) + fabs(g[1]) + fabs(g[2])), 0);
  }
  return fpint_answered(0, 0, FPINT_OK);
}
