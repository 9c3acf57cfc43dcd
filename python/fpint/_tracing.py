"""A Python function as a graph: it is called once, with traced values for its arguments."""

from __future__ import annotations

import contextlib
import inspect
import threading
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from . import _data, _functions
from ._errors import InputError
from ._graph import Node, apply, name, number
from ._traced import Trace, Traced, blame

_BY_PLACE = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)


def _tabulated(trace: Trace, rows: _data.Rows) -> Node:
    """The name under which the integrand calls these rows."""
    for known, its_rows in trace.data:
        if its_rows == rows:
            return known
    trace.data.append((name(f"S{len(trace.data) + 1}"), rows))
    return trace.data[-1][0]


def _continued(inside: Node, u: Node, ends: Iterable[float], beyond: Sequence[Node | None]) -> Node:
    """`inside` between the `ends`, and below and above them the two of `beyond` that exist."""
    for relation, end, value in zip("<>", ends, beyond, strict=True):
        if value is not None:
            inside = apply(
                f"where({{0}} {relation} {{1}}, {{2}}, {{3}})", u, number(end), value, inside
            )
    return inside


def _filled(value: Any) -> Node | None:
    return number(float(value)) if np.isfinite(value) else None


def _interp(
    trace: Trace, x: Any, xp: Any, fp: Any, left: Any = None, right: Any = None, period: Any = None
) -> Any:
    if period is not None:
        trace.refuse("np.interp cannot be traced with a period\n  help: pass it x % period")
    if any(type(u) is Traced for column in (xp, fp) for u in np.ravel(np.array(column, object))):
        trace.refuse(
            "the rows of np.interp must be constants\n"
            "  help: move the parameter to the first argument, or multiply the result by it"
        )
    rows = _data.pair(xp, fp, "linear")
    x_rows, y_rows = np.array(rows.x), np.array(rows.y)
    if len(x_rows) < 2 or (np.diff(x_rows) < 0).any():
        trace.refuse("np.interp needs two or more rising abscissae\n  help: sort the rows")
    ends = (y_rows[0] if left is None else left, y_rows[-1] if right is None else right)
    beyond = [trace.node(end) if type(end) is Traced else _filled(end) for end in ends]
    table = _tabulated(trace, rows)
    return trace.each(
        lambda u: _continued(apply("{0}({1})", table, u), u, x_rows[[0, -1]], beyond), x
    )


def _spline(trace: Trace, given: Any, u: Node) -> Node:
    spline = _data.Spline(given)
    table, ends = _tabulated(trace, spline.rows()), spline.knots[[0, -1]]
    if spline.outside == "periodic":
        u = apply("{0} - ({2} - {1})*floor(({0} - {1})/({2} - {1}))", u, *map(number, ends))

    def piece(index: int, at: Node) -> Node:
        step = apply("{0} - {1}", at, number(spline.knots[:-1][index]))
        return _functions.polynomial([number(c) for c in spline.coefficients[:, index]], step)

    beyond: list[Node | None] = [None, None]
    if isinstance(spline.outside, tuple):
        beyond = [_filled(value) for value in spline.outside]
    elif spline.outside == "extend":
        beyond = [piece(0, u), piece(-1, u)]
    elif spline.outside == "hold":
        beyond = [piece(0, number(ends[0])), piece(-1, number(ends[1]))]
    return _continued(apply("{0}({1})", table, u), u, ends, beyond)


_patching = threading.RLock()


@contextlib.contextmanager
def _interpolants_traced() -> Iterator[None]:
    """SciPy's interpolants have no dispatch, so for the time being their calls are wrapped. Plain
    numbers, from any thread, pass through."""

    def wrapped(call: Callable[..., Any]) -> Callable[..., Any]:
        def wrapper(self: Any, x: Any, *others: Any, **options: Any) -> Any:
            first = x.flat[0] if isinstance(x, np.ndarray) and x.dtype == object and x.size else x
            if type(first) is not Traced:
                return call(self, x, *others, **options)
            trace = first._trace
            if others or options:
                trace.refuse(
                    "an interpolant is traced with one argument only\n"
                    "  help: for a derivative, call the interpolant that `derivative()` makes"
                )
            return trace.each(lambda u: _spline(trace, self, u), x if x is first else np.asarray(x))

        return wrapper

    with _patching, contextlib.ExitStack() as undo:
        for kind in _data.interpolant_classes():
            own = vars(kind).get("__call__")
            type.__setattr__(kind, "__call__", wrapped(kind.__call__))
            if own is None:
                undo.callback(delattr, kind, "__call__")
            else:
                undo.callback(setattr, kind, "__call__", own)
        yield


def _select(trace: Trace, condlist: Any, choicelist: Any, default: Any = 0) -> Any:
    for condition, choice in reversed(list(zip(condlist, choicelist, strict=True))):
        default = trace.call("where", condition, choice, default)
    return default


def _piecewise(
    trace: Trace, x: Any, condlist: Any, funclist: Any, *others: Any, **options: Any
) -> Any:
    """Unlike in `select`, the last condition that holds decides."""
    conditions = list(condlist) if isinstance(condlist, (list, tuple)) else [condlist]
    values = [f(x, *others, **options) if callable(f) else f for f in funclist]
    default = values.pop() if len(values) == len(conditions) + 1 else 0
    return _select(trace, conditions[::-1], values[::-1], default)


