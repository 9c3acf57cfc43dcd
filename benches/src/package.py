"""The Python package beside Astropy, `scipy.integrate.quad` and the emitted module.

The contenders take turns, and each keeps its best time. `scripts/bench python` runs this.
"""

import importlib
import math
import runpy
import subprocess
import sys
import tempfile
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from astropy.cosmology import Flatw0waCDM

import fpint

EXAMPLES = Path(__file__).parents[2] / "examples/python"


def best_times(*contenders: Callable[[], object], rounds: int = 7) -> list[float]:
    """Seconds for one call of each. A round repeats a quick one for about 20 ms."""
    timers = [timeit.Timer(contender) for contender in contenders]
    for timer in timers:
        timer.timeit(1)
    counts = [math.ceil(0.02 / timer.timeit(1)) for timer in timers]
    table = [[t.timeit(n) / n for t, n in zip(timers, counts, strict=True)] for _ in range(rounds)]
    return [min(column) for column in zip(*table, strict=True)]


def distances() -> None:
    example = runpy.run_path(str(EXAMPLES / "distances.py"))
    z = np.random.default_rng(1).uniform(0, 3, 20_000)
    cosmology = Flatw0waCDM(H0=70, Om0=0.3, w0=-0.9, wa=0.2)
    ours = partial(example["comoving_distance"], z, 70, 0.3, -0.9, 0.2)
    theirs = partial(cosmology.comoving_distance, z)
    worst = np.max(np.abs(ours() / theirs().value - 1))
    make = partial(fpint.compile, example["inverse_expansion_rate"], domain=(0, np.inf))
    fast, slow, making = best_times(ours, theirs, make)
    print("\nFlatw0waCDM.comoving_distance on 20,000 redshifts")
    print(f"Astropy {1e3 * slow:.1f} ms, fpint {1e3 * fast:.2f} ms: {slow / fast:.0f}x")
    print(f"They agree to {worst:.0e}. Compiling takes {1e3 * making:.1f} ms.")


def fits() -> None:
    example = runpy.run_path(str(EXAMPLES / "binned_fit.py"))
    edges, fit = example["EDGES"], partial(example["fit"], example["histogram"]())
    make = partial(fpint.compile, example["density"], domain=edges[[0, -1]], gradient=True)
    F = make()
    fits = {
        "scipy.integrate.quad": partial(fit, example["by_quad"]),
        "fpint": partial(fit, partial(F.bins, edges)),
        "fpint, with gradients": partial(
            fit, partial(F.bins, edges), partial(F.bins_gradient, edges)
        ),
    }
    *times, making = best_times(*fits.values(), make, rounds=3)
    print(
        f"\nA fit of 6 parameters to 50 bins, by Migrad and Hesse; compiling takes {1e3 * making:.0f} ms"
    )
    for (name, run), time in zip(fits.items(), times, strict=True):
        found = run()
        print(
            f"{name:<24}{1e3 * time:8.1f} ms{times[0] / time:7.1f}x   chi2 {found.fval:.3f}, "
            f"{found.nfcn} calls, {found.ngrad} gradients"
        )


def emitted(name: str, text: str, params: str, folder: str) -> Any:
    line = ["emit", text, "--lang=python", f"--name={name}", "-o", f"{folder}/{name}.py"]
    line += [f"--params={params}"] if params else []
    subprocess.run([sys.executable, "-m", "fpint", *line], check=True)
    importlib.invalidate_caches()
    return getattr(importlib.import_module(name), name)


def calls(folder: str) -> None:
    count, random = 20_000, np.random.default_rng(1)
    a, b, m, s = (random.uniform(low, low + 2, count) for low in (0.1, 3, 1, 0.5))
    print("\nNanoseconds for an integral: the package, and then the emitted module")
    print(f"{'':<32}{'Numbers':>16}{'Many limits':>16}{'Own parameters':>16}")
    integrands = ["1/(x^5+x+3)", "s/((x-m)^2+s^2)", "exp(-((x-m)/s)^2/2)", "x^(m-1)*exp(-x/s)"]
    for number, text in enumerate(integrands):
        params = "m,s" if number else ""
        both = fpint.compile(text, params=params), emitted(f"f{number}", text, params, folder)
        cases: list[tuple[Any, ...]] = [(0.5, 4.0, 2.5, 1.5), (a, b, 2.5, 1.5), (a, b, m, s)]
        row = f"{text:<32}"
        for case in cases if params else [case[:2] for case in cases[:2]]:
            times = best_times(*(partial(F, *case) for F in both))
            row += "".join(f"{1e9 * time / np.size(case[0]):8.0f}" for time in times)
        print(row)


if __name__ == "__main__":
    distances()
    fits()
    with tempfile.TemporaryDirectory() as temporary:
        sys.path.insert(0, temporary)
        calls(temporary)
