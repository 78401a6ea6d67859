"""Reading a polynomial and constraints, and listing the cases."""

import operator
import re
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar

from .._algebraic.truncation import finite_form
from .._geometry.exponents import direction, minus
from .._interface.arguments import is_symbolic
from .._interface.coefficients import coefficients_of, number_field_of
from .._polynomials import names_in
from ..field import PuiseuxSeriesField
from ._case import AsymptoticCase
from ._region import Comparison, Region
from ._splitting import size_of

_SIGNS = {"<<": 1, ">>": -1, "~": 0, "==": 0, operator.lt: 1, operator.gt: -1, operator.eq: 0}


def _comparison(field: Any, constraint: Any, length: int) -> Comparison:
    if isinstance(constraint, str):
        constraint = re.split("(<<|>>|~|==)", constraint)
    elif is_symbolic(constraint) and constraint.is_relational():
        constraint = constraint.lhs(), constraint.operator(), constraint.rhs()
    parts = list(constraint) if isinstance(constraint, list | tuple) else [constraint]
    parts = {1: [*parts, "<<", 1], 2: [parts[0], "<<", parts[-1]]}.get(len(parts), parts)
    if isinstance(constraint, bool) or len(parts) != 3 or parts[1] not in _SIGNS:
        raise TypeError(f"a constraint is like 'x << y^2' or (x, '~', y), not {constraint!r}")
    left, right = field(parts[0]), field(parts[2])
    if len(left.terms(2)) != 1 or len(right.terms(2)) != 1:
        raise ValueError(f"a constraint compares two monomials, not {left} and {right}")
    sign = _SIGNS[parts[1]]
    exponent = direction(minus(left.leading_exponent(), right.leading_exponent()))
    return Comparison(
        tuple((sign or 1) * a for a in exponent) + (0,) * (length - len(exponent)), sign != 0
    )


def asymptotic_cases(f: Any, constraints: Any = (), unbounded: Any = None) -> list[AsymptoticCase]:
    r"""
    Return cases that part all tuples of non-zero infinitesimal values of the variables of ``f``.

    In each, ``f`` is zero or has one dominant term. No case is empty. The variables are eliminated
    in their order, so that each is refined by a series in the later ones.

    INPUT:

    - ``f`` -- a polynomial with algebraic coefficients
    - ``constraints`` -- (optional) a list that restricts the region. Each is a string such as
      ``'x << y^2'``, a triple such as ``(x, '~', y)`` for the same size, or a pair for ``<<``.
    - ``unbounded`` -- (optional) a variable that ranges over all sizes. It is eliminated first.

    EXAMPLES::

        sage: R.<z,f> = QQ[]
        sage: asymptotic_cases(f^2 - z^3, unbounded=f)
        [-z^3 if f << z^(3/2), z << 1,
         (c^2 - 1)*z^3 if f ~ c*z^(3/2), z << 1, c != 0, c^2 != 1,
         2*c*f'*z^3 if f = (c + f')*z^(3/2), f' << 1, z << 1, c^2 = 1,
         0 if f = c*z^(3/2), z << 1, c^2 = 1,
         f^2 if f >> z^(3/2), z << 1]
        sage: asymptotic_cases(f^2 - z^3, ['f << z^2'])
        [-z^3 if ...]
    """
    given = names_in(f)
    if not given or (unbounded is not None and str(unbounded) not in given):
        raise ValueError(
            f"give a polynomial with at least one variable, and {unbounded or 'no other'} "
            "among them"
        )
    names = sorted(given, key=lambda name: name != str(unbounded))
    field = PuiseuxSeriesField(QQbar, names)
    terms = finite_form(field(f)._series)
    if terms is None or not field._from_finite(terms).is_power_series():
        raise ValueError(f"{f} is no polynomial; clear its denominators and radicals")
    numbers = coefficients_of(number_field_of(terms.normalized().field, None))
    ring = PolynomialRing(numbers.ring, len(names), names)
    polynomial = ring({tuple(map(int, e)): numbers.write(c) for e, c in terms.terms()})

    everything = Region(numbers.ring, len(names))
    is_one = isinstance(constraints, str) or not isinstance(constraints, list | tuple | set)
    wanted = [
        *(name for name in names if name != str(unbounded)),
        *([constraints] if is_one else constraints),
    ]
    region = everything.compared([_comparison(field, c, everything.ring.ngens()) for c in wanted])
    places = tuple(map(given.index, names))
    parts = size_of(polynomial, region) if region else []
    return [AsymptoticCase(tuple(names), places, part, size) for part, size in parts]
