"""Algebraic and symbolic weights, larger steps, Algorithm 2 by itself, and nonlinear equations."""

from collections import Counter
from random import Random

import pytest
from quadrant_models import large_step_models
from sage.all import QQ, SR, I, QQbar, QuadraticField, binomial, dumps, latex, loads, sqrt

from sage_puiseux import DDE, LinearDDE, OrbitEquation, PuiseuxSeriesField

x, y, t = QQ["x,y,t"].gens()
a, b = QQ["a,b"].gens()
ROOT, GOLDEN = QQbar(sqrt(2)), QuadraticField(5).gen() / 2 + QQ("1/2")


def weigh_walks(weights, n):
    """Follow each walk. A step may take more than one unit of time."""
    ends = [Counter() for _ in range(n)]
    ends[0][0, 0] = 1
    for time in range(n):
        for (i, j), total in ends[time].items():
            for (u, v, *late), weight in weights.items():
                if min(i + u, j + v) >= 0 and time + 1 + sum(late) < n:
                    ends[time + 1 + sum(late)][i + u, j + v] += total * weight
    return [{end: total for end, total in each.items() if total} for each in ends]


def typed_alike(found, expected):
    """Compare in a field that holds all parameters and numbers."""
    field = PuiseuxSeriesField(QQbar, "a,b")
    return field(found) == field(expected)


def assert_counts(series, weights):
    for found, expected in zip(series, weigh_walks(weights, len(series)), strict=True):
        found = {tuple(e): c for e, c in found.monomial_coefficients().items()}
        assert found.keys() == expected.keys()
        assert all(typed_alike(found[e], expected[e]) for e in found)


@pytest.mark.parametrize(
    "weights",
    [
        {(1, 0): ROOT, (-1, 0): 1, (0, 1): QQbar(I), (0, -1): 2},
        {(0, 1): GOLDEN, (1, -1): 1, (-1, 0): 1 - GOLDEN},
        {(1, 0): ROOT, (-2, 0): 1, (0, 1): 1, (0, -1): ROOT + 1},
        {(1, 0): a, (-1, 0): b, (0, 1): 1, (0, -1): a + b},
        {(0, 1): a, (1, -1): b, (-1, 0): 1 / (1 + a)},
        {(1, 0): 1, (-2, 0): a, (-1, 0): b, (0, 1): 1, (0, -1): 1},
        {(1, 0): a, (-3, 0): 1, (0, 1): 1, (0, -1): b},
        {(1, 1): ROOT * a, (-1, 1): ROOT * a, (0, -1): 1},
        {(1, 0): ROOT, (-3, 0): 1, (0, 1): 1, (0, -1): 1},
    ],
)
def test_weights(weights):
    E = LinearDDE.from_steps(weights)
    result = loads(dumps(E.solve()))
    assert result.status == "solved"
    assert_counts(result.series(6), weights)
    assert_counts(E.series(6), weights)
    text = repr([E, E.orbit(), result.certificate(), *E.orbit_sums()])
    assert text.count("...") == text.count("... solves")


def test_symbolic_weights():
    E = LinearDDE.from_steps({(1, 0): SR("a"), (-1, 0): sqrt(2), (0, 1): 1})
    assert E.solve().series(5) == E.series(5)
    assert str(E.series(3)[2].constant_coefficient()) == "alpha*a"
    assert "alpha = 1.414" in repr(E)


def test_t_in_the_operator():
    E = LinearDDE(1, {(0, 0): x + y * t, (1, 0): 1 + t**2, (0, 1): t})
    weights = {(1, 0): 1, (0, 1, 1): 1, (-1, 0): 1, (-1, 0, 2): 1, (0, -1, 1): 1}
    assert_counts(E.series(8), weights)
    E = LinearDDE(1, {(0, 0): x + y * t, (1, 0): 1, (0, 1): t})
    del weights[-1, 0, 2]
    assert_counts(E.solve().series(8), weights)


@pytest.mark.parametrize(
    "steps",
    [
        [(1, 0), (-3, 0), (0, 1), (0, -3)],
        [(1, 0), (-5, 0), (0, 1), (0, -1)],
        [(-2, 0), (2, 2), (2, -2), (1, 0), (2, 1)],
    ],
)
def test_larger_steps(steps):
    assert_counts(LinearDDE.from_steps(steps).solve().series(8), dict.fromkeys(steps, 1))


