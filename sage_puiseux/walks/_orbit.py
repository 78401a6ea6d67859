"""The orbit of a kernel, and the combinations over it in which all sections cancel."""

from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from itertools import combinations, islice
from math import isqrt
from random import Random
from typing import Any, TypeVar

from flint import nmod, nmod_poly

from ._functions import Function, Tower, kernel_of
from ._kernel_form import KernelForm

_PRIME = 2**61 - 1
_MOST_CANDIDATES = 200
T = TypeVar("T", bound=Hashable)


def _closure(
    start: tuple[T, T], others: Callable[[tuple[T, T], int, list[T]], Iterable[T]], limit: int
) -> list[tuple[T, T]] | None:
    """
    Move one coordinate at a time. Return ``None`` as soon as there are more pairs than ``limit``.
    """
    pairs, lines = [start], set()
    for pair in pairs:
        for moving in (0, 1):
            if (moving, pair[1 - moving]) not in lines:
                lines.add((moving, pair[1 - moving]))
                known = list(dict.fromkeys(p[moving] for p in pairs))
                moved = (
                    (value, pair[1]) if moving == 0 else (pair[0], value)
                    for value in others(pair, moving, known)
                )
                pairs += [new for new in moved if new not in pairs]
                if len(pairs) > limit:
                    return None
    return pairs


def _is_too_large_modulo_a_prime(neighbours: list[list[Any]], limit: int) -> bool:
    """
    Follow the orbit from random points, where nothing grows. Only ``True`` proves anything.

    Each root of a reduced polynomial is the reduction of a true root, so distinct pairs here are
    distinct there. A root outside the prime field ends its line, so it may take some trials.
    """
    random, is_complete = Random(0), True
    terms = [[list(part.monomial_coefficients().items()) for part in parts] for parts in neighbours]
    if any(c.denominator() % _PRIME == 0 for parts in terms for part in parts for _, c in part):
        return False

    def others(pair: tuple[int, int], moving: int, known: list[int]) -> list[int]:
        nonlocal is_complete
        u, v = (nmod(value, _PRIME) for value in pair)
        values = [
            sum(int(c % _PRIME) * u ** int(a) * v ** int(b) for (a, b), c in part)
            for part in terms[moving]
        ]
        roots = nmod_poly(values, _PRIME).roots() if values[-1] else []
        is_complete &= len(roots) == len(values) - 1
        return [int(root) for root, _ in roots]

    for _ in range(50 * isqrt(limit)):
        is_complete = True
        if _closure((random.randrange(_PRIME), random.randrange(_PRIME)), others, limit) is None:
            return True
        if is_complete:
            break
    return False


class Orbit:
    """``pairs`` starts with (x, y)."""

    def __init__(
        self, form: KernelForm, tower: Tower, pairs: list[tuple[Function, Function]]
    ) -> None:
        self.form, self.tower, self.pairs = form, tower, pairs

    @classmethod
    def within(cls, form: KernelForm, limit: int) -> "Orbit | None":
        neighbours, tower = [form.neighbours(0), form.neighbours(1)], Tower()
        if _is_too_large_modulo_a_prime(neighbours, limit):
            return None

        def others(
            pair: tuple[Function, Function], moving: int, known: list[Function]
        ) -> list[Function]:
            return tower.roots([tower.value(part, *pair) for part in neighbours[moving]], known)

        pairs = _closure((tower.x, tower.y), others, limit)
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

    def candidates(self) -> list[list[Function]]:
        """Return the combinations with 1 at (x, y) that leave out as many pairs as they can."""
        basis, found = self.section_free, []
        for omitted in islice(
            combinations(range(1, len(self.pairs)), len(basis) - 1), _MOST_CANDIDATES
        ):
            for mix in kernel_of(
                [[vector[j] for vector in basis] for j in omitted], len(basis), self.tower
            )[:1]:
                vector = [self.total(mix, column) for column in zip(*basis, strict=True)]
                if vector[0] and (vector := _scaled(vector)) not in found:
                    found.append(vector)
        return found

    def total(self, coefficients: Iterable[Function], values: Iterable[Function]) -> Function:
        return sum(
            (a * b for a, b in zip(coefficients, values, strict=True)), self.tower.constant(0)
        )

    def orbit_sum(self, combination: list[Function]) -> list[Function]:
        """Return the combination of the sources, by the power of t."""
        return [
            self.total(combination, (self.tower.value(part, *pair) for pair in self.pairs))
            for part in self.form.source
        ]


def _scaled(vector: list[Function]) -> list[Function]:
    unit = ~vector[0]
    return [entry * unit for entry in vector]
