"""Series and equations from text. Sage's parser reads it, and nothing is passed to ``eval``."""

import re
from collections.abc import Callable
from functools import reduce
from typing import NoReturn

from sage.misc.parser import Parser
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.real_mpfr import create_RealNumber

from ..._algebraic.graph import over_series
from ..._algebraic.graph.over_series import Polynomial
from ..._algebraic.graph.ring_operations import scale
from ..._algebraic.leading.powers import integer_power
from ..._base.aliases import Expression, Given, Ring
from ..._base.options import require_within
from ..basics.arguments import as_rational, inexact_error
from ..basics.classes import SeriesElement, SeriesField
from ..basics.rings import TRANSCENDENTAL_FUNCTIONS


def _named_numbers(base: Ring) -> dict[str, Given]:
    return {
        "I": QQbar.gen(),
        **(base.gens_dict_recursive() if hasattr(base, "absolute_degree") else {}),
    }


def names_in_text(text: str, base: Ring) -> set[str]:
    """Return those that are neither functions nor numbers."""
    return set(re.findall(r"\b[^\W\d]\w*\b(?!\s*\()", text)) - set(_named_numbers(base))


def _read(
    text: str,
    integer: Callable[[Integer], Given],
    variable: Callable[[str], Given],
    function: Callable[[str], Callable[[Given], Given]],
) -> Given:
    def refuse_float(digits: str) -> NoReturn:
        raise inexact_error(create_RealNumber(digits), "number")

    if "..." in text or "?" in text:
        raise ValueError(
            "a printed series with ... or ? in it is not exact; use sage_input or dumps"
        )
    if any(sign in text for sign in "!<>=[],"):
        raise ValueError(f"cannot read {text!r}: a series has only + - * / ^ and sqrt in it")
    parser = Parser(lambda digits: integer(Integer(digits)), refuse_float, variable, function)
    try:
        return parser.parse_expression(text)
    except SyntaxError as error:
        raise ValueError(f"cannot read {text!r} as a series: {error.msg}") from None


def _on_one_side(equation: str) -> str:
    sides = re.split("(?<![<>!=])==?", equation)
    return "({}) - ({})".format(*sides) if len(sides) == 2 else equation


class _Value:
    """A Laurent polynomial in the unknown, with the operators that the parser applies."""

    def __init__(self, field: SeriesField, parts: Polynomial) -> None:
        self.field, self.parts = field, parts

    def _constant(self, role: str) -> SeriesElement:
        if any(self.parts):
            raise ValueError(
                f"the equation is not polynomial in its unknown, which occurs in {role}; clear "
                "the denominators and radicals that hold it"
            )
        return self.field._wrap(self.parts[0])

    def __add__(self, other: "_Value") -> "_Value":
        return _Value(self.field, over_series.total([self.parts, other.parts]))

    def __neg__(self) -> "_Value":
        return _Value(self.field, {k: scale(c, -1) for k, c in self.parts.items()})

    def __sub__(self, other: "_Value") -> "_Value":
        return self + -other

    def __mul__(self, other: "_Value") -> "_Value":
        return _Value(self.field, over_series.product(self.parts, other.parts))

    def __truediv__(self, other: "_Value") -> "_Value":
        return self * other.power(Integer(-1))

    def __pow__(self, other: "_Value") -> "_Value":
        return self.power(as_rational(other._constant("an exponent"), "exponent"))

    def power(self, exponent: Given) -> "_Value":
        if any(self.parts) and exponent in ZZ:
            require_within("max_degree", int(abs(exponent) * max(map(abs, self.parts))))
            if len(self.parts) == 1:
                ((k, c),) = self.parts.items()
                return _Value(self.field, {int(k * exponent): integer_power(c, int(exponent))})
            if exponent >= 0:
                one = {0: self.field.one()._series}
                return _Value(
                    self.field, reduce(over_series.product, [self.parts] * int(exponent), one)
                )
        base = self._constant("a denominator" if exponent in ZZ else "a radical")
        return _Value(self.field, {0: (base**exponent)._series})


def parsed(field: SeriesField, text: str, unknown: str | None = None) -> Polynomial:
    def constant(value: Given) -> _Value:
        return _Value(field, {0: field(value)._series})

    def variable(name: str) -> _Value:
        if name == unknown:
            return _Value(field, {1: field.one()._series})
        known = _named_numbers(field.base_ring()) | field.gens_dict()
        if name not in known:
            raise TypeError(
                f"{name} is not one of the field's variables, {', '.join(field.variable_names())}"
            )
        return constant(known[name])

    def function(name: str) -> Callable[[_Value], _Value]:
        if name != "sqrt":
            raise TypeError(f"the only function that a series can have in it is sqrt, not {name}")
        return lambda value: value.power(Integer(1) / 2)

    text = text if unknown is None else _on_one_side(text)
    parts: Polynomial = _read(text, constant, variable, function).parts
    return parts


def parsed_expression(equation: str) -> Expression:
    """Read an equation that comes without a field. Its coefficients need not be algebraic."""
    import sage.functions.all as functions
    from sage.misc.functional import sqrt
    from sage.symbolic.ring import SR

    def function(name: str) -> Callable[[Expression], Expression]:
        if name != "sqrt" and name not in TRANSCENDENTAL_FUNCTIONS:
            raise TypeError(f"{name} is no function that an equation can have in it")
        return sqrt if name == "sqrt" else getattr(functions, name)

    def variable(name: str) -> Expression:
        return SR(-1).sqrt() if name == "I" else SR.symbol(name)

    return _read(_on_one_side(equation), SR, variable, function)
