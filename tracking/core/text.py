"""Bytes as text, for every file that people may have saved again in an editor or a spreadsheet."""

import math

from charset_normalizer import from_bytes

from tracking.core.errors import InputError

_ENCODINGS = ["utf_8", "cp1252", "utf_16", "utf_16_le", "utf_16_be", "utf_32"]


def encoding_of(data: bytes, name: str) -> str:
    """UTF-8, UTF-16, UTF-32 or Windows-1252, by its name in Python. Messages call the data `name`."""
    match = from_bytes(data, cp_isolation=_ENCODINGS, threshold=math.inf).best()
    if match is None:
        raise InputError(f"{name} is not a text file, or is damaged.")
    return match.encoding


def text_of(data: bytes, name: str) -> str:
    """A whole file's text, with no byte order mark and with plain line ends."""
    return data.decode(encoding_of(data, name)).lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
