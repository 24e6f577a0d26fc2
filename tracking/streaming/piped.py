"""MOTChallenge detections that arrive line by line. They are parsed as a file's are."""

import codecs
import io
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from threading import Event

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.errors import InputError
from tracking.core.limits import limits
from tracking.formats.box_table import BoxTable
from tracking.formats.column_order import MOT_ORDER
from tracking.formats.delimited import HEAD_ROWS, Table
from tracking.formats.hints import Hints
from tracking.formats.labels import LARGEST_ID, Labels
from tracking.formats.plain import rows_of

NAME = "Standard input"
_LONGEST_LINE = 100_000
_UTF16_MARK = codecs.BOM_UTF16.decode(errors="replace")


def piped_frames(
    blocks: Iterable[bytes], stop: Event, warn: Callable[[str], None]
) -> Iterator[tuple[int, Floats]]:
    """Each frame that has boxes, as soon as the next begins, with rows of left, top, width, height, score."""
    bounds, frame, shift = limits(), None, 0
    rows: list[list[float]] = []
    try:
        for line, found, row in _rows(_lines(blocks, stop)):
            if frame is None and found == 0:
                shift = 1
                warn(f"{NAME} counts frames from 0. The rows that come out count from 1.")
            if frame is not None and found + shift < frame:
                raise InputError(
                    f"{NAME}, line {line}: frame {found} comes after frame {frame - shift}, but a stream "
                    "must be in order of frame. Sort it, or give the file to `unbraid track --detections`."
                )
            if frame is not None and found + shift > frame:
                done, rows = rows, []
                yield frame, np.array(done)
            frame = found + shift
            rows.append(row)
            if len(rows) > bounds.detections_per_frame:
                bounds.check("detections_per_frame", len(rows), f"{NAME}, line {line}: boxes in one frame")
    except InputError:
        if frame is not None and len(rows) <= bounds.detections_per_frame:
            yield frame, np.array(rows)
        raise
    if frame is not None:
        yield frame, np.array(rows)


def _lines(blocks: Iterable[bytes], stop: Event) -> Iterator[list[str]]:
    """The lines that each block completes. Without its zero bytes, UTF-16 of digits is UTF-8."""
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder("utf-8-sig")("replace"), True)
    rest = ""
    for block in blocks:
        text = rest + decoder.decode(block.replace(b"\0", b""))
        *lines, rest = text.removeprefix(_UTF16_MARK).split("\n")
        if lines:
            yield lines
        if len(rest) > _LONGEST_LINE:
            raise InputError(f"{NAME} is no table: a line is over {_LONGEST_LINE:,} characters long.")
    if not stop.is_set():  # Otherwise the last line may be half written.
        yield [rest]


def _rows(batches: Iterable[list[str]]) -> Iterator[tuple[int, int, list[float]]]:
    """Each row's line, frame, and box with score. The lines up to the first row settle the columns."""
    table, lines, first_line = None, [], 1
    for batch in batches:
        lines += batch
        table = table or _columns(lines)
        if table and table.first_line < first_line + len(lines):
            for labels in _parsed(table, lines, first_line):
                boxes = np.column_stack([labels.box, labels.more.get("confidence", np.ones(len(labels)))])
                yield from zip(labels.line.tolist(), map(int, labels.frame), boxes.tolist(), strict=True)
            lines, first_line = [], first_line + len(lines)
    if table is None and not (start := Table(NAME, "\n".join(lines))).header("frame") and start.head:
        raise InputError(f"{NAME} holds no row of the form frame,id,left,top,width,height.")


def _columns(lines: list[str]) -> BoxTable | None:
    """As a header names them, or else in MOTChallenge's order. None until a row has come."""
    start = Table(NAME, "\n".join(lines))
    table = BoxTable.of(start, Hints(), in_order=MOT_ORDER[:7])
    if table and table.first_line <= max(start.head, default=0):
        if not (table.has("frame", "width", "height") or table.has("frame", "right", "bottom")):
            raise InputError(
                f"{NAME}, line {table.first_line}: a stream needs frame,id,left,top,width,height."
            )
        return table
    if len(start.head) >= HEAD_ROWS:
        raise InputError(f"{NAME} holds no row of the form frame,id,left,top,width,height.")
    return None


def _parsed(table: BoxTable, lines: list[str], first_line: int) -> Iterator[Labels]:
    """The rows of some lines. Those before a bad line come out before its error."""
    try:
        text = Table(NAME, "\n".join(lines), None, table.table.delimiter, first_line)
        labels = rows_of(table, Hints(), text)
        labels.need_whole("the frame", labels.frame, 0, LARGEST_ID)
        replace(labels, shape="box").check_boxes()
    except InputError:
        if len(lines) == 1:
            raise
        half = len(lines) // 2
        yield from _parsed(table, lines[:half], first_line)
        yield from _parsed(table, lines[half:], first_line + half)
    else:
        yield labels
