"""All branches of a plane curve above one point."""

from collections import Counter
from collections.abc import Callable, Hashable
from functools import partial
from math import inf

from sage.rings.infinity import infinity
from sage.rings.qqbar import AA
from sage.rings.real_mpfr import RR

from .._algebraic.rationality import lattice_growth
from .._arithmetic.algebraic_numbers import Number
from .._arithmetic.finite_polynomials import (
    Univariate,
    degrees,
    irreducible_factors,
    shifted_by,
    with_unknown,
    without_unknown,
)
from .._arithmetic.finite_series import FiniteSeries
from .._arithmetic.fractions import Fraction
from .._base.aliases import Given, Picture, Real, SagePolynomial
from .._base.lock import locked
from .._base.options import require_within
from .._common.arguments import as_rational
from .._input.equations import radical_error
from .._input.inexact import Approximation, known_precision, too_imprecise
from .._output import plots
from .._saved import SavedData
from ..field import PuiseuxSeriesField
from ._cycles import Cycle, LocalRoots, Profile, parametrization
from ._local import LocalCurve, local_curve
from ._parameters import CurveWithParameters
from .branch import Branch

_DEFAULT_PRECISION = 10
_REMEMBERED = 64
# At a point of higher degree, a branch prints without its series, which may take minutes.
_PRINT_UP_TO_DEGREE = 8
_profiles: dict[Hashable, dict[Profile, int]] = {}


@locked
def branches(
    p: Given,
    x: Given = None,
    y: Given = None,
    at: Given = 0,
    rational: bool = False,
    prec: Given = None,
) -> list[Branch]:
    r"""
    Return one :class:`Branch` for each cycle of roots `y(x)` above a point, dominant ones first.

    INPUT:

    - ``p`` -- an equation as :meth:`PuiseuxSeriesField.roots` takes it, or a Sage plane curve.
      Denominators are cleared. The coefficients in `y` may be power series, or symbolic functions.
      A power series in both variables gives the branches through the origin.
    - ``x``, ``y`` -- (default: the first two variables) the variable and the unknown. Any other
      variables are parameters, as are those of the base ring.
    - ``at`` -- (default: 0) the value of `x`: an algebraic number, or ``oo``
    - ``rational`` -- (default: ``False``) whether to give just one branch of each conjugacy class
      over the field of ``p`` and ``at``
    - ``prec`` -- (optional; 10 for power series) give Sage's Puiseux series up to `O(x^{prec})`, or
      as far as the coefficients determine them

    EXAMPLES::

        sage: R.<x,y> = QQ[]
        sage: branches(x*y^3 + y^2 - 2*x^2, x, y, prec=3)
        [Branch at x = 0: y = -x^-1 + O(x^3),
         Branch at x = 0: y = 1.414213562373095?*x + O(x^3),
         Branch at x = 0: y = -1.414213562373095?*x + O(x^3)]
        sage: [b.ramification_index() for b in branches(Curve(y^2 - x^3 + x), at=oo)]
        [2]

    The coefficients need not be algebraic::

        sage: L.<x,y> = LazyPowerSeriesRing(QQ)
        sage: branches(y^2 - sin(x)*y - x^3, x, y, prec=4)
        [Branch at x = 0: y = x + x^2 - 7/6*x^3 + O(x^4), Branch at x = 0: y = -x^2 + x^3 + O(x^4)]
        sage: branches('y^2 = log(x)', at=1, prec=2)
        [Branch at x = 1: y = t^(1/2) - 1/4*t^(3/2) + O(t^2)]
    """
    curve = local_curve(p, x, y, at)
    if isinstance(curve, CurveWithParameters):
        if rational and curve.equation.with_radicals:
            raise radical_error(curve.equation.unknown)
        if rational:
            raise NotImplementedError(
                "with parameters, the smallest field of a branch is one of algebraic functions, "
                "which is no base ring; leave rational=True out"
            )
        return curve.branches(infinity if prec is None else as_rational(prec, "precision"))
    if curve.equation.is_exact:
        precision = infinity if prec is None else as_rational(prec, "precision")
        return _branches(curve, curve.equation.approximation(0), rational, precision)
    precision = as_rational(_DEFAULT_PRECISION if prec is None else prec, "precision")
    found = None
    for approximation in curve.equation.refinements(max(0, int(precision.ceil()))):
        if curve.has_known_degree(approximation):
            candidates = _branches(curve, approximation, rational, precision)
            if all(branch._get("known") is not None for branch in candidates):
                found = candidates
                if all(branch._get("known") >= precision for branch in found):
                    break
    if found is None:
        raise too_imprecise(approximation)
    return found


