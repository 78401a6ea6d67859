"""The orbit-sum method for lattice walks in the quadrant, after Buchacher and Kauers."""

from ._certificate import Certificate
from ._equation import LinearDDE
from ._orbit_equation import OrbitEquation
from ._result import OrbitSumResult

__all__ = ["Certificate", "LinearDDE", "OrbitEquation", "OrbitSumResult"]
