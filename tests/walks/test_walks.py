"""The orbit-sum method, against Buchacher and Kauers, the known classification, and iteration."""

from collections import Counter
from random import Random

import pytest
from notation import begins_with, field, typed
from quadrant_models import random_model, small_step_models
from sage.all import QQ, Polyhedron, dumps, loads, prod

from sage_puiseux import LinearDDE

x, y = QQ["x,y"].gens()
t = QQ["x,y,t"].gen(2)
COMPASS = {"N": (0, 1), "E": (1, 0), "S": (0, -1), "W": (-1, 0)}


def steps_of(text):
    return [tuple(map(sum, zip(*map(COMPASS.get, name), strict=True))) for name in text.split()]


def kernel(steps):
    return 1 - t * sum(x**i * y**j for i, j in steps)


def count_walks(steps, n):
    """Follow each walk."""
    ends, found = Counter({(0, 0): 1}), []
    for _ in range(n):
        found.append(sum(k * x**i * y**j for (i, j), k in ends.items()))
        moves = (Counter({(i + a, j + b): k}) for (i, j), k in ends.items() for a, b in steps)
        ends = Counter({p: k for p, k in sum(moves, Counter()).items() if min(p) >= 0})
    return found


def test_example_1():
    E = LinearDDE(1, {(0, 0): x + y, (1, 0): 1, (0, 1): 1})
    result, steps = E.solve(), steps_of("N E S W")
    assert E.orbit() == [(x, y), (1 / x, y), (x, 1 / y), (1 / x, 1 / y)]
    assert result.status == "solved"
    assert result.right_hand_side() == (1 - x**-2) * (1 - y**-2) / kernel(steps)
    series = result.series(12)
    assert series == E.series(12) == count_walks(steps, 12)
    assert [c(1, 1) for c in series[:11]] == [1, 2, 6, 18, 60, 200, 700, 2450, 8820, 31752, 116424]
    assert [c(0, 0) for c in series[:11]] == [1, 0, 2, 0, 10, 0, 70, 0, 588, 0, 5544]


def test_example_6():
    E = LinearDDE.from_system(
        [1, 0], {(0, 1): {(0, 0): 1, (1, 1): 1}, (1, 0): {(0, 0): 1 + x + y, (1, 0): y}}
    )
    result, s = E.solve(), 1 + y + y**2
    R = (y**2 - 1) * (x**3 * y - x * s - 2 * y) / (x**3 * y**3)
    assert result.status == "solved"
    assert result.right_hand_side() == R / (1 - t**2 * (y / x + y + x + 1) * (1 / (x * y) + 1))
    assert result.series(12) == E.series(12)
    assert E.series(5)[4] == x**2 + 2 * x * y + y**2 + 2 * x + 3 * y + 3
    assert [c(1, 1) for c in E.series(17)[::2]] == [1, 3, 12, 55, 270, 1393, 7448, 40899, 229380]

    K = field("x,y", "(sqrt(2), 1/2)")
    (equation,) = E.orbit_sums(weights=K.weights())
    B = y + x * s
    D = B**2 + 4 * x**3 * y**2
    alpha = K(D).sqrt()
    U = (2 * y + x * s) / (2 * x**3 * y)
    V = (2 * y**2 + 2 * x**3 * y**2 + 3 * x * y * s + x**2 * s**2) / (2 * x**3 * y * D)
    assert begins_with(alpha, "2*x^(3/2)*y + 1/4*x^(1/2)*y^3 - 1/64*x^(-1/2)*y^5 + 1/2*x^(1/2)*y^2")
    assert len(equation.terms()) == 6
    assert (1, x, y) in equation.terms() and (-(y**-2), x, 1 / y) in equation.terms()
    for i, j in [(1, 1), (1, -1), (-1, 1), (-1, -1)]:
        p, c = (B + i * alpha) / (2 * x**2 * y), j * y ** (j - 1) * (U + i * alpha * V)
        assert (-c, p, y**j) in equation.terms()
        assert begins_with(p, typed(K, "i*x^(-1/2) + y/(2*x) + i/8*x^(-3/2)*y^2 + 1/(2*x)", i=i))
        for series, leading in ((p, (QQ("-1/2"), 0)), (c, (QQ("-3/2"), j - 1))):
            exponents, cone = series.support_bound(1)
            assert (exponents, set(map(tuple, cone.rays()))) == ([leading], {(-1, 2), (-1, -2)})
    element, minimal = E.primitive_element()
    assert minimal.degree(minimal.parent().gen(2)) == 2
    assert minimal(*element.parent().gens(), element) == 0 and not element.is_rational()


@pytest.mark.parametrize("unknown", [0, 1])
def test_example_8(unknown):
    operators = {(0, 1): {(0, 0): 1, (0, 1): x}, (1, 0): {(0, 0): y, (1, 0): 1}}
    E = LinearDDE.from_system([1, 0], operators, unknown)
    assert (len(E.orbit()), E.orbit_sums(), E.solve().status) == (4, [], "no section-free equation")
    assert unknown or E.series(7)[6] == (x + y) ** 3 + 4 * x + 3 * y
    with pytest.raises(ValueError, match="not solved"):
        E.solve().series(3)


