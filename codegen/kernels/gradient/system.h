/* The derivatives of an integral with this value and status: in the limits if those are wanted, and
   then in each parameter. */
FPINT_OUTLINE int fpint_system_one_by_one(double a, double b, const double *params, double value,
                                          int status, int limits, double *out) {
  fpint_q_Ball kept[FPINT_SYSTEM_SLOTS], slots[FPINT_SYSTEM_SLOTS];
  return fpint_q_differentiate(&fpint_system, params, kept, slots, a, b, value, status, limits, out);
}

FPINT_INLINE int fpint_system_graver(int first, int second) { return fpint_q_graver(first, second); }

FPINT_INLINE size_t fpint_system_parameters(void) { return fpint_system.param_count; }
