"""Turns a file's bytes into text, whatever encoding it was saved in."""

from __future__ import annotations

import codecs
import re
import warnings

from .errors import InputError, InputWarning

# What spreadsheets and editors save. Without rare encodings to choose from, a few names are enough to tell.
_ENCODINGS = [f"cp{page}" for page in (*range(1250, 1258), 850, 874, 932, 949)]
_ENCODINGS += [
    "gb18030",
    "big5",
    "mac_roman",
    "utf-8",
    "utf-8-sig",
    "utf-16",
    "utf-16-le",
    "utf-16-be",
    "utf-32",
]
_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)


def decode_text(data: bytes, source: str, encoding: str | None = None) -> str:
    """The text of `data`, without its byte-order mark and with every line ending in a line feed.

    A byte-order mark outranks `encoding`. A code page that had to be guessed raises an `InputWarning`.
    """
    name = _detected(data) if encoding is None or data.startswith(_MARKS) else encoding
    try:
        text = data.decode(name)
    except (LookupError, TypeError):
        raise InputError(f"encoding {name!r} is unknown; try utf-8, utf-16 or cp1252") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{source}, line {line}: not {name} text; save the file as UTF-8, or state its encoding"
        ) from None
    # DOS programs end a file with Ctrl-Z, and some exports pad it with zero bytes.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{source}, line {line}: a zero byte; this is not a text file")
    if (
        encoding is None
        and not name.startswith("utf")
        and (word := re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", text))
    ):
        warnings.warn(
            f"{source} is not UTF-8 and was read as {name}, which gives {word[0]!r}; "
            "if that is wrong, state the encoding (--encoding)",
            InputWarning,
            stacklevel=2,
        )
    return re.sub(r"\r(?:\r?\n)?", "\n", text) if "\r" in text else text


def _detected(data: bytes) -> str:
    if data.isascii() and b"\0" not in data:  # nothing to detect, and most files need not wait for the import
        return "utf-8"
    import chardet

    found = chardet.detect(data, max_bytes=len(data), include_encodings=_ENCODINGS, prefer_superset=True)
    return codecs.lookup(found["encoding"] or "utf-8").name
