"""Exact multivariate algebraic Puiseux series for SageMath."""

# Sage's modules import each other in circles, which resolve only if this one comes first.
import sage.rings.integer  # noqa: F401

from .element import PuiseuxSeriesFieldElement
from .field import PuiseuxSeriesField

__all__ = ["PuiseuxSeriesField", "PuiseuxSeriesFieldElement"]
