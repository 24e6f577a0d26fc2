"""MOTChallenge detections that arrive line by line."""

import codecs
import csv
import math
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from threading import Event

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.errors import InputError
from tracking.core.limits import limits

NAME = "Standard input"
_LONGEST_LINE = 10_000
_MOST_TITLE_LINES = 20
_FAR_PX = 1e9
_NUMBER = re.compile(r"""["'\s]*[-+]?\d+([.,]\d+)?(e[-+]?\d+)?["']?[,;\s]+["']?[-+]?\d""", re.IGNORECASE)
_COLUMNS = ("frame|^f|image", "id|track", "left|x", "top|y", "w", "h")


def piped_frames(
    blocks: Iterable[bytes], stop: Event, warn: Callable[[str], None]
) -> Iterator[tuple[int, Floats]]:
    """Each frame that has boxes, as soon as the next begins, with rows of left, top, width, height, score."""
    bounds, frame, shift = limits(), None, 0
    rows: list[list[float]] = []
    try:
        for number, (found, _, *row) in _records(_lines(blocks, stop)):
            if frame is None and found == 0:
                shift = 1
                warn(f"{NAME} counts frames from 0. The rows that come out count from 1.")
            if found + shift != frame:
                _check_frame(number, found, frame and frame - shift)
                if frame is not None:
                    done, rows = rows, []
                    yield frame, np.array(done)
                frame = int(found) + shift
            rows.append(row)
            if len(rows) > bounds.detections_per_frame:
                bounds.check("detections_per_frame", len(rows), f"{NAME}, line {number}: boxes in one frame")
    except InputError:
        if frame is not None and len(rows) <= bounds.detections_per_frame:
            yield frame, np.array(rows)
        raise
    if frame is not None:
        yield frame, np.array(rows)


def _check_frame(number: int, frame: float, before: int | None) -> None:
    if not (0 <= frame < 2**53 and frame.is_integer()):
        raise InputError(f"{NAME}, line {number}: the frame must be a whole number from 1, not {frame:g}.")
    if before is not None and frame < before:
        raise InputError(
            f"{NAME}, line {number}: frame {frame:.0f} comes after frame {before}, but a stream must be in "
            "order of frame. Sort it first, or give the file to `unbraid track --detections`."
        )


def _lines(blocks: Iterable[bytes], stop: Event) -> Iterator[str]:
    decoder, rest = None, ""
    for block in blocks:
        if decoder is None:
            encoding = "utf-16" if block.startswith((b"\xff", b"\xfe")) else "utf-8-sig"
            decoder = codecs.getincrementaldecoder(encoding)("replace")
        try:
            text = rest + decoder.decode(block)
        except UnicodeError:
            raise InputError(f"{NAME} is not text.") from None
        *lines, rest = re.split(r"\r\n|\n|\r(?=[^\n])", text) if "\r" in text else text.split("\n")
        yield from lines
        if len(rest) > _LONGEST_LINE:
            raise InputError(
                f"{NAME} is not MOTChallenge text: a line is over {_LONGEST_LINE:,} characters long."
            )
    if not stop.is_set():  # Otherwise the last line may be half written.
        yield rest


def _records(lines: Iterable[str]) -> Iterator[tuple[int, list[float]]]:
    """Each row's line number and its first seven cells. The first row settles how cells are parted."""
    split = None
    titles: list[str] = []
    for number, line in enumerate(lines, 1):
        if not line.strip(" \t\r,;\x1a") or line.startswith("#"):
            continue
        if split is None:
            if not _NUMBER.match(line) and len(titles) < _MOST_TITLE_LINES:
                titles.append(line)
                continue
            split = _splitter(line)
            _check_header(split(titles[-1]) if titles else [])
        yield number, _values(number, split(line))
    if titles and split is None and len(re.split(r"[,;\t]", titles[-1])) < len(_COLUMNS):
        raise InputError(f"{NAME} holds no row of the form frame,id,left,top,width,height.")


def _splitter(line: str) -> Callable[[str], list[str]]:
    if ";" in line or "\t" in line.strip() or len(line.replace(", ", ",").split()) >= len(_COLUMNS):
        separator = next((mark for mark in ";\t" if mark in line.strip()), None)
        return lambda line: line.replace('"', "").replace(",", ".").split(separator)
    return lambda line: (
        next(csv.reader([line.strip()], skipinitialspace=True)) if '"' in line else line.split(",")
    )


def _check_header(titles: list[str]) -> None:
    names = [title.strip().lower() for title in titles[: len(_COLUMNS)]]
    if len(names) == len(_COLUMNS) and all(names) and not all(map(re.search, _COLUMNS, names)):
        raise InputError(
            f"{NAME} has the columns {', '.join(names)}; a stream needs frame, id, left, top, width, height."
        )


def _values(number: int, cells: list[str]) -> list[float]:
    used = cells[:7] if len(cells) > 6 and cells[6].strip() else [*cells[:6], "1"]
    with suppress(ValueError):
        _, _, left, top, width, height, _ = values = list(map(float, used))
        if (
            width > 0
            and height > 0
            and abs(left) + abs(top) + width + height < _FAR_PX
            and math.isfinite(sum(values))
        ):
            return values
    raise InputError(f"{NAME}, line {number}: {_fault(used)}.")


def _fault(cells: list[str]) -> str:
    if len(cells) <= len(_COLUMNS):
        return f"{len(cells) - 1} cells, where frame,id,left,top,width,height are needed"
    for cell in cells:
        with suppress(ValueError):
            if math.isfinite(float(cell)):
                continue
        return f"{cell.strip()[:40]!r} is not a number"
    if min(map(float, cells[4:6])) <= 0:
        return "the width and the height must be above 0"
    return "the box is far outside any picture"
