"""One case of the asymptotic behaviour of a polynomial."""

from collections.abc import Sequence
from functools import cached_property
from typing import cast

from sage.rings.qqbar import QQbar

from .._arithmetic.finite.finite_series import FiniteSeries
from .._arithmetic.finite.tables import Term
from .._base.aliases import Expression, Given, Ring
from .._geometry.exponents import dot
from .._interface.basics.classes import SeriesElement
from .._interface.output.text import LATEX, TEXT, Style
from .._saved import Saved, SavedData, reads
from ._description import Condition, Description
from ._merging import Merged
from ._points import as_point, evaluation_at, value_at
from ._region import UNDEFINED, Centre, Claim, Comparison, Refinement, Region, Residue, exponent_of


class AsymptoticCase(Saved, name="case"):
    r"""
    A set of points on which a polynomial is zero, or has one dominant term.

    :func:`asymptotic_cases` makes them. In their conditions, ``a ~ b`` means that ``a/b`` tends to
    1, and a primed variable is not zero.

    EXAMPLES::

        sage: R.<x,y> = QQ[]
        sage: asymptotic_cases(y^2 - x^3)[2]
        -3*c^2*x'*y^2 if x = c*y^(2/3) + x'*y^(2/3), x' << 1, y << 1, c^3 = 1
    """

    def __init__(
        self, names: tuple[str, ...], places: tuple[int, ...], found: Merged, roots: Sequence[int]
    ) -> None:
        # The names come in the order of elimination, and ``places`` are theirs in a point.
        # The region is one of the variables' roots with these indices.
        self._names, self._places, self._found, self._roots = names, places, found, roots

    def _data(self) -> tuple[object, ...]:
        region, claims, parts, size = self._found
        steps = [[_plain(step) for step in each.steps] for each in (region, *parts)]
        rest = steps[1:], list(map(tuple, claims)), tuple(self._roots)
        return (self._names, self._places, region.ring.base_ring(), steps[0], size, *rest)

    @cached_property
    def _description(self) -> Description:
        return Description(self._found, self._names, self._roots)

    def _text(self, style: Style, conditions: list[str]) -> str:
        is_undefined = isinstance(self._found.size, str)
        term = style.words.format(UNDEFINED) if is_undefined else style.number(self.dominant_term())
        comma, where = (", ", " if ") if style is TEXT else (r",\ ", r" \quad \text{if } ")
        return term + where * bool(conditions) + comma.join(conditions)

    def _repr_(self) -> str:
        return self._text(TEXT, list(map(TEXT.number, self.conditions())))

    def _latex_(self) -> str:
        return self._text(LATEX, list(map(LATEX.number, self.conditions())))

    def conditions(self) -> list[Condition]:
        r"""
        Return the refinements, the constraints between monomials, and those on the parameters.

        Each prints as text and as LaTeX, and has the attributes ``left``, ``sign`` and ``right``.

        EXAMPLES::

            sage: R.<x,y> = QQ[]
            sage: asymptotic_cases((1 - x)*y - x)[2].conditions()
            [x = y/(y + 1) + x'*y, x' << 1, y << 1]
        """
        return self._description.conditions()

    def dominant_term(self) -> Expression:
        r"""
        Return the dominant term, or 0, as an expression in the parameters and refined variables.

        It is ``NaN`` where a denominator is zero.

        EXAMPLES::

            sage: R.<x,y> = QQ[]
            sage: [case.dominant_term() for case in asymptotic_cases((1 - x)*y - x)]
            [y, -(c - 1)*y, -x'*y, 0, -x]
        """
        return self._description.term

    def _leading_terms(self, point: tuple[SeriesElement, ...]) -> list[Term] | None:
        evaluation = evaluation_at(tuple(point[place] for place in self._places), self._roots)
        parts = self._found.parts or [self._found.region]
        return next(filter(None, (evaluation.leading_terms(part.steps) for part in parts)), None)

    def contains(self, point: Given) -> bool:
        r"""
        Return whether a point, a tuple of series of one field in one variable, lies in this case.

        EXAMPLES::

            sage: R.<x,y> = QQ[]
            sage: K.<t> = PuiseuxSeriesField(QQbar)
            sage: [case.contains((t/(1 + t), t)) for case in asymptotic_cases((1 - x)*y - x)]
            [False, False, False, True, False]
        """
        return self._leading_terms(as_point(point, len(self._names))) is not None

    def __contains__(self, point: Given) -> bool:
        return self.contains(point)

    def dominant_term_at(self, point: Given) -> SeriesElement:
        r"""
        Return what this case's formula gives at a point in it: the leading term of the polynomial.

        EXAMPLES::

            sage: R.<x,y> = QQ[]
            sage: K.<t> = PuiseuxSeriesField(QQbar)
            sage: asymptotic_cases((1 - x)*y - x)[2].dominant_term_at((t/(1 + t) + 3*t^50, t))
            -3*t^50
        """
        point = as_point(point, len(self._names))
        terms = self._leading_terms(point)
        if terms is None:
            raise ValueError("the point does not lie in this case; find its case with contains()")
        size = self._found.size
        if size is None:
            return point[0].parent().zero()
        if isinstance(size, str):
            raise ZeroDivisionError("the denominator is zero in this case; give another point")
        top, bottom = (value_at(p, terms) for p in (size.numerator(), size.denominator()))
        exponent = (dot(exponent_of(size), [e for (e,), _ in terms]),)
        field, number = point[0].parent(), top / bottom
        if not field._coefficients.holds(number):
            field = field.change_ring(QQbar)
        return field._from_finite(FiniteSeries.monomial(exponent, number))


def _plain(step: Comparison | Residue | Refinement) -> tuple[SavedData, ...]:
    if isinstance(step, Refinement):
        return "refinement", step.centre.variable, step.centre.polynomial, step.symbol is not None
    return "comparison" if isinstance(step, Comparison) else "residue", *step


def _read_region(base: Ring, variables: int, steps: list[SavedData]) -> Region:
    region = Region(base, variables)
    for kind, *data in steps:
        if kind == "comparison":
            region = cast(Region, region.compared([Comparison(*data)]))
        elif kind == "residue":
            parts = region.by_vanishing(region.ring.fraction_field()(data[0]))
            region = next(part for part, vanishes in parts if vanishes == data[1])
        else:
            centre = Centre(data[0], data[1], region.places[data[0]][0], None, None)
            region = list(region.refined(centre))[not data[2]]
    return region


def _read_case(
    names: Given,
    places: SavedData,
    base: Ring,
    steps: list[SavedData],
    size: SavedData,
    parts: Sequence[SavedData] = (),
    claims: Sequence[SavedData] = (),
    roots: Sequence[int] = (),
) -> AsymptoticCase:
    region, *others = (_read_region(base, len(names), each) for each in (steps, *parts))
    found = Merged(region, [Claim(*claim) for claim in claims], others, size)
    return AsymptoticCase(names, places, found, roots or (1,) * len(names))


reads("case", _read_case)
