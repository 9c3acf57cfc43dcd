"""One integral to any number of digits, and antiderivatives to read."""

from __future__ import annotations

import functools
import operator
import warnings
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, Literal

from . import _native
from ._errors import InputError, reworded
from ._recipe import constant, prepare, range_text, symbol_name, symbol_names
from ._results import Formula


def integrate(
    f: Any,
    a: Any,
    b: Any,
    *,
    params: Mapping[Any, Any] | None = None,
    digits: int = 17,
    pv: bool = False,
    var: Any = None,
    data: Mapping[Any, Any] | None = None,
    interpolate: str | Mapping[Any, str] | None = None,
) -> Decimal:
    """The integral of `f` from `a` to `b`, with every digit right to one unit in the last place.

    `f`, `var`, `data` and `interpolate` are as for `compile`, and `params` maps names to values.
    `pv` takes the Cauchy principal value at poles inside the range.

    Limits and values are exact. They may be numbers, SymPy constants, or text such as "pi/2" and
    "inf". The text "0.1" is a tenth, and the float 0.1 is the double nearest to that.

    Raises
    ------
    DivergenceError, NotRealError, AccuracyError, InputError

    Examples
    --------
    >>> integrate("exp(-k*x^2)", "-inf", "inf", params={"k": "pi"}, digits=20)
    Decimal('1.0000000000000000000')
    """
    if not isinstance(params or {}, Mapping):
        raise TypeError('`params` maps names to their values, as in {"m": 1}')
    if not 0 < operator.index(digits) < 2**32:
        raise InputError(f"cannot give {digits} digits")
    values = {symbol_name(key): value for key, value in (params or {}).items()}
    recipe = prepare(f, var, list(values), data, interpolate)
    names = dict(zip(recipe.keywords, recipe.params, strict=True))
    limits = constant(a, names), constant(b, names)
    texts = [constant(value) for value in values.values()]
    return Decimal(_native.integrate(recipe, limits, texts, digits, bool(pv)))


def formula(
    f: Any,
    *,
    params: Mapping[Any, Any] | Sequence[Any] | None = None,
    var: Any = None,
    format: Literal[
        "text", "latex", "sympy", "maple", "matlab", "c", "fortran", "rust", "json"
    ] = "text",
    exact: bool = False,
    digits: int | None = None,
    assume: str | Sequence[str] = (),
    split: bool = False,
    series: str | None = None,
    order: int | None = None,
    **options: Any,
) -> Formula:
    """The antiderivative of a rational function, or that of any integrand as a series, as text.

    `f` and `var` are as for `compile`. Any other name is a symbol, unless `params` maps it to a
    value. The rest are the options of the command `fpint formula`, with `_` for `-`.

    Parameters
    ----------
    format : the notation; `sympy.sympify` reads "sympy"
    exact : give real radicals or sums over roots, and no decimals
    digits : the significant digits of inexact numbers
    assume : conditions on the symbols, such as "b^2 < 4*a*c"
    split : give a real formula for each sign of a discriminant, and for each special case
    series, order : expand about a point such as "x=0", up to that power

    Examples
    --------
    >>> print(formula("1/(x^2+4)", exact=True))
    atan(x/2)/2
    """
    recipe = prepare(f, var, None if params is None else symbol_names(params), is_open=True)
    values = {symbol_name(k): v for k, v in params.items()} if isinstance(params, Mapping) else {}
    words = [f"--assume={text}" for text in ([assume] if isinstance(assume, str) else assume)]
    for key, spelling in zip(recipe.keywords, recipe.params, strict=True):
        has_value = key in values
        words += [
            f"--param={spelling}={constant(values[key])}" if has_value else f"--params={spelling}"
        ]
    options["range"] = range_text(options.get("range"))
    options.update(
        var=recipe.var, exact=exact, digits=digits, split=split, series=series, order=order
    )
    for key, value in options.items():
        if value is not None and value is not False:
            words.append("--" + key.replace("_", "-") + ("" if value is True else f"={value}"))
    words += ["--", recipe.text]

    text, notes = _native.formula([f"--format={format}", *words])
    for note in notes:
        warnings.warn(reworded(note.removeprefix("warning: ").removeprefix("note: ")), stacklevel=2)
    result = Formula(text)
    result._latex = functools.partial(_latex, words)
    return result


def _latex(words: list[str]) -> str:
    lines = _native.formula(["--format=latex", *words])[0].splitlines()
    return "\n".join(line for line in lines if not line.startswith("%"))
