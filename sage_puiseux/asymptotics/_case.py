"""One case of the asymptotic behaviour of a polynomial."""

from functools import cached_property
from typing import Any

from sage.misc.latex import latex
from sage.structure.sage_object import SageObject

from .._interface.saving import FORMAT_VERSION, require_known_format
from ._description import Description
from ._points import Evaluation, as_point
from ._region import Centre, Comparison, Refinement, Region, Residue, Size


class AsymptoticCase(SageObject):
    r"""
    A set of points on which a polynomial is zero, or has one dominant term.

    :func:`asymptotic_cases` makes them. In their conditions, ``a ~ b`` means that ``a/b`` tends to 1,
    and a primed variable is not zero.

    EXAMPLES::

        sage: R.<x,y> = QQ[]
        sage: asymptotic_cases(y^2 - x^3)[2]
        2*c*x'...
    """

    def __init__(
        self, names: tuple[str, ...], places: tuple[int, ...], region: Region, size: Size | None
    ) -> None:
        # The names come in the order of elimination, and ``places`` are theirs in a point.
        self._names, self._places, self._region, self._size = names, places, region, size

    def __reduce__(self) -> tuple[Any, ...]:
        steps = [_plain(step) for step in self._region.steps]
        return _load_case, (
            FORMAT_VERSION,
            self._names,
            self._places,
            self._region.ring.base_ring(),
            steps,
            self._size,
        )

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

    def conditions(self) -> list[Any]:
        r"""
        Return the refinements, the constraints between monomials, and those on the parameters.

        Each prints as text and as LaTeX, and has the attributes ``left``, ``sign`` and ``right``.

        EXAMPLES::

            sage: R.<x,y> = QQ[]
            sage: asymptotic_cases((1 - x)*y - x)[2].conditions()
            [x = y*(x' + 1/(y + 1)), x' << 1, y << 1]
        """
        return list(self._description.conditions())

    def dominant_term(self) -> Any:
        r"""
        Return the dominant term, or 0: a symbolic expression in the parameters and refined variables.

        EXAMPLES::

            sage: R.<x,y> = QQ[]
            sage: [case.dominant_term() for case in asymptotic_cases((1 - x)*y - x)]
            [y, -(c - 1)*y, -x'*y, 0, -x]
        """
        return self._description.term(self._size)

    def _evaluation(self, point: tuple[Any, ...]) -> Evaluation | None:
        if not all(point):
            return None
        evaluation = Evaluation(tuple(point[place] for place in self._places))
        return evaluation if all(map(evaluation.holds, self._region.steps)) else None

    def contains(self, point: Any) -> bool:
        r"""
        Return whether a point, a tuple of series of one field in one variable, lies in this case.

        EXAMPLES::

            sage: R.<x,y> = QQ[]
            sage: K.<t> = PuiseuxSeriesField(QQbar)
            sage: [case.contains((t/(1 + t), t)) for case in asymptotic_cases((1 - x)*y - x)]
            [False, False, False, True, False]
        """
        return self._evaluation(as_point(point, len(self._names))) is not None

    def __contains__(self, point: Any) -> bool:
        return self.contains(point)

    def dominant_term_at(self, point: Any) -> Any:
        r"""
        Return what this case's formula gives at a point in it: the leading term of the polynomial.

        EXAMPLES::

            sage: R.<x,y> = QQ[]
            sage: K.<t> = PuiseuxSeriesField(QQbar)
            sage: asymptotic_cases((1 - x)*y - x)[2].dominant_term_at((t/(1 + t) + 3*t^50, t))
            -3*t^50
        """
        point = as_point(point, len(self._names))
        evaluation = self._evaluation(point)
        if evaluation is None:
            raise ValueError("the point does not lie in this case; find its case with contains()")
        if self._size is None:
            return point[0].parent().zero()
        term = evaluation.at(self._size.numerator()) / evaluation.at(self._size.denominator())
        return point[0].parent()(term) if term in point[0].parent() else term


def _plain(step: Comparison | Residue | Refinement) -> tuple[Any, ...]:
    if isinstance(step, Refinement):
        return "refinement", step.centre.variable, step.centre.polynomial, step.symbol is not None
    return "comparison" if isinstance(step, Comparison) else "residue", *step


def _load_case(
    version: int, names: Any, places: Any, base: Any, steps: list[Any], size: Any
) -> AsymptoticCase:
    # Saved files name this function: it must keep its module, name and arguments.
    require_known_format(version)
    region: Any = Region(base, len(names))
    for kind, *data in steps:
        if kind == "comparison":
            region = region.compared([Comparison(*data)])
        elif kind == "residue":
            parts = region.by_vanishing(region.ring.fraction_field()(data[0]))
            region = next(part for part, vanishes in parts if vanishes == data[1])
        else:
            centre = Centre(data[0], data[1], region.places[data[0]][0], None, None)
            region = list(region.refined(centre))[not data[2]]
    return AsymptoticCase(names, places, region, size)
