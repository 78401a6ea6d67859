"""All solutions of systems, against their equations and Singular's count at a general point."""

from itertools import combinations, product
from random import Random

import pytest
from notation import field, typed
from sage.all import AA, QQ, SR, PolynomialRing, QQbar, QuadraticField, dumps, loads, oo

from sage_puiseux import SizeLimitError


def random_system(seed):
    """Return the names, the weights, and sparse equations, some with a multiple solution."""
    random = Random(seed)
    size, names = 2 + (seed % 3 == 2), "x,y" if seed % 4 == 1 else "x"
    ring = PolynomialRing(QQ, [*names.split(","), *"abc"[:size]])
    variables, unknowns = ring.gens()[:-size], ring.gens()[-size:]
    most = 3 if size == 2 and names == "x" else 2
    keys = [key for key in product(range(most + 1), repeat=size) if sum(key) <= most]

    def coefficient():
        return random.choice([1, -1, 2]) * random.choice(variables) ** random.randint(
            0, 2
        ) + random.choice([0, 0, 1])

    equations = [
        sum(
            coefficient() * ring.prod(map(pow, unknowns, key))
            for key in random.sample(keys, random.randint(3, 4))
        )
        for _ in unknowns
    ]
    if seed % 10 == 0:
        equations[0] = (unknowns[0] - variables[0] * unknowns[1] - 1) ** 2
    weights = {0: "1" if names == "x" else "(1, -1)"}.get(seed % 7, "None")
    return names, weights, equations


def count_at_a_point(equations, variables):
    unknowns = PolynomialRing(QQ, equations[0].parent().variable_names()[variables:])
    point = [QQ(1009) / 613, QQ(-757) / 211][:variables]
    ideal = unknowns.ideal([p(*point, *unknowns.gens()) for p in equations])
    return oo if ideal.dimension() > 0 else ideal.radical().vector_space_dimension()


@pytest.mark.parametrize("seed", range(100))
def test_random_systems(seed):
    names, weights, equations = random_system(seed)
    K = field(names, weights)
    count = count_at_a_point(equations, K.ngens())
    if count == oo:
        with pytest.raises(ValueError, match="infinitely many"):
            K.solve(equations)
        return
    found = K.solve(equations)
    assert len(found) == count
    assert all(p(*K.gens(), *solution) == 0 for solution in found for p in equations)
    assert all(s != t for s, t in combinations(found, 2))


def solve(K, text, **values):
    ring = K["a,b,c"] if "c" in text else K["a,b"]
    equations = typed(K, text, **ring.gens_dict(), **values)
    found = K.solve(equations)
    assert all(p(*solution) == 0 for solution in found for p in equations)
    return found


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("[a*b - x, a^2 - y*b^2]", 4),
        ("[x*a*b - 1, a + b - 1/y]", 2),
        ("[(a - x)^2, (b - a)^3*(b + 1)]", 2),
        ("[a^2 + b^2 - x, a^2 - b^2 - y]", 4),
        ("[a^2 + b^2 - sqrt(1 + x), a*b - I*y]", 4),
        ("[a*b - sqrt(x), a + b - sqrt(1 + x) - y, c^2 - a*c - b]", 4),
        ("[a - b, a*b - x, a^2 + b^2 - 2*x]", 2),
        ("[a*b - x, a*b - y]", 0),
        # The other sign of the inner root would give infinitely many, or fewer.
        ("[(sqrt(2 + x + 2*sqrt(1 + x)) + 1 + sqrt(1 + x))*(a*b - 1), a + b - x]", 2),
        ("[a*b + sqrt(2 + x + 2*sqrt(1 + x))*a - 1, a*b + (1 + sqrt(1 + x))*a + b - x]", 1),
        ("[a*b + sqrt(2 + x + 2*sqrt(1 + x))*a^2 - 1, a*b + (1 + sqrt(1 + x))*a^2 + b - x]", 2),
    ],
)
def test_poles_ramification_multiplicities_and_series(K, text, count):
    found = solve(K, text)
    assert len(found) == count and loads(dumps(found)) == found


