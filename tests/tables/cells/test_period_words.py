import re

from pyomo_lsp.tables.cells.period_words import MONTH_OF, MONTH_WORDS, WEEK_WORDS


def test_months_in_full_and_cut_short():
    assert [MONTH_OF[name] for name in ("janv", "mrz", "juil", "dic", "oktober")] == [1, 3, 7, 12, 10]
    assert "jui" not in MONTH_OF


def test_the_words_for_weeks_and_months():
    assert all(re.fullmatch(WEEK_WORDS, own) for own in ("weeks", "kw", "semaine"))
    assert all(re.fullmatch(MONTH_WORDS, own) for own in ("monat", "mes", "months"))
