"""The bytes of a user's file, and their text in whichever encoding Windows saved it."""

import codecs
import locale
import re
import sys
from itertools import islice
from pathlib import Path

from firerisk.errors import InputError

MAX_BYTES = 100_000_000

CODE_PAGES = {
    1252: "Western European", 1250: "Central European", 1257: "Baltic", 1254: "Turkish", 1251: "Cyrillic",
    1253: "Greek", 1255: "Hebrew", 1256: "Arabic", 1258: "Vietnamese", 874: "Thai", 932: "Japanese",
    936: "Simplified Chinese", 950: "Traditional Chinese", 949: "Korean", 850: "Western European, MS-DOS",
    852: "Central European, MS-DOS", 866: "Cyrillic, MS-DOS", 10000: "Western European, Macintosh",
    65001: "UTF-8 mixed with Western European",
}  # fmt: skip
_MACINTOSH, _MIXED = 10000, 65001
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
# The no-break space, the degree sign and the like, which are the same in the code pages 1250 to 1258.
_SHARED = "\u00a0§°±µ·–—".encode("cp1252")
# The second byte of an East Asian letter may be a punctuation mark from @ on.
_FOREIGN_WORD = re.compile(rb"(?<![@-\xff])[@-\x7f]*+[\x80-\xff][@-\xff]*")

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    """Return the contents of a file of at most MAX_BYTES. The caller adds the file's name to an error."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"The file cannot be read ({error.strerror}). Check its name, and close it in other programs."
        ) from error
    if len(data) > MAX_BYTES:
        raise InputError(f"The file is larger than {MAX_BYTES // 10**6} MB. Remove what is not needed.")
    return data


def _unicode_encoding(data: bytes) -> str | None:
    """Return the Unicode encoding that a file's start shows, if it shows one."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return None


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        text = data.decode(encoding).rstrip("\0\x1a")
    except UnicodeError:
        return None
    return None if "\0" in text else text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")


def _in_code_page(data: bytes, number: int) -> str | None:
    if number == _MIXED:
        return _decoded(data.decode(errors="surrogateescape").translate(_STRAY_BYTES).encode(), "utf-8")
    return _decoded(data, "mac-roman" if number == _MACINTOSH else f"cp{number}")


def _code_pages(data: bytes) -> list[int]:
    """Return the code pages, the likeliest first: that of this Windows, unless the file is mostly UTF-8."""
    valid = data.decode(errors="ignore").encode()
    strays, in_utf_8 = len(data) - len(valid), len(valid) - len(valid.decode("ascii", "ignore"))
    own = [
        number for number in CODE_PAGES if sys.platform == "win32" and locale.getencoding() == f"cp{number}"
    ]
    return list(dict.fromkeys([*[_MIXED] * (in_utf_8 > 3 * strays), *own, *CODE_PAGES]))


def code_page_name(number: int) -> str:
    """Return a name such as "Cyrillic (1251)"."""
    return f"{CODE_PAGES[number]} ({number})"


def code_page_readings(data: bytes) -> dict[int, str]:
    """Return how a file's doubtful words read in each code page that fits, the assumed one first.

    It is empty if the file's letters are in no doubt. A file does not say which code page it was saved in.
    """
    is_plain = data.translate(None, _SHARED).isascii() or _decoded(data, "utf-8") is not None
    if is_plain or _unicode_encoding(data) or b"\0" in data.rstrip(b"\0"):
        return {}
    words = (found[0] for found in _FOREIGN_WORD.finditer(data))
    doubtful = islice((word for word in words if not word.translate(None, _SHARED).isascii()), 100)
    sample = b" ".join(list(dict.fromkeys(doubtful))[:8])
    fitting = (number for number in _code_pages(data) if _in_code_page(data, number) is not None)
    return {number: (_in_code_page(sample, number) or "")[:60] for number in fitting}


def decode_text(data: bytes, code_page: int | None = None) -> str:
    """Return the text of a file, with no byte-order mark and plain newlines.

    `code_page` counts only if the file is not Unicode. By default it is the first that fits.
    """
    if code_page is not None and code_page not in CODE_PAGES:
        known = ", ".join(map(code_page_name, CODE_PAGES))
        raise InputError(f"{code_page} is not a known code page. Choose from: {known}.")
    marked = _unicode_encoding(data)
    if (text := _decoded(data, marked or "utf-8")) is not None:
        return text
    for number in () if marked else [code_page] if code_page else _code_pages(data):
        if (text := _in_code_page(data, number)) is not None:
            return text
    if code_page and not marked:
        raise InputError(f"The file is not in the code page {code_page_name(code_page)}. Choose another.")
    raise InputError("The file is not text, or it is damaged. Save it again as UTF-8 text.")
