"""The exact problem as the methods see it: items, and the limits that tie them together."""
