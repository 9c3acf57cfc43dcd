"""SymPy's expressions as integrands, against SymPy's own values."""

from typing import Any

import pytest
import sympy as sp

import fpint
from fpint import _symbolic

x, p, q = sp.symbols("x p q")


def assert_same_value(expression: Any, at: Any) -> None:
    found = fpint.integrate(expression, 0, 1, var=x, params={p: at}, digits=25)
    expected = sp.N(expression.subs(p, at), 30)
    assert abs(sp.Float(str(found), 30) - expected) <= 1e-23 * abs(expected)


@pytest.mark.parametrize(
    "name", [n for n, text in _symbolic._TEMPLATES.items() if "{0}" in text and n != "ITE"]
)
def test_each_function_means_what_it_does_in_sympy(name: str) -> None:
    call = getattr(sp, name)(*[2][: "{1}" in _symbolic._TEMPLATES[name]], p)
    real = [
        at for at in sp.sympify(["-7/4", "-3/8", "3/8", "7/4"]) if sp.N(call.subs(p, at)).is_real
    ]
    assert real
    for at in real:
        if at > 0 or name not in ("jn", "yn"):
            assert_same_value(call, at)


@pytest.mark.parametrize(
    "expression",
    [
        -p / 3 + p ** sp.Rational(-2, 3) - 1 / sp.sqrt(p) / (p + 1) ** 2 + sp.E**p * sp.pi + 2**-p,
        sp.Min(p, 1, p**2) + sp.Max(p, 3) + sp.Abs(1 - p) + sp.Mod(p, 1) + sp.Heaviside(p - 1),
        sp.Piecewise((1, p < 0), (p, (p > 1) & ~sp.Eq(p, 3) | (p < -5)), (3, True)),
        sp.loggamma(p) + sp.beta(p, 2) + sp.binomial(p, sp.Rational(1, 3)) + sp.log(p, 3),
        sp.Float("0.1", 40) * p + sp.GoldenRatio,
    ],
)
def test_sums_products_and_choices(expression: Any) -> None:
    assert_same_value(expression, sp.Rational(13, 8))


def test_symbols_may_have_any_name() -> None:
    t, rate = sp.Symbol("t", real=True), sp.Symbol(r"\lambda_{0}", positive=True)
    F = fpint.compile(rate / (t**2 + rate**2), params=[rate], domain=(-sp.oo, sp.pi))
    assert F(0, 2, **{r"\lambda_{0}": 2}) == pytest.approx(float(sp.pi / 4), rel=1e-14)
    assert F.domain == (-float("inf"), float(sp.pi))
    assert fpint.integrate(t, 0, 2 * rate, params={rate: 3}) == 18
    assert fpint.compile(sp.Lambda((t, q, p), q * t + p))(0, 2, 3, 4) == 14


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        (p * x + q, r"unknown name `p`(.|\n)*params=\['p', 'q'\]"),
        (p * q, "cannot tell the variable"),
        (x + sp.Symbol("x", real=True), "two different symbols are called `x`"),
        (sp.zeta(x), "no counterpart of SymPy's zeta"),
        (sp.exp(sp.I * x), "ImaginaryUnit"),
        (sp.Function("exp")(x), "has no definition"),
        (sp.Piecewise((1, x > 0)), r"end it with \(0, True\)"),
    ],
)
def test_what_has_no_counterpart_is_refused(expression: Any, words: str) -> None:
    with pytest.raises(fpint.InputError, match=words):
        fpint.compile(expression)


def test_a_formula_goes_back_to_sympy() -> None:
    f = (p * x + 1) / (x**2 + 4)
    back = sp.sympify(fpint.formula(f, format="sympy", exact=True))
    assert sp.simplify(sp.diff(back, x) - f) == 0
