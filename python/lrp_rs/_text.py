"""Turns a file's bytes into text, whatever encoding it was saved in."""

from __future__ import annotations

import codecs
import re
import warnings

from ._errors import InputError, InputWarning

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [*(f"cp{page}" for page in range(1250, 1258)), "cp874", "cp932", "gbk", "cp949", "cp950"]
_SAMPLE_BYTES = 1 << 20
# What other scripts look like when read as Western: runs of accents, or a symbol joined to a letter.
_NOT_WESTERN = re.compile(r"[À-ÿ]{4}|[£¥¹³¼¾¿¯ŸŒ][a-zà-ÿ]|[A-Za-zÀ-ÿ][£¥¹¼¾¿¯Ÿ]|[ƒ†‡‰][a-z]|\ufffd")


def decode_text(data: bytes, source: str, encoding: str | None = None) -> str:
    """The text of `data`, without its byte-order mark and with every line ending in a line feed.

    A byte-order mark outranks `encoding`. A code page that had to be guessed raises an `InputWarning`.
    """
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_encoding(data, source)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"encoding {encoding!r} is unknown; try utf-8, utf-16 or cp1252") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{source}, line {line}: not {encoding} text; save the file as UTF-8, or state its encoding"
        ) from None
    # DOS programs end a file with Ctrl-Z, and some exports pad it with zero bytes.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(f"{source}: not a text file")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _unmarked_encoding(data: bytes, source: str) -> str:
    head = data[:4096].rstrip(b"\0")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    if 0 in head:
        raise InputError(f"{source}: not a text file")
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        # Valid UTF-8 before the fault means a damaged or mixed file, which no code page reads right.
        if len(data[: error.start].decode("utf-8")) > error.start - 3:
            return _guess_code_page(data[max(0, error.start - 100) :][:_SAMPLE_BYTES], source)
    return "utf-8"


def _guess_code_page(data: bytes, source: str) -> str:
    """Windows' Western code page where it gives plausible words, otherwise the likeliest of the rest."""
    fields = [field for field in re.split(rb'[\r\n\t,;"]', data) if not field.isascii()]
    sample = b" ".join(fields[:500])
    page = "cp1252"
    if _NOT_WESTERN.search(sample.decode(page, "replace")):
        from charset_normalizer import from_bytes

        matches = from_bytes(sample, cp_isolation=_CODE_PAGES)
        plausible = (m.encoding for m in matches if not _NOT_WESTERN.search(str(m)))
        page = next(plausible, page)
    example = fields[0].decode(page, "replace").strip()[:40]
    warnings.warn(
        f"{source} is not UTF-8 and was read as {page}, which gives {example!r}; "
        "if that is wrong, state the encoding (--encoding)",
        InputWarning,
        stacklevel=2,
    )
    return page
