"""Which item and period each cell belongs to."""
