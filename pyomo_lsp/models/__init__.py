"""The piecewise linear Pyomo models of Sidhu (2024)."""