def branches_through_origin(p: SagePolynomial) -> list[Branch]:
    curve = local_curve(p, None, None, 0)
    if isinstance(curve, CurveWithParameters):
        return [b for b in curve.branches(infinity) if b.series()[0].valuation() > 0]
    return _branches(curve, curve.equation.approximation(0), False, infinity, only_small=True)


def _factors(parts: Univariate) -> list[tuple[Univariate, int]]:
    whole = with_unknown(parts).normalized()
    if whole.field.rank:
        return [(parts, 1)]
    found = [(without_unknown(f), k) for f, k in irreducible_factors(whole) if degrees(f)[0] > 0]
    return found + ([({1: FiniteSeries.one(1)}, min(parts))] if min(parts) else [])


def _numbers_of_cycles(
    curve: LocalCurve, factor: Univariate, roots: LocalRoots
) -> dict[Profile, int]:
    """Conjugate points of a rational curve have the same profiles, so they are remembered."""
    whole = Fraction(with_unknown(factor))
    if (
        not curve.at
        or curve.is_moved
        or whole.numerator.field.rank
        or roots.base.degree > curve.at.minimal_polynomial.degree()
    ):
        return roots.numbers_of_cycles()
    # The order of the profiles depends on the numbers at hand, and on how the point is written.
    key = whole, str([curve.at.polynomial, *(f.polynomial for f in curve.at.field.factors)])
    if key not in _profiles:
        if len(_profiles) >= _REMEMBERED:
            _profiles.clear()
        _profiles[key] = roots.numbers_of_cycles()
    return _profiles[key]


def _require_integer_powers(curve: LocalCurve, parts: Univariate) -> None:
    if any(max(part.normalized().scale) > 1 for part in parts.values()):
        raise ValueError(
            f"the powers of {curve.x} must be integers; use the roots of a PuiseuxSeriesField"
        )


def _branches(
    curve: LocalCurve,
    approximation: Approximation,
    rational: bool,
    precision: Real,
    only_small: bool = False,
) -> list[Branch]:
    parts = approximation.parts
    require_within("max_degree", max(parts))
    _require_integer_powers(curve, parts)
    is_costly = curve.at is not None and curve.at.field.degree > _PRINT_UP_TO_DEGREE
    found = []
    for factor, power in _factors(parts) if max(parts) else []:
        roots = LocalRoots(
            curve.field._order, partial(curve.localized, factor), partial(curve.ground_field, parts)
        )
        for profile, count in _numbers_of_cycles(curve, factor, roots).items():
            if (only_small or curve.equation.is_germ) and min(
                profile.exponents[:1], default=1
            ) <= 0:
                continue
            for cycle, degree in _representatives(roots, profile, count, rational, is_costly):
                facts = {
                    "names": (curve.x, curve.equation.unknown),
                    "index": profile.ramification,
                    "multiplicity": power * profile.multiplicity,
                    "degree": degree,
                    "is_costly": is_costly,
                    "exponents": [e for (e,) in lattice_growth((e,) for e in profile.exponents)],
                }
                branch = _branch(curve, cycle, facts, approximation, rational, precision)
                found.append((profile.exponents[:1] or (infinity,), branch))
    return [branch for _, branch in sorted(found, key=lambda pair: pair[0])]


def _cycle(roots: LocalRoots, profile: Profile, place: int) -> Cycle:
    return roots.cycles(profile)[place]


def _first_of_class(roots: LocalRoots, profile: Profile, label: int) -> Cycle:
    return next(cycle for cycle in roots.cycles(profile) if cycle.orbit == label)


def _representatives(
    roots: LocalRoots, profile: Profile, count: int, rational: bool, is_costly: bool
) -> list[tuple[Callable[[], Cycle], int]]:
    """Return the cycles to list, on demand, each with the number that it stands for."""
    if not rational or count == 1:
        return [(partial(_cycle, roots, profile, place), 1) for place in range(count)]
    if is_costly and profile.ramification == 1:
        sizes = dict(enumerate(roots.class_sizes(profile)))
    else:
        sizes = Counter(cycle.orbit for cycle in roots.cycles(profile))
    return [(partial(_first_of_class, roots, profile, label), n) for label, n in sizes.items()]


