"""Approximate roots and power series roots, after Beck and Schicho."""

from ._quasi_ordinary import is_quasi_ordinary, quasi_ordinary_roots
from ._roots import approximate_roots, expand_root, newton_equation, power_series_roots

__all__ = [
    "approximate_roots",
    "expand_root",
    "is_quasi_ordinary",
    "newton_equation",
    "power_series_roots",
    "quasi_ordinary_roots",
]
