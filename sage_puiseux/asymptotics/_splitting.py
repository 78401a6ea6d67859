"""
Splitting a region until a polynomial has one size on each part. The manual gives the argument.

A polynomial is read in its first variable, around that variable's centre. Its Taylor coefficients
there have fewer variables, or a lower degree than the centre's equation, so the recursion ends.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial
from math import comb, factorial
from typing import NamedTuple

from sage.structure.factorization import Factorization

from .._base.aliases import SagePolynomial
from ._region import UNDEFINED, Centre, Claim, Magnitude, Mark, Region

# Factors only shorten the cases, and beyond this degree they take longer than all else.
_FACTOR_UP_TO_DEGREE = 200

Outcomes = Iterator[tuple[Region, Magnitude | None]]
"""Parts of a region, each with the size there, or ``None`` for zero."""
Question = Callable[[Region], Outcomes]


class _Cluster(NamedTuple):
    """
    A polynomial has so many roots close to the point, and its derivative of that order this size.
    """

    roots: int
    top: Magnitude


def _all_of(
    region: Region, questions: Sequence[Question]
) -> Iterator[tuple[Region, list[Magnitude | None]]]:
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


def _coefficient(polynomial: SagePolynomial, variable: int, k: int) -> SagePolynomial:
    return polynomial.coefficient({polynomial.parent().gen(variable): k})


def _degree(polynomial: SagePolynomial, variable: int) -> int:
    return int(polynomial.degrees()[variable])


def _first_variable(polynomial: SagePolynomial, region: Region) -> int:
    """The generators come before all variables."""
    present = [i for i, degree in enumerate(polynomial.degrees()) if degree]
    return present[-1] if present[-1] >= len(region.places) else present[0]


def _dominant_term(polynomial: SagePolynomial, region: Region) -> Magnitude | None:
    """Return the size, if one term that is free of the generators shows it on the whole region."""
    size = len(region.places)
    exponent = region.dominant_among(list({tuple(e)[:size] for e in polynomial.exponents()}))
    if exponent is None:
        return None
    c = polynomial[exponent + (0,) * (polynomial.parent().ngens() - size)]
    term = region.ring.prod(map(pow, region.ring.gens(), exponent))
    return region.ring.fraction_field()(c * term) or None


def _by_factors(
    region: Region,
    polynomial: SagePolynomial,
    of_factor: Callable[[SagePolynomial, Region], Outcomes],
    key: Hashable,
) -> Outcomes:
    if polynomial.is_constant():
        yield region, region.ring.fraction_field()(polynomial.constant_coefficient()) or None
        return

    def product(
        region: Region, size: Magnitude, factors: list[tuple[SagePolynomial, int]]
    ) -> Outcomes:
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

    is_high = polynomial.degree() > _FACTOR_UP_TO_DEGREE
    factors = Factorization([(polynomial, 1)]) if is_high else polynomial.factor()
    unit = polynomial.base_ring()(factors.unit())
    yield from product(region, region.ring.fraction_field()(unit), list(factors))


def size_of(polynomial: SagePolynomial, region: Region) -> Outcomes:
    """Find the size of a polynomial in the original variables and the generators."""
    if size := _dominant_term(polynomial, region):
        return iter([(region, size)])
    return _by_factors(region, polynomial, _size_of_factor, None)


def _size_of_factor(polynomial: SagePolynomial, region: Region) -> Outcomes:
    variable = _first_variable(polynomial, region)
    if size := _dominant_term(polynomial, region):
        yield region, size
    elif variable < len(region.places):
        yield from _near_centre(polynomial, variable, region, None)
    else:
        relation = region.relations[variable - len(region.places)]
        linear = relation.monomial_coefficient(relation.parent().gen(variable))
        slope = region.ring.fraction_field()(linear)
        for part, residual in _size_at(relation, variable, None, region):
            root = residual and Centre(variable, relation, None, -residual / slope, slope)
            yield from _size_at(polynomial, variable, root, part)


def _near_centre(
    polynomial: SagePolynomial, variable: int, region: Region, cluster: _Cluster | None
) -> Outcomes:
    centre, symbol = region.places[variable]
    if symbol is None:
        yield from _size_at(polynomial, variable, centre, region)
        return
    offset, place = region.ring.fraction_field()(region.ring.gen(symbol)), len(region.marks)
    claims = partial(_dominance, polynomial, variable, region)
    for part, found in _newton_step(polynomial, variable, centre, offset, region, cluster, claims):
        if not isinstance(found, _Cluster):
            yield part, found
            continue
        for closer in part.refined(_centre_of(polynomial, variable, centre, offset, found)):
            mark, is_at = part.marks[place], closer.places[variable][1] is None
            mark = mark._replace(outcome=(mark.outcome, is_at))
            if is_at and _degree(polynomial, variable) == 1:
                mark = mark._replace(claims=partial(_equality, polynomial, variable, region))
            yield from _near_centre(polynomial, variable, closer.marked(place, mark, True), found)


def _in_symbols(polynomial: SagePolynomial, region: Region) -> SagePolynomial:
    return region.ring(polynomial(*region.ring.gens()[: polynomial.parent().ngens()]))


def _equality(polynomial: SagePolynomial, variable: int, region: Region) -> list[Claim]:
    """Say that a polynomial of degree 1 is zero, and its coefficients are not."""
    parts = _in_symbols(polynomial, region).polynomial(region.ring.gen(variable))
    top, bottom = map(region.ring, parts.list())
    return [Claim(variable, bottom, "=", -top)]


def _dominance(
    polynomial: SagePolynomial, variable: int, region: Region, powers: list[int], largest: int
) -> list[Claim]:
    """Say that one term is the largest, if the centre is a rational function."""
    centre, symbol = region.places[variable]
    assert symbol is not None
    if centre is not None and _degree(centre.polynomial, variable) > 1:
        return []
    unknown, point = region.ring.gen(variable), region.ring.zero()
    if centre is not None:
        point = unknown - _in_symbols(centre.polynomial, region) / _in_symbols(
            _taylor(centre.polynomial, variable, 1), region
        )
    terms = {
        k: _in_symbols(_taylor(polynomial, variable, k), region).subs({unknown: point})
        * region.ring.fraction_field().gen(symbol) ** k
        for k in powers
    }
    large = terms.pop(largest)
    return [
        Claim(
            symbol,
            small.numerator() * large.denominator(),
            "<<",
            large.numerator() * small.denominator(),
        )
        for small in [term for term in terms.values() if term] or [0 * large]
    ]


def _centre_of(
    polynomial: SagePolynomial,
    variable: int,
    parent: Centre | None,
    offset: Magnitude,
    cluster: _Cluster,
) -> Centre:
    """Smith's trick: among m close roots lies one root of the derivative of order m - 1."""
    derived = _taylor(polynomial, variable, cluster.roots - 1)
    return Centre(variable, derived, parent, offset, cluster.roots * cluster.top)


