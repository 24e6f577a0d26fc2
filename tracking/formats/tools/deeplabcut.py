"""DeepLabCut: a row for every frame, from 0, and an x, a y and a likelihood for each body part."""

import pickletools
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import IO

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.boxes import centres
from tracking.core.errors import InputError
from tracking.core.limits import limits
from tracking.core.tracks import Tracks
from tracking.formats.delimited import Column, Header, Table, Vocabulary
from tracking.formats.documents import Arrays
from tracking.formats.export import Export, rounded, rounded_boxes
from tracking.formats.frame_names import frames_named
from tracking.formats.hints import Hints
from tracking.formats.identities import id_in, numbered
from tracking.formats.labels import Labels
from tracking.formats.numerals import is_number
from tracking.formats.pose_projects import LEAST_LIKELIHOOD, animals
from tracking.formats.poses import AXES, Pose, part_columns, parts_of
from tracking.formats.tables import csv_line, from_text

_SCORER = "Unbraid"
_CORNERS = ("top_left", "bottom_right")
_LANDMARKS = "single"
"""DeepLabCut's name for points that belong to no animal."""

Title = tuple[str, ...]
"""Of a column: the scorer, the individual unless there is only one, the body part, and one of AXES."""


def write(file: IO[bytes], export: Export) -> None:
    """The multi-animal form, with empty cells where an identity or a part is absent."""
    ids = np.unique(export.tracks.id)
    limits().check("rows", len(ids) * export.frame_count, "Frames times ids in a DeepLabCut table")
    names, parts = _individuals(ids.tolist(), export), _points(export.tracks.select(slice(0)))
    header = [(_SCORER, name, part, axis) for name in names for part in parts for axis in AXES]
    for level, title in enumerate(("scorer", "individuals", "bodyparts", "coords")):
        file.write(csv_line([title, *(column[level] for column in header)]))

    width = len(AXES) * len(parts)
    step = max(1, 20_000 // max(len(ids), 1))
    for first in range(1, export.frame_count + 1, step):
        last = min(first + step - 1, export.frame_count)
        rows = export.tracks.between(first, last)
        values = rounded(np.hstack(list(_points(rows).values())), 4)
        cells = np.full((last - first + 1, len(ids)), "," * width, object)
        cells[rows.frame - first, np.searchsorted(ids, rows.id)] = [
            (",%.13g" * width % tuple(row)).replace("nan", "") for row in values.tolist()
        ]
        file.writelines(f"{index}{''.join(row)}\n".encode() for index, row in enumerate(cells, first - 1))


def _points(rows: Tracks) -> dict[str, Floats]:
    """Each part's x, y and likelihood: those that came with the tracks, or else the box and the body."""
    sure = rounded(rows.confidence.clip(0, 1))
    if parts := parts_of(rows):
        found = {part: np.column_stack([*map(rows.attribute, part_columns(part))]) for part in parts}
        return {
            part: _with_likelihood(at[:, :2], np.nan_to_num(at[:, 2], nan=1)) for part, at in found.items()
        }
    box = rounded_boxes(rows.box)
    points = {"centre": centres(box), _CORNERS[0]: box[:, :2], _CORNERS[1]: box[:, :2] + box[:, 2:]}
    if "body_x" in rows.attributes:
        points["body"] = np.column_stack([rows.attribute("body_x"), rows.attribute("body_y")])
    if {"body_x", "heading_deg", "length_px"} <= rows.attributes.keys():
        angle = np.radians(rows.attribute("heading_deg"))
        half = np.column_stack([np.cos(angle), np.sin(angle)]) * rows.attribute("length_px")[:, None] / 2
        points |= {"nose": points["body"] + half, "tail_base": points["body"] - half}
    return {part: _with_likelihood(at, sure) for part, at in points.items()}


def _with_likelihood(points: Floats, likelihood: Floats) -> Floats:
    return np.column_stack([points, np.where(np.isnan(points[:, 0]), np.nan, likelihood)])


def _individuals(ids: list[int], export: Export) -> list[str]:
    """Each id's name, unless it would be taken for another's."""
    names = [" ".join(export.names.get(id, "").split()) for id in ids]
    uses = Counter([*names, "", _LANDMARKS])
    return [
        name if uses[name] == 1 and id_in(name) is None else f"id_{id}"
        for id, name in zip(ids, names, strict=True)
    ]


def read_table(table: Table, hints: Hints) -> Labels | None:
    """The CSV of predictions or of labelled frames. Its header rows name themselves in their first cells."""
    lines = {cells[0].lower(): line for line, cells in table.head.items()}
    if not {"bodyparts", "coords"} <= lines.keys():
        return None
    header = Header(table, lines["coords"])
    width = len(header.titles)
    levels = [
        [*map(from_text, table.head[lines[level]]), *[""] * width] if level in lines else [""] * width
        for level in ("scorer", "individuals", "bodyparts")
    ]
    titles = {
        place: (*(level[place] for level in levels), axis.lower())
        for place, axis in enumerate(header.titles)
        if place and axis
    }
    # A labelled frame is named by its picture, in one column or in three.
    index, words = min(titles, default=1) - 1, Vocabulary()
    first_row = table.head.get(header.first_line, [])
    is_named = len(first_row) > index and not is_number(first_row[index])
    columns = [
        Column(place, f"{title[3]} of {title[1] or title[2]}", np.nan) for place, title in titles.items()
    ]
    lead = [Column(at, "frame", words=words if is_named else None) for at in range(index + 1)]
    lead = lead if is_named else lead[-1:]
    found, rows = table.numbers([*lead, *columns], header.first_line, width)
    named, values = np.hsplit(found, [len(lead)])
    frames = _frames_of([*map(words.spelt, named.T)], table.name) if is_named else named[:, 0]
    return _labels(table.name, list(titles.values()), rows, frames, values, hints, "line")


def read_arrays(arrays: Arrays, hints: Hints) -> Labels | None:
    """The same table in HDF5, in either of the two ways in which pandas stores one."""
    key = next((path for path, attributes in arrays.attributes.items() if "pandas_type" in attributes), None)
    if key is None:
        return None
    if f"{key}/table" in arrays:
        rows = arrays[f"{key}/table"]
        blocks = [name for name in rows.dtype.names or () if name.startswith("values_block_")]
        titles = [t for name in blocks for t in _titles_in(arrays.attributes[f"{key}/table"][f"{name}_kind"])]
        index, values = [rows["index"]], np.hstack([rows[name] for name in blocks])
    else:
        blocks = [f"{key}/block{number}" for number in range(int(arrays.attributes[key]["nblocks"]))]
        titles = [title for block in blocks for title in zip(*_levels(arrays, f"{block}_items"), strict=True)]
        index = [arrays[f"{key}/axis1"]] if f"{key}/axis1" in arrays else _levels(arrays, f"{key}/axis1")
        values = np.hstack([arrays[f"{block}_values"] for block in blocks])
    if not titles or any(len(title) not in (3, 4) for title in titles):
        return None
    path_parts = (np.char.decode(part) if part.dtype.kind == "S" else part for part in index)
    frames = index[0] if index[0].dtype.kind in "iuf" else _frames_of([*path_parts], arrays.name)
    titles = [(*map(str, title if len(title) == 4 else (title[0], "", *title[1:])),) for title in titles]
    return _labels(
        arrays.name, titles, np.arange(1, len(frames) + 1), frames, values.astype(float), hints, "row"
    )


def _titles_in(pickled: bytes) -> list[Title]:
    """The tuples of strings in a pickle, from its list of instructions. None of them is carried out."""
    titles: list[Title] = []
    words: list[str] = []
    remembered: dict[object, str | None] = {}
    latest = None
    for operation, argument, _ in pickletools.genops(bytes(pickled)):
        if operation.name.endswith("PUT") or operation.name == "MEMOIZE":
            remembered[len(remembered) if argument is None else argument] = latest
            continue
        is_word = "UNICODE" in operation.name or "STRING" in operation.name
        latest = (
            str(argument) if is_word else remembered[argument] if operation.name.endswith("GET") else None
        )
        words += [] if latest is None else [latest]
        if operation.name.startswith("TUPLE"):
            titles.append(tuple(words))
            words = []
    return titles


def _levels(arrays: Arrays, axis: str) -> list[np.ndarray]:
    count = sum(f"{axis}_level{level}" in arrays for level in range(4))
    return [np.char.decode(arrays[f"{axis}_level{at}"])[arrays[f"{axis}_label{at}"]] for at in range(count)]


def _frames_of(path_parts: Sequence[np.ndarray], name: str) -> Floats:
    """DeepLabCut names a labelled frame by its number, as in img0042.png. Its path may come in columns."""
    paths = ["/".join(map(str, parts)) for parts in zip(*path_parts, strict=True)]
    if (frames := frames_named(paths, name)) is None:
        raise InputError(f"{name}: rows such as {paths[0][:60]!r} do not each name a frame of their own.")
    return np.array(frames, float)


def _labels(
    name: str, titles: Sequence[Title], lines: Ints, frames: Floats, values: Floats, hints: Hints, counts: str
) -> Labels:
    places: dict[str, dict[str, dict[str, int]]] = defaultdict(lambda: defaultdict(dict))
    for place, (_, individual, part, axis) in enumerate(titles):
        if axis not in AXES:
            raise InputError(
                f"{name}: each body part needs an x, a y and perhaps a likelihood, not {axis[:40]!r}."
            )
        if places[individual][part].setdefault(axis, place) != place:
            raise InputError(f"{name}: one animal has {part[:40]!r} twice.")
    if len(places) > 1:
        places.pop(_LANDMARKS, None)
    padded = np.column_stack([values, np.full(len(values), np.nan)])
    poses = {}
    for individual, parts in places.items():
        found = padded[:, [[axes.get(axis, -1) for axis in AXES] for axes in parts.values()]]
        poses[individual] = Pose(list(parts), lines, frames + 1.0, found[..., :2], found[..., 2])
    is_ours = bool(titles) and titles[0][0].lower() == _SCORER.lower()
    if is_ours and all(_CORNERS[0] in map(str.lower, pose.parts) for pose in poses.values()):
        return _own_boxes(name, poses)
    # What we wrote holds no guesses: its likelihoods are the boxes' confidences.
    least = hints.likelihood if hints.likelihood is not None else LEAST_LIKELIHOOD * (not is_ours)
    return animals(name, "deeplabcut", poses, least, counts=counts)


def _own_boxes(name: str, poses: dict[str, Pose]) -> Labels:
    """The boxes that `write` gave as corners, with the body if it gave one."""
    ids, names = numbered(list(poses))
    parts = []
    for id, pose in zip(ids, poses.values(), strict=True):
        boxes = pose.only({1: _CORNERS[0], 2: _CORNERS[1]}).labels(name, "deeplabcut", id)
        more = {"confidence": boxes.more["confidence"]}
        if len(pose.parts) > 3:
            body, *ends = pose.points[np.searchsorted(pose.line, boxes.line), 3:].transpose(1, 2, 0)
            more |= {"body_x": body[0], "body_y": body[1]}
            if ends:
                x, y = ends[0] - ends[-1]
                more |= {"heading_deg": np.degrees(np.arctan2(y, x)) % 360, "length_px": np.hypot(x, y)}
        parts.append(replace(boxes, more=more))
    return Labels.joined(parts).stating(names=names)