def test_the_79_models():
    statuses = Counter()
    for steps in small_step_models():
        E = LinearDDE.from_steps(steps)
        result = E.solve()
        statuses[result.status, result.status != "orbit too large" and len(E.orbit())] += 1
        if result.status == "solved":
            assert result.series(12) == E.series(12)
            assert E.series(6) == count_walks(steps, 6)
    assert statuses == {
        ("solved", 4): 16,
        ("solved", 6): 2,
        ("solved", 8): 1,
        ("zero orbit sum", 6): 3,
        ("zero orbit sum", 8): 1,
        ("orbit too large", False): 56,
    }


@pytest.mark.parametrize(
    ("compass", "R"),
    [
        ("N SE W", (x**2 - y) * (y**2 - x) * (x * y - 1) / (x**3 * y**3)),
        ("N E SE S W NW", (x**2 - y) * (y**2 - x) * (x * y - 1) / (x**3 * y**3)),
        ("E SE W NW", (x**2 - 1) * (y - 1) * (x**2 - y**2) * (y - x**2) / (x**4 * y**3)),
        ("NE S W", 0),
        ("N E SW", 0),
        ("N NE E S SW W", 0),
        ("NE E SW W", 0),
    ],
)
def test_orbit_sums_of_small_steps(compass, R):
    steps = steps_of(compass)
    assert LinearDDE.from_steps(steps).solve().right_hand_side() == R / kernel(steps)


LARGE = [
    (
        [(1, 0), (-1, 0), (0, -1), (-2, 1)],
        12,
        (x**2 + 1) * (y**2 - x**2) * (x**3 - x - 2 * y) * (x**2 * y - 2 * x - y) / (x**7 * y**3),
        358,
    ),
    ([(1, 0), (-2, 0), (0, 1), (0, -1)], 6, (x**3 - 2) * (y**2 - 1) / (x**3 * y**2), 4533),
    ([(1, 0), (-2, 0), (0, 1), (0, -2)], 9, (x**3 - 2) * (y**3 - 2) / (x**3 * y**3), 2220),
    (
        [(1, 0), (1, -1), (-2, 0), (-2, 1)],
        18,
        (y - 2)
        * (x**3 - 2 * y)
        * (x**3 - y**2)
        * (x**3 + y**2 + 3 * x**3 * y - x**6 * y)
        / (x**9 * y**4),
        159,
    ),
    ([(1, 0), (0, 1), (-2, -1), (-1, -2)], 12, 0, 1410),
    ([(2, 0), (-1, 0), (0, 1), (0, -1)], 6, None, 11100),
]


@pytest.mark.parametrize(("steps", "size", "R", "walks"), LARGE)
def test_large_steps(steps, size, R, walks):
    E = LinearDDE.from_steps(steps)
    result = E.solve()
    assert (len(E.orbit()), len(E.orbit_sums())) == (size, 2 if R is None else 1)
    assert E.series(9)[8](1, 1) == walks
    assert all(sum(u**i * v**j - x**i * y**j for i, j in steps) == 0 for u, v in E.orbit())
    if R is None:
        equation = result.certificate().equation()
        assert equation.orbit_sum() == typed(
            equation.orbit_sum().parent(), "(1 - y^-2)*(3 - sqrt(1 + 4/x^3))/2"
        )
        assert result.right_hand_side() * kernel(steps) == equation.orbit_sum()
    else:
        assert result.right_hand_side() == R / kernel(steps)
    assert result.status == ("zero orbit sum" if R == 0 else "solved")
    assert R == 0 or result.series(12) == E.series(12)


@pytest.mark.parametrize("model", [0, 2, 5])
def test_a_certificate_can_be_checked(model):
    E = LinearDDE.from_steps(LARGE[model][0])
    certificate = loads(dumps(E.solve())).certificate()
    (_, *discarded), coefficient = certificate.equation().terms(), E.series(4)[3]
    assert [term for term in discarded if term[0]] and len(certificate.discarded_terms()) == sum(
        bool(term[0]) for term in discarded
    )
    for c, u, v, region in certificate.discarded_terms():
        assert c.parent().weights() == certificate.weights()
        assert (region & Polyhedron(rays=[(1, 0), (0, 1)])).is_empty()
        assert all(region.contains(e) for e, _ in (c * coefficient(u, v)).terms(10))
    left = sum(c * coefficient(u, v) for c, u, v in certificate.equation().terms())
    assert (
        left
        == certificate.equation().orbit_sum() * sum(x**i * y**j for i, j in LARGE[model][0]) ** 3
    )