def _newton_step(
    polynomial: SagePolynomial,
    variable: int,
    centre: Centre | None,
    offset: Magnitude,
    region: Region,
    cluster: _Cluster | None,
    claims: Callable[[list[int], int], list[Claim]] | None = None,
) -> Iterator[tuple[Region, Magnitude | _Cluster | None]]:
    """
    Find the size at ``centre`` plus something of size ``offset``, or the roots that are there.
    """
    count = _degree(polynomial, variable) + 1 if cluster is None else cluster.roots - 1
    present = {int(e[variable]) for e in polynomial.exponents()}
    powers = sorted(present) if centre is None else list(range(count))
    coefficient = _taylor if centre else _coefficient
    questions = [
        partial(_size_at, coefficient(polynomial, variable, k), variable, centre) for k in powers
    ]
    known = {} if cluster is None else {cluster.roots: cluster.top}

    def marked(part: Region, largest: list[int], roots: int) -> Region:
        place = len(region.marks)
        said = (
            partial(claims, [*powers, *known], *largest) if claims and len(largest) == 1 else list
        )
        return part.marked(place, Mark((*largest, roots), region, len(part.marks) - place, said))

    for part, values in _all_of(region, questions):
        sizes = dict(zip(powers, values, strict=True)) | known
        terms = {k: value * offset**k for k, value in sizes.items() if value is not None}
        if not terms:
            yield marked(part, [], 0), None
        for smaller, largest in part.by_dominant(terms):
            for least, found in _by_multiplicity(
                {k: terms[k] for k in largest}, offset, smaller, 0
            ):
                roots = found.roots if isinstance(found, _Cluster) else 0
                yield marked(least, largest, roots), found


def _by_multiplicity(
    terms: dict[int, Magnitude], offset: Magnitude, region: Region, order: int
) -> Iterator[tuple[Region, Magnitude | _Cluster]]:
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
        return size_of(_coefficient(polynomial, variable, 0), region)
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
    offset: Magnitude,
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


def size_of_quotient(
    top: SagePolynomial, bottom: SagePolynomial, region: Region
) -> Iterator[tuple[Region, Magnitude | str | None]]:
    for part, divisor in size_of(bottom, region):
        if divisor is None:
            yield part, UNDEFINED
        else:
            yield from ((smaller, size and size / divisor) for smaller, size in size_of(top, part))
