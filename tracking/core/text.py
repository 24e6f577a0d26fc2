"""Bytes as text, for every file that people may have saved again in an editor or a spreadsheet."""

import math

from charset_normalizer import from_bytes

from tracking.core.errors import InputError

_ENCODINGS = ["utf_8", "cp1252", "utf_16", "utf_16_le", "utf_16_be", "utf_32"]


def text_of(data: bytes, name: str) -> str:
    """A whole file's text, with no byte order mark and with plain line ends. Messages call it `name`."""
    match = from_bytes(data, cp_isolation=_ENCODINGS, threshold=math.inf).best()
    if match is None:
        raise InputError(f"{name} is not a text file, or is damaged.")
    return str(match).lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