def test_the_order_does_not_depend_on_the_equations(K):
    found = solve(K, "[a^2 - x, b^2 - a*b - y]")
    assert found == solve(
        K, "[b^2 - a*b - y + b*(a^2 - x), (b^2 - a*b - y)*a + (1 + a*b)*(a^2 - x)]"
    )
    assert [a for a, _ in found[::2]] == K.roots("z^2 = x", multiplicities=False)


def test_a_triangular_system(K):
    found = K.solve(["a^2 = 1 + x", "b^2 = a + y", "c^2 = b + x*a", "d^2 = c + a*b*y"])
    y = K.gen(1)
    assert len(found) == 16 and all(d**2 == c + a * b * y and b**2 == a + y for a, b, c, d in found)


def test_forms_of_input():
    K, (x, a, b) = field("x"), QQ["x,a,b"].gens()
    expected = K.solve([a * b - x, a + b - 1])
    assert expected == K.solve(a.parent().ideal(a * b - x, a + b - 1))
    assert (
        expected == K.solve([SR("a") == SR("x/b"), "a + b = 1"]) == K.solve([a - x / b, a + b - 1])
    )
    assert (
        [s[::-1] for s in K.solve([a - x, b], unknowns=[b, a])] == K.solve([a - x, b]) == [(x, 0)]
    )
    assert K.solve(["(a^2 - x^2)/(a - x)*b = 1", "a*(a - x) = 0"])[-1] == (0, 1 / K(x))
    assert K.solve([(a - 1) / (a * b - 1), b - 1]) == []


@pytest.mark.parametrize(("base", "count"), [(QQ, 1), (QuadraticField(2), 3), (AA, 3), (QQbar, 5)])
def test_only_solutions_in_the_field(base, count):
    equations = ["(a^4 - 4 - x)*(a - b) = 0", "b = a*x + 1"]
    assert len(field("x", base=base).solve(equations, "a, b")) == count


def test_parameters():
    fractions = QQ["s,t"].fraction_field()
    K = field("x", base=fractions)
    equations = ["a*b = s*t + x", "a + b = s + t"]
    assert {a[0] for a, _ in K.solve(equations)} == set(fractions.gens())
    assert K.solve(["a*b = s + x", "a + b = t"]) == []
    assert [
        a * b == K("s + x") for a, b in K.algebraic_closure().solve(["a*b = s + x", "a + b = t"])
    ] == [True] * 2


@pytest.mark.parametrize(
    ("equations", "unknowns", "message"),
    [
        (["x = 1"], None, "no unknown"),
        ([], None, "no unknown"),
        (["a*b = x"], None, "dimension 1"),
        (["a = x"], "a,b,c", "dimension 2"),
        (["a*(a - x) = 0", "a*(b - 1) = 0"], None, "dimension 1"),
        (["a = b"], ["a"], "besides the unknowns"),
        (["a = x"], ["a", "x"], "must differ"),
        (["(a + b + x)^100000 = a", "b = a"], None, "max_degree"),
        (["abs(a) = x"], None, "not polynomial in a"),
    ],
)
def test_bad_input(K, equations, unknowns, message):
    with pytest.raises(ValueError, match=message):
        K.solve(equations, unknowns)


@pytest.mark.parametrize("equations", [{"a": "x + a^2"}, {"a = x + a^2"}])
def test_equations_need_an_order(K, equations):
    with pytest.raises(TypeError, match="as a list"):
        K.system_root(equations)


def test_a_large_elimination_is_refused(K):
    with pytest.raises(SizeLimitError, match="elimination of 12 unknowns"):
        K.solve([f"a{i} = x + a{(i + 1) % 12}*a{(i + 5) % 12}" for i in range(12)])
