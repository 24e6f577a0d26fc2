"""idtracker.ai's trajectories: every animal's centre in every frame, in pixels."""

import re
from itertools import count, takewhile

import numpy as np

from tracking.core.errors import InputError
from tracking.formats.delimited import Header, Table
from tracking.formats.documents import Arrays
from tracking.formats.hints import Hints
from tracking.formats.identities import numbered
from tracking.formats.labels import Labels
from tracking.formats.recording import Recording

_FORMAT = "idtrackerai"
_LONE_ANIMAL = ("trajectories1", "trajectories2")
"""The titles of x and y if there is only one animal."""


def read_table(table: Table, hints: Hints) -> Labels | None:
    """trajectories.csv: the time, if it has one, then x1, y1, x2, y2 and so on. A row is a frame."""
    if (header := table.header(*_LONE_ANIMAL)) and header.place("trajectories3") is None:
        lead = [title for title in ("seconds", "time") if header.place(title) is not None]
        return _wide(header, lead, [*_LONE_ANIMAL], np.ones(1))
    if (header := table.header("x1", "y1")) is None:
        return None
    titles = [title.lower() for title in header.titles if title]
    ids = np.array([*takewhile(lambda id: {f"x{id}", f"y{id}"} <= {*titles}, count(1))])
    axes = [f"{axis}{id}" for id in ids for axis in "xy"]
    lead = [title for title in titles if title in ("seconds", "time", "frame")]
    # Two points may be a box's corners, and four those of a turned box, unless there is nothing else.
    could_be_boxes = len(titles) > len(lead + axes) or ("frame" in lead and len(ids) == 2)
    if could_be_boxes and (len(ids) <= 2 or "frame" in lead):
        return None
    if lone := [title for title in titles if re.fullmatch(r"[xy]\d+", title) and title not in axes]:
        raise InputError(f"{table.name} has the column {lone[0]}, but not all that go before and with it.")
    return _wide(header, lead, axes, ids)


def _wide(header: Header, lead: list[str], axes: list[str], ids: np.ndarray) -> Labels:
    values, lines = header.read(*lead, *axes)
    frames = values.get("frame", np.arange(1.0, len(lines) + 1))
    times_s = values.get("seconds", values.get("time"))
    return Labels.from_points(
        header.table.name,
        _FORMAT,
        (lines[:, None], frames[:, None], ids),
        np.column_stack([values[axis] for axis in axes]).reshape(len(lines), len(ids), 2),
        time_s=None if times_s is None else times_s.repeat(len(ids)),
        open=frozenset({"first_frame"} if "frame" in lead else ()),
        least_frame=frames.min(initial=np.inf),
    )


def read_arrays(arrays: Arrays, hints: Hints) -> Labels | None:
    """trajectories.h5, with its rate and the animals' names and length."""
    if "trajectories" not in arrays:
        return None
    # A number of one of NumPy's own types is stored as an array, not as an attribute.
    facts = {key: arrays[key] for key in ("frames_per_second", "width", "height") if key in arrays}
    points, facts = arrays["trajectories"].astype(float), facts | dict(arrays.attributes.get("", {}))
    frame_count, animals, _ = points.shape
    given = np.ravel(facts.get("identities_labels", [])).astype(str).tolist()
    ids, names = numbered(given if len(given) == animals else [""] * animals)
    frames = np.arange(1, frame_count + 1)[:, None]
    more = {}
    if "id_probabilities" in arrays:
        more["confidence"] = np.nan_to_num(arrays["id_probabilities"].reshape(frame_count * animals), nan=1)
    size = (int(facts["width"]), int(facts["height"])) if "width" in facts and "height" in facts else None
    return Labels.from_points(
        arrays.name,
        _FORMAT,
        (frames, frames, ids),
        points.reshape(frame_count, animals, 2),
        float(facts.get("body_length", 0)) / np.sqrt(2),  # It is the median diagonal of their boxes.
        more=more,
        recording=Recording.at_rate(float(facts.get("frames_per_second", 0)), frame_count),
        counts="frame",
        facts={"names": names, "size": size},
    )
