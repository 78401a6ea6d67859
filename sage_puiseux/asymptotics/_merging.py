"""
Joining the parts of a region on which the size is the same.

A step of Newton's method first splits by the sizes of its coefficients, though its outcome may not
depend on most of them. Its mark stands before theirs. So parts whose marks begin alike make up the
set on which those outcomes hold, and that set has a description if each outcome has one.
"""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from .._base.aliases import SagePolynomial
from .._geometry.exponents import minus
from ._region import Claim, Comparison, Region, Size

Outcome = tuple[Region, Size | str | None]


class Merged(NamedTuple):
    """The points of ``region`` at which the claims hold are those of the parts."""

    region: Region
    claims: list[Claim]
    parts: list[Region]
    size: Size | str | None


def _is_size_on(region: Region, size: Size | str | None) -> bool:
    if size is None or isinstance(size, str):
        return True
    return all(
        not any(e[region.symbols :]) and region.implies(Comparison(minus(e, first), False))
        for first, *others in (p.exponents() for p in (size.numerator(), size.denominator()))
        for e in map(tuple, (first, *others))
    )


def _shortened(region: Region, claim: Claim) -> Claim:
    """Leave out the terms that cannot change which side is the larger."""
    ring = region.ring

    def dominant(side: SagePolynomial) -> SagePolynomial:
        exponent = region.dominant_among(list(map(tuple, side.exponents())))
        return side if exponent is None else ring.monomial(*exponent)

    small, large = dominant(claim.left), dominant(claim.right)
    if large.is_monomial():
        bound = large.exponents()[0]
        terms = small.monomial_coefficients().items()
        small = dominant(
            ring({e: c for e, c in terms if not region.implies(Comparison(minus(e, bound), True))})
        )
    return claim._replace(left=small, right=large)


def _simplified(region: Region, claims: list[Claim]) -> tuple[Region, list[Claim]]:
    """Move the claims between monomials into the region."""
    claims = [_shortened(region, c) if c.sign == "<<" else c for c in claims]
    plain = [
        c
        for c in claims
        if c.sign == "<<" and c.right.is_monomial() and (not c.left or c.left.is_monomial())
    ]
    if not plain:
        return region, list(dict.fromkeys(claims))
    gaps = [minus(c.left.exponents()[0], c.right.exponents()[0]) for c in plain if c.left]
    smaller = region.compared([Comparison(gap, True) for gap in gaps])
    assert smaller is not None
    return _simplified(smaller, [c for c in claims if c not in plain])


def _joined(outcomes: list[Outcome], depth: int) -> Merged | None:
    (first, size), *others = outcomes
    region = first.marks[depth].region
    unfinished = [m for i, m in enumerate(first.marks[:depth]) if i + m.inner >= depth]
    if any(other != size for _, other in others) or not _is_size_on(region, size):
        return None
    claims = [mark.claims() for mark in unfinished]
    if not all(claims):
        return None
    region, rest = _simplified(region, [claim for each in claims for claim in each])
    return Merged(region, rest, [part for part, _ in outcomes], size)


def merged(outcomes: list[Outcome], depth: int = 0) -> Iterator[Merged]:
    """The outcomes' first marks, so many, are alike."""
    if len(outcomes) <= 1:
        yield from (Merged(region, [], [], size) for region, size in outcomes)
        return
    groups: dict[Hashable, list[Outcome]] = {}
    for outcome in outcomes:
        groups.setdefault(outcome[0].marks[depth].outcome, []).append(outcome)
    if whole := _joined(outcomes, depth):
        yield whole
        return
    for group in groups.values():
        yield from merged(group, depth + 1)
