"""Python functions as integrands. The reference is the same function, run on floats."""

import functools
import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
import pytest
from scipy import special, stats
from scipy.integrate import quad

import fpint
from fpint import _functions

Function = Callable[..., Any]


def value_at(f: Function, p: float) -> float:
    """The traced f(p), as the integral of a constant."""
    return float(fpint.integrate(lambda x, p: f(p), 0, 1, params={"p": p}))


def assert_integrates(f: Function, a: float, b: float, points: Any = None) -> None:
    expected = quad(f, a, b, points=points, epsabs=0, epsrel=1e-12)[0]
    assert float(fpint.integrate(f, a, b, digits=14)) == pytest.approx(expected, rel=1e-11)


def test_a_function_is_called_once_and_names_the_parameters() -> None:
    calls = []

    def bell(t: Any, m: Any, s: Any) -> Any:
        calls.append(t)
        z = (t - m) / s
        return np.exp(-z * z / 2)

    F = fpint.compile(bell)
    assert F(-np.inf, 1, [1, 1], s=2) == pytest.approx(np.sqrt(2 * np.pi), rel=1e-12)
    assert (len(calls), F.params, F.form) == (1, ("m", "s"), "substitution")
    assert F.integrand == "t1 = (t - m)/s; exp((-t1)*t1/2)"


@pytest.mark.parametrize("name", sorted(set(_functions.TEMPLATES) - {"where", "clip", "sinc"}))
def test_each_ufunc_means_what_it_does_on_floats(name: str) -> None:
    ufunc = getattr(special if name == "i0" or not hasattr(np, name) else np, name)
    has_order = "bessel" in _functions.TEMPLATES[name] or name == "expn"
    calls: list[Function] = [ufunc]
    if ufunc.nin == 2:
        calls = [lambda p: ufunc(2, p)]
        calls += [] if has_order else [lambda p: ufunc(p, 0.75), lambda p: ufunc(p, -1.25)]
    compared = 0
    for call in calls:
        for p in (-2.75, -0.375, 0.0, 0.75, 1.625):
            with np.errstate(all="ignore"):
                expected = float(call(p))
            try:
                found = value_at(call, p)
            except (fpint.InputError, fpint.NotRealError):
                # Only where there is no real value, or at the edge of the domain.
                assert not math.isfinite(expected) or p <= 0 or call is not calls[0]
                continue
            assert found == pytest.approx(expected, rel=1e-13, abs=1e-15), p
            compared += 1
    assert compared


@pytest.mark.parametrize(
    "f",
    [
        lambda p: 2 - (p - 1) - -p + (-p) ** 2 - p**2,
        lambda p: 3 / (p / 2) / (2 * p) * (p + 1) ** -2,
        lambda p: (2**p) ** 3 + 2 ** (p**3) + (-2) ** 3 * p + p**1e-5 + 1e-7**p,
        lambda p: p % 0.5 + 7 // p + abs(-p) + math.floor(p) + +p,
        lambda p: np.float64(2) * p + np.float32(0.1) * np.float64(1) * p + Fraction(1, 3) ** 2 * p,
        lambda p: (p > 1) * p + 2.0 * ((p < 1) | (p > 2)) - np.where((p > 0) & (p != 3), 5, 6),
        lambda p: np.select([p > 2, p > 1, p > 0], [1, p, 3], default=4) + np.where(p, 1, 2),
        lambda p: np.piecewise(p, [p > 0, p > 1], [1, lambda u: u**2, 7]),
        lambda p: np.clip(p, 0, 1) + np.clip(p, 2, None) + np.clip(p, -np.inf, 0.5) + np.sinc(p),
        lambda p: np.polyval([1, 2, 3], p) + np.polynomial.Legendre([1, 2, 3, 4])(p),
        lambda p: np.poly1d([1, 2, 3])(p) * np.polynomial.polynomial.polyval(p, [1, 2, 3]),
        lambda p: np.sum(np.array([1, 2]) * special.erf(p * np.array([0.5, 0.25]))),
        lambda p: np.array([1.0, 2.0]) @ np.exp(-p * np.arange(2)) + np.exp(np.asarray(p)),
        lambda p: np.exp(np.array([p, 2 * p])).sum() + np.ones_like(p) + np.zeros_like(p),
        lambda p: np.sum(np.where(p > np.arange(4), p, 0.5)),
        lambda p: np.where((p < np.inf) * (p > -np.inf), np.minimum(p, np.inf), 0) + (p > np.inf),
        lambda p: special.erf(np.atleast_1d(p))[0],
        lambda p: p if isinstance(p, float) and np.isscalar(p) else 0,
        lambda p: sum(p / k**2 for k in range(1, 1200)),
        lambda p: functools.reduce(lambda u, _: 1 / (1 + u), range(110), p),
    ],
)
def test_operators_and_array_functions(f: Function) -> None:
    assert value_at(f, 1.625) == pytest.approx(f(1.625), rel=1e-13)


def test_conditions_on_the_variable() -> None:
    assert_integrates(lambda x: np.where((x > 0) & ~(x > 2), np.sqrt(abs(x)), x * x), -1, 3, [0, 2])
    assert_integrates(lambda x: np.maximum(np.sin(x), 0.5) * np.heaviside(x - 1, 0), 0, 2, [1])
    ramp = fpint.compile(lambda x, m: np.where(x > m, np.sqrt(x - m), 0))
    assert ramp(-np.inf, 10, 1) == pytest.approx(18, rel=1e-12)


