import pytest
from hypothesis import HealthCheck, settings
from sage.all import QQbar

from sage_puiseux import PuiseuxSeriesField

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def K():
    return PuiseuxSeriesField(QQbar, "x,y")


@pytest.fixture(autouse=True)
def default_options():
    yield
    PuiseuxSeriesField.options._reset()
