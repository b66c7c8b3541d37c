"""Keep a name exactly as it is, where a spreadsheet or the reader would change it.

The reader drops the blanks around a name, takes Total for a sum and #N/A for an error. Spreadsheets lose
control characters. Such names are written in quotation marks, as in JSON: " a ", "Total", "a\\tb".
"""

import json
import re
from contextlib import suppress

from ..cells.cell import is_error
from ..cells.total_words import has_word_for_total

_CONTROL = r"\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff"
# The format itself spells a control character as _x000D_, and programs disagree on how to tell the two apart.
_FRAGILE = re.compile(rf"[{_CONTROL}]|_(?=x[0-9A-Fa-f]{{1,4}}_)|(?<=x005[Ff])_")


def in_quotes(text: str) -> str:
    return _FRAGILE.sub(lambda found: f"\\u{ord(found[0]):04x}", json.dumps(text, ensure_ascii=False))


def unquoted(text: str) -> str:
    if len(text) > 1 and text[0] == text[-1] == '"':
        with suppress(ValueError):
            return str(json.loads(text))
    return text


def kept_text(text: str) -> str:
    """Give what a cell must hold to be read as `text`."""
    is_safe = (
        text == text.strip() and not _FRAGILE.search(text) and unquoted(text) == text and not is_error(text)
    )
    return text if is_safe else in_quotes(text)


def kept_name(name: str) -> str:
    """The same for a cell that says what its row is about."""
    return in_quotes(name) if has_word_for_total(name) else kept_text(name)
