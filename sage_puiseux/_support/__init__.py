"""The exact shape of a support, and what rests on it: changes of order, and composition."""
