"""Reading a polynomial and constraints, and listing the cases."""

import operator
import re

from sage.rings.qqbar import QQbar
from sage.structure.element import parent

from .._base.aliases import Given
from .._base.lock import locked
from .._geometry.exponents import direction, minus
from .._inputs.plain import as_function, names_in, parameters_under
from .._interface.basics.arguments import is_symbolic
from .._interface.basics.classes import SeriesElement, SeriesField
from ..field import PuiseuxSeriesField
from ._case import AsymptoticCase
from ._description import Description
from ._merging import Merged, merged
from ._presentation import presentation_of
from ._region import Comparison, Region
from ._splitting import size_of_quotient
from ._tree import Cases

_SAME_SIZE = "asymp", "\N{EQUIVALENT TO}", "~", "=="
_SIGNS = {"<<": 1, ">>": -1, operator.lt: 1, operator.gt: -1, operator.eq: 0} | dict.fromkeys(
    _SAME_SIZE, 0
)


def _is_one_constraint(value: Given) -> bool:
    """A tuple of two monomials, or of two with a sign between, is one constraint and not a list."""
    if not isinstance(value, list | tuple | set):
        return True
    is_pair = isinstance(value, tuple) and len(value) == 2 and all(map(_is_plain, value))
    return is_pair or any(isinstance(entry, str) and entry in _SIGNS for entry in value)


def _is_plain(value: Given) -> bool:
    return hasattr(value, "parent") and not (is_symbolic(value) and value.is_relational())


def _comparison(field: SeriesField, constraint: Given, roots: list[int]) -> Comparison:
    parts = list(constraint) if isinstance(constraint, list | tuple) else [constraint]
    if isinstance(constraint, str):
        parts = re.split(f"(<<|>>|{'|'.join(_SAME_SIZE)})", constraint)
    elif is_symbolic(constraint) and constraint.is_relational():
        parts = [constraint.lhs(), constraint.operator(), constraint.rhs()]
    if len(parts) in (1, 2):
        parts = [parts[0], "<<", *(parts[1:] or [1])]
    if isinstance(constraint, bool) or len(parts) != 3 or parts[1] not in _SIGNS:
        raise TypeError(f"a constraint is like 'x << y^2' or (x, 'asymp', y), not {constraint!r}")
    left, right = field(parts[0]), field(parts[2])
    if any([c for _, c in side.terms(2)] != [1] for side in (left, right)):
        raise ValueError(
            f"a constraint compares two monomials with no factor, not {left} and {right}"
        )
    sign = _SIGNS[parts[1]]
    gap = minus(left.leading_exponent(), right.leading_exponent())
    exponent = direction(tuple(map(operator.mul, gap, roots)))
    return Comparison(tuple((sign or 1) * a for a in exponent), sign != 0)


@locked
def asymptotic_cases(
    f: Given, constraints: Given = (), unbounded: Given = None
) -> list[AsymptoticCase]:
    r"""
    Return cases that part all tuples of non-zero infinitesimal values of the variables of ``f``.

    In each, ``f`` is zero or has one dominant term. No case is empty. The variables are eliminated
    in their order, so that each is refined by a series in the later ones.

    INPUT:

    - ``f`` -- a polynomial, a rational function, or an algebraic power series in roots of its
      variables, with algebraic coefficients
    - ``constraints`` -- (optional) a list that restricts the region. Each is a string such as
      ``'x << y^2'``, a triple such as ``(x, 'asymp', y)`` for the same size, or a pair for
      ``<<``.
    - ``unbounded`` -- (optional) a variable that ranges over all sizes. It is eliminated first.

    OUTPUT: a list of :class:`AsymptoticCase`, which prints as a tree

    EXAMPLES::

        sage: R.<z,f> = QQ[]
        sage: asymptotic_cases(f^2 - z^3, unbounded=f)
        z << 1:
            [0] -z^3 if f << z^(3/2)
            [1] (c^2 - 1)*z^3 if f ~ c*z^(3/2), c != 0, c^2 != 1
            [2] 2*c*f'*z^3 if f = c*z^(3/2) + f'*z^(3/2), c^2 = 1, f' << 1
            [3] 0 if f = c*z^(3/2), c^2 = 1
            [4] f^2 if f >> z^(3/2)
        sage: [case.dominant_term() for case in asymptotic_cases(f^2 - z^3, ['f << z^2'])]
        [-z^3]
    """
    f = as_function(f)
    if parameters_under(parent(f), 0) is not None:
        raise NotImplementedError(
            "which cases exist depends on the values of the parameters, and a point has no place "
            "for those; give them values, or make them variables of the polynomial ring"
        )
    given = names_in(f)
    if not given or (unbounded is not None and str(unbounded) not in given):
        raise ValueError(
            f"give a polynomial with at least one variable, and {unbounded or 'no other'} "
            "among them"
        )
    names = sorted(given, key=lambda name: name != str(unbounded))
    field, places = PuiseuxSeriesField(QQbar, names), tuple(map(given.index, names))
    # A rational function has its values in any order.
    f = f.rational_function() if isinstance(f, SeriesElement) and f.is_rational() else f
    indices, (top, bottom, relations) = presentation_of(
        PuiseuxSeriesField(QQbar, given)(f), unbounded is None
    )
    roots = [indices[place] for place in places]
    ring = top.parent()
    moved = [*(ring.gen(names.index(name)) for name in given), *ring.gens()[len(names) :]]
    top, bottom, *relations = (ring(p(*moved)) for p in (top, bottom, *relations))
    if unbounded is not None and any(p.degrees()[0] for p in relations):
        raise ValueError(
            f"the series has no value for large {unbounded}; leave unbounded out, or give a "
            f"rational function of {unbounded}"
        )

    everything = Region(ring.base_ring(), len(names), relations)
    is_one = _is_one_constraint(constraints)
    wanted = [
        *(name for name in names if name != str(unbounded)),
        *([constraints] if is_one else constraints),
    ]
    region = everything.compared([_comparison(field, c, roots) for c in wanted])
    if region is None:
        return Cases()
    cases = merged(list(size_of_quotient(top, bottom, region)))
    shared = Description(Merged(region, [], [], None), names, roots).inequalities()
    return Cases((AsymptoticCase(tuple(names), places, each, roots) for each in cases), shared)
