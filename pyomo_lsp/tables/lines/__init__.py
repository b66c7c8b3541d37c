"""Settle what order lines mean: which count, when they are due, and how much of them is left."""
