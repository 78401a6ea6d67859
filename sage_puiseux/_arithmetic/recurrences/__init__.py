"""Long expansions and far terms, from linear differential equations."""