def test_a_constant_is_the_double_that_it_is() -> None:
    assert fpint.integrate(lambda x: 0.1, 0, 1, digits=20) == pytest.approx(
        fpint.integrate("1", 0, 0.1, digits=20), abs=0
    )
    assert str(fpint.integrate(lambda x: 0.1, 0, 1, digits=20)) == "0.10000000000000000555"
    found = fpint.integrate(lambda x: 1 / np.sqrt(x - 0.1), 0.1, 0.1 + 2**-20)
    assert float(found) == pytest.approx(2**-9, rel=1e-15)


def test_a_name_hides_no_function() -> None:
    def f(_x: Any, gamma: Any, pi: Any, t1: Any, e: Any) -> Any:
        u = _x + t1
        return special.gamma(gamma) * np.radians(pi) * u * u + 1e-3 * e

    values = {"gamma": 4.0, "pi": 90.0, "t1": 1.0, "e": 2.0}
    assert fpint.compile(f)(0, 1, **values) == pytest.approx(7 * np.pi + 2e-3, rel=1e-13)


def test_signatures() -> None:
    def f(x: Any, a: Any, b: Any = 3, *, c: Any) -> Any:
        return a + 10 * b + 100 * c + 0 * x

    assert fpint.compile(f)(0, 1, 1, 2) == 231
    assert fpint.compile(f, params=["c", "b", "a"])(0, 1, 1, 2, 3) == 123
    assert fpint.compile(functools.partial(f, c=5))(0, 1, 1) == 531
    assert fpint.compile(lambda x, *p: p[0] * x + p[1], params=["u", "v"])(0, 2, 3, 4) == 14
    assert fpint.compile(lambda k, t: k * t * t, var="t")(0, 3, 2) == pytest.approx(18)
    assert float(fpint.integrate(np.cos, 0, "pi/2")) == 1
    with pytest.raises(fpint.InputError, match="the argument `c` has no value"):
        fpint.compile(f, params=["a"])
    with pytest.raises(fpint.InputError, match="has no argument `q`"):
        fpint.compile(f, params=["a", "c", "q"])


def catches(x: Any) -> Any:
    try:
        return math.sqrt(x)
    except Exception:  # noqa: BLE001
        return 0.0


def assigns(x: Any) -> Any:
    x[x > 0] = 0
    return x


@pytest.mark.parametrize(
    ("f", "line", "cure"),
    [
        (lambda x: math.exp(-x), 0, "np.exp for math.exp"),
        (lambda x: math.acos(x) + math.erf(x), 0, "arccos for math.acos, scipy.special.erf for"),
        (lambda x: 1 if x > 0 else 0, 0, "np.where"),
        (lambda x, p: x if p else 0, 0, "np.where"),
        (lambda x: (0 < x < 1) * x, 0, r"\(a < x\) & \(x < b\)"),
        (lambda x: max(x, 0), 0, "np.maximum"),
        (lambda x: x in {1, 2}, 0, "np.where"),
        (lambda x: [1, 2][int(x)], 0, "np.floor"),
        (lambda x: np.asarray(x, dtype=float), 0, "dtype=float"),
        (lambda x: (x > 0) + (x > 1), 0, r"join them with `\|`"),
        (lambda x: (x > 0) * (x < 2) + (x > 1), 0, r"join them with `\|`"),
        (lambda x: x ^ 2, 0, r"a power is x\*\*2"),
        (lambda x: special.zeta(x, 2), 0, "no function like `_?zeta`"),
        (lambda x: special.kn(1.5, x), 0, "a whole number"),
        (lambda x: np.frompyfunc(math.exp, 1, 1)(x), 0, "no function like"),
        (lambda x: np.round(x), 0, "`numpy.round` cannot be traced"),
        (lambda x: np.exp(x, where=x > 0), 0, "with `where`"),
        (lambda x: stats.norm.pdf(x), 0, "help"),
        (lambda x: np.exp(1j * x), 0, "real numbers"),
        (lambda x: np.where(x > 0, x, np.nan), 0, "finite"),
        (catches, 2, "np.sqrt for math.sqrt"),
        (assigns, 1, "np.where"),
        (lambda x: x[0], 0, "one float x"),
    ],
)
def test_what_cannot_be_traced_is_named_with_its_cure(f: Function, line: int, cure: str) -> None:
    with pytest.raises(fpint.TraceError, match=cure) as caught:
        fpint.compile(f)
    assert f"{__file__}, line {f.__code__.co_firstlineno + line}," in str(caught.value)


def test_a_function_must_return_one_value_of_its_own() -> None:
    kept: list[Any] = []
    with pytest.raises(fpint.TraceError, match="returns nothing"):
        fpint.compile(lambda x: kept.append(x))
    with pytest.raises(fpint.TraceError, match="another traced function"):
        fpint.compile(lambda x: x + kept[0])
    with pytest.raises(fpint.TraceError, match="returns several values"):
        fpint.compile(lambda x: (x, x))
    with pytest.raises(ZeroDivisionError):
        fpint.compile(lambda x: x + 1 / 0)


def test_a_unit_is_never_dropped() -> None:
    from astropy import units

    with pytest.raises(fpint.TraceError):
        fpint.compile(lambda x: x * (3 * units.km))
    with pytest.raises(fpint.TraceError):
        fpint.compile(lambda x: np.sum(([3, 4] * units.km) * x))


def test_a_scaled_bessel_function() -> None:
    rice = fpint.integrate(lambda x: x * np.exp(-((x - 28) ** 2) / 2) * special.i0e(28 * x), 0, 30)
    assert float(rice) == pytest.approx(stats.rice.cdf(30, 28), rel=1e-11)
