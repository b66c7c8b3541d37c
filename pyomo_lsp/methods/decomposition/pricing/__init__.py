"""One item at a time: its cheapest plan when the limits have prices."""
