"""
The choice between Newton's iteration and a recurrence, for the long expansion of one node.

Both give the same terms, so the estimates here decide only how long that takes.
"""

from dataclasses import dataclass, field
from math import factorial, lcm, prod

from flint import fmpq, fmpz_mat
from sage.rings.rational import Rational

from ..._arithmetic.expansion.graded import graded, truncated
from ..._arithmetic.finite.finite_series import FiniteSeries
from ..._arithmetic.finite.fractions import Fraction
from ..._arithmetic.finite.polynomials import degrees
from ..._arithmetic.flint.conversions import MPoly
from ..._arithmetic.recurrences.differential import OverBudget, differential_equation
from ..._arithmetic.recurrences.far_slices import FarRecurrence
from ..._arithmetic.recurrences.operators import Operator
from ..._base.options import SizeLimitError, report
from ..._geometry.exponents import dot, minus, plus, times
from ..._geometry.order import Grading
from ..elimination.annihilator import annihilator, without_repeated_factors
from ..elimination.zero_test import is_zero
from ..graph.expanding import expand, smallest_step
from ..graph.implicit import Inverse, Root, is_plain, is_radical
from ..graph.nodes import Product, RationalSeries, Sum
from ..graph.series import Series
from ..graph.systems import Entry

_MOST_NODES = 40
_MOST_DEGREE = 12
_FEWEST_TERMS = 100
_STEPS_FOR_EACH_DEGREE = 10
_ELIMINATION = 4
# Rough costs in nanoseconds: Newton's, for each bit of the answer and degree of the equation; a
# pair of terms in deriving the equation; a term of the operator, for each term and each bit; a
# slice.
_NEWTON_BIT, _DERIVING_PAIR, _STEP_TERM, _STEP_BIT, _STEP_LEVEL = 6, 35, 40, 0.03, 1000


@dataclass
class FarRecord:
    operators: dict[tuple[Fraction, Grading], tuple[Operator | None, float]] = field(
        default_factory=dict
    )
    """By an annihilator, with the budget that was spent on it."""
    recurrences: dict[Grading, FarRecurrence] = field(default_factory=dict)


def has_recurrence(series: Series, grading: Grading) -> bool:
    return grading in series.record(FarRecord).recurrences


def _needs_elimination(series: Series, degree: int) -> bool:
    """Tell whether an equation must first come from resultants, which no budget can stop."""
    return not isinstance(series, Root) or degree > max(series.family.polynomial)


def _few_parts(series: Series) -> set[Series] | None:
    found, pending = {series}, [series]
    while pending and len(found) <= _MOST_NODES:
        new = {source.simplest() for source in pending.pop().algebraic_operands()} - found
        found |= new
        pending += new
    return found if not pending and all(is_plain(n) or _is_plain_entry(n) for n in found) else None


def _is_plain_entry(node: Series) -> bool:
    return isinstance(node, Entry) and all(isinstance(c, RationalSeries) for c in node.operands)


def _is_product_of_radicals(parts: set[Series]) -> bool:
    """Tell whether it is plain that some power is a rational function."""
    return all(
        is_radical(node)
        or isinstance(node, RationalSeries | Product | Inverse)
        or (isinstance(node, Sum) and not node.operands[1:])
        for node in parts
    )


def _degree_of(parts: set[Series]) -> int:
    """Bound the degree of an expression, without computing its normal form."""
    equations = [node.family.polynomial for node in parts if isinstance(node, Root)]
    is_flat = all(isinstance(c, RationalSeries) for each in equations for c in each.values())
    if is_flat and _is_product_of_radicals(parts):
        return lcm(*map(max, equations))
    systems = {node.system for node in parts if isinstance(node, Entry)}
    coupled = (max(1, *map(sum, each)) for system in systems for each in system.equations)
    return prod(map(max, equations)) * prod(coupled)


def _extent(
    series: Series, polynomial: FiniteSeries, grading: Grading, precision: Rational
) -> list[float]:
    """Return how often each of some independent short steps fits below the precision."""
    start = min(series.bound.vertices(), key=lambda vertex: dot(grading, vertex))
    points = [
        plus(e[1:], times(e[0], start)) for e in map(polynomial.exponent_of, polynomial.points())
    ]
    least = min(points, key=lambda point: dot(grading, point))
    graded_steps = [(dot(grading, step), step) for step in {minus(p, least) for p in points}]
    # A step within the first slice comes along with each of the shortest others.
    shortest = min((grade for grade, _ in graded_steps if grade > 0), default=0)
    steps = sorted((grade or shortest, step) for grade, step in graded_steps)
    reach, extent = precision - series.bound.floor(grading), []
    rows: list[list[int]] = []
    for grade, step in steps:
        row = [int(entry * series.shape.denominator * prod(polynomial.scale)) for entry in step]
        if (
            0 < grade < reach
            and len(rows) < len(grading)
            and fmpz_mat([*rows, row]).rank() > len(rows)
        ):
            rows.append(row)
            extent.append(float(min(reach / grade, 2**60)))
    return extent