@pytest.mark.parametrize("seed", range(24))
def test_random_weights(seed):
    """A mirror symmetry, Hadamard's form and central weights each keep the orbit finite."""
    random = Random(seed)

    def weight():
        return QQ(random.choice([1, 2, 3, -1, 5])) / random.choice([1, 1, 2])

    if seed % 3 == 0:
        half = {step: weight() for step in [(1, random.randint(-1, 1)), (0, 1), (0, -1), (1, 1)]}
        weights = half | {(-i, j): w for (i, j), w in half.items()}
    elif seed % 3 == 1:
        weights = {
            step: weight()
            for step in [
                (1, 0),
                (-random.randint(1, 2), 0),
                (-1, 0),
                (0, 1),
                (0, -random.randint(1, 2)),
            ]
        }
    else:
        a, b = weight(), weight()
        weights = {
            s: prod(map(pow, (a, b), s))
            for s in random.choice([steps_of("N SE W"), steps_of("E SE W NW"), LARGE[0][0]])
        }
    E = LinearDDE.from_steps(weights)
    result = E.solve()
    assert result.status == "solved"
    assert result.series(12) == E.series(12)


def test_system_whose_kernel_has_several_powers_of_t():
    E = LinearDDE.from_system([1, 0], {(0, 0): SIMPLE, (0, 1): DIAGONAL, (1, 0): SIMPLE})
    result = loads(dumps(E)).solve()
    assert result.status == "solved"
    assert result.series(8) == E.series(8)


SIMPLE = {(0, 0): x + y, (1, 0): 1, (0, 1): 1}
DIAGONAL = {(0, 0): x * y, (1, 0): y, (0, 1): x, (1, 1): 1}


@pytest.mark.parametrize(
    "E",
    [
        LinearDDE.from_steps([(2, 2), (0, 2), (-1, -2)]),
        LinearDDE.from_steps([(-2, -2), (-2, -1), (2, 1)]),
        LinearDDE.from_steps([(-1, 2), (1, 0), (-2, -2)]),
        LinearDDE.from_system([1, 0], {(0, 1): SIMPLE, (1, 0): SIMPLE}),
    ],
)
def test_infinite_orbits_with_irrational_pairs(E):
    assert E.solve().status == "orbit too large"


@pytest.mark.parametrize("seed", range(20))
def test_random_models(seed):
    E = LinearDDE.from_steps(random_model(Random(seed)))
    result = E.solve()
    if result.status == "solved":
        assert result.series(4) == E.series(4)
    assert (result.status == "orbit too large") == (E.solve(limit=40).status == "orbit too large")


@pytest.mark.parametrize(
    "E",
    [
        LinearDDE.from_steps([(3, 0), (-1, 0), (0, 2), (0, -1)]),
        LinearDDE.from_steps([(2, -2), (0, 2), (-1, -2), (-2, -2)]),
        LinearDDE.from_system([1, 0], {(0, 1): SIMPLE, (1, 0): DIAGONAL}),
    ],
)
def test_many_section_free_equations(E):
    result = E.solve()
    assert result.status == "solved"
    assert result.series(5) == E.series(5)


def test_the_least_combinations_are_the_cycles_of_a_bipartite_graph():
    # The pairs are the edges of K(4, 3), and a section cancels along a path through its vertex.
    # One edge lies on 3*2 cycles of length 4, and on 3*2*2*1 of length 6.
    orbit = LinearDDE.from_steps([(3, 0), (-1, 0), (0, 2), (0, -1)])._orbit_within(100)
    supports = [tuple(map(bool, combination)) for combination in orbit.candidates(())]
    assert all(support[0] for support in supports)
    assert len(set(supports)) == len(supports)
    assert Counter(map(sum, supports)) == {4: 6, 6: 12}


def test_a_source_that_defeats_the_bounds():
    E = LinearDDE(1 + x**2, {(0, 0): x * y, (1, 0): 1, (0, 1): 1})
    result = E.solve()
    assert result.status == "not certified"
    assert all(
        not (region & Polyhedron(rays=[(1, 0), (0, 1)])).is_empty()
        for *_, region in result.obstacles()
    )
    assert result.obstacles()


def test_limits_and_refusals():
    large = LinearDDE.from_steps([(1, 1), (-2, 0), (0, -2), (1, -1), (-1, 2)])
    assert large.solve().status == "orbit too large"
    assert LinearDDE.from_steps(steps_of("N SE W")).solve(limit=5).status == "orbit too large"
    with pytest.raises(ValueError, match="more than 100"):
        large.orbit()
    with pytest.raises(ValueError, match="polynomials in x and y"):
        LinearDDE(1, {(0, 0): 1 / x})
    with pytest.raises(TypeError, match="pair of integers"):
        LinearDDE.from_steps([(1, 0, 0)])


def test_positive_part():
    K = field("x,y", "(1, -1)")
    series = typed(K, "(x^3 + y/x)/(1 - 1/x - y)")
    expected = sum(series[i, j] * x**i * y**j for i in range(6) for j in range(6 - i))
    assert series.positive_part(6) == expected != 0
    assert typed(K, "sqrt(x) + 1/y").positive_part(1) == typed(K, "sqrt(x)")
