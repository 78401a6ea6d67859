"""Translation between Sage's objects and exact series. It holds no algorithm on series."""
