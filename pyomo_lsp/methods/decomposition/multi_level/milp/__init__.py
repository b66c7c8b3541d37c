"""A plant as one MILP, period by period: solved whole if it is small, and else a part at a time."""
