"""The orbit of a kernel, and the combinations over it that are free of sections."""
