"""The fix-and-optimize heuristic, on any model built from the piecewise ones."""
