"""Bring text in any usual encoding, with any line ending, to UTF-8 with plain newlines."""

import codecs
import re
import unicodedata

from elelib.errors import InputError

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_NOT_CONTROL = b"\t\n\v\f" + bytes(range(32, 256))


def to_utf8(data: bytes, encoding: str | None, notes: list[str]) -> bytes:
    """The text as valid UTF-8, without byte-order marks or control characters."""
    encoding = encoding or _marked_encoding(data)
    if encoding or not data.isascii():
        data = _recode(data, encoding or _guess_encoding(data, notes))
        data = data.replace(codecs.BOM_UTF8, b"")  # Joined files have marks in the middle too.
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.removesuffix(b"\x1a")  # The end-of-file mark of DOS.
    if control := data.translate(None, _NOT_CONTROL):
        line = data.count(b"\n", 0, data.index(control[:1])) + 1
        raise InputError(
            f"Line {line} has the control character {control[0]:#04x}, so the file is damaged, or "
            "is in a binary format that is not read, or needs encoding=."
        )
    return data


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > max(4 * min(even, odd), min(len(data), 4096) // 16):
        return "utf-16-le" if odd > even else "utf-16-be"
    declared = re.match(rb"""\s*<\?xml[^>]{0,99}encoding=["']([\w-]+)""", data)
    # A declaration that can be read as ASCII is not in UTF-16, whatever it says.
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return None


def _guess_encoding(data: bytes, notes: list[str]) -> str:
    try:
        data.decode()
    except UnicodeDecodeError as error:
        if b"\0" in data:
            return "latin-1"  # Any bytes pass, and are then refused as binary.
        line = data.count(b"\n", 0, error.start) + 1
        # One name in two encodings would become two nodes.
        if not data.decode(errors="ignore").isascii():
            raise InputError(
                f"Line {line} is not UTF-8, though other text in the file is. Save it in one "
                "encoding, or name the right one with encoding=."
            ) from None
        notes.append(f"Line {line} is not UTF-8: assumed Windows-1252 (encoding= changes that).")
        return "cp1252"
    return "utf-8"


def _recode(data: bytes, encoding: str) -> bytes:
    try:
        # An accent can be stored with its letter or after it, and the name is the same.
        return unicodedata.normalize("NFC", data.decode(encoding)).encode()
    except LookupError:
        raise InputError(f"Unknown encoding {encoding!r}.") from None
    except ValueError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"Line {line} is not valid {encoding}. Name the file's encoding with encoding=."
        ) from None
