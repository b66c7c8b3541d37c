"""Find which item and period each cell belongs to."""
