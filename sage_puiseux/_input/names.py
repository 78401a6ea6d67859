"""
What the names in a formula stand for: variables, numbers or unknowns.

The parser leaves two questions open, since they depend on all equations and on the field. Is ``I``
a number or an unknown? Is the bracket in ``A(1 - x)`` a factor or an argument?
"""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

from .._base.aliases import Coefficient, Given, Ring
from .._base.options import warn
from .._common.classes import SeriesField
from .._common.sage_rings import is_series_field
from .syntax import Formula, Literal, Name, nodes_in

# A longer name is taken for a word, and is not tried as a product of shorter ones.
_LONGEST_PRODUCT = 12
_FUNCTION_NAME = re.compile(r"[^\W\d]{3,}")
_BRACKET = re.compile(r"[(\[].*?[)\]]")


def name_of(given: Given) -> str:
    """Return the name of an unknown that is given as ``A`` or as ``A(x)``."""
    return _BRACKET.sub("", str(given)).strip()


def names_of(text: str) -> list[str]:
    return _BRACKET.sub("", text).replace(",", " ").split()


def named_numbers(base: Ring) -> dict[str, Coefficient]:
    generators = base.gens_dict_recursive() if hasattr(base, "absolute_degree") else {}
    return {"I": QQbar.gen(), **generators}


def parameter_advice(field: SeriesField, strangers: Sequence[str]) -> str:
    """Return the call that makes the same field with these names as further parameters."""
    own, present = field.variable_names(), field._view.parameter_names
    parameters = ",".join([*present, *strangers])
    numbers = {QQ: "QQ", AA: "AA", QQbar: "QQbar"}.get(field._coefficients.ring)
    numbers = numbers or "K" + ".base_ring()" * (2 if present else 1)
    if is_series_field(field.base_ring()):
        base = f"PuiseuxSeriesField({numbers}, '{parameters}')"
    else:
        base = f"Frac({numbers}['{parameters}'])"
    weights = "" if field.weights() == (-1,) * len(own) else ", weights=K.weights()"
    what = " and ".join(strangers) + (" parameters" if strangers[1:] else " a parameter")
    return f"to make {what}, type K = PuiseuxSeriesField({base}, '{','.join(own)}'{weights})"


def stranger_error(field: SeriesField, name: str) -> TypeError:
    variables = ", ".join(field._symbols)
    advice = parameter_advice(field, [name])
    return TypeError(f"{name} is not one of the field's variables, {variables}; {advice}")


def function_error(name: str) -> TypeError:
    return TypeError(
        f"{name} is not built of + - * / and radicals, so it gives no algebraic series: the only "
        "functions that one can have in it are sqrt, cbrt, abs and serreverse. Sage's "
        f"LazyPowerSeriesRing holds others; if {name} is a factor, type * after it"
    )


def with_numbers(
    formulas: Sequence[Formula],
    numbers: Mapping[str, Coefficient],
    taken: Collection[str],
    spare: int,
) -> list[Formula]:
    """
    Put in the numbers that names in text stand for, but for those that are unknowns.

    ``taken`` has the variables and the declared unknowns. A number's name that stands alone on a
    left side is an unknown too, unless there are ``spare`` further names to solve for without it.
    """
    occurrences = [node for formula in formulas for node in formula.occurrences]
    taken = {*taken, *(node.name for node in occurrences if node.arguments or not node.is_typed)}
    values = {name: Literal(value) for name, value in numbers.items() if name not in taken}
    if not any(node.name in values for node in occurrences):
        return list(formulas)
    for name in {formula.defined_name for formula in formulas} & set(values):
        assert name is not None
        if spare > 0:
            del values[name]
        else:
            warn(
                f"{name} is read as a number, since the equations have enough unknowns without it; "
                "if it is an unknown, name it as one"
            )
    return [formula.with_names(lambda node: values.get(node.name, node)) for formula in formulas]


def _as_product(name: str, known: Collection[str]) -> list[str] | None:
    """Split a name into known ones and at most one other letter, if it is made of those."""
    # For each beginning of the name: its pieces, and how many of them are other letters.
    splits: dict[int, tuple[list[str], int]] = {0: ([], 0)}
    for end in range(1, len(name) + 1):
        for start, (pieces, others) in list(splits.items()):
            piece = name[start:end]
            is_other = piece not in known
            if piece == name or (is_other and not (len(piece) == 1 and piece.isalpha())):
                continue
            if others + is_other < splits.get(end, ([], 2))[1]:
                splits[end] = [*pieces, piece], others + is_other
    return splits[len(name)][0] if len(name) in splits else None


