"""Time mpmath's quad. Usage: bailey.py DIGITS 'f;a;b'...; prints seconds and value for each."""

import sys
import time

import mpmath  # type: ignore[import-untyped]


def main() -> None:
    mpmath.mp.dps = int(sys.argv[1])
    names = dict(vars(mpmath))
    for problem in sys.argv[2:]:
        f, a, b = problem.replace("^", "**").split(";")
        function, limits = eval(f"lambda x: {f}", names), eval(f"[{a}, {b}]", names)
        start = time.perf_counter()
        value = mpmath.quad(function, limits)
        print(time.perf_counter() - start, mpmath.re(value))


if __name__ == "__main__":
    main()
