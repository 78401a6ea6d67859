"""Discrete differential equations, and the orbit-sum method of Buchacher and Kauers."""

from .linear import LinearDDE
from .nonlinear import DDE
from .results import Certificate, OrbitEquation, OrbitSumResult

__all__ = ["DDE", "Certificate", "LinearDDE", "OrbitEquation", "OrbitSumResult"]
