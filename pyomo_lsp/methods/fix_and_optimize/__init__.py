"""The fix-and-optimize heuristic (Helber and Sahling 2010), for any linear model with setups by period.

`search` tells the whole story. A first solution comes from `rolling`: the rolling pass of Sidhu (2024) on
this package's models, and relax-and-fix on others. With a bill or with cycles, `rounding` offers others.
`improvement` then frees a few setups at a time.
"""
