/* The first attempt at a piece: a few panels in plain doubles, in x itself or, towards infinity, in
   s = 1 / (1 + |x - end|). The result stands only if it converges soon, and the heaviest sample
   agrees with the precise integrand. Over the whole domain the nodes are always the same, so the
   factor that is free of parameters comes from a table. */
#include "adapt.h"

/* Panels that are open at one time, and bisections in all. */
enum { FPINT_DIRECT_PANELS = 40 };

typedef struct {
  const fpint_state *state;
  double lo, hi;          /* at most one is infinite */
  double heaviest, at, f; /* the largest term so far, its s, and f there */
} fpint_direct;

/* x as a base and an offset, and |dx/ds|, for s in [0, 1]. */
typedef struct {
  double base, offset, slope;
} fpint_place;

FPINT_INLINE fpint_place fpint_map(double lo, double hi, double s) {
  fpint_place place;
  if (isfinite(lo) && isfinite(hi)) {
    place.slope = hi - lo, place.base = s < 0.5 ? lo : hi;
    place.offset = (s < 0.5 ? s : s - 1) * place.slope;
  } else {
    const double inverse = 1 / fpint_most(s, fpint_two_to(-60)), t = (1 - s) * inverse;
    place.slope = inverse * inverse, place.base = isfinite(lo) ? lo : hi;
    place.offset = isfinite(lo) ? t : -t;
  }
  return place;
}

FPINT_OUTLINE double fpint_direct_precise(const fpint_direct *direct, double s) {
  const fpint_place place = fpint_map(direct->lo, direct->hi, s);
  const fpint_wide x = fpint_w_add(fpint_w_exact(place.base), fpint_w_exact(place.offset));
  return fpint_w_value(fpint_precise(direct->state, x));
}

static int fpint_direct_sample(void *source, const fpint_panel *panel, fpint_samples *samples) {
  fpint_direct *direct = (fpint_direct *)source;
  double s[FPINT_NODES], x[FPINT_NODES], slope[FPINT_NODES], *f = samples->f;
  for (int i = 0; i < FPINT_NODES; i++) {
    s[i] = panel->centre + panel->half * fpint_node(i);
    const fpint_place place = fpint_map(direct->lo, direct->hi, s[i]);
    x[i] = place.base + place.offset, slope[i] = place.slope;
  }
  const double *known = NULL;
#ifdef FPINT_TABLE_ROWS
  if (direct->lo == fpint_domain[0] && direct->hi == fpint_domain[1] &&
      panel->index <= FPINT_TABLE_ROWS)
    known = fpint_table + (panel->index - 1) * FPINT_NODES;
#endif
  fpint_plain(direct->state, x, known, f);
  for (int i = 0; i < FPINT_NODES; i++) {
    const double weight = fabs(f[i] * slope[i]);
    if (!isfinite(weight)) { /* 0/0 at an end, or an overflow on the way to a small value */
      const double inside = fpint_least(fpint_most(s[i], fpint_two_to(-60)), 1 - fpint_two_to(-53));
      f[i] = fpint_direct_precise(direct, inside);
      if (!isfinite(f[i] * slope[i])) return 0;
    } else if (weight > direct->heaviest && i % (FPINT_NODES - 1)) {
      direct->heaviest = weight, direct->at = s[i], direct->f = f[i];
    }
    f[i] *= slope[i];
  }
  samples->noise = samples->jitter = 0;
  return 1;
}

FPINT_OUTLINE int fpint_directly(const fpint_state *state, double lo, double hi, double elsewhere,
                                 fpint_total *total) {
  fpint_direct direct = {state, lo, hi, 0, 0.5, FPINT_NAN};
  fpint_panel open[FPINT_DIRECT_PANELS];
  fpint_bisection run = {fpint_direct_sample, &direct, open,
                         FPINT_DIRECT_PANELS, 0,       {{0, 0}, 0, 0}};
  open[0] = fpint_new_panel(0.5, 0.5, 1);
  if (!fpint_adapt(&run, 1, FPINT_DIRECT_PANELS, elsewhere)) return 0;
  *total = run.done;
  const double tolerance = 64 * DBL_EPSILON * (total->size + elsewhere);
  return total->error <= tolerance && total->size > 1e-290 && isfinite(total->size) &&
         fabs(fpint_direct_precise(&direct, direct.at) / direct.f - 1) * total->size <= tolerance;
}
