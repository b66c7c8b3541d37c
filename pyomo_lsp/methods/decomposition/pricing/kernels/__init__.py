"""The inner loops of pricing, which Numba compiles, and what decides when it does."""