def _operator(
    series: Series, annihilating: FiniteSeries, grading: Grading, budget: float
) -> Operator | None:
    """
    Return an operator for all non-zero roots of a polynomial. A failure is kept with its budget.

    Siblings share it only if they share the polynomial: each may have learnt its own factor.
    """
    operators = (series.family if isinstance(series, Root) else series).record(FarRecord).operators
    key = Fraction(annihilating), grading
    known, spent = operators.get(key, (None, 0))
    if known is not None or budget < 4 * spent:
        return known
    is_repeated = degrees(annihilating)[0] > 1 and not is_radical(series)
    polynomial = (
        without_repeated_factors(annihilating) if is_repeated else annihilating
    ).without_shift()
    weights = [fmpq(int(g), s) for g, s in zip(grading, polynomial.scale[1:], strict=True)]
    variables = polynomial.polynomial.context().gens()

    def by_grade(value: MPoly) -> MPoly:
        return sum(value.derivative(i) * variables[i] * w for i, w in enumerate(weights, start=1))

    try:
        constant, *coefficients = differential_equation(polynomial, by_grade, False, budget)
        known = Operator(graded(constant, grading), [graded(c, grading) for c in coefficients])
    except (OverBudget, ArithmeticError, SizeLimitError):
        known = None
    operators[key] = known, budget
    return known


def recurrence_for(series: Series, grading: Grading, precision: Rational) -> FarRecurrence | None:
    """Return a recurrence for the slices, if it is the faster way to this precision."""
    recurrences = series.record(FarRecord).recurrences
    if grading in recurrences:
        return recurrences[grading]
    parts = _few_parts(series)
    if parts is None or not series.bound.rays():
        return None
    degree = _degree_of(parts)
    if degree > _MOST_DEGREE and _needs_elimination(series, degree):
        return None
    start, step = series.bound.floor(grading), Rational((1, series.shape.denominator))
    reach, is_immediate = precision - start, degree == 1 or is_radical(series)
    if not is_radical(series) and not _is_product_of_radicals(parts):
        worthwhile = _STEPS_FOR_EACH_DEGREE * degree * smallest_step(series, grading)
        if _needs_elimination(series, degree):
            worthwhile *= _ELIMINATION * prod(field.degree for field in series.constants)
        if reach < worthwhile:
            return None
    try:
        polynomial = annihilator(series)
    except SizeLimitError:
        return None
    extent = _extent(series, polynomial, grading, precision)
    terms = prod(extent) / factorial(len(extent))
    if terms < _FEWEST_TERMS or series.is_simplified():
        return None
    # The operator leaves out the root 0, and no expansion can tell whether the series is that one.
    if polynomial.normalized().shift[0] > 0 and is_zero(series):
        return None
    bits = 64 + 2.5 * extent[0]
    field_degree = prod(field.degree for field in series.constants)
    newton = _NEWTON_BIT * terms * bits * factorial(len(extent)) * min(degree, 6) * field_degree**2
    operator = _operator(
        series,
        polynomial,
        grading,
        newton / (1 if is_immediate else 2) / _DERIVING_PAIR + 5000 * is_immediate,
    )
    if operator is None or not operator.is_solvable or not operator.grade_step:
        return None

    # Newton's products take far more memory, so a long expansion may take longer to avoid them.
    allowance = 1 if terms * bits < 2**24 else 8
    cost = operator.size * terms * field_degree * (_STEP_TERM + _STEP_BIT * bits)
    cost += _STEP_LEVEL * reach / operator.grade_step
    known = max([start, *(grade + step for grade in operator.free_grades)])
    if cost > allowance * newton or 2 * (known - start) > reach:
        return None
    initial = truncated(expand(series, grading, known).series, known)
    if not initial and not operator.constant:
        return None
    report(f"expanding by a recurrence with {operator.size} terms")
    vertices, rays = (
        [(dot(grading, v), *v) for v in part]
        for part in (series.bound.vertices(), series.bound.rays())
    )
    return recurrences.setdefault(grading, FarRecurrence(operator, initial, known, vertices, rays))
