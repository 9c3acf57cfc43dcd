/* The integrand on balls, which keep the distance from an end however small it is. The parameters
   enter through slots: the parts of the integrand that are free of x. */
#include "elementary.h"

enum { FPINT_NODES = 21 };

typedef struct FPINT_MAY_ALIAS {
  fpint_wide slots[FPINT_SLOTS];
  double doubles[FPINT_SLOTS];
  fpint_wide marks[FPINT_MARKS]; /* in rising order, and all different */
  int mark_count, undefined;
} fpint_state;

/* Runs a program, which leaves its results from `top` upwards. */
FPINT_OUTLINE void fpint_run(const fpint_op *op, fpint_wide x, const fpint_wide *slots,
                             fpint_wide *top) {
  for (; op->code != FPINT_OP_END; op++) switch (op->code) {
      case FPINT_OP_VAR: *top++ = x; break;
      case FPINT_OP_PARAM: *top++ = slots[op->m]; break;
      case FPINT_OP_DUP: *top = top[-1], top++; break;
      case FPINT_OP_NEG: top[-1] = fpint_w_neg(top[-1]); break;
      case FPINT_OP_CALL: top[-1] = fpint_w_apply(op->m, top[-1]); break;
      case FPINT_OP_ADD: top--, top[-1] = fpint_w_add(top[-1], top[0]); break;
      case FPINT_OP_MUL: top--, top[-1] = fpint_w_mul(top[-1], top[0]); break;
      case FPINT_OP_POW: top--, top[-1] = fpint_w_pow(top[-1], top[0]); break;
      default: top--, top[-1] = fpint_w_binary(op->code, top[-1], top[0]);
    }
}

FPINT_OUTLINE fpint_wide fpint_precise(const fpint_state *state, fpint_wide x) {
  fpint_wide stack[FPINT_ROOM + 1];
  fpint_run(fpint_varying_ops, x, state->slots, stack);
#ifdef FPINT_TABLE_ROWS
  fpint_run(fpint_fixed_ops, x, state->slots, stack + 1);
  stack[0] = fpint_w_mul(stack[0], stack[1]);
#endif
  return stack[0];
}

/* The integrand in doubles at a panel's nodes, given its fixed factor there if that is known. */
FPINT_OUTLINE void fpint_plain(const fpint_state *state, const double *x, const double *known,
                               double *f) {
  fpint_varying(x, state->doubles, f);
#ifdef FPINT_TABLE_ROWS
  double computed[FPINT_NODES];
  if (!known) fpint_fixed(x, state->doubles, computed), known = computed;
  for (int i = 0; i < FPINT_NODES; i++) f[i] *= known[i];
#else
  (void)known;
#endif
}
