"""Text files in whatever encoding an editor or a spreadsheet left them."""

import codecs
import io
from collections.abc import Iterator
from typing import IO

from tracking.core.errors import InputError
from tracking.core.limits import limits

BLOCK = 2**20
FORMATS_READ = (
    "Tracks and labels are read from MOTChallenge text, a CSV table, the first sheet of an .xlsx workbook, "
    "DeepLabCut CSV, CVML, CVAT for video XML or a MOT zip."
)
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def text_blocks(file: IO[bytes], name: str) -> Iterator[str]:
    """A file's text from its start, about a megabyte at a time, with plain line ends."""
    file.seek(0)
    data = file.read(BLOCK)
    letters = codecs.getincrementaldecoder(_encoding(data))("replace")
    decoder = io.IncrementalNewlineDecoder(letters, translate=True)
    size, bounds = 0, limits()
    while data:
        size += len(data)
        bounds.check("table_bytes", size, f"{name}, bytes")
        text = decoder.decode(data)
        if "\0" in text:
            raise InputError(f"{name} is not a text file, or is damaged. {FORMATS_READ}")
        yield text
        data = file.read(BLOCK)
    yield decoder.decode(b"", final=True)


def line_blocks(file: IO[bytes], name: str) -> Iterator[tuple[int, list[str]]]:
    """Whole lines, many at a time, with the number of the first."""
    number, rest = 1, ""
    for text in text_blocks(file, name):
        *lines, rest = (rest + text).split("\n")
        if len(rest) > 2 * BLOCK:
            raise InputError(f"{name}, line {number + len(lines)}: the line is too long for a table.")
        yield number, lines
        number += len(lines)
    yield number, [rest.removesuffix("\x1a")]  # Some Windows tools end a file with Ctrl-Z.


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    if b"\0" in start[:2]:
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"