def _warn_of_products(
    formulas: Sequence[Formula], variables: Collection[str], declared: Collection[str]
) -> None:
    known = {*variables, *declared, *(name for formula in formulas for name in formula.names)}
    defined = {formula.defined_name for formula in formulas}
    typed = {node.name for formula in formulas for node in formula.occurrences if node.is_typed}
    for name in sorted(typed - {*variables, *declared}):
        pieces = _as_product(name, known) if len(name) <= _LONGEST_PRODUCT else None
        # A grammar may well define a class AB beside A and B.
        if pieces and (name not in defined or not set(pieces).isdisjoint(variables)):
            warn(
                f"{name} is read as one name; type {'*'.join(pieces)} for the product, or name "
                f"{name} as an unknown to keep it"
            )
            return


def _require_own_arguments(
    uses: Sequence[Name], own: Sequence[str], others: Collection[str]
) -> None:
    """An unknown has the same distinct variables as its arguments, wherever it occurs."""
    applied = [node for node in uses if node.arguments is not None]
    forms = [node.arguments for node in applied]
    # Without any arguments, it stands for the function of the field's own variables.
    usual = tuple(own) if len(applied) < len(uses) or tuple(own) in forms else forms[0]
    for node in applied:
        assert node.bracket is not None and node.arguments is not None
        arguments = set(node.arguments)
        is_plain = len(arguments) == len(node.arguments) and arguments <= {*own, *others}
        if not is_plain or node.arguments != usual:
            raise _substitution_error(node, own)


def _substitution_error(node: Name, own: Sequence[str]) -> ValueError:
    assert node.bracket is not None
    return ValueError(
        f"{node.bracket.source} takes {node.name} at another argument than {', '.join(own)}, which "
        f"an algebraic equation cannot do; if the bracket is a factor, type * before it"
    )


def _is_factor(
    node: Name, uses: Sequence[Name], unknowns: Collection[str], is_applied: bool
) -> bool:
    """Tell whether the bracket after a name can safely be read as a factor."""
    assert node.bracket is not None
    terms = node.bracket.terms
    if node.name not in unknowns:
        return bool(terms) or any(use.bracket is None for use in uses)
    if not terms or is_applied:
        return False
    # Where no unknown is written as a function, y(1 - y) is a product, and A(1 - x) is in doubt.
    inner = (each.name for each in nodes_in(*terms) if isinstance(each, Name))
    return not node.bracket.is_attached or any(name in unknowns for name in inner)


class Roles(NamedTuple):
    """What is known about the names in some formulas, from outside them."""

    own: Sequence[str]
    """The variables of which an unknown is a function."""
    others: Collection[str]
    """The further names that it may have as arguments."""
    unknowns: Collection[str]
    variables: Collection[str]
    """The variables that the field has, or that the user has named."""
    declared: Collection[str]
    """The unknowns that the user has named."""


def settle(formulas: Sequence[Formula], roles: Roles) -> None:
    """Check the brackets after names, and leave formulas in which a name is just that."""
    own, others, unknowns, variables, declared = roles
    _warn_of_products(formulas, variables, declared)
    uses_of: dict[str, list[Name]] = {}
    for formula in formulas:
        for node in formula.occurrences:
            uses_of.setdefault(node.name, []).append(node)
    introduced = {*declared, *(formula.defined_name for formula in formulas)}
    is_applied = any(node.arguments for uses in uses_of.values() for node in uses)
    for name, uses in uses_of.items():
        if name not in introduced and all(node.is_typed and node.bracket for node in uses):
            if name == "O":
                raise ValueError("a series with an O-term is not exact; leave the O-term out")
            if _FUNCTION_NAME.match(name) and _as_product(name, [*own, *uses_of]) is None:
                raise function_error(name)
        for node in uses:
            is_in_doubt = node.bracket is not None and node.arguments is None
            if is_in_doubt and not _is_factor(node, uses, unknowns, is_applied):
                raise _substitution_error(node, own)
        if any(node.arguments is not None for node in uses):
            if name not in unknowns:
                raise function_error(name)
            _require_own_arguments(uses, own, others)
    for formula in formulas:
        for node in formula.occurrences:
            node.is_typed, node.bracket = False, None
