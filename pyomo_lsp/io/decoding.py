"""Text from bytes, however an editor or a spreadsheet saved it."""

import codecs
import re
from contextlib import suppress

from ..problem.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1257",
    "cp932",
    "cp936",
    "cp949",
    "cp850",
    "mac_roman",
]
_WORD = re.compile(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, and the encoding that was used."""
    encoding = encoding or _detect(content)
    try:
        return content.decode(encoding).lstrip("\ufeff"), encoding
    except LookupError:
        raise InputError(
            f"the encoding {encoding!r} is not known; use a name such as utf-8 or cp1252"
        ) from None
    except UnicodeError as error:
        raise InputError(f"is not {encoding} text, or is cut off ({error}); save it as UTF-8") from None


def _detect(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:4096]
    if head.count(0) > len(head) / 5:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    with suppress(UnicodeError):
        # Not final: a file cut off inside a character is still UTF-8, and should be reported as cut off.
        decoder = codecs.getincrementaldecoder("utf-8")()
        if not decoder.decode(content).isascii() or content.isascii():
            return "utf-8"
    return _code_page(content)


def _code_page(content: bytes) -> str:
    """Western European unless that makes nonsense: detectors guess badly from a few short names."""
    start = next(re.finditer(rb"[\x80-\xff]", content)).start()
    sample = content[max(start - 20, 0) : start + 200_000]
    words = list(dict.fromkeys(_WORD.findall(sample)))[:2000]
    if _all_read_well(words, "cp1252"):
        return "cp1252"
    if _all_read_well(words, "cp1250"):
        return "cp1250"
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(words * 3), cp_isolation=["cp1252", *_CODE_PAGES]).best()
    return best.encoding if best else "cp1252"


def _all_read_well(words: list[bytes], encoding: str) -> bool:
    """No run of accented letters alone, as other scripts give, and no stray symbol inside a word."""
    try:
        text = b" ".join(words).decode(encoding)
    except UnicodeError:
        return False
    return not re.search(
        r"[À-ſ]{4}|(?<!\w)[À-ſ]{3}(?!\w)|[^\W\d][¡-¬¯±¶¸¹¼-¿³¤¥£ƒ†‡ˆ‰‹›˜][^\W\d]|£[^\W\d]", text
    )
