"""The words for totals are in `cells.total_words`."""

from ..cells.total_words import has_word_for_total as hints_at_total
from ..cells.total_words import is_word_for_total as says_total

__all__ = ["hints_at_total", "says_total"]
