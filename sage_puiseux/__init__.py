"""Exact multivariate algebraic Puiseux series for SageMath."""

from .element import PuiseuxSeriesFieldElement
from .field import PuiseuxSeriesField

__all__ = ["PuiseuxSeriesField", "PuiseuxSeriesFieldElement"]
