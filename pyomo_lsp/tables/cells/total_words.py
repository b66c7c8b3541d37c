"""The words with which spreadsheets and reports label their totals, in many languages."""

import re

from .units import plain

_COMMON = r"(grand|sub|overall)?totals?|sum|summe|gesamt(summe|ergebnis)?|totaal|totale|totalgeneral|allitems"
_RARER = plain(
    "zwischensumme|teilsumme|teilergebnis|zwischenergebnis|zwischentotal|endsumme|ergebnis|insgesamt"
    "|sous.?total|total.?g[ée]n[ée]ral|total.?geral|total.?parcial|gran.?total|suma.?total|totales"
    "|subtotale|totale.?(complessivo|parziale|generale)|subtotaal|eindtotaal|overall.?result"
    "|totalt|delsumma|totalsumma|delsum|totalsum|hovedtotal|yhteensä|välisumma|razem|ogółem|suma.?końcowa"
    "|celkem|mezisoučet|celkový.?součet|összesen|végösszeg|részösszeg|(ara.?|genel.?)?toplam"
    "|итого|всего|общий.?итог|σύνολο"
)
_MAY_BE_NAMES = plain("result|resultat|résultat|resultado|somme|somma|suma|summa|soma|i alt|итог")
"""Brands have these names too, so such a row must add up."""
_UNSPACED = plain("合計|小計|総計|集計|總計|合计|小计|总计|汇总|합계|소계|총합계|요약")
_LONGEST_TOTAL = 40  # a longer name is an item's, whatever it says

_COMMON_ALONE = re.compile(_COMMON)
_RARER_ALONE = re.compile(rf"\W*({_RARER}|{_UNSPACED})\W*")
_AMONG_WORDS = re.compile(rf"\b({_COMMON}|{_RARER}|{_MAY_BE_NAMES})\b|{_UNSPACED}")
_SUMMARY = re.compile(rf"\b({_COMMON}|min(imum)?|max(imum)?|avg|average|mean|ytd|fy)(\b|\d)")
_FOR_ALL = re.compile(
    r"\*+|\(?(all|alle|tous|toutes|todos|todas|tutti|tutte)( (les|los|las))?"
    r"( (customers|kunden|client[ei]?s?|sites|locations|warehouses|stores|plants|regions|channels|markets"
    r"|lager|lagerorte|werke|standorte|depots|magasins|almacenes))?\)?"
)


def is_word_for_total(label: str) -> bool:
    """Tell whether a label is nothing but such a word, as "Grand Total" is."""
    if len(label) >= _LONGEST_TOTAL:
        return False
    text = plain(label)
    return bool(_COMMON_ALONE.fullmatch(re.sub(r"[\W_]+|\(.*\)$", "", text)) or _RARER_ALONE.fullmatch(text))


def has_word_for_total(label: str) -> bool:
    """This holds for Excel's "Pots Total" too, but also for an oil called "Total 5W-30"."""
    return bool(_AMONG_WORDS.search(plain(label))) or is_word_for_total(label)


def stands_for_all(label: str) -> bool:
    """Among customers or places, "All sites" and "*" may label their total."""
    return bool(_FOR_ALL.fullmatch(plain(label)))


def is_summary(heading: str) -> bool:
    """Recognise the heading of a column such as Total, MIN or "Sum 2027"."""
    return bool(_SUMMARY.search(plain(heading)))


def totalled_names(label: str) -> list[str]:
    """Give what may be totalled under a label of several words: all but its first word, or its last."""
    words = label.split()
    ends = ((words[0], words[1:]), (words[-1], words[:-1])) if len(words) > 1 else ()
    return [" ".join(rest).strip(":- ") for end, rest in ends if has_word_for_total(end)]
