"""The inner loop of the multi-commodity bound."""
