"""Discrete differential equations, and the orbit-sum method of Buchacher and Kauers."""

from ._equation import LinearDDE
from ._nonlinear import DDE
from ._orbit_equation import Certificate, OrbitEquation
from ._result import OrbitSumResult

__all__ = ["DDE", "Certificate", "LinearDDE", "OrbitEquation", "OrbitSumResult"]
