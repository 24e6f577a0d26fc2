"""FastTrack's tracking.txt: an ellipse for each object and frame, with its head and tail, in pixels."""

from dataclasses import replace

import numpy as np

from tracking.core.boxes import around
from tracking.formats.delimited import Table
from tracking.formats.hints import Hints
from tracking.formats.labels import Labels
from tracking.formats.poses import part_columns

_NEEDED = ("xBody", "yBody", "tBody", "imageNumber")
_FURTHER = (
    "id",
    "areaBody",
    "bodyMajorAxisLength",
    "bodyMinorAxisLength",
    "xHead",
    "yHead",
    "xTail",
    "yTail",
)


def read(table: Table, hints: Hints) -> Labels | None:
    """Frames count from 0. Angles are in radians against the clock, and the axes' lengths are halves."""
    if (header := table.header(*_NEEDED)) is None:
        return None
    values, lines = header.read(*_NEEDED, *_FURTHER)
    unknown = np.full(len(lines), np.nan)
    values = dict.fromkeys(_FURTHER, unknown) | values
    body, angle = np.column_stack([values["xBody"], values["yBody"]]), values["tBody"]
    long, short = values["bodyMajorAxisLength"], values["bodyMinorAxisLength"]
    along = np.column_stack([np.cos(angle), np.sin(angle)])
    size = np.nan_to_num(2 * np.hypot(long[:, None] * along, short[:, None] * along[:, ::-1]))
    more = {
        "body_x": body[:, 0],
        "body_y": body[:, 1],
        "heading_deg": -np.degrees(angle) % 360,
        "length_px": 2 * long,
        "area_px": values["areaBody"],
    }
    for part in ("Head", "Body", "Tail"):
        more |= zip(
            part_columns(part.lower()), (values[f"x{part}"], values[f"y{part}"], unknown), strict=True
        )
    where = lines, values["imageNumber"] + 1, np.nan_to_num(values["id"], nan=-1)
    labels = Labels(table.name, "fasttrack", *where, around(body, size), more, shape="point")
    return replace(labels.select(np.isfinite(body).all(axis=1)), shape="pose" if size.any() else "point")