def test_residues_give_the_equation_of_linear_algebra():
    E = LinearDDE.from_steps([(1, 0), (-3, 0), (0, 1), (0, -1)])
    [equation], orbit = E.orbit_sums(), E._orbit_within(100)
    [combination] = orbit.section_free
    assert equation.orbit_sum() == orbit.tower.to_fraction(orbit.orbit_sum(combination)[0])
    assert sum(c for c, _, _ in equation.terms()) == equation.orbit_sum()


def test_an_orbit_out_of_reach_has_a_status():
    PuiseuxSeriesField.options.max_terms = 10**6
    E = LinearDDE.from_steps([(1, -1), (0, 3), (-1, 2), (-2, 1), (-3, 0)])
    assert E.solve().status == "out of reach" and len(E.orbit()) == 20


def test_a_sample_of_the_table():
    models = large_step_models()
    assert len(models) == 13110
    for steps in Random(0).sample(models, 300):
        result = LinearDDE.from_steps(steps).solve()
        assert result.status in ("solved", "orbit too large", "zero orbit sum")
        if result.status == "solved":
            assert_counts(result.series(6), dict.fromkeys(steps, 1))


def test_algorithm_2_on_each_equation():
    E = LinearDDE.from_steps([(2, 0), (-1, 0), (0, 1), (0, -1)])
    certificates = [equation.certify() for equation in loads(dumps(E.orbit_sums()))]
    assert len(certificates) == 2 and certificates.count(None) == 1
    for certificate in filter(None, certificates):
        equation = certificate.equation()
        step = equation.terms()[0][0].parent()(x**2 + 1 / x + y + 1 / y)
        assert (equation.orbit_sum() * step**4).positive_part(9) == E.series(5)[4]
        assert equation.certify(certificate.weights()).weights() == certificate.weights()
    [kreweras] = LinearDDE.from_steps([(1, 1), (-1, 0), (0, -1)]).orbit_sums()
    assert kreweras.certify() is None


def test_a_region_that_touches_the_quadrant_is_checked_there():
    """For F = 1/(1 - t x y), only the exponent (0, 0) of t^0 is in the hull and in the quadrant."""
    E, (u, v) = LinearDDE.from_steps([(1, 1)]), PuiseuxSeriesField(QQbar, "x,y").gens()

    def equation(c):
        return OrbitEquation([(u**0, u, v), (c, 1 / u, 1 / v)], [x**0], E._kernel, E)

    certificate = equation(u / v + v / u).certify()
    assert "no term in the quadrant up to t^0" in repr(loads(dumps(certificate)))
    assert equation(u / v + 1 + v / u).certify() is None


def test_formulas_and_latex():
    operators = {(0, 1): {(0, 0): 1, (1, 1): 1}, (1, 0): {(0, 0): 1 + x + y, (1, 0): y}}
    E = LinearDDE.from_system([1, 0], operators)
    result = E.solve()
    for shown in (E.orbit(), E.orbit_sums()[0], result.certificate()):
        assert "sqrt(" in repr(shown) and "..." not in repr(shown)
        assert r"\sqrt{" in latex(shown) and "dots" not in latex(shown)
    assert r"\Delta_x \Delta_y F_{1}" in latex(E) and r"[x^{\ge} y^{\ge}]" in latex(result)


def test_nonlinear_equations():
    assert [c(0, 0) for c in DDE(1, "F^2").series(9)] == [
        binomial(2 * n, n) / (n + 1) for n in range(9)
    ]
    maps = loads(dumps(DDE(1, "(1 + x)^2*F^2 + (1 + x)*(F + DxF)"))).series(9)
    assert [c(0, 0) for c in maps] == [
        2 * 3**n * binomial(2 * n, n) / (n + 1) / (n + 2) for n in range(9)
    ]
    linear = DDE(1, "(x + a*y)*F + t*Dx2DyF + sqrt(2)*DyF").series(7)
    assert linear == LinearDDE(1, {(0, 0): "x + a*y", (2, 1): t, (0, 1): sqrt(2)}).series(7)
    with pytest.raises(ValueError, match="write x first"):
        DDE(1, "DyDxF")


@pytest.mark.parametrize("length", [2, 3, 5])
def test_a_lower_limit_after_a_solution(length):
    equation = LinearDDE.from_steps([(1, 0), (-length, 0), (0, 1), (0, -1)])
    assert equation.solve().status == "solved"
    assert equation.solve(limit=5).status == "orbit too large"
    for method in (equation.orbit, equation.orbit_sums, equation.primitive_element):
        with pytest.raises(ValueError, match="more than 5 elements"):
            method(limit=5)
