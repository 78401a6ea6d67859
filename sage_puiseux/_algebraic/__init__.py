"""
Exact algebraic series.

A series is a node of an expression graph whose leaves are rational functions and isolated roots.
Every node offers a support bound, truncations and, on demand, a normal form in its roots. From
these come the zero test, the terms in order and the minimal polynomial.
"""
