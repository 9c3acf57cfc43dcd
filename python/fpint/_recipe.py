"""Whatever was given as an integrand, turned into the text and the options that the generator takes.

NumPy, SciPy and SymPy are imported only if they are needed, so that the command starts quickly.
"""

from __future__ import annotations

import math
import numbers
import sys
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from . import _graph, _native
from ._errors import InputError, reworded

if TYPE_CHECKING:
    from ._data import Rows


@dataclass(frozen=True)
class Recipe:
    """All that is needed to make an evaluator again, in any process."""

    text: str
    var: str | None
    params: tuple[str, ...]
    """As the text spells them."""
    keywords: tuple[str, ...]
    """The same as the caller knows them."""
    data: tuple[tuple[str, Rows], ...]
    name: str = "integral"
    domain: str | None = None
    form: str = "auto"
    tolerance: float | None = None
    gradient: bool = False


def _is_sympy(value: object) -> bool:
    return "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Basic)


def symbol_name(symbol: Any) -> str:
    if _is_sympy(symbol) and symbol.is_Symbol:
        return str(symbol.name)
    if not isinstance(symbol, str):
        raise TypeError(f"expected a name or a SymPy symbol, but got {symbol!r}")
    return symbol


def symbol_names(symbols: Any) -> list[str]:
    """From a sequence, or from one text such as "m, s"."""
    if isinstance(symbols, (set, frozenset)):
        raise TypeError("`params` gives the order of the parameters, so it cannot be a set")
    if isinstance(symbols, str):
        return symbols.replace(",", " ").split()
    return [
        symbol_name(symbol)
        for symbol in ([symbols] if _is_sympy(symbols) and symbols.is_Symbol else symbols)
    ]


def constant(value: Any, names: Mapping[str, str] | None = None) -> str:
    """The exact text of a limit or of a parameter's value. It may use `names`, spelt as they map."""
    if isinstance(value, str):
        return value
    if _is_sympy(value) and not value.is_infinite:
        from . import _symbolic

        nodes = {key: _graph.name(spelling) for key, spelling in (names or {}).items()}
        return _graph.spell(_symbolic.graph(value, nodes, {}), nodes.values())[0]
    if getattr(value, "shape", None) == () and not hasattr(value, "unit"):
        value = value.item()
    if (_is_sympy(value) or isinstance(value, (numbers.Real, Decimal))) and abs(value) == math.inf:
        return "inf" if float(value) > 0 else "-inf"
    return _graph.number_text(value)


def range_text(ends: Any) -> str | None:
    """From text such as "0..inf", or from a pair."""
    if ends is None or isinstance(ends, str):
        return ends
    if not isinstance(ends, Iterable) or len(pair := list(ends)) != 2:
        raise InputError(f'a range is a pair, or text such as "0..inf", but got {ends!r}')
    return "..".join(map(constant, pair))


def _tables(data: Mapping[Any, Any] | None, interpolate: Any) -> dict[str, Rows]:
    if not isinstance(data or {}, Mapping):
        raise TypeError('`data` maps names to their rows, as in {"S": (x, y)}')
    given = {str(key): value for key, value in (data or {}).items()}
    kinds = dict.fromkeys(given, interpolate) if isinstance(interpolate, str) else interpolate or {}
    kinds = {str(key): kind for key, kind in kinds.items()}
    if stray := [key for key in kinds if key not in given] or (interpolate and not given):
        raise InputError(
            f"`interpolate` has {stray if given else interpolate!r}, which is not in `data`"
        )
    if not given:
        return {}
    from ._data import rows

    return {key: rows(key, value, kinds.get(key)) for key, value in given.items()}


def prepare(
    f: Any,
    var: Any,
    params: Any,
    data: Mapping[Any, Any] | None = None,
    interpolate: Any = None,
    *,
    is_open: bool = False,
) -> Recipe:
    """The recipe of an integrand, with default options. If `is_open`, names need not be declared."""
    var = None if var is None else symbol_name(var)
    params = None if params is None else symbol_names(params)
    tables = _tables(data, interpolate)
    if isinstance(f, str):
        recipe = Recipe(f, var, tuple(params or ()), tuple(params or ()), tuple(tables.items()))
        if not is_open and (note := _native.note(recipe)):
            warnings.warn(reworded(note), stacklevel=3)
        return recipe

    if _is_sympy(f):
        f, var, params = _sympy_names(f, var, params, is_open)
    elif callable(f):
        from . import _tracing

        if is_open and params is not None:
            params += [p for p in _tracing.arguments(f, var, None, ())[1] if p not in params]
        var, params = _tracing.arguments(f, var, params, list(tables))
    else:
        raise TypeError(
            f"an integrand is text, a SymPy expression or a function, but got {type(f).__name__}"
        )
    declared = [var, *params, *tables]
    for key in declared:
        if declared.count(key) > 1:
            raise InputError(f"the name `{key}` is declared twice")
    symbols = {key: _graph.name(key, varies=key == var) for key in (var, *params)}
    lookups = [(_graph.name(key), rows) for key, rows in tables.items()]
    if _is_sympy(f):
        from . import _symbolic

        root = _symbolic.graph(f, symbols, {node.template: node for node, _ in lookups})
    else:
        root = _tracing.graph(f, symbols, lookups)
    text, spelt = _graph.spell(root, [*symbols.values(), *(node for node, _ in lookups)])
    return Recipe(
        text,
        spelt[symbols[var]],
        tuple(spelt[symbols[key]] for key in params),
        tuple(params),
        tuple((spelt[node], rows) for node, rows in lookups),
    )


def _sympy_names(
    f: Any, var: str | None, params: list[str] | None, is_open: bool
) -> tuple[Any, str, list[str]]:
    """The expression, its variable and its parameters, by the rules for text."""
    from ._symbolic import free_names

    if isinstance(f, sys.modules["sympy"].Lambda):
        f, heading = f.expr, symbol_names(f.variables)
        var = var or heading[0]
        params = [key for key in heading if key != var] if params is None else params
    params = params or []
    free = [key for key in free_names(f) if key not in params]
    var = var or (free[0] if len(free) == 1 else "x" if "x" in free or not free else None)
    if var is None:
        raise InputError(
            f"cannot tell the variable among {', '.join(free)}\n"
            "  help: name it with `var`, and put the others in `params`"
        )
    others = [key for key in free if key != var]
    if others and not is_open:
        raise InputError(
            f"unknown name `{others[0]}`\n  help: the variable is `{var}`; list the parameters in "
            f"the order of the calls, as in params={params + others}"
        )
    return f, var, params + others
