"""A series as an analytic function: its values, its singularities and its coefficients' growth."""
