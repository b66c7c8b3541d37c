"""A result as a planner reads it: orders, records, exceptions, the verdict and the report."""
