"""MOTChallenge text: detections, results, and truth with its flags and classes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import IO

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.boxes import around
from tracking.formats.box_table import BoxTable
from tracking.formats.export import Export, rounded, rounded_boxes, write_lines
from tracking.formats.labels import FARTHEST_PX, Labels

BOX = "%.13g,%.13g,%.13g,%.13g"
DISTRACTORS = {2: "person_on_vehicle", 7: "static_person", 8: "distractor", 12: "reflection"}
"""The classes of MOT16 and MOT17 on which a tracker's box is forgiven."""


def write(file: IO[bytes], export: Export) -> None:
    """Rows of a result, as TrackEval reads them."""
    for rows in export.batches():
        columns = [rows.frame, rows.id, *rounded_boxes(rows.box).T, rounded(rows.confidence)]
        write_lines(file, f"%d,%d,{BOX},%g,-1,-1,-1\n", columns)


def read(table: BoxTable, class_names: Sequence[str] = ()) -> Labels:
    """The rows of a file. `class_names` are the lines of a labels.txt that came with it."""
    name, has = table.table.name, table.places.keys()
    anchor = next(pair for pair in (("left", "top"), ("centre_x", "centre_y"), ("x", "y")) if {*pair} <= has)
    extent = ("width", "height") if {"width", "height"} <= has else ("right", "bottom")
    flags = ("class",) if "visibility" in has or class_names else ()
    columns, lines = table.read("frame", "id", *anchor, *extent, "confidence", *flags)

    point, size = (np.column_stack([columns[title] for title in pair]) for pair in (anchor, extent))
    if "right" in extent:
        size = size - point
    box = around(point, size) if "centre_x" in anchor else np.hstack([point, size])
    confidence = columns.get("confidence", np.ones(len(lines))).clip(-1e30, 1e30)
    ids = columns.get("id", np.full(len(lines), -1.0))
    warnings = tuple(f"{name}: {doubt}" for doubt in _doubts(columns["frame"], ids, box, anchor))
    labels = Labels(
        name, "mot", lines, columns["frame"], ids, box, {"confidence": confidence}, warnings=warnings
    )
    is_truth = "class" in columns and (columns["class"] >= 1).all() and np.isin(confidence, (0, 1)).all()
    return _with_classes(labels, columns["class"], class_names) if is_truth and len(lines) else labels


def _doubts(frames: Floats, ids: Floats, box: Floats, anchor: tuple[str, str]) -> Iterator[str]:
    """The signs that a table may mean something else by its columns."""
    corner, size = box[:, :2], box[:, 2:]
    if "x" in anchor:
        yield "x and y were read as the box's top left corner."
    if not len(box) or abs(box).max() > FARTHEST_PX:
        return
    if (np.diff(frames) == 1).all() and (np.diff(ids) >= 0).all() and len(np.unique(ids)) > 10:
        yield "the first column was read as the frame, but seems to number the rows. If so, remove it."
    if size.max() < 1 and abs(corner).max() <= 1:
        yield "every box is under a pixel wide. Boxes are read in pixels, not as fractions of the picture."
    elif (size > corner).all() and (2 * (size - corner).std(axis=0) < size.std(axis=0)).any():
        yield (
            "width and height rise and fall with left and top. If they are the right and bottom edges, "
            "give the table the header frame,id,x1,y1,x2,y2."
        )


def _with_classes(labels: Labels, classes: Floats, class_names: Sequence[str]) -> Labels:
    """Set aside what the benchmark does not score.

    MOTChallenge flags every label that is no pedestrian. So a flagged row's class is taken from its
    list, and any other row counts whatever its class: labelling tools number their own classes from 1.
    """
    labels.need_whole("class", classes, 1, len(class_names) or 10**6)
    flagged = labels.more["confidence"] == 0
    names = dict(enumerate(class_names, 1))
    if names:
        spelt = {number: name.lower().replace(" ", "_") for number, name in names.items()}
        distractor = np.isin(classes, [number for number in names if spelt[number] in DISTRACTORS.values()])
    else:
        distractor = flagged & np.isin(classes, list(DISTRACTORS))
    ids, first = np.unique(labels.id, return_index=True)
    kinds = {int(id): names[int(kind)] for id, kind in zip(ids, classes[first], strict=True) if names}
    return replace(labels, ignored=flagged & ~distractor, distractor=distractor, facts={"classes": kinds})
