"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983) on the setups of a small plant."""
