"""Interrupts, limits and progress reports: no computation costs a user their session."""

import signal
import subprocess
import sys
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import pytest
from cysignals.alarm import AlarmInterrupt, cancel_alarm
from notation import typed
from sage.all import QQ, binomial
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
@pytest.mark.parametrize(("kind", "moments"), [(Work, 120), (BlockedWork, 40)])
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
            for degree in count(20):
                work.root.truncate(degree)
        work.check()


def test_an_alarm_stops_a_long_elimination(K):
    f = typed(K, "sum(K.roots(z^7 + k*x*y*z^3 - z + x^k + y)[-1][0] for k in range(2, 5))")
    with interrupted_after(2):
        f.minimal_polynomial()
    assert f.terms(2) == [((0, 1), 3), ((2, 0), 1)]


PAST_THE_LIMITS = [
    "(1/(1-x-y)).truncate(10^9)",
    "(1/(1-x)).truncate(10^9)",
    "sqrt(1+x).terms(10^12)",
    "sqrt(1+x).terms(10^7)",
    "sqrt(1+x+y).terms(5*10^6)",
    "sqrt(1+x+y)[10^9, 10^9]",
    "sqrt(1+x+y).power_series(10^6)",
    "K.roots(QQ['x,z']('z^1000000 - x'))",
    "K.roots(SR('(z+1)^1000000 - x'))",
    "(1+x).nth_root(10^6)",
    "(1+x+y)^(10^9)",
    "K(3)^(10^12)",
    "K('3^10^12')",
    "(1 - x^(10^9))/(1 - x)",
]


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")
def test_limits_under_a_cap_on_memory():
    program = f"""if True:
        import resource
        from notation import field, typed
        K = field('x,y')
        used = int(open('/proc/self/statm').read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + 2**30,) * 2)
        for text in {PAST_THE_LIMITS!r}:
            try:
                print(text, typed(K, text))
            except ValueError as error:
                assert 'raise PuiseuxSeriesField.options.max_' in str(error), error
        print(typed(K, '(x+y).truncate(10^9), len((x+y).terms(10^12)), (1/(1-x-y))[3, 2]'))
    """
    result = subprocess.run(
        [sys.executable, "-c", program], cwd=Path(__file__).parent, capture_output=True, text=True
    )
    assert result.stdout == "(x + y, 2, 10)\n", result.stderr


def test_limits_are_adjustable(K):
    f = typed(K, "1/(1 - x - 7*y)")
    PuiseuxSeriesField.options.max_terms = 100
    with pytest.raises(ValueError, match="max_terms"):
        f.truncate(50)
    PuiseuxSeriesField.options.max_terms = 10**4
    assert f.truncate(50)[48, 1] == 49 * 7


def test_long_work_reports_its_stage(K, capsys):
    set_verbose(1)
    try:
        typed(K, "(sqrt(1 + 5*x) + sqrt(1 + 5*y)).minimal_polynomial()")
        typed(K, "sqrt(1 + 5*x + y).truncate(100)")
    finally:
        set_verbose(0)
    output = capsys.readouterr().out
    assert "eliminating" in output and "expanding" in output
