"""Prints runtime/src/quadrature/kernel/tables.rs: Gauss rules, and the polynomials of erf and erfc.

    .venv/bin/python scripts/quadrature_tables.py > runtime/src/quadrature/kernel/tables.rs
"""

import textwrap
from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import Any

from mpmath import mp  # type: ignore[import-untyped]

mp.dps = 80
SIZES = [4, 5, 6, 8, 12, 16, 24, 32, 40, 48]
RHO = mp.mpf(2)
ERFCX_TERMS, ERFCX_CENTRE = 24, mp.mpf(15) / 4


def gauss(n: int) -> list[tuple[Any, Any]]:
    """The nodes and weights of the n-point rule on [0, 1], by Newton's method on P_n."""
    rule = []
    for i in range(n):
        x = -mp.cos(mp.pi * (4 * i + 3) / (4 * n + 2))
        for _ in range(12):
            value = mp.legendre(n, x) if abs(x) > 1e-60 else 0
            slope = n * (x * value - mp.legendre(n - 1, x)) / (x * x - 1)
            x -= value / slope
        rule.append(((1 + x) / 2, 1 / ((1 - x * x) * slope**2)))
    return rule


def erfcx_polynomial() -> list[Any]:
    """(1 + 2x) exp(x^2) erfc(x) in powers of t = (x - c)/(x + c), from its Chebyshev series."""
    points = 128
    angles = [mp.pi * (2 * j + 1) / (2 * points) for j in range(points)]
    xs = [ERFCX_CENTRE * (1 + mp.cos(angle)) / (1 - mp.cos(angle)) for angle in angles]
    values = [(1 + 2 * x) * mp.exp(x * x) * mp.erfc(x) for x in xs]
    series = [2 * mp.fdot(values, [mp.cos(k * a) for a in angles]) / points for k in range(points)]
    series[0] /= 2
    # The function lies between 1 and 1.3. The kernel allows half an eps for the dropped terms.
    assert sum(map(abs, series[ERFCX_TERMS:])) < 2.0**-53
    powers = [mp.mpf(0)] * ERFCX_TERMS
    # T_0, and T_-1 = T_1, which starts the recurrence.
    before, this = [0, 1] + [0] * ERFCX_TERMS, [1] + [0] * (ERFCX_TERMS + 1)
    for coefficient in series[:ERFCX_TERMS]:
        powers = [p + coefficient * t for p, t in zip(powers, this)]
        before, this = this, [2 * t - b for t, b in zip([0, *this], before)]
    assert sum(map(abs, powers)) < 2
    return powers


def array(about: str, name: str, kind: str, values: Iterable[Any]) -> str:
    items = [repr(float(v) if kind == "f64" else v) for v in values]
    body = textwrap.fill(", ".join(items) + ",", 100, initial_indent="    ",
                         subsequent_indent="    ", break_on_hyphens=False)
    head = f"pub const {name}: [{kind}; {len(items)}]"
    return f"\n/// {about}\n#[rustfmt::skip]\n{head} = [\n{body}\n];"


def main() -> None:
    points = [point for n in SIZES for point in gauss(n)]
    erf = [2 / mp.sqrt(mp.pi) * (-1) ** k / (mp.factorial(k) * (2 * k + 1)) for k in range(16)]
    stirling = [mp.bernoulli(2 * k) / (2 * k * (2 * k - 1)) for k in range(1, 18)]
    print("//! Made by `scripts/quadrature_tables.py`.\n#![allow(clippy::approx_constant)]")
    print("\n/// For ρ, the sum of the semi-axes of the ellipse round a panel over its half-width.")
    print(f"pub const LOG2_RHO: f64 = {float(mp.log(RHO, 2))};")
    factor = mp.log(mp.mpf(32) / 15 * RHO**2 / (RHO**2 - 1), 2)
    print("/// Just above log2 of (32/15) ρ^2/(ρ^2 - 1).")
    print(f"pub const LOG2_FACTOR: f64 = {float(mp.ceil(1000 * factor) / 1000)};")
    major, minor = (RHO + 1 / RHO) / 3.9999, (RHO - 1 / RHO) / 3.9999
    turns = [mp.pi * k / 8 for k in range(9)]
    for table in [
        ("Eight boxes that cover that ellipse for the panel [0, 1], with room for rounding.",
         "COVER_EDGES", "f64", (0.5 - major * mp.cos(t) for t in turns)),
        ("Their half-heights.", "COVER_HEIGHTS", "f64",
         (minor * max(mp.sin(s), mp.sin(t)) for s, t in pairwise(turns))),
        ("The points of each Gauss-Legendre rule.", "RULE_SIZES", "usize", SIZES),
        ("Where each starts below.", "RULE_STARTS", "usize", accumulate([0, *SIZES[:-1]])),
        ("The nodes on [0, 1].", "RULE_NODES", "f64", (x for x, _ in points)),
        ("The weights, which sum to 1.", "RULE_WEIGHTS", "f64", (w for _, w in points)),
        ("What rounding took from the nodes of the last rule.", "NODE_RESTS", "f64",
         (x - float(x) for x, _ in points[-SIZES[-1]:])),
        ("erf(x)/x in powers of x^2.", "ERF", "f64", erf),
        ("(1 + 2x) exp(x^2) erfc(x) in powers of (x - 3.75)/(x + 3.75).", "ERFCX", "f64",
         erfcx_polynomial()),
        ("Stirling's series, B(2k)/(2k (2k - 1)) from k = 1.", "STIRLING", "f64", stirling),
    ]:
        print(array(*table))


if __name__ == "__main__":
    main()
