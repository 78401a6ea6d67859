"""
The roots of a curve at one point, grouped into cycles.

The exponents on a root's path give its ramification index e and its characteristic exponents, and
they are known before any number field is built for it. With the path's terms c_j x^(n_j/e), choose
a product g of powers of the c_j that a root of unity on x^(1/e) multiplies by itself. Then g^e and
the c_j/g^n_j are the same for two roots exactly when these form one cycle.

A cycle of roots as a pair of series in t with integer exponents.
"""

from collections.abc import Callable
from functools import cached_property, cmp_to_key, reduce
from math import lcm
from operator import mul
from typing import NamedTuple

from sage.arith.misc import xgcd
from sage.rings.qqbar import QQbar
from sage.rings.rational import Rational

from .._algebraic.newton_puiseux import (
    Bundle,
    SeparatedRoot,
    Separation,
    compare_solutions,
    roots_beginning_with,
)
from .._algebraic.nodes import Series, finite, monomial
from .._algebraic.univariate import Polynomial
from .._arithmetic.algebraic_numbers import ONE, Number, in_own_field, in_subfield
from .._arithmetic.finite_polynomials import Univariate
from .._arithmetic.finite_series import FiniteSeries
from .._arithmetic.number_fields import Field, generated_by
from .._common.base_rings import number_field_of
from .._common.classes import SeriesElement
from .._geometry.order import MonomialOrder
from .._support.composition import composed
from ..field import PuiseuxSeriesField
from ._local import LocalCurve


class Profile(NamedTuple):
    """What a root of unity leaves unchanged in a path."""

    exponents: tuple[Rational, ...]
    multiplicity: int

    @property
    def ramification(self) -> int:
        return lcm(*(int(exponent.denominator()) for exponent in self.exponents))


class Cycle:
    def __init__(
        self, solution: SeparatedRoot, index: int, orbit: int, equation: Univariate
    ) -> None:
        self.solutions, self._index, self.equation = [solution], index, equation
        self.orbit = orbit
        """The same for conjugate cycles."""

    @cached_property
    def normalized(self) -> tuple[Number, list[Number]]:
        """Return the number g of the first root, and the invariants."""
        return _normalized(self.solutions[0], self._index)

    def has_invariants_of(self, other: "Cycle") -> bool:
        return all(map(Number.equals, self.normalized[1], other.normalized[1]))


def _normalized(solution: SeparatedRoot, index: int) -> tuple[Number, list[Number]]:
    numerators = [int(exponent * index) for (exponent,), _ in solution.path]
    common, powers = index, [0] * len(numerators)
    for j, numerator in enumerate(numerators):
        if numerator % common:
            common, earlier, power = map(int, xgcd(common, numerator))
            powers = [earlier * p for p in powers]
            powers[j] = power
    # Taking them from -e to 0 makes x = t^e/g^e free of quotients.
    factors = (c ** -(-power % index) for (_, c), power in zip(solution.path, powers, strict=True))
    scale = reduce(mul, factors, ONE)
    pairs = zip(solution.path, numerators, strict=True)
    return scale, [scale**-index, *(c * scale**-numerator for (_, c), numerator in pairs)]


def _compare(a: tuple[SeparatedRoot, int], b: tuple[SeparatedRoot, int]) -> int:
    return compare_solutions((a[0], 0), (b[0], 0))


def _compare_last_terms(a: tuple[SeparatedRoot, int], b: tuple[SeparatedRoot, int]) -> int:
    return a[0].path[-1][1].compare(b[0].path[-1][1])


