"""Text from bytes, however an editor or a spreadsheet saved it."""

import codecs
import re
from contextlib import suppress

from ..problem.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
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
_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*(?:[\x80-\xff][\x40-\x7e]*)+")
_EAST_ASIAN = (  # the code page, its part in everyday use, and the script that text in it shows
    ("cp949", "euc_kr", "[가-힣]"),
    ("cp936", "gb2312", "[一-龥]"),
    ("cp932", "shift_jis", "[ぁ-ヿ一-龥]"),
)
_MIXED = "utf-8 with cp1252"


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, and the encoding that was used."""
    encoding = encoding or _detect(content)
    if encoding == _MIXED:
        text = content.decode("utf-8-sig", "surrogateescape")
        return re.sub("[\udc80-\udcff]", _stray_letter, text), encoding
    try:
        return content.decode(encoding).lstrip("\ufeff"), encoding
    except LookupError:
        raise InputError(
            f"the encoding {encoding!r} is not known; use a name such as utf-8 or cp1252"
        ) from None
    except UnicodeError as error:
        raise InputError(f"is not {encoding} text, or is cut off ({error}); save it as UTF-8") from None


def _stray_letter(found: re.Match[str]) -> str:
    return bytes([ord(found[0]) - 0xDC00]).decode("cp1252", "replace")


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
    text = content.decode("utf-8", "replace")
    if len(text) - len(text.encode("ascii", "ignore")) >= 2 * text.count("\ufffd"):
        return _MIXED  # as when a row is pasted into a UTF-8 file by a program that knows no better
    return _code_page(content)


def _code_page(content: bytes) -> str:
    """Western European unless that makes nonsense: detectors guess badly from a few short names."""
    start = next(re.finditer(rb"[\x80-\xff]", content)).start()
    sample = content[max(start - 20, 0) : start + 200_000]
    words = list(dict.fromkeys(_WORD.findall(sample)))[:2000]
    if encoding := _east_asian(b" ".join(words)):
        return encoding
    if _all_read_well(words, "cp1252"):
        return "cp1252"
    if _all_read_well(words, "cp1250"):
        return "cp1250"
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(words * 3), cp_isolation=["cp1252", *_CODE_PAGES]).best()
    if best is None:
        raise InputError("is in an encoding that is not recognised; save it as UTF-8")
    return best.encoding


def _east_asian(words: bytes) -> str | None:
    """Alphabets keep their letters in the top quarter of a code page; pairs of bytes spread wider."""
    high = bytes(byte for byte in words if byte >= 0x80)
    if len(high) < 4 or 5 * sum(byte < 0xC0 for byte in high) < len(high):
        return None
    for encoding, everyday, script in _EAST_ASIAN:
        with suppress(UnicodeError):
            text = words.decode(everyday)
            if re.search(f"{script}{{2}}", text) and not (encoding == "cp949" and re.search("[一-龥]", text)):
                return encoding
    return None


def _all_read_well(words: list[bytes], encoding: str) -> bool:
    """No run of accented letters alone, as other scripts give, and no stray symbol inside a word."""
    try:
        text = b" ".join(words).decode(encoding)
    except UnicodeError:
        return False
    return not re.search(
        r"[À-ſ]{4}|(?<!\w)[À-ſ]{3}(?!\w)|[^\W\d][¡-¬¯±¶¸¹¼-¿³¤¥£ƒ†‡ˆ‰‹›˜][^\W\d]|£[^\W\d]", text
    )
