"""Functions that any kernel may call."""
