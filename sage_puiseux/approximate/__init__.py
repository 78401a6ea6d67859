"""Approximate roots and power series roots, after Beck and Schicho."""

from ._functions import approximate_roots, newton_equation
from ._power_series import expand_root, power_series_roots
from ._quasi_ordinary import is_quasi_ordinary, quasi_ordinary_roots

__all__ = [
    "approximate_roots",
    "expand_root",
    "is_quasi_ordinary",
    "newton_equation",
    "power_series_roots",
    "quasi_ordinary_roots",
]
