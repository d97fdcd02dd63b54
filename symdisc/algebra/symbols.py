"""The shared symbols. Every other symbol is a parameter, and is matched by its name."""

from collections.abc import Iterable, Mapping

from sympy import Basic, Expr, Symbol

s = Symbol("s")
z = Symbol("z")
T = Symbol("T", positive=True)
t = Symbol("t")
k = Symbol("k")

_SHARED = {"s": s, "z": z, "T": T}


def symbol(name: str) -> Symbol:
    """Return the symbol that a typed name stands for."""
    return _SHARED[name] if name in _SHARED else Symbol(name)


def symbols_in(*expressions: Basic) -> dict[str, Symbol]:
    """Return the free symbols of the expressions, by name."""
    return {x.name: x for e in expressions for x in sorted(e.free_symbols, key=_order)}


def _order(x: Symbol) -> tuple[str, int]:
    return x.name, len(x.assumptions0)


def unify(expression: Basic, known: Mapping[str, Symbol] | None = None) -> Basic:
    """Make symbols of one name one symbol, preferring the shared and then the known ones."""
    chosen = {**symbols_in(expression), **(known or {}), **_SHARED}
    return substitute(expression, chosen)


def substitute(expression: Basic, values: Mapping[str, Expr]) -> Basic:
    """Replace symbols by name, all at once."""
    changes = {
        x: values[x.name]
        for x in expression.free_symbols
        if x.name in values and values[x.name] != x
    }
    return expression.xreplace(changes) if changes else expression


def fresh_name(wanted: str, taken: Iterable[str]) -> str:
    """Return `wanted`, or a variant of it if a parameter already has that name."""
    taken = {name.replace("_", "") for name in taken}
    base, _, index = wanted.partition("_")
    name, extra = wanted, ""
    while name.replace("_", "") in taken:
        extra += "x"
        name = f"{base}_{index}{extra}"
    return name
