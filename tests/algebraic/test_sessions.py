"""Interrupts, limits and progress reports: no computation costs a user their session."""

import gc
import signal
import sys
import time
import weakref
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import pytest
from cysignals.alarm import AlarmInterrupt, cancel_alarm
from notation import field, typed
from sage.all import QQ, PolynomialRing, binomial, pi, sqrt
from sage.misc.verbose import set_verbose

import sage_puiseux
from sage_puiseux import PuiseuxSeriesField

SOURCE = str(Path(sage_puiseux.__file__).parent)


class Work:
    """Fresh series for each ``k``, and questions about them whose answers are known."""

    def __init__(self, K, k):
        self.K, self.k = K, k
        self.root = typed(K, "K.polynomial_root(z^3 - z + k*x + y, k*x)", k=k)
        self.nested = typed(K, "sqrt(2 + k*x + 2*sqrt(1 + k*x)) - sqrt(1 + k*x)", k=k)
        self.blocked = typed(K, "sqrt(k*x + y) + y^3 - sqrt(k*x*y + y^2)/sqrt(y)", k=k)
        self.long = typed(K, "1/sqrt(1 - 4*k*x)", k=k)

    def check(self):
        assert self.long.truncate(150)[149, 0] == binomial(298, 149) * self.k**149
        assert self.long.terms(160)[159][1] == binomial(318, 159) * self.k**159
        expected = binomial(21, 7) // 15 * binomial(15, 4) * self.k**4
        assert self.root.truncate(16)[4, 11] == expected
        assert self.nested == 1
        assert self.nested + self.K.gen() ** 9 != 1
        assert self.blocked.terms(2) == [((0, 3), 1)]
        assert self.root.terms(3)[2] == ((3, 0), self.k**3)


class BlockedWork:
    """Series whose slices cancel or end, so that no truncation proves their terms."""

    def __init__(self, K, k):
        self.k = k
        self.quotient = typed(K, "(sqrt(1 + k*x) - sqrt(1 + k*y))/(x - y)", k=k)
        self.inverse = 1 / self.quotient
        self.sum = typed(K, "sum((-1)^j * sqrt(x + y + j*k*x^2) for j in range(6))", k=k)

    def check(self):
        half, k = QQ("1/2"), self.k
        assert self.quotient.terms(21)[20] == ((0, 5), binomial(half, 6) * k**6)
        assert self.inverse.terms(9)[8] == ((0, 4), binomial(half, 4) * k**3)
        assert self.sum.terms(1) == [((3 * half, 0), -3 * half * k)]


class AnalyticWork:
    def __init__(self, K, k):
        self.k, self.f = k, typed(field("x"), "1/(1 + 2*sqrt(1 - k*x))", k=k)

    def check(self):
        assert self.f.value_at(QQ(-3) / self.k) == QQ("1/5")
        assert self.f.coefficient_asymptotics(1).terms() == [(1 / sqrt(pi), self.k, QQ("-3/2"))]


def run_interrupted(work, moment):
    """Raise KeyboardInterrupt before line number ``moment`` of all that the package runs."""
    lines = count()

    def on_line(frame, event, argument):
        if event == "line" and next(lines) == moment:
            raise KeyboardInterrupt
        return on_line

    sys.settrace(lambda frame, *_: on_line if frame.f_code.co_filename.startswith(SOURCE) else None)
    try:
        work()
    except KeyboardInterrupt:
        pass
    finally:
        sys.settrace(None)
    return next(lines)


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize(("kind", "moments"), [(Work, 120), (BlockedWork, 40), (AnalyticWork, 40)])
def test_interrupt_at_many_lines(K, kind, moments):
    length = run_interrupted(kind(K, 2).check, None)
    for k, moment in enumerate(range(1, length, length // moments), start=3):
        work = kind(K, k)
        run_interrupted(work.check, moment)
        work.check()


@contextmanager
def interrupted_after(seconds):
    """The alarm repeats, since Python drops an exception that is raised inside a finalizer."""
    with pytest.raises(AlarmInterrupt):
        try:
            signal.setitimer(signal.ITIMER_REAL, seconds, 1)
            yield
        finally:
            cancel_alarm()


def test_alarm(K):
    for k in range(200, 215):
        work = Work(K, k)
        with interrupted_after(0.001 * (k - 199)):
            work.check()
            # Far more than the seconds until the alarm has rung a few times, but with an end.
            deadline = time.monotonic() + 60
            while time.monotonic() < deadline:
                work.root.truncate(20).terms(50)
        work.check()


def test_an_interrupt_leaves_nothing_for_the_next_one_to_free(K):
    """Sage's signal handler would do that freeing, and can crash in it."""

    class Coefficients(list):
        def __iter__(self):
            signal.raise_signal(signal.SIGALRM)
            time.sleep(60)

    equation = Coefficients([-1, -1])
    reference = weakref.ref(equation)
    with pytest.raises(AlarmInterrupt) as caught:
        K.roots(equation)
    assert any(str(entry.path).startswith(SOURCE) for entry in caught.traceback)
    del equation, caught
    gc.collect()
    assert reference() is None


def test_nothing_goes_on_after_an_interrupt_that_sage_drops(K):
    """Sage asks a fraction field for ``ngens`` as it hands a coefficient to Singular."""
    fractions, converted = QQ["a,b"].fraction_field(), []
    ring, a = PolynomialRing(fractions, "u,v", implementation="singular"), fractions.gen()
    assert ring(a).constant_coefficient() == a

    def interrupt(frame, *_):
        if frame.f_code.co_name == "ngens":
            raise KeyboardInterrupt

    class Coefficients(list):
        def __iter__(self):
            sys.setprofile(interrupt)
            converted.append(ring(a))
            return super().__iter__()

    try:
        with pytest.raises(KeyboardInterrupt):
            K.roots(Coefficients([-1, 1]))
    finally:
        sys.setprofile(None)
    assert not converted
    assert K.roots([-1, 1]) == [(1, 1)]


def test_an_alarm_stops_a_long_groebner_basis(K):
    PuiseuxSeriesField.options.max_degree = 10**6
    try:
        with interrupted_after(1):
            K.solve([f"a{i} = x + {i}*y*a{i} + a{(i + 1) % 9}*a{(i + 3) % 9}" for i in range(9)])
    finally:
        PuiseuxSeriesField.options._reset()
    x, y = K.gens()
    assert set(K.solve(["u + v = x + y", "u*v = x*y"])) == {(x, y), (y, x)}


def test_an_alarm_stops_a_long_elimination(K):
    f = typed(K, "sum(K.roots(z^7 + k*x*y*z^3 - z + x^k + y)[-1][0] for k in range(2, 5))")
    with interrupted_after(2):
        f.minimal_polynomial()
    assert f.terms(2) == [((0, 1), 3), ((2, 0), 1)]


def test_long_work_reports_its_stage(K, capsys):
    set_verbose(1)
    try:
        typed(K, "(sqrt(1 + 5*x) + sqrt(1 + 5*y)).minimal_polynomial()")
        typed(K, "sqrt(1 + 5*x + y).truncate(100)")
    finally:
        set_verbose(0)
    output = capsys.readouterr().out
    assert "eliminating" in output and "expanding" in output