class LocalRoots:
    """The roots of one factor of a curve, in the local coordinate."""

    def __init__(
        self, order: MonomialOrder, parts: Callable[[], Univariate], base: Callable[[], Field]
    ) -> None:
        # Both are functions, since conjugate points share their profiles and may need no more.
        self._order, self._parts, self._base = order, parts, base
        self._cycles: dict[Profile, list[Cycle]] = {}

    @cached_property
    def parts(self) -> Univariate:
        return self._parts()

    @cached_property
    def base(self) -> Field:
        return self._base()

    @cached_property
    def _separation(self) -> Separation:
        polynomial: Polynomial = {k: finite(self._order, part) for k, part in self.parts.items()}
        return Separation(polynomial, base=self.base, defer=True)

    def _bundles(self) -> dict[Profile, list[Bundle]]:
        found: dict[Profile, list[Bundle]] = {}
        for bundle in self._separation.bundles:
            profile = Profile(tuple(e for (e,) in bundle.exponents()), bundle.multiplicity)
            found.setdefault(profile, []).append(bundle)
        return found

    def numbers_of_cycles(self) -> dict[Profile, int]:
        return {
            profile: sum(b.degree for b in bundles)
            // (self._separation.base.degree * profile.ramification)
            for profile, bundles in self._bundles().items()
        }

    def class_sizes(self, profile: Profile) -> list[int]:
        """Return the number of roots in each conjugacy class, by the label ``Cycle.orbit``."""
        degrees = (d for bundle in self._bundles()[profile] for d in bundle.class_degrees())
        return [degree // self._separation.base.degree for degree in degrees]

    def cycles(self, profile: Profile) -> list[Cycle]:
        if profile not in self._cycles:
            orbits = [
                o for bundle in self._bundles()[profile] for o in self._separation.orbits(bundle)
            ]
            labelled = [
                (solution, label) for label, orbit in enumerate(orbits) for solution in orbit
            ]
            is_one_cycle = len(labelled) == profile.ramification
            labelled.sort(
                key=cmp_to_key(_compare_last_terms if is_one_cycle else _compare), reverse=True
            )
            cycles: list[Cycle] = []
            for solution, label in labelled:
                new = Cycle(solution, profile.ramification, label, self.parts)
                unfinished = (c for c in cycles if len(c.solutions) < profile.ramification)
                known = next(
                    (c for c in unfinished if is_one_cycle or c.has_invariants_of(new)), None
                )
                if known is None:
                    cycles.append(new)
                else:
                    known.solutions.append(solution)
                    known.orbit = min(known.orbit, label)
            self._cycles[profile] = cycles
        return self._cycles[profile]


def parametrization(
    curve: LocalCurve, cycle: Cycle, parts: Univariate | None
) -> tuple[SeriesElement, SeriesElement]:
    """With ``parts`` given, scale t so that the coefficients lie in the smallest field."""
    ring, radical, index = QQbar, ONE, len(cycle.solutions)
    invariants = [ONE]
    if parts is not None:
        ground, (scale, invariants) = curve.ground_field(parts), cycle.normalized
        if index > 1:
            invariants = [in_subfield(n, ground) or in_own_field(n) for n in invariants]
        numbers = generated_by({*ground.factors, *(f for n in invariants for f in n.field.factors)})
        ring, radical = number_field_of(numbers, curve.equation.field.base_ring()), scale**-1
    field = PuiseuxSeriesField(ring, "t")
    local = monomial(field._order, ((Rational(index),), invariants[0]))
    if parts is not None and index > 1 and cycle.solutions[0].begins_with_path:
        y = _solved_again(field._order, cycle, invariants)
    else:
        y = composed(cycle.solutions[0].root, [local], [(index, radical)])
    if curve.at is None:
        return ~field._wrap(local), field._wrap(y)
    x = field._from_finite(FiniteSeries.constant(1, curve.at)) + field._wrap(local)
    return x, field._wrap(y)


def _solved_again(order: MonomialOrder, cycle: Cycle, invariants: list[Number]) -> Series:
    """
    Put x(t) into the equation, so that no term of y(t) is computed in the cycle's larger field.
    """
    index, (factor, *coefficients) = len(cycle.solutions), invariants

    def in_t(part: FiniteSeries) -> Series:
        terms = (((index * e,), c * factor ** int(e)) for (e,), c in part.terms())
        return finite(order, FiniteSeries.from_terms(1, terms))

    exponents = ((index * e,) for (e,), _ in cycle.solutions[0].path)
    start = FiniteSeries.from_terms(1, zip(exponents, coefficients, strict=True))
    (root,) = roots_beginning_with({k: in_t(part) for k, part in cycle.equation.items()}, start)
    return root
