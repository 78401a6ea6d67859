"""Names for Sage's objects, which have no usable types, so that a signature says what it takes."""

from typing import Any

Given = Any  # whatever a user passes; it is checked before it goes further
Ring = Any  # one of Sage's parents
Coefficient = Any  # a number in one of Sage's rings
Real = Any  # an element of QQ or AA; for a precision or a valuation, perhaps infinity
SagePolynomial = Any  # a polynomial, a quotient of two, or one of Sage's own series
Expression = Any  # an element of the symbolic ring
SagePolyhedron = Any  # a polyhedron, a face or a cone
Picture = Any