def _clip(trace: Trace, a: Any, a_min: Any = None, a_max: Any = None, **named: Any) -> Any:
    low, high = named.pop("min", a_min), named.pop("max", a_max)
    if named:
        trace.refuse(
            f"np.clip cannot be traced with `{next(iter(named))}`\n  help: call it plainly"
        )
    for function, bound in (("maximum", low), ("minimum", high)):
        if bound is not None:
            a = trace.call(function, a, bound)
    return a


def _polyval(trace: Trace, p: Any, x: Any) -> Any:
    coefficients = [trace.node(c) for c in (p.coeffs if isinstance(p, np.poly1d) else p)]
    return trace.each(lambda u: _functions.polynomial(coefficients or [number(0)], u), x)


def _itself(_: Trace, value: Any) -> Any:
    return value


_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    np.where: lambda trace, condition, x, y: trace.call("where", condition, x, y),
    np.select: _select,
    np.piecewise: _piecewise,
    np.clip: _clip,
    np.interp: _interp,
    np.polyval: _polyval,
    np.sinc: lambda trace, x: trace.call("sinc", x),
    np.i0: lambda trace, x: trace.call("i0", x),
    np.zeros_like: lambda _, a, dtype=None: 0.0,
    np.ones_like: lambda _, a, dtype=None: 1.0,
    np.full_like: lambda _, a, fill_value: fill_value,
    np.atleast_1d: lambda trace, a: trace.each(lambda u: u, [a]),
    np.ndim: lambda _, a: 0,
    np.shape: lambda _, a: (),
    np.size: lambda _, a: 1,
    **dict.fromkeys((np.real, np.copy, np.squeeze, np.sum, np.prod), _itself),
}


def _signature(function: Callable[..., Any]) -> inspect.Signature:
    if not isinstance(function, np.ufunc):
        with contextlib.suppress(TypeError, ValueError):
            return inspect.signature(function)
    return inspect.signature(lambda x, /, *params: None)


def arguments(
    function: Callable[..., Any], var: str | None, params: Sequence[str] | None, data: Sequence[str]
) -> tuple[str, list[str]]:
    """The variable, which is the first argument unless it is named, and the parameters, which are
    the other arguments that have no default unless they are listed."""
    slots = list(_signature(function).parameters.values())
    named = [slot for slot in slots if slot.kind not in (slot.VAR_POSITIONAL, slot.VAR_KEYWORD)]
    by_place = [slot.name for slot in named if slot.kind in _BY_PLACE and slot.name not in data]
    var = var or next((n for n in by_place if n not in (params or ())), "x")
    required = [s.name for s in named if s.default is s.empty and s.name not in (var, *data)]
    return var, required if params is None else list(params)


def _bound(
    function: Callable[..., Any], values: dict[str, Any]
) -> tuple[list[Any], dict[str, Any]]:
    """`values` as arguments. Those whose names the function does not have go to its `*args`."""
    slots = _signature(function).parameters.values()
    left, by_place, by_name = dict(values), [], {}
    for slot in slots:
        if slot.kind == slot.VAR_POSITIONAL:
            by_place += [left.pop(n) for n in list(left) if all(n != other.name for other in slots)]
        elif slot.kind == slot.VAR_KEYWORD:
            by_name.update(left)
            left.clear()
        elif slot.name not in left and slot.default is slot.empty:
            raise InputError(f"the argument `{slot.name}` has no value\n  help: put it in `params`")
        elif slot.kind in _BY_PLACE:
            by_place.append(left.pop(slot.name, slot.default))
        elif slot.name in left:
            by_name[slot.name] = left.pop(slot.name)
    if left:
        raise InputError(f"the function has no argument `{next(iter(left))}`")
    return by_place, by_name


def graph(
    function: Callable[..., Any], symbols: Mapping[str, Node], data: list[tuple[Node, _data.Rows]]
) -> Node:
    """The function of `symbols`. It is given each of `data` to call, and any other data that it
    reads are added to that list."""
    trace = Trace(_FUNCTIONS)
    trace.data = data

    def lookup(table: Node) -> Callable[[Any], Any]:
        return lambda x: trace.each(lambda u: apply("{0}({1})", table, u), x)

    values: dict[str, Any] = {key: Traced(trace, node) for key, node in symbols.items()}
    values.update({table.template: lookup(table) for table, _ in data})
    by_place, by_name = _bound(function, values)
    try:
        with _interpolants_traced():
            result = function(*by_place, **by_name)
    except Exception as error:
        if trace.refusal is error:
            raise
        if trace.refusal is not None:
            raise trace.refusal from None
        if not isinstance(error, (TypeError, AttributeError, ValueError, IndexError)):
            raise
        message = (
            f"this cannot be traced: {error}\n"
            "  help: write the integrand for one float x, with NumPy's functions and scipy.special's"
        )
        raise blame(reversed(list(traceback.walk_tb(error.__traceback__))), message) from error
    if trace.refusal is not None:
        raise trace.refusal
    if isinstance(result, np.ndarray) and result.dtype == object and result.size == 1:
        result = result.item()
    if result is None or (type(result) is not Traced and np.ndim(np.array(result, object)) > 0):
        returned = "nothing" if result is None else "several values"
        trace.refuse(f"the function returns {returned}\n  help: return one real number")
    return trace.node(result)
