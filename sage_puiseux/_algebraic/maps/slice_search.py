"""
A leading term from exact slices.

The roots of initial equations often coincide, and have one variable fewer in effect. So a slice
that cancels is seen to do so without eliminating the roots of the whole series.
"""

from ..._arithmetic.finite.finite_series import FiniteSeries
from ..._arithmetic.finite.tables import Term
from ..._base.options import SizeLimitError
from ..._geometry.exponents import dot, minus
from ..._geometry.order import Grading
from ..graph.nodes import constant
from ..graph.ring_operations import subtract
from ..graph.series import Series, ancestry
from ..leading.terms import leading_term
from .exact_slices import Slicing, TooManySlices, slices_below
from .transport import Substitution

# Past these, elimination is likely to be quicker.
_MOST_SLICES = 16
_REACHES = (2, 4, 8, 16)


def leading_term_from_slices(series: Series, part: FiniteSeries) -> Term | None:
    """Return the leading term of ``series - part``. ``None`` proves nothing."""
    order = series.order
    # The rebuilt graph has no conjugations, and its rational parts are plain.
    plain = Substitution.renaming(order).node_by_node(series)
    form = None if plain is None else _first_varying_form(plain)
    if plain is None or form is None:
        return None
    slicing = Slicing((form,), tuple(range(order.dimension)), order, _MOST_SLICES)
    known, start, zero = slicing.split(part), plain.bound.floor(form), constant(order, 0)
    step = min(filter(None, (dot(form, ray) for ray in plain.shape.cone)), default=1)
    for end in (start + reach * step for reach in _REACHES):
        try:
            slices = slices_below(plain, slicing, end)
        except (TooManySlices, SizeLimitError):
            break
        for label in sorted(label for label in {*slices, *known} if label[0] < end):
            if term := leading_term(subtract(slices.get(label, zero), known.get(label, zero))):
                return term
    return None


def _first_varying_form(top: Series) -> Grading | None:
    """Return the first level that is not constant on some part, if it is rational and not last."""
    order, steps = top.order, list(top.shape.cone)
    for node in ancestry(top, lambda node: node.operands):
        vertices = node.bound.vertices()
        steps += [minus(vertex, vertices[0]) for vertex in vertices]
    depth = min(map(order.level_of, steps), default=len(order.levels))
    is_usable = depth < len(order.levels) - 1 and len(order.levels[depth].forms) == 1
    return order.levels[depth].forms[0] if is_usable else None
