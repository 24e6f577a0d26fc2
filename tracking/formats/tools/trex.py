"""TRex's export: a CSV or .npz file for each individual, in centimetres, and infinite where missing."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.boxes import around
from tracking.core.errors import InputError
from tracking.formats.bundles import Bundle
from tracking.formats.column_names import without_unit
from tracking.formats.delimited import Header, Table
from tracking.formats.documents import Arrays
from tracking.formats.hints import Hints
from tracking.formats.labels import Labels
from tracking.formats.poses import Pose
from tracking.formats.units import unit_named

_CENTRES = ("#wcentroid", "#centroid", "#pcentroid")
_WANTED = ("frame", "time", "missing", *(axis + kind for kind in ("", *_CENTRES) for axis in "XY"))
_FILE_NAME = re.compile(r"(.*)_(?:fish|id)(\d{1,9})\.(csv|npz)")


def read_table(table: Table, hints: Hints) -> Labels | None:
    """One individual's CSV. It does not say how many pixels make a centimetre."""
    line = next(
        (at for at, cells in table.head.items() if any(c.lower().startswith("x#") for c in cells)), None
    )
    if line is None:
        return None
    header = Header(table, line)
    titles = {without_unit(title)[0].lower(): title for title in header.titles}
    wanted = {name: titles[name.lower()] for name in _WANTED if name.lower() in titles}
    values, lines = header.read(*wanted.values())
    unit = next((unit_named(without_unit(title)[1]) for name, title in wanted.items() if "#" in name), None)
    return _individual(
        table.name, {name: values[title] for name, title in wanted.items()}, lines, unit or "cm"
    )


def read_arrays(arrays: Arrays, hints: Hints) -> Labels | None:
    """One individual's .npz. Uncalibrated, TRex takes a pixel for a centimetre."""
    if not any(f"X{kind}" in arrays for kind in _CENTRES):
        return None
    values = {name: arrays[name].astype(float).ravel() for name in _WANTED if name in arrays}
    cm_per_px = float(arrays["cm_per_pixel"].ravel()[0]) if "cm_per_pixel" in arrays else 0.0
    labels = _individual(
        arrays.name, values, np.arange(len(values["frame"])) + 1, "px" if cm_per_px == 1 else "cm"
    )
    px_per_cm = 1 / cm_per_px if cm_per_px > 0 else None
    return None if labels is None else replace(labels, px_per_unit=px_per_cm, counts="row")


def read_all(bundle: Bundle, read: Callable[[str], Labels]) -> Labels | None:
    """The folder of all individuals' files."""
    matches = [match for member in sorted(bundle.files) if (match := _FILE_NAME.fullmatch(member))]
    matches = [match for match in matches if "_posture" not in match[1] and match[3] == matches[0][3]]
    if len({match[1] for match in matches}) > 1:
        raise InputError(f"{bundle.name} holds the individuals of several videos. Give those of one.")
    return (
        replace(Labels.joined([read(match[0]) for match in matches]), name=bundle.name) if matches else None
    )


def _individual(name: str, values: Mapping[str, Floats], lines: Ints, unit: str) -> Labels | None:
    """A bare X and Y are the head's."""
    centre = next((kind for kind in _CENTRES if {f"X{kind}", f"Y{kind}", "frame"} <= values.keys()), None)
    if centre is None:
        return None
    kinds = {"centre": centre} | ({"head": ""} if {"X", "Y"} <= values.keys() else {})
    points = np.array([[values[axis + kind] for axis in "XY"] for kind in kinds.values()]).transpose(2, 0, 1)
    is_found = np.isfinite(points) & (values.get("missing", np.zeros(len(lines))) != 1)[:, None, None]
    pose = Pose(
        list(kinds), lines, values["frame"] + 1, np.where(is_found, points, np.nan), points[..., 0] * np.nan
    )
    number = _FILE_NAME.fullmatch(PurePosixPath(name).name)
    labels = pose.labels(name, "trex", int(number[2]) if number else 0, unit=unit, shape="point")
    # The head is half a body from the centre, which is all that the file tells of the size in its unit.
    body = np.column_stack([labels.more["body_x"], labels.more["body_y"]])
    box = around(body, np.sqrt(2) * np.hypot(*labels.box[:, 2:].T)[:, None])
    times_s = values["time"][np.searchsorted(lines, labels.line)] if "time" in values else None
    return replace(labels, box=box, time_s=times_s)
