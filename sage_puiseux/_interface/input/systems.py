"""Reading equations as polynomials in several unknowns, over the series of a field."""

from collections.abc import Iterator, Mapping, Sequence, Set
from typing import NamedTuple

from sage.rings.fraction_field import FractionField_generic
from sage.rings.ideal import Ideal_generic
from sage.rings.rational_field import QQ
from sage.structure.element import Vector, parent

from ..._algebraic.graph.nodes import finite
from ..._algebraic.graph.ring_operations import collected, multiply
from ..._algebraic.graph.series import Series
from ..._algebraic.graph.systems import Multivariate, unknowns_in
from ..._arithmetic.finite.finite_series import FiniteSeries
from ..._base.aliases import Given
from ..._base.options import require_within
from ..._geometry.exponents import IntegerVector, plus
from ..basics.arguments import is_symbolic
from ..basics.classes import SeriesField
from ..basics.rings import POLYNOMIAL_RINGS, terms_of, variables_of, variables_of_ring
from .equations import as_expression
from .parsing import parsed_expression
from .reading import Reader


class Equations(NamedTuple):
    unknowns: list[str]
    polynomials: list[Multivariate]
    denominators: list[Multivariate]
    """Those that hold unknowns. They must not vanish."""


def _as_list(given: Given) -> list[Given]:
    if isinstance(given, Ideal_generic):
        return list(given.gens())
    return (
        list(given)
        if isinstance(given, Sequence | Vector | Iterator) and not isinstance(given, str)
        else [given]
    )


def _unknowns(field: SeriesField, equations: list[Given], given: Given) -> list[str]:
    own = field._flat.variable_names()
    in_rings = [name for e in equations for name in variables_of_ring(parent(e))]
    occurring = sorted({name for e in equations for name in variables_of(e)} - set(own))
    names = [name for name in dict.fromkeys([*in_rings, *occurring]) if name not in own]
    if given is not None:
        names = (
            given.replace(",", " ").split()
            if isinstance(given, str)
            else list(map(str, _as_list(given)))
        )
    if not names:
        raise ValueError(
            "the equations have no unknown; give polynomials with variables that the field does "
            "not have, as after R.<a,b> = K[]"
        )
    if len(set(names)) < len(names) or set(names) & set(own):
        raise ValueError(
            f"the unknowns {', '.join(names)} must differ, also from the field's {', '.join(own)}"
        )
    if others := [name for name in occurring if name not in names]:
        raise ValueError(
            f"besides the unknowns, the equations have {', '.join(others)}; all other variables "
            f"must be the field's, {', '.join(own)}"
        )
    return names


def _terms(
    field: SeriesField, value: Given, unknowns: list[str]
) -> Iterator[tuple[IntegerVector, Series]]:
    present, ring = variables_of(value) & set(unknowns), parent(value)
    if not present:
        yield (0,) * len(unknowns), Reader(field).series(value)
        return
    if is_symbolic(value):
        name = min(present)
        if not value.is_polynomial(ring.symbol(name)):
            raise ValueError(
                f"{value} is not polynomial in {name}; clear the radicals that hold it"
            )
        require_within("max_degree", int(value.degree(ring.symbol(name))))
        parts = [({name: k}, c) for c, k in value.expand().coefficients(ring.symbol(name))]
    elif isinstance(ring, POLYNOMIAL_RINGS):
        parts = list(terms_of(value))
    else:
        raise TypeError(f"an equation is a polynomial in the unknowns, not an element of {ring}")
    for powers, c in parts:
        key = tuple(int(powers.get(name, 0)) for name in unknowns)
        if min(key) < 0:
            raise ValueError(f"{value} has a negative power of an unknown; clear the denominators")
        require_within("max_degree", sum(key))
        exponent = tuple(QQ(powers.get(name, 0)) for name in field._flat.variable_names())
        factor = finite(field._order, FiniteSeries.monomial(exponent))
        for inner, series in _terms(field, c, unknowns):
            yield plus(key, inner), multiply(factor, series) if any(exponent) else series


def read_equations(field: SeriesField, given: Given, unknowns: Given) -> Equations:
    if isinstance(given, Mapping | Set):
        raise TypeError(
            f"give the equations as a list, such as ['a = x + b^2', 'b = x*a'], not as a "
            f"{type(given).__name__}"
        )
    equations = [
        parsed_expression(e) if isinstance(e, str) else as_expression(e) for e in _as_list(given)
    ]
    names = _unknowns(field, equations, unknowns)

    def parts(value: Given) -> tuple[Given, Given]:
        ring = parent(value)
        if is_symbolic(value) and not all(value.is_polynomial(ring.symbol(n)) for n in names):
            return value.numerator(), value.denominator()
        is_quotient = isinstance(ring, FractionField_generic) and variables_of(value) & set(names)
        return (value.numerator(), value.denominator()) if is_quotient else (value, 1)

    found = [[collected(_terms(field, p, names)) for p in parts(e)] for e in equations]
    return Equations(names, [top for top, _ in found], [p for _, p in found if unknowns_in(p)])
