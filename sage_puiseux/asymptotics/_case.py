"""One case of the asymptotic behaviour of a polynomial."""

from functools import cached_property
from typing import cast

from sage.misc.latex import latex
from sage.rings.qqbar import QQbar

from .._arithmetic.finite.finite_series import FiniteSeries, Term
from .._base.aliases import Expression, Given, Ring
from .._geometry.exponents import dot
from .._interface.basics.classes import SeriesElement
from .._saved import Saved, SavedData, reads
from ._description import Condition, Description
from ._points import as_point, evaluation_at, value_at
from ._region import Centre, Comparison, Refinement, Region, Residue, Size, exponent_of


class AsymptoticCase(Saved, name="case"):
    r"""
    A set of points on which a polynomial is zero, or has one dominant term.

    :func:`asymptotic_cases` makes them. In their conditions, ``a ~ b`` means that ``a/b`` tends to
    1, and a primed variable is not zero.

    EXAMPLES::

        sage: R.<x,y> = QQ[]
        sage: asymptotic_cases(y^2 - x^3)[2]
        -3*c^2*x'*y^2 if x = (c + x')*y^(2/3), x' << 1, y << 1, c^3 = 1
    """

    def __init__(
        self, names: tuple[str, ...], places: tuple[int, ...], region: Region, size: Size | None
    ) -> None:
        # The names come in the order of elimination, and ``places`` are theirs in a point.
        self._names, self._places, self._region, self._size = names, places, region, size

    def _data(self) -> tuple[object, ...]:
        steps = [_plain(step) for step in self._region.steps]
        return (self._names, self._places, self._region.ring.base_ring(), steps, self._size)

    @cached_property
    def _description(self) -> Description:
        return Description(self._region, self._names)

    def _repr_(self) -> str:
        conditions = ", ".join(map(repr, self.conditions()))
        return (
            f"{self.dominant_term()} if {conditions}" if conditions else str(self.dominant_term())
        )

    def _latex_(self) -> str:
        conditions = r",\ ".join(map(latex, self.conditions()))
        return rf"{latex(self.dominant_term())} \quad \text{{if }} {conditions}"

    def conditions(self) -> list[Condition]:
        r"""
        Return the refinements, the constraints between monomials, and those on the parameters.

        Each prints as text and as LaTeX, and has the attributes ``left``, ``sign`` and ``right``.

        EXAMPLES::

            sage: R.<x,y> = QQ[]
            sage: asymptotic_cases((1 - x)*y - x)[2].conditions()
            [x = (x' + 1/(y + 1))*y, x' << 1, y << 1]
        """
        return list(self._description.conditions())

    def dominant_term(self) -> Expression:
        r"""
        Return the dominant term, or 0, as an expression in the parameters and refined variables.

        EXAMPLES::

            sage: R.<x,y> = QQ[]
            sage: [case.dominant_term() for case in asymptotic_cases((1 - x)*y - x)]
            [y, -(c - 1)*y, -x'*y, 0, -x]
        """
        return self._description.term(self._size)

    def _leading_terms(self, point: tuple[SeriesElement, ...]) -> list[Term] | None:
        evaluation = evaluation_at(tuple(point[place] for place in self._places))
        return evaluation.leading_terms(self._region.steps)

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
        if self._size is None:
            return point[0].parent().zero()
        top, bottom = (
            value_at(p, terms) for p in (self._size.numerator(), self._size.denominator())
        )
        exponent = (dot(exponent_of(self._size), [e for (e,), _ in terms]),)
        field, number = point[0].parent(), top / bottom
        if not field._coefficients.holds(number):
            field = field.change_ring(QQbar)
        return field._from_finite(FiniteSeries.monomial(exponent, number))


def _plain(step: Comparison | Residue | Refinement) -> tuple[SavedData, ...]:
    if isinstance(step, Refinement):
        return "refinement", step.centre.variable, step.centre.polynomial, step.symbol is not None
    return "comparison" if isinstance(step, Comparison) else "residue", *step


def _read_case(
    names: Given, places: SavedData, base: Ring, steps: list[SavedData], size: SavedData
) -> AsymptoticCase:
    region = Region(base, len(names))
    for kind, *data in steps:
        if kind == "comparison":
            region = cast(Region, region.compared([Comparison(*data)]))
        elif kind == "residue":
            parts = region.by_vanishing(region.ring.fraction_field()(data[0]))
            region = next(part for part, vanishes in parts if vanishes == data[1])
        else:
            centre = Centre(data[0], data[1], region.places[data[0]][0], None, None)
            region = list(region.refined(centre))[not data[2]]
    return AsymptoticCase(names, places, region, size)


reads("case", _read_case)
