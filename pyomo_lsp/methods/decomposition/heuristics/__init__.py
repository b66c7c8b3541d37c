"""Searches for plans. None of them proves anything about cost."""
