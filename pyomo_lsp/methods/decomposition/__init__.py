"""Dantzig–Wolfe decomposition of the exact problem, with a proven bound."""
