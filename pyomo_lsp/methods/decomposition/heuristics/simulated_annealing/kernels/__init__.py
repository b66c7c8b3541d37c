"""The moves of annealing and the LP that costs them, as plain Python that Numba compiles."""
