"""A formula as a graph, and its text in fpint's grammar.

A node is a template such as `1/(1 + exp(-{0}))` with its operands. Where brackets are needed is read
from the template, and a node that is used twice becomes a named value.
"""

from __future__ import annotations

import functools
import itertools
import math
import numbers
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from ._errors import InputError

# How tightly a text binds.
CONDITION, SUM, PRODUCT, POWER, ATOM = range(5)

# A text with more brackets gets a name, so that none comes near the grammar's limit on nesting.
_MOST_BRACKETS = 30

_OPERAND = re.compile(r"\{(\d+)\}")


@dataclass(frozen=True, eq=False, repr=False)
class Node:
    """A template and its operands; or, with `is_name`, a variable, a parameter or some data."""

    template: str
    operands: tuple[Node, ...] = ()
    is_name: bool = False
    varies: bool = False
    """Whether it depends on the variable of integration."""

    @property
    def is_condition(self) -> bool:
        return not self.is_name and _level(self.template) == CONDITION


def name(text: str, *, varies: bool = False) -> Node:
    return Node(text, is_name=True, varies=varies)


def apply(template: str, *operands: Node) -> Node:
    return Node(template, operands, varies=any(operand.varies for operand in operands))


def number_text(value: object) -> str:
    """A finite real number, exactly. A float counts as the double that it is."""
    if isinstance(value, numbers.Integral):
        value = Decimal(int(value))
    elif isinstance(value, float):
        value = Decimal(value)
    elif isinstance(value, numbers.Rational):
        return f"{number_text(value.numerator)}/{number_text(value.denominator)}"
    elif isinstance(value, numbers.Real) and hasattr(value, "as_integer_ratio"):
        is_double = float(value) == value or math.isnan(value)
        return number_text(float(value) if is_double else Fraction(*value.as_integer_ratio()))
    if not isinstance(value, Decimal):
        raise TypeError(f"expected a real number, but got {type(value).__name__}")
    if not value.is_finite():
        raise InputError(f"expected a finite number, but got {float(value)}")
    return str(value).lower().replace("e+", "e")


def number(value: object) -> Node:
    return Node(number_text(value))


@functools.lru_cache(maxsize=1024)
def _level(template: str) -> int:
    outer, count = re.sub(r"(?<=\d)e-", "e", template), 1
    while count:
        outer, count = re.subn(r"\([^()]*\)", "", outer)
    signs = [r"[<>=]|\b(and|or|not)\b", r"[-+]", r"[*/]", r"\^"]
    return next((level for level, sign in enumerate(signs) if re.search(sign, outer)), ATOM)


def _needed(operand: re.Match[str]) -> int:
    """The level below which an operand needs brackets, from the signs on its two sides."""
    before = operand.string[: operand.start()].rstrip()[-1:] or "("
    after = operand.string[operand.end() :].lstrip()[:1] or ")"
    on_left = {"(": CONDITION, ",": CONDITION, "+": PRODUCT, "-": PRODUCT, "*": POWER, "/": POWER}
    on_right = {")": CONDITION, ",": CONDITION, "*": PRODUCT, "/": PRODUCT}
    return (
        ATOM if "^" in (before, after) else max(on_left.get(before, SUM), on_right.get(after, SUM))
    )


def _in_order(root: Node) -> list[Node]:
    """Each node once, after its operands. A sum made in a loop is too deep to recurse over."""
    order, seen, pending = [], set(), [(root, False)]
    while pending:
        node, is_ready = pending.pop()
        if is_ready:
            order.append(node)
        elif node not in seen:
            seen.add(node)
            pending += [(node, True), *((operand, False) for operand in reversed(node.operands))]
    return order


def _spellings(names: Iterable[Node], taken: set[str]) -> dict[Node, str]:
    """Names that the grammar can read, and that hide none of the functions in use."""
    spellings = {}
    for node in names:
        spelling = re.sub(r"\W+", "_", node.template).strip("_") or "u"
        spelling = spelling if spelling[0].isalpha() else f"u{spelling}"
        while spelling in taken:
            spelling += "_"
        taken.add(spelling)
        spellings[node] = spelling
    return spellings


def spell(root: Node, names: Iterable[Node]) -> tuple[str, Mapping[Node, str]]:
    """The text of `root`, and how it spells each of `names`."""
    order = _in_order(root)
    formulas = [node for node in order if not node.is_name]
    taken = {word for node in formulas for word in re.findall(r"\b[a-z]\w*", node.template)}
    spellings = _spellings(names, taken)
    fresh = (f"t{k}" for k in itertools.count(1) if f"t{k}" not in taken)
    uses = Counter(n.operands[int(k)] for n in formulas for k in _OPERAND.findall(n.template))

    definitions = []
    texts = {node: (spelling, ATOM) for node, spelling in spellings.items()}
    for node in formulas:

        def operand(place: re.Match[str], node: Node = node) -> str:
            text, level = texts[node.operands[int(place[1])]]
            return text if level >= _needed(place) else f"({text})"

        text = _OPERAND.sub(operand, node.template)
        texts[node] = (text, _level(node.template))
        is_worth_a_name = uses[node] > 1 or text.count("(") > _MOST_BRACKETS
        if node.operands and node is not root and is_worth_a_name:
            texts[node] = (next(fresh), ATOM)
            definitions.append(f"{texts[node][0]} = {text}; ")
    return "".join(definitions) + texts[root][0], spellings
