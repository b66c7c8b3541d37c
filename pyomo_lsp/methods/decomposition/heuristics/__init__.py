"""Searches for plans. None proves anything about cost, and each has its switch in `SearchParameters`."""