def _branch(
    curve: LocalCurve,
    cycle: Callable[[], Cycle],
    facts: dict[str, SavedData],
    approximation: Approximation,
    rational: bool,
    precision: Real,
) -> Branch:
    known = infinity
    if approximation.precisions:
        known = known_precision(approximation, cycle().solutions[0].root)
    facts |= {"known": known, "precision": None if known is None else min(known, precision)}
    deferred = {
        "point": curve.point,
        "roots": lambda: [curve.field._wrap(solution.root) for solution in cycle().solutions],
        "parametrization": lambda: parametrization(
            curve, cycle(), approximation.parts if rational else None
        ),
    }
    return Branch(facts, **deferred)


def _height(arc: list[tuple[float, float]], t: float) -> float:
    try:
        return sum(c * t**e for e, c in arc)
    except OverflowError:
        return inf


@locked
def plot_branches(
    p: Given,
    x: Given = None,
    y: Given = None,
    at: Given = 0,
    radius: Given = 1,
    prec: Given = 4,
    **options: Given,
) -> Picture:
    r"""
    Draw the real branches at a real point, cut off at the exponent ``prec``, over the curve.

    INPUT:

    - ``p``, ``x``, ``y``, ``at`` -- as for :func:`branches`, with real coefficients
    - ``radius`` -- (default: 1) how far the picture reaches from the point, and from the branches'
      centres
    - further keywords are options for showing the picture

    EXAMPLES::

        sage: R.<x,y> = QQ[]
        sage: plot_branches(y^2 - x^2 - x^3, x, y)
        Graphics object consisting of 5 graphics primitives
    """
    from sage.plot.contour_plot import implicit_plot

    curve, real = local_curve(p, x, y, at), PuiseuxSeriesField(AA, "t")
    if isinstance(curve, CurveWithParameters):
        if curve.equation.with_radicals:
            raise radical_error(curve.equation.unknown)
        raise ValueError("only one curve can be drawn; give the parameters values")
    parts = curve.equation.approximation(int(4 * prec) + 20).parts
    _require_integer_powers(curve, parts)
    terms = [(e, k, c) for k, part in parts.items() for (e,), c in part.terms()]
    if curve.at is None or not curve.at.is_real() or not all(c.is_real() for _, _, c in terms):
        raise ValueError("only a real curve at a finite real point can be drawn")
    local = real["y"]({k: real._from_finite(part) for k, part in curve.localized(parts).items()})
    centre, radius = float(AA(curve.point())), float(radius)
    if not centre < centre + radius < inf:
        raise ValueError(f"the radius must be finite, and large enough for floats, not {radius}")
    arcs = [
        (side, [(float(e), float(c)) for (e,), c in root.truncate(prec).iter_terms()])
        for side in (1, -1)
        for root, _ in local.map_coefficients(lambda c, side=side: c(side * real.gen())).roots()
    ]
    heights = [
        sum(c for e, c in arc if e == 0) for _, arc in arcs if all(e >= 0 for e, _ in arc)
    ] or [0]
    low, high = min(heights) - radius, max(heights) + radius
    # Far from the origin the curve's terms cancel in floats, so we expand it at the middle.
    middle = (low + high) / 2
    shift = FiniteSeries.constant(1, Number.rational(RR(middle).exact_rational()))
    plain = [
        (int(e), k, float(c.accurate_ball(64).real))
        for k, part in shifted_by(curve.localized(parts), shift).items()
        for (e,), c in part.terms()
    ]
    picture = implicit_plot(
        lambda u, v: sum(c * (u - centre) ** e * (v - middle) ** k for e, k, c in plain),
        (centre - radius, centre + radius),
        (low, high),
        color="#bdbdbd",
        linewidth=5,
        plot_points=300,
    )
    # The steps shrink geometrically at the centre, since a steep branch shows only there.
    steps = [radius / 150**2 / 2**k for k in range(64, 0, -1)]
    steps += [radius * (i / 150) ** 2 for i in range(1, 151)]
    for side, arc in arcs:
        has_pole = any(e < 0 for e, _ in arc)
        height = partial(_height, arc)
        for piece in plots.clipped_graph(height, steps if has_pole else [0, *steps], low, high):
            picture += plots.path([(centre + side * t, y) for t, y in piece], plots.MARK)
    return plots.finished(picture, [curve.x, curve.equation.unknown], **options)
