"""Series from text. Sage's expression parser reads it, and nothing is passed to ``eval``."""

from collections.abc import Callable
from typing import NoReturn

from sage.misc.parser import Parser
from sage.rings.integer import Integer
from sage.rings.qqbar import QQbar

from ..basics.arguments import inexact_error
from ..basics.classes import SeriesElement, SeriesField


def parsed(field: SeriesField, text: str) -> SeriesElement:
    base = field.base_ring()

    def variable(name: str) -> SeriesElement:
        if name in field.variable_names():
            return field.gens_dict()[name]
        numbers = base.gens_dict_recursive() if hasattr(base, "absolute_degree") else {}
        if name in numbers or name == "I":
            return field(numbers.get(name, QQbar.gen()))
        raise TypeError(
            f"{name} is not one of the field's variables, {', '.join(field.variable_names())}"
        )

    def function(name: str) -> Callable[[SeriesElement], SeriesElement]:
        if name != "sqrt":
            raise TypeError(f"the only function that a series can have in it is sqrt, not {name}")
        return lambda value: value.sqrt()

    def refuse_float(digits: str) -> NoReturn:
        raise inexact_error(float(digits), "number")

    if "..." in text or "?" in text:
        raise ValueError(
            "a printed series with ... or ? in it is not exact; use sage_input or dumps"
        )
    if any(sign in text for sign in "!<>=[],"):
        raise ValueError(f"cannot read {text!r}: a series has only + - * / ^ and sqrt in it")
    parser = Parser(lambda digits: field(Integer(digits)), refuse_float, variable, function)
    try:
        return parser.parse_expression(text)
    except SyntaxError as error:
        raise ValueError(f"cannot read {text!r} as a series: {error.msg}") from None
