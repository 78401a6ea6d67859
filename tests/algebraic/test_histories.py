"""An answer does not depend on earlier questions, nor on those of other threads."""

import inspect
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from unittest.mock import patch

import pytest
from histories import FAMILIES, Histories
from hypothesis import seed, settings
from hypothesis.stateful import run_state_machine_as_test
from notation import field, typed
from sage.all import QQ, QQbar, binomial

import sage_puiseux
from sage_puiseux._arithmetic.binary_splitting import FarRecurrence


@pytest.mark.parametrize("family", FAMILIES)
def test_random_histories(family):
    options = settings(max_examples=5, stateful_step_count=12)
    run_state_machine_as_test(seed(0)(lambda: Histories(family)), settings=options)


@pytest.mark.parametrize(
    ("path", "place"),
    [("_by_halving", 0), ("_by_halving", 1), ("_by_splitting", 2), ("_by_splitting", 3)],
)
def test_the_histories_reach_the_leaps(path, place):
    machine = Histories(next(family for family in FAMILIES if "1/(1 - x - k*x^2)" in family))
    machine.start(3, "None", 0)
    with patch.object(
        FarRecurrence, path, autospec=True, side_effect=getattr(FarRecurrence, path)
    ) as leap:
        machine.coefficient_by_a_leap(place, 40)
    assert leap.called


@pytest.mark.parametrize(
    ("base", "first", "second", "expected"),
    [
        (QQbar, "1/(1 - I*x - y)", "2/(1 - I*x + y)", 62),
        (QQ, "sqrt(1 + 4*x + 4*y)", "2/sqrt(1 + 4*x + 4*y)", 62 * 4**31 * binomial(QQ("-1/2"), 31)),
    ],
)
def test_siblings_keep_their_own_recurrences(base, first, second, expected):
    K = field("x,y", base=base)
    A, B = typed(K, first), typed(K, second)
    a, b = typed(K, "K.roots((z - A)*(z - B), multiplicities=False)", A=A, B=B)
    a.order_cone()
    assert (a[30, 0], a[200, 0]) == (A[30, 0], A[200, 0])
    assert (b[30, 1], b[200, 1]) == (expected, B[200, 1])
    assert b == B


def test_a_hidden_zero_has_no_far_terms(K):
    f = typed(K, "(sqrt(2 + 3*x + 2*sqrt(1 + 3*x)) - 1 - sqrt(1 + 3*x)) * sqrt(1 + 3*x)")
    assert f[3000, 0] == 0


def test_an_encoding_after_many_terms():
    fresh, used = (
        typed(field("x,y", w), "1/(x + y) + sqrt(1 + x) - 1/x") for w in ("(-5, -5)", "(-7, -7)")
    )
    used.terms(30), used.newton_polyhedron()
    assert fresh.encoding()[1:] == used.encoding()[1:]


@pytest.mark.parametrize(
    "text",
    ["(sqrt(1 + 9*x) - sqrt(1 + 9*y))/(x - y)", "sqrt(2 + 9*x + 2*sqrt(1 + 9*x)) - sqrt(1 + 9*x)"],
)
def test_an_enclosure_after_many_terms(K, text):
    f = typed(K, text)
    before = f.support_enclosure()
    f.terms(30), f.newton_polyhedron()
    assert f.support_enclosure() == before


@pytest.fixture
def in_threads():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    with ThreadPoolExecutor(3) as pool:
        yield lambda work: list(pool.map(lambda _: work(), range(3)))
    sys.setswitchinterval(interval)


@pytest.mark.parametrize("k", [1, 11, 13])
def test_threads(in_threads, k):
    K = field("x", f"-{k}")
    f, g, h = (typed(K, "1/sqrt(1 - 4*j*x)", j=j) for j in (1, 2, 3))

    def terms(j, n):
        return [((i,), binomial(2 * i, i) * j**i) for i in range(n)]

    assert in_threads(lambda: [f.terms(n) for n in range(20, 400, 7)][-1]) == [terms(1, 398)] * 3
    assert in_threads(lambda: list(islice(g.iter_terms(), 300))) == [terms(2, 300)] * 3
    far = range(20, 9000, 997)
    assert in_threads(lambda: [h[n] for n in far]) == [[binomial(2 * n, n) * 3**n for n in far]] * 3
    assert f.terms(450) == terms(1, 450)


def test_every_public_call_holds_the_lock():
    public = [getattr(sage_puiseux, name) for name in sage_puiseux.__all__]
    classes = [c for each in public if inspect.isclass(each) for c in each.__mro__]
    ours = (c for c in classes if c.__module__.startswith("sage_puiseux"))
    public += [value for c in ours for name, value in vars(c).items() if name[0] != "_"]
    functions = filter(inspect.isfunction, public)
    assert [f for f in functions if not f.__code__.co_filename.endswith("lock.py")] == []
