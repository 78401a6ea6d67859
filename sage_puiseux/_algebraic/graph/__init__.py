"""The nodes: what a series is defined as, its support bound and its truncations."""
