"""Column generation for one node of a small plant, as plain Python that Numba compiles."""
