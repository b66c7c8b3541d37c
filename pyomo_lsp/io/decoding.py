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
_ESCAPED_BYTES = 0xDC00  # "surrogateescape" keeps a stray byte as the character so far above it

# What the guesses look at.
_HEAD_BYTES = 4096
_SAMPLE_BYTES = 200_000
_BYTES_OF_A_WORD = 20
_MOST_WORDS = 2000
_SAMPLE_REPEATS = 3  # the detector trusts a short text too little

_LEAST_ZEROS_IN_UTF_16 = 0.2  # a share of the bytes; of ASCII text in UTF-16 it is half
_LEAST_LOW_BYTES_IN_PAIRS = 0.2  # a share of the bytes past ASCII
_LEAST_BYTES_IN_PAIRS = 4

_NONSENSE = re.compile(
    r"""
    [À-ſ]{4}                                        # a run of accented letters, as other scripts give
    | (?<!\w)[À-ſ]{3}(?!\w)                         # or a short word of them alone
    | [^\W\d][¡-¬¯±¶¸¹¼-¿³¤¥£ƒ†‡ˆ‰‹›˜][^\W\d]       # a stray symbol inside a word
    | £[^\W\d]                                      # the Polish Ł, read as Western European
    """,
    re.VERBOSE,
)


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
    return bytes([ord(found[0]) - _ESCAPED_BYTES]).decode("cp1252", "replace")


def _detect(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:_HEAD_BYTES]
    if head.count(0) > _LEAST_ZEROS_IN_UTF_16 * len(head):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    with suppress(UnicodeError):
        # Not final: a file cut off inside a character is still UTF-8, and should be reported as cut off.
        decoder = codecs.getincrementaldecoder("utf-8")()
        if not decoder.decode(content).isascii() or content.isascii():
            return "utf-8"
    text = content.decode("utf-8", "replace")
    unreadable = text.count("\ufffd")
    readable = len(text) - len(text.encode("ascii", "ignore")) - unreadable  # of the letters past ASCII
    if readable >= unreadable:
        return _MIXED  # as when a row is pasted into a UTF-8 file by a program that knows no better
    return _code_page(content)


def _code_page(content: bytes) -> str:
    """Western European unless that makes nonsense: detectors guess badly from a few short names."""
    start = next(re.finditer(rb"[\x80-\xff]", content)).start()
    sample = content[max(start - _BYTES_OF_A_WORD, 0) : start + _SAMPLE_BYTES]
    words = list(dict.fromkeys(_WORD.findall(sample)))[:_MOST_WORDS]
    if encoding := _east_asian(b" ".join(words)):
        return encoding
    if _all_read_well(words, "cp1252"):
        return "cp1252"
    if _all_read_well(words, "cp1250"):
        return "cp1250"
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(words * _SAMPLE_REPEATS), cp_isolation=["cp1252", *_CODE_PAGES]).best()
    if best is None:
        raise InputError("is in an encoding that is not recognised; save it as UTF-8")
    return best.encoding


def _east_asian(words: bytes) -> str | None:
    """Alphabets keep their letters in the top quarter of a code page; pairs of bytes spread wider."""
    high = bytes(byte for byte in words if byte >= 0x80)
    low = [byte for byte in high if byte < 0xC0]
    if len(high) < _LEAST_BYTES_IN_PAIRS or len(low) / len(high) < _LEAST_LOW_BYTES_IN_PAIRS:
        return None
    for encoding, everyday, script in _EAST_ASIAN:
        with suppress(UnicodeError):
            text = words.decode(everyday)
            is_chinese_read_as_korean = encoding == "cp949" and re.search("[一-龥]", text)
            if re.search(f"{script}{{2}}", text) and not is_chinese_read_as_korean:
                return encoding
    return None


def _all_read_well(words: list[bytes], encoding: str) -> bool:
    try:
        text = b" ".join(words).decode(encoding)
    except UnicodeError:
        return False
    return not _NONSENSE.search(text)
