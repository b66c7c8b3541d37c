"""Exact lots for given setups."""
