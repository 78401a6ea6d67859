"""The nodes of the expression graph: what they all have, and how the graph is walked."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from math import lcm
from typing import Any, NamedTuple, TypeVar

from sage.misc.verbose import verbose
from sage.misc.weak_dict import WeakValueDictionary
from sage.rings.rational import Rational

from .._geometry.bounds import SupportBound
from .._geometry.exponents import IntegerVector, dot
from .._geometry.order import Grading, MonomialOrder
from .._geometry.polyhedra import Polyhedron, extreme_rays
from .._kernel.finite_series import FiniteSeries, Term
from .._kernel.fractions import Fraction
from .._kernel.graded import graded, truncated
from .._kernel.lifting import Truncation
from .._kernel.memory import note_kept
from .._kernel.simple_fields import SimpleField

_GRADINGS_CACHED = 3
_MOST_SHORTCUTS = 100
_serials = count()
# Here and elsewhere this is Sage's dictionary: the callbacks of Python's can swallow an interrupt.
_shared: "WeakValueDictionary[Hashable, Any]" = WeakValueDictionary()


class Shape(NamedTuple):
    """What is known of a support before any term is computed."""

    bound: SupportBound
    cone: tuple[IntegerVector, ...]
    """A grading can expand the series if it is positive on these rays."""
    denominator: int
    """A common denominator of all exponents."""


class Expansion(NamedTuple):
    series: FiniteSeries
    precision: Rational
    work: int
    """The size of the largest truncation that went into this one."""


class Shortcut(NamedTuple):
    """A series as its first terms plus a rest that comes much later, and is quick to expand."""

    beginning: FiniteSeries
    rest: "Series"


class Series(ABC):
    """
    An exact series. Its value never changes; its other attributes are caches.

    Each cache is replaced in one assignment, by a value that is right by itself, so an interrupt
    at any moment leaves the series usable.
    """

    def __init__(self, order: MonomialOrder, operands: Iterable["Series"] = ()) -> None:
        self.order = order
        self.operands = tuple(operands)
        # Operands are older than their users, so serials sort the graph topologically.
        self.serial = next(_serials)
        self.constants: frozenset[SimpleField] = frozenset().union(
            *(o.constants for o in self.operands)
        )
        self.expansions: dict[Grading, Expansion] = {}
        self.prepared: dict[Grading, Rational] = {}
        self.operators: dict[tuple[Fraction, Grading], Any] = {}
        self.recurrences: dict[Grading, Any] = {}
        self.first_terms: list[Term] = []
        self.rational_form: Series | None = None
        self.cached_shape: Shape | None = None
        self.cached_normal_form: Any = None
        self.cached_quotient: tuple[Series, Series] | None = None
        self.cached_annihilator: Any = None
        self.cached_region: Polyhedron | None = None
        self.cached_hull: Polyhedron | None = None
        self.term_search: Any = None
        self.shortcut: Shortcut | None = None
        self.has_sought_shortcut = False

    @property
    def identity(self) -> Hashable:
        """What stands for this series in the keys of :func:`shared`."""
        return self.serial

    def simplest(self) -> "Series":
        """Return this series as a rational function, if it has been found to be one."""
        return self.rational_form or self

    @property
    def shape(self) -> Shape:
        if self.cached_shape is None:
            for node in ancestry(self, lambda n: [o for o in n.operands if o.cached_shape is None]):
                node.cached_shape = node.compute_shape()
        assert self.cached_shape is not None
        return self.cached_shape

    @property
    def bound(self) -> SupportBound:
        return self.shape.bound

    def grading(self, sharpness: int = 1) -> Grading:
        return self.order.grading_for(self.shape.cone, sharpness)

    def reaches(self, grading: Grading, precision: Rational) -> bool:
        return grading in self.expansions and self.expansions[grading].precision >= precision

    def shortcut_to(self, grading: Grading, precision: Rational) -> Shortcut | None:
        """Return the shortcut if it suits the grading, and skips half the way at least."""
        if self.shortcut is None or not self.shortcut.rest.shape.cone:
            return self.shortcut
        rest = self.shortcut.rest
        if not all(dot(grading, ray) > 0 for ray in rest.shape.cone):
            return None
        is_near = precision + self.bound.floor(grading) <= 2 * rest.bound.floor(grading)
        return self.shortcut if is_near else None

    def remember(self, grading: Grading, expansion: Expansion) -> None:
        others = [item for item in self.expansions.items() if item[0] != grading]
        self.expansions = dict([*others[1 - _GRADINGS_CACHED :], (grading, expansion)])
        if not any(
            expansion.series is e.series for o in self.operands for e in o.expansions.values()
        ):
            note_kept(expansion.series)

    def shape_with(self, bound: SupportBound, denominator: int = 1) -> Shape:
        shapes = [operand.shape for operand in self.operands]
        cone = extreme_rays([*bound.rays(), *(ray for shape in shapes for ray in shape.cone)])
        return Shape(bound, cone, lcm(denominator, *(shape.denominator for shape in shapes)))

    @abstractmethod
    def compute_shape(self) -> Shape: ...

    def demands(self, grading: Grading, precision: Rational) -> Sequence[Rational]:
        """Return the precision to which each operand is needed."""
        return [precision] * len(self.operands)

    @abstractmethod
    def compute_truncation(
        self,
        operands: Sequence[FiniteSeries],
        grading: Grading,
        precision: Rational,
        previous: Truncation | None,
    ) -> FiniteSeries: ...


S = TypeVar("S", bound=Series)


def shared(key: Hashable, build: Callable[[], S]) -> S:
    """Return the one living node with this key, so that repeated expressions are one node."""
    node: S | None = _shared.get(key)
    if node is None:
        node = _shared[key] = build()
    return node


def ancestry(top: Series, sources: Callable[[Series], Iterable[Series]]) -> list[Series]:
    """Return ``top`` and all that it reaches through ``sources``, the oldest first."""
    found, pending = {top}, [top]
    while pending:
        new = [node for node in sources(pending.pop()) if node not in found]
        found.update(new)
        pending.extend(new)
    return sorted(found, key=lambda node: node.serial)


def smallest_step(series: Series, grading: Grading) -> Rational:
    """Return the scale of grades on which the terms of ``series`` start to appear."""
    grades = (dot(grading, ray) for ray in series.shape.cone)
    return Rational((min(grades, default=1), series.shape.denominator))


def further(top: Series, grading: Grading, precision: Rational, wished: Rational) -> Rational:
    """
    Return a precision up to ``wished`` higher, at which no part of ``top`` more than doubles.

    In ``1/(1 - x) + x^5000*sqrt(1 + y)``, going from 4096 to 8192 would cost millions of terms.
    """
    least = 16 * smallest_step(top, grading)
    pending = [(top, precision)] if wished > least else []

    def has_shortcut(node: Series, needed: Rational) -> bool:
        shortcut = node.shortcut_to(grading, needed) if len(pending) < _MOST_SHORTCUTS else None
        if shortcut is not None:
            pending.append((shortcut.rest, needed))
        return shortcut is not None

    for part, reach in pending:
        for node, needed, _ in plan(part, grading, reach, has_shortcut):
            if node.bound.rays():
                wished = min(wished, least + abs(needed - node.bound.floor(grading)))
    return precision + wished


def plan(
    top: Series, grading: Grading, precision: Rational, is_done: Callable[[Series, Rational], bool]
) -> Iterator[tuple[Series, Rational, Any]]:
    """Yield each node that must be expanded further, after all its users, with its demands."""
    needed = {top: precision}
    queue = [(-top.serial, top)]
    while queue:
        _, node = heappop(queue)
        if is_done(node, needed[node]):
            continue
        is_empty = not node.bound or needed[node] <= node.bound.floor(grading)
        demands = None if is_empty else node.demands(grading, needed[node])
        yield node, needed[node], demands
        for operand, demand in zip(node.operands, demands or (), strict=False):
            if operand not in needed:
                heappush(queue, (-operand.serial, operand))
            needed[operand] = max(demand, needed.get(operand, demand))


def expand(
    top: Series, grading: Grading, precision: Rational, by_shortcuts: bool = True
) -> Expansion:
    """Return the graded truncation of ``top``, to at least this precision."""

    def is_done(node: Series, needed: Rational) -> bool:
        if node.reaches(grading, needed):
            return True
        shortcut = node.shortcut_to(grading, needed) if by_shortcuts else None
        if shortcut is not None:
            # The rest is younger than the node and may contain it, so it takes no shortcuts.
            rest = expand(shortcut.rest, grading, needed, by_shortcuts=False)
            series = truncated(graded(shortcut.beginning, grading), needed)
            series += truncated(rest.series, needed)
            node.remember(grading, Expansion(series, needed, min(rest.work, series.size)))
        return shortcut is not None

    steps = plan(top, grading, precision, is_done)
    for node, needed, demands in reversed(list(steps)):
        if node.reaches(grading, needed):
            # A shortcut took it further, and its users may count on that.
            continue
        if demands is None:
            result = Expansion(FiniteSeries.zero(node.order.dimension + 1), needed, 0)
        else:
            sources = [operand.expansions[grading] for operand in node.operands]
            operands = [truncated(s.series, d) for s, d in zip(sources, demands, strict=True)]
            cached = node.expansions.get(grading)
            if node.bound.rays() and needed - node.bound.floor(grading) > 50 * smallest_step(
                node, grading
            ):
                stage = f"expanding a {type(node).__name__} below grade {needed} for {grading}"
                verbose(stage, level=1, caller_name="sage_puiseux")
            series = node.compute_truncation(operands, grading, needed, cached and cached[:2])
            # What went into a far longer truncation for another user says nothing about this one.
            works = (
                source.work if 2 * operand.size >= source.series.size else operand.size
                for source, operand in zip(sources, operands, strict=True)
            )
            result = Expansion(series, needed, max([series.size, *works]))
        node.remember(grading, result)
    return top.expansions[grading]
