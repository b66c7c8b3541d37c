"""Find the column of items where it has no usual heading."""

import re

from ..cells.grid import FILTER
from ..cells.measures import spaced
from ..cells.table import Table
from ..cells.vocabulary import ROLES, word
from .total_labels import PIVOT_HEADINGS

_THING = (
    r"item|sku|part|product|prod|article|art|material|mat|stock|catalog(ue)?|model|artikel|produkt|teile?"
    r"|sach|produit|piece|producto|articulo|articolo|prodotto|artigo|produto"
)
_NUMBER = r"no|nr|num|number|nummer|numero|id|code|codigo|codice|cod|ref|reference|referenz|referencia|key|n"
_FILLER = r"our|erp|sap|fg|finished|internal|de|del|du|d|l"
_ITEM_NUMBER = re.compile(rf"(({_FILLER}) )*((({_THING})|({_NUMBER})|({_FILLER})) ?){{2,4}}")
_NAMES_A_THING = re.compile(rf"\b({_THING})")
_NAMES_A_NUMBER = re.compile(rf"({_NUMBER})\b")
_PRODUCT_OR_SERVICE = "productservice"  # in QuickBooks, where "Name" is the customer
_MAY_NUMBER_ITEMS = re.compile(r"\b(ean|gtin|upc|isbn)(\b|\d)|bar ?code|\bcat (no|nr|number)\b")


def numbers_items(heading: str) -> bool:
    """Recognise headings such as "Item Ref no" and "Art.-Nr.". A bare "No" may number the rows."""
    text = spaced(heading.replace("#", " no"))
    if word(heading) == _PRODUCT_OR_SERVICE:
        return True
    return bool(_ITEM_NUMBER.fullmatch(text) and _NAMES_A_THING.search(text) and _NAMES_A_NUMBER.search(text))


def may_number_items(heading: str) -> bool:
    """One item may have several barcodes, and "Cat no" may be of a category, so these only raise doubt."""
    return numbers_items(heading) or bool(_MAY_NUMBER_ITEMS.search(spaced(heading)))


def names_a_thing(kind: str) -> bool:
    """Tell whether headings that are numbered after these words, as "Product 1" is, are items."""
    return bool(re.fullmatch(rf"(({_FILLER}) )*({_THING})( ({_NUMBER}))?", kind))


def column_of_numbers(table: Table) -> int | None:
    columns = (c for c in table.spare_columns() if table.words[c] and numbers_items(table.headings[c]))
    return next(columns, None)


def with_numbers_before_names(table: Table, item: int) -> int:
    """Parts that share a name stay apart if they have numbers of their own."""
    if table.words[item] not in ROLES["description"] or (numbers := column_of_numbers(table)) is None:
        return item
    tells_more_apart = len(set(table.cells[:, numbers])) > len(set(table.cells[:, item]))
    if not tells_more_apart and table.words[numbers] != _PRODUCT_OR_SERVICE:
        return item
    table.used[numbers] = table.used.pop(item)
    return numbers


def _holds_items(heading: str) -> bool:
    return numbers_items(heading) or word(heading) in PIVOT_HEADINGS


def column_of_names(table: Table, before: int) -> int | None:
    """In a wide table, take the items' numbers, or else the first column of text ahead of the periods."""
    other_words = (*ROLES["figure"], *ROLES["past_due"])
    spare = table.spare_columns()
    # A filter that leaves several names has chosen among the items, if no other column names them.
    filters = [c for c, use in table.used.items() if use == FILTER and len(set(table.cells[:, c])) > 1]
    excluding = [c for c in filters if table.words[c] in map(word, table.dialect.exclude)]
    ahead = [c for c in range(before) if table.words[c] not in other_words]
    columns = [c for c in ahead if c in spare or c in excluding] or [c for c in ahead if c in filters]
    columns = columns or [c for c in spare if table.words[c] and _holds_items(table.headings[c])]
    if not columns or len(table.cells) <= 1:
        return None
    numbers = [c for c in columns if table.words[c] and numbers_items(table.headings[c])]
    return (numbers or [c for c in columns if not table.is_numeric(c)] or columns)[0]
