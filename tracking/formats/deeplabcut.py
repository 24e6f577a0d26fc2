"""DeepLabCut's CSV: a row for every frame, from 0, and an x, y and likelihood for each body part."""

import re
from collections import Counter, defaultdict
from typing import IO

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.boxes import centres
from tracking.core.errors import InputError
from tracking.core.limits import limits
from tracking.formats.delimited import Column, Table
from tracking.formats.export import Export, rounded, rounded_boxes
from tracking.formats.labels import Labels, around_points
from tracking.formats.tables import csv_line, from_text

PARTS = ("centre", "top_left", "bottom_right")
"""A box as three points, so that their mean is its centre and its size is not lost."""
COORDINATES = ("x", "y", "likelihood")
LEAST_LIKELIHOOD = 0.6
"""DeepLabCut's own default for showing a point."""
_LANDMARKS = "single"
"""DeepLabCut's name for points that belong to no animal."""


def write(file: IO[bytes], export: Export) -> None:
    """The multi-animal form, with empty cells where an identity is absent."""
    ids = np.unique(export.tracks.id)
    limits().check("rows", len(ids) * export.frame_count, "Frames times ids in a DeepLabCut table")
    names = _individuals(ids.tolist(), export)
    header = [("Unbraid", name, part, axis) for name in names for part in PARTS for axis in COORDINATES]
    for level, title in enumerate(("scorer", "individuals", "bodyparts", "coords")):
        file.write(csv_line([title, *(column[level] for column in header)]))

    present, absent = ",%.13g" * 9, "," * 9
    step = max(1, 20_000 // max(len(ids), 1))
    for first in range(1, export.frame_count + 1, step):
        last = min(first + step - 1, export.frame_count)
        rows = export.tracks.between(first, last)
        box, sure = rounded_boxes(rows.box), rounded(rows.confidence.clip(0, 1))
        values = np.column_stack([centres(box), sure, box[:, :2], sure, box[:, :2] + box[:, 2:], sure])
        cells = np.full((last - first + 1, len(ids)), absent, object)
        cells[rows.frame - first, np.searchsorted(ids, rows.id)] = [
            present % tuple(row) for row in rounded(values, 4).tolist()
        ]
        file.writelines(f"{index}{''.join(row)}\n".encode() for index, row in enumerate(cells, first - 1))


def _individuals(ids: list[int], export: Export) -> list[str]:
    """Each id's name, unless it would be taken for another's."""
    names = [" ".join(export.names.get(id, "").split()) for id in ids]
    uses = Counter([*names, "", _LANDMARKS])
    return [
        name if uses[name] == 1 and _id_in(name) is None else f"id_{id}"
        for id, name in zip(ids, names, strict=True)
    ]


def _id_in(name: str) -> int | None:
    match = re.fullmatch(r"id_(0|[1-9][0-9]{0,15})", name)
    return int(match[1]) if match else None


def recognises(table: Table) -> bool:
    """Its header rows name themselves in their first cells."""
    return {"bodyparts", "coords"} <= {cells[0].lower() for cells in table.head.values()}


def read(table: Table) -> Labels:
    """A box around each animal's likely points, or around all of them where none is likely."""
    animals, first_line, width = _columns(table)
    columns = [Column(0, "frame")] + [
        Column(place + offset, f"{axis} of {name}", np.nan)
        for name, places in animals.items()
        for place in places
        for offset, axis in enumerate(COORDINATES)
    ]
    values, lines = table.numbers(columns, first_line, width)
    ends = np.cumsum([3 * len(places) for places in animals.values()], dtype=int)
    ids = _ids(list(animals))
    rows, left_out = [np.empty((0, 8))], 0
    for (name, places), end in zip(animals.items(), ends, strict=True):
        parts = values[:, 1 + end - 3 * len(places) : 1 + end].reshape(len(values), len(places), 3)
        seen = np.isfinite(parts[..., :2]).min(axis=2).max(axis=1)
        box, sure, unlikely = _boxes(parts[seen])
        rows.append(
            np.column_stack([lines[seen], values[seen, 0] + 1, np.full(len(box), ids[name]), box, sure])
        )
        left_out += unlikely

    found = np.concatenate(rows)
    note = f"{table.name}: {left_out:,} points with a likelihood under {LEAST_LIKELIHOOD} were left out."
    return Labels(
        table.name,
        "deeplabcut",
        line=found[:, 0].astype(int),
        frame=found[:, 1],
        id=found[:, 2],
        box=found[:, 3:7],
        more={"confidence": found[:, 7]},
        facts={"names": {id: name for name, id in ids.items() if name and _id_in(name) is None}},
        warnings=(note,) if left_out else (),
    )


def _boxes(parts: Floats) -> tuple[Floats, Floats, int]:
    """One animal's box and mean likelihood in each frame, and how many of its points were left out."""
    there = np.isfinite(parts[..., :2]).min(axis=2)
    likelihood = np.nan_to_num(parts[..., 2], nan=1).clip(0, 1)
    likely = there & (likelihood >= LEAST_LIKELIHOOD)
    used = np.where(likely.any(axis=1, keepdims=True), likely, there)
    box = around_points(np.where(used[..., None], parts[..., :2], np.nan))
    return box, (likelihood * used).sum(axis=1) / used.sum(axis=1), int((there & ~used).sum())


def _columns(table: Table) -> tuple[dict[str, list[int]], int, int]:
    """Where each animal's body parts start, the first line of numbers, and the number of columns."""
    header = {cells[0].lower(): (line, cells) for line, cells in table.head.items()}
    line, axes = header["coords"]
    individuals = header.get("individuals", (0, [""] * len(axes)))[1]
    part_line, parts = header["bodyparts"]
    animals, seen = defaultdict(list), set()
    for place in range(1, len(axes), 3):
        found = tuple(axis.lower() for axis in axes[place : place + 3])
        if not any(found):
            continue
        if found != COORDINATES or place >= min(len(individuals), len(parts)):
            raise InputError(f"{table.name}, line {line}: each body part needs an x, a y and a likelihood.")
        if (part := (individuals[place], parts[place])) in seen:
            raise InputError(f"{table.name}, line {part_line}: one animal has {parts[place][:40]!r} twice.")
        seen.add(part)
        animals[from_text(individuals[place])].append(place)
    if len(animals) > 1:
        animals.pop(_LANDMARKS, None)
    return animals, min((later for later in table.head if later > line), default=line + 1), len(axes)


def _ids(names: list[str]) -> dict[str, int]:
    """The id that a name spells out; for other names, the first numbers that are free."""
    spelt = {name: id for name in names if (id := _id_in(name)) is not None}
    free = iter(sorted(set(range(1, len(names) + 1)) - set(spelt.values())))
    return {name: spelt[name] if name in spelt else next(free) for name in names}
