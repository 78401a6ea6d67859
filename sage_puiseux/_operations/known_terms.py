"""
One form for the equations of the applications: a polynomial over nodes, and how well it is known.

An equation is read in one of two forms. A ``SeriesPolynomial`` has numbers as its constants, and
its coefficients may be power series that are known only up to a degree. A ``TypedEquation`` is
exact, and may have parameters, or its unknown under a radical.
"""

from collections.abc import Iterator
from typing import NamedTuple

from sage.rings.infinity import infinity

from .._algebraic.nodes import finite
from .._algebraic.univariate import Polynomial
from .._common.classes import SeriesField
from .._input.equations import TypedEquation
from .._input.inexact import Approximation, SeriesPolynomial

Source = SeriesPolynomial | TypedEquation


class KnownTerms(NamedTuple):
    polynomial: Polynomial
    """The known terms of each coefficient, as a node. None of these is zero."""
    approximation: Approximation
    """It has the precisions. Its finite parts are there only for a ``SeriesPolynomial``."""


def _as_nodes(field: SeriesField, approximation: Approximation) -> KnownTerms:
    parts = approximation.parts
    return KnownTerms({k: finite(field._order, c) for k, c in parts.items()}, approximation)


def known_terms(field: SeriesField, source: Source, degree: int) -> KnownTerms:
    """Return what is known, asking lazy coefficients for their terms below ``degree``."""
    if isinstance(source, TypedEquation):
        return KnownTerms(source.polynomial, Approximation({}, {}, infinity))
    return _as_nodes(field, source.approximation(degree))


def refinements(field: SeriesField, source: Source, degree: int) -> Iterator[KnownTerms]:
    """Yield ever more terms, from ``degree`` on. An exact equation is yielded once."""
    if isinstance(source, TypedEquation):
        return iter([known_terms(field, source, degree)])
    return (_as_nodes(field, approximation) for approximation in source.refinements(degree))
