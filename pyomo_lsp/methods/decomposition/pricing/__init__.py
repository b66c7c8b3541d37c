"""The pricing problem: each item's cheapest plan when the linking rows have prices."""
