"""
Splitting a region until a polynomial has one size on each part. The manual gives the argument.

A polynomial is read in its first variable, around that variable's centre. Its Taylor coefficients
there have fewer variables, or a lower degree than the centre's equation, so the recursion ends.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial
from math import comb, factorial
from typing import NamedTuple

from .._base.aliases import SagePolynomial
from ._region import Centre, Region, Size

Outcomes = Iterator[tuple[Region, Size | None]]
"""Parts of a region, each with the size there, or ``None`` for zero."""
Question = Callable[[Region], Outcomes]


class _Cluster(NamedTuple):
    """
    A polynomial has so many roots close to the point, and its derivative of that order this size.
    """

    roots: int
    top: Size


def _all_of(
    region: Region, questions: Sequence[Question]
) -> Iterator[tuple[Region, list[Size | None]]]:
    if not questions:
        yield region, []
        return
    for part, first in questions[0](region):
        for smaller, others in _all_of(part, questions[1:]):
            yield smaller, [first, *others]


def _taylor(polynomial: SagePolynomial, variable: int, k: int) -> SagePolynomial:
    return (
        polynomial.derivative(polynomial.parent().gen(variable), k) / factorial(k)
        if k
        else polynomial
    )


def _degree(polynomial: SagePolynomial, variable: int) -> int:
    return int(polynomial.degrees()[variable])


def _first_variable(polynomial: SagePolynomial) -> int:
    return next(i for i, degree in enumerate(polynomial.degrees()) if degree)


def _by_factors(
    region: Region,
    polynomial: SagePolynomial,
    of_factor: Callable[[SagePolynomial, Region], Outcomes],
    key: Hashable,
) -> Outcomes:
    if polynomial.is_constant():
        yield region, region.ring.fraction_field()(polynomial.constant_coefficient()) or None
        return

    def product(region: Region, size: Size, factors: list[tuple[SagePolynomial, int]]) -> Outcomes:
        if not factors:
            yield region, size
            return
        (factor, power), *rest = factors
        is_known = (factor, key) in region.known
        for part, value in (
            [(region, region.known[factor, key])] if is_known else of_factor(factor, region)
        ):
            part = part.knowing((factor, key), value)
            yield from [(part, None)] if value is None else product(part, size * value**power, rest)

    factors = polynomial.factor()
    unit = polynomial.base_ring()(factors.unit())
    yield from product(region, region.ring.fraction_field()(unit), list(factors))


def size_of(polynomial: SagePolynomial, region: Region) -> Outcomes:
    """Find the size of a polynomial in the original variables."""
    return _by_factors(region, polynomial, _size_of_factor, None)


def _size_of_factor(polynomial: SagePolynomial, region: Region) -> Outcomes:
    variable = _first_variable(polynomial)
    return _near_centre(polynomial, variable, region, None)


def _near_centre(
    polynomial: SagePolynomial, variable: int, region: Region, cluster: _Cluster | None
) -> Outcomes:
    centre, symbol = region.places[variable]
    if symbol is None:
        yield from _size_at(polynomial, variable, centre, region)
        return
    offset = region.ring.fraction_field()(region.ring.gen(symbol))
    for part, found in _newton_step(polynomial, variable, centre, offset, region, cluster):
        if not isinstance(found, _Cluster):
            yield part, found
            continue
        for closer in part.refined(_centre_of(polynomial, variable, centre, offset, found)):
            yield from _near_centre(polynomial, variable, closer, found)


def _centre_of(
    polynomial: SagePolynomial,
    variable: int,
    parent: Centre | None,
    offset: Size,
    cluster: _Cluster,
) -> Centre:
    """Smith's trick: among m close roots lies one root of the derivative of order m - 1."""
    derived = _taylor(polynomial, variable, cluster.roots - 1)
    return Centre(variable, derived, parent, offset, cluster.roots * cluster.top)


def _newton_step(
    polynomial: SagePolynomial,
    variable: int,
    centre: Centre | None,
    offset: Size,
    region: Region,
    cluster: _Cluster | None,
) -> Iterator[tuple[Region, Size | _Cluster | None]]:
    """
    Find the size at ``centre`` plus something of size ``offset``, or the roots that are there.
    """
    count = _degree(polynomial, variable) + 1 if cluster is None else cluster.roots - 1
    questions = [
        partial(_size_at, _taylor(polynomial, variable, k), variable, centre) for k in range(count)
    ]
    for part, values in _all_of(region, questions):
        values += [] if cluster is None else [None, cluster.top]
        terms = {k: value * offset**k for k, value in enumerate(values) if value is not None}
        if not terms:
            yield part, None
        for smaller, largest in part.by_dominant(terms):
            yield from _by_multiplicity({k: terms[k] for k in largest}, offset, smaller, 0)


def _by_multiplicity(
    terms: dict[int, Size], offset: Size, region: Region, order: int
) -> Iterator[tuple[Region, Size | _Cluster]]:
    value = sum(comb(k, order) * term for k, term in terms.items())
    is_single = sum(k >= order for k in terms) == 1
    for part, vanishes in [(region, False)] if is_single else region.by_vanishing(value):
        if vanishes:
            yield from _by_multiplicity(terms, offset, part, order + 1)
        else:
            yield part, _Cluster(order, value / offset**order) if order else value


def _size_at(
    polynomial: SagePolynomial, variable: int, centre: Centre | None, region: Region
) -> Outcomes:
    """Find the size of a polynomial when its variable is at a centre."""
    if centre is None or not polynomial or not _degree(polynomial, variable):
        return size_of(polynomial.subs({polynomial.parent().gen(variable): 0}), region)
    return _by_factors(region, polynomial, partial(_reduced_at, centre, centre.polynomial), centre)


def _reduced_at(
    centre: Centre, equation: SagePolynomial, polynomial: SagePolynomial, region: Region
) -> Outcomes:
    variable = centre.variable
    degree, unknown = _degree(equation, variable), polynomial.parent().gen(variable)
    if not _degree(polynomial, variable):
        yield from size_of(polynomial, region)
        return
    if _degree(polynomial, variable) < degree:
        yield from _at_root(
            polynomial, centre, equation, centre.parent, centre.offset, region, None
        )
        return
    leading = equation.coefficient({unknown: degree})
    for part, size in size_of(leading, region):
        if size is None:
            yield from _reduced_at(centre, equation - leading * unknown**degree, polynomial, part)
            continue
        rest, divisions = polynomial, 0
        while rest and (top := _degree(rest, variable)) >= degree:
            rest = (
                leading * rest
                - rest.coefficient({unknown: top}) * unknown ** (top - degree) * equation
            )
            divisions += 1
        for smaller, value in _by_factors(
            part, rest, partial(_reduced_at, centre, equation), centre
        ):
            yield smaller, value and value / size**divisions


def _at_root(
    polynomial: SagePolynomial,
    root: Centre,
    equation: SagePolynomial,
    centre: Centre | None,
    offset: Size,
    region: Region,
    cluster: _Cluster | None,
) -> Outcomes:
    """
    Find the size at ``root``, which is ``centre`` plus ``offset``, for a lower degree than its own.
    """
    variable = root.variable
    for part, found in _newton_step(polynomial, variable, centre, offset, region, cluster):
        if not isinstance(found, _Cluster):
            yield part, found
            continue
        closer = _centre_of(polynomial, variable, centre, offset, found)
        for smaller, residual in _size_at(equation, variable, closer, part):
            if residual is None:
                yield from _size_at(polynomial, variable, closer, smaller)
            else:
                yield from _at_root(
                    polynomial, root, equation, closer, -residual / root.slope, smaller, found
                )
