"""
The saved form of a series: a flat list of steps in plain data. doc/saving.rst describes the format.

A step refers to earlier steps by their positions in the list, and the last step is the series. Each
says what a series *is*, not how it is computed, so it outlives any change of algorithm.
"""

from collections.abc import Callable, Hashable, Mapping
from typing import TypeVar

from flint import fmpq_poly
from sage.rings.rational import Rational

from .._algebraic.implicit import (
    Conjugate,
    Entry,
    Family,
    Inverse,
    Root,
    SmallRoot,
    definition_of,
    is_radical,
)
from .._algebraic.newton_puiseux import conjugate, member, small_root
from .._algebraic.nodes import Product, RationalSeries, Series, Sum, ancestry, constant
from .._algebraic.powers import invert, unit_radical
from .._algebraic.ring_operations import combine, multiply
from .._algebraic.systems import fixed_point
from .._arithmetic.complex_roots import Box, ball_of, roots_of
from .._arithmetic.finite_series import FiniteSeries
from .._arithmetic.flint_polynomials import to_fmpq, to_rational
from .._arithmetic.fractions import Fraction
from .._arithmetic.number_fields import SimpleField, field_of, simple_field
from .._geometry.exponents import IntegerVector
from .._geometry.order import MonomialOrder
from .._saved import SavedData

SavedStep = tuple[SavedData, ...]
"""The kind of a step, and then its arguments."""
K = TypeVar("K")


class _Steps:
    """A growing list of steps, in which each node, generator, family and system occurs once."""

    def __init__(self) -> None:
        self.steps: list[SavedStep] = []
        self._positions: dict[Hashable, int] = {}

    def _append(self, owner: Hashable, *step: SavedData) -> int:
        self._positions[owner] = len(self.steps)
        self.steps.append(step)
        return self._positions[owner]

    def _number(self, field: SimpleField) -> int:
        """Return the position of the step for a field's generator, which is added if it is new."""
        if field in self._positions:
            return self._positions[field]
        coefficients = [int(c) for c in field.polynomial.numer().coeffs()]
        return self._append(field, "number", coefficients, field.roots.isolating_box(field.index))

    def _finite(self, series: FiniteSeries) -> SavedStep:
        terms = [(key, to_rational(value)) for key, value in series.entries().items()]
        return [self._number(factor) for factor in series.field.factors], series.scale, terms

    def _polynomial(self, polynomial: Mapping[K, Series]) -> dict[K, int]:
        return {k: self._positions[c] for k, c in polynomial.items()}

    def add(self, node: Series) -> None:
        """Add the step of a node. The nodes in its definition have theirs already."""
        sources = [self._positions[source] for source in definition_of(node)]
        if isinstance(node, RationalSeries):
            parts = node.fraction.numerator, node.fraction.denominator
            self._append(node, "fraction", *map(self._finite, parts))
        elif isinstance(node, Sum):
            factors = map(to_rational, node.summands.values())
            self._append(node, "sum", list(zip(sources, factors, strict=True)))
        elif isinstance(node, Product | Inverse):
            self._append(node, "product" if isinstance(node, Product) else "inverse", *sources)
        elif isinstance(node, SmallRoot):
            self._append(node, "small root", self._polynomial(node.equation))
        elif isinstance(node, Entry):
            if node.system not in self._positions:
                equations = list(map(self._polynomial, node.system.equations))
                self._append(node.system, "system", equations)
            self._append(node, "entry", self._positions[node.system], node.index)
        elif isinstance(node, Conjugate):
            numbers = self._number(node.field), self._number(node.image)
            self._append(node, "conjugate", *sources, *numbers)
        elif isinstance(node, Root) and is_radical(node):
            self._append(node, "radical", *sources, max(node.family.polynomial))
        else:
            assert isinstance(node, Root)
            if node.family not in self._positions:
                self._append(node.family, "family", self._polynomial(node.family.polynomial))
            self._append(node, "root", self._positions[node.family], sources[0])


def to_steps(series: Series) -> list[SavedStep]:
    saved = _Steps()
    for node in ancestry(series, definition_of):
        saved.add(node)
    return saved.steps


def marked_as_formula(steps: list[SavedStep]) -> list[SavedStep]:
    """
    Note that a series prints as a formula, by repeating it as a sum of one summand.

    No node is such a sum, so the mark is unambiguous, and it needs no new kind of step.
    """
    return [*steps, ("sum", [(len(steps) - 1, Rational(1))])]


def is_marked_as_formula(steps: list[SavedStep]) -> bool:
    return steps[-1] == ("sum", [(len(steps) - 2, 1)])


def _read_number(coefficients: list[int], box: Box) -> SimpleField:
    polynomial = fmpq_poly(coefficients)
    return simple_field(polynomial, roots_of(polynomial).locate(lambda bits: ball_of(box, bits)))


def _read_finite(
    values: list[SavedData], numbers: list[int], scale: IntegerVector, terms: list[SavedData]
) -> FiniteSeries:
    generators = [values[position] for position in numbers]
    # The saved generators were linearly disjoint, but a field lists them in this session's order.
    field, size = field_of(generators), len(scale)
    positions = [generators.index(factor) for factor in field.factors]
    entries = {(*key[:size], *(key[size + i] for i in positions)): to_fmpq(c) for key, c in terms}
    return FiniteSeries.from_entries(field, tuple(scale), entries)


def from_steps(order: MonomialOrder, steps: list[SavedStep]) -> Series:
    """Build the series from its steps. ``values`` holds the result of each step so far."""
    values: list[SavedData] = []

    def polynomial(positions: dict[K, int]) -> dict[K, Series]:
        return {k: values[position] for k, position in positions.items()}

    readers: dict[str, Callable[..., object]] = {
        "number": _read_number,
        "fraction": lambda *parts: RationalSeries(
            order, Fraction(*(_read_finite(values, *p) for p in parts))
        ),
        "sum": lambda parts: combine(order, ((values[i], to_fmpq(c)) for i, c in parts)),
        "product": lambda i, j: multiply(values[i], values[j]),
        "inverse": lambda i: invert(values[i]),
        "radical": lambda i, index: unit_radical(values[i], index),
        "small root": lambda positions: small_root(polynomial(positions)),
        "conjugate": lambda i, field, image: conjugate(values[i], values[field], values[image]),
        "family": lambda positions: Family(polynomial(positions)),
        "system": lambda equations: fixed_point(
            list(map(polynomial, equations)), constant(order, 0)
        ),
        "entry": lambda system, index: values[system][index],
        "root": lambda family, i: member(values[family], values[i]),
    }
    for kind, *arguments in steps:
        values.append(readers[kind](*arguments))
    series: Series = values[-1]
    return series


def unasked_copy(series: Series) -> Series:
    """Return the same definition in an order of its own, where no node has learnt anything."""
    return from_steps(MonomialOrder(series.order.weights), to_steps(series))
