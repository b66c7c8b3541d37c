"""Tight MILPs whose bounds are true, for the gaps that a solver's cuts close sooner than branching."""
