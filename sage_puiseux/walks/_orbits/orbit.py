"""The orbit of a kernel, and the combinations over it in which all sections cancel."""

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cached_property, reduce

from ..._base.aliases import SagePolynomial
from ..._interface.basics.classes import SeriesField
from .closure import closure
from .functions import Embedding, Function, Tower, kernel_of
from .kernel_form import KernelForm
from .terms import Combination, OrbitTerm


class Orbit:
    """``pairs`` starts with (x, y)."""

    def __init__(
        self, form: KernelForm, tower: Tower, pairs: list[tuple[Function, Function]]
    ) -> None:
        self.form, self.tower, self.pairs = form, tower, pairs

    @classmethod
    def within(
        cls, form: KernelForm, neighbours: list[list[SagePolynomial]], limit: int
    ) -> "Orbit | None":
        tower = Tower(form.laurent.base_ring())

        def others(
            pair: tuple[Function, Function], moving: int, known: list[tuple[Function, Function]]
        ) -> list[Function]:
            likely = list(dict.fromkeys(each[moving] for each in known))
            return tower.roots([tower.value(part, *pair) for part in neighbours[moving]], likely)

        pairs = closure((tower.x, tower.y), others, limit)
        return None if pairs is None else cls(form, tower, pairs)

    @cached_property
    def section_free(self) -> list[list[Function]]:
        """Return a basis of the combinations; where it can, each has 1 at (x, y)."""
        tower, rows = self.tower, []
        for coordinate, multipliers in self.form.multipliers.items():
            labels = [None if coordinate is None else pair[coordinate] for pair in self.pairs]
            for multiplier in multipliers:
                values = [tower.value(multiplier, *pair) for pair in self.pairs]
                for label in dict.fromkeys(labels):
                    rows.append(
                        [
                            v if own == label else tower.constant(0)
                            for v, own in zip(values, labels, strict=True)
                        ]
                    )
        basis = kernel_of(rows, len(self.pairs), tower)
        first = next((vector for vector in basis if vector[0]), None)
        if first is None:
            return basis
        return [
            _scaled(v if v[0] else [a + b for a, b in zip(v, first, strict=True)]) for v in basis
        ]

    def candidates(self, omitted: Collection[int]) -> Iterator[list[Function]]:
        """Yield the combinations with 1 at (x, y) that leave out these pairs and all they can."""
        space = reduce(self._vanishing_at, omitted, self.section_free)
        pending: list[tuple[list[list[Function]], int, list[int]]] = [(space, 1, [0])]
        while pending:
            space, place, kept = pending.pop()
            if not all(any(vector[j] for vector in space) for j in kept):
                continue
            if len(space) == 1:
                yield _scaled(space[0])
            elif place < len(self.pairs):
                if any(vector[place] for vector in space):
                    pending.append((space, place + 1, [*kept, place]))
                pending.append((self._vanishing_at(space, place), place + 1, kept))

    def _vanishing_at(self, space: list[list[Function]], place: int) -> list[list[Function]]:
        """Return a basis of the combinations that leave out one pair."""
        mixes = kernel_of([[vector[place] for vector in space]], len(space), self.tower)
        return [[self.total(mix, column) for column in zip(*space, strict=True)] for mix in mixes]

    def total(self, coefficients: Iterable[Function], values: Iterable[Function]) -> Function:
        return sum(
            (a * b for a, b in zip(coefficients, values, strict=True) if a and b),
            self.tower.constant(0),
        )

    def orbit_sum(self, combination: list[Function]) -> list[Function]:
        """Return the combination of the sources, by the power of t."""
        return [
            self.total(combination, (self.tower.value(part, *pair) for pair in self.pairs))
            for part in self.form.source
        ]

    def in_series(self, combination: list[Function], embed: Embedding) -> Combination:
        def numerator() -> list[SagePolynomial]:
            parts = self.orbit_sum(combination) or [self.tower.constant(0)]
            return [self.tower.to_fraction(p) if p.is_rational() else embed(p) for p in parts]

        terms = [
            OrbitTerm(
                embed(c), embed(u), embed(v), self.tower.degree, c.length + u.length + v.length
            )
            for c, (u, v) in zip(combination, self.pairs, strict=True)
        ]
        return Combination(terms, numerator)

    def combinations_in(
        self, field: SeriesField, is_hopeless: Callable[[OrbitTerm], bool]
    ) -> Iterator[Combination]:
        embed = self.tower.embedding(field)
        # If there is no choice, the one combination meets the hopeless pairs soon enough.
        hopeless = [
            place
            for place, (u, v) in enumerate(self.pairs if self.section_free[1:] else ())
            if place and is_hopeless(OrbitTerm(field.one(), embed(u), embed(v), self.tower.degree))
        ]
        return (self.in_series(each, embed) for each in self.candidates(hopeless))


def _scaled(vector: list[Function]) -> list[Function]:
    unit = ~vector[0]
    return [entry * unit for entry in vector]
