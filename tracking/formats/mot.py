"""MOTChallenge text: results as they are written, and what the flags and classes of its truth mean."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import IO

import numpy as np

from tracking.core.arrays import Floats
from tracking.formats.export import Export, rounded, rounded_boxes, write_lines
from tracking.formats.hints import Hints
from tracking.formats.labels import Labels

BOX = "%.13g,%.13g,%.13g,%.13g"
_PEDESTRIAN = 1
_MOT17 = {2: "person_on_vehicle", 7: "static_person", 8: "distractor", 12: "reflection"}
DISTRACTORS = {"mot17": _MOT17, "mot20": _MOT17 | {6: "non_mot_vehicle"}}
"""By each benchmark's rules, the classes on which a tracker's box is forgiven. MOT16 has those of MOT17."""


def write(file: IO[bytes], export: Export) -> None:
    """Rows of a result, as TrackEval reads them."""
    for rows in export.batches():
        columns = [rows.frame, rows.id, *rounded_boxes(rows.box).T, rounded(rows.confidence)]
        write_lines(file, f"%d,%d,{BOX},%g,-1,-1,-1\n", columns)


def rules_named(*names: str) -> str | None:
    """The benchmark's rules that the first of some names tells, as MOT20-01 does."""
    years = (match[1] for name in names if (match := re.match(r"MOT(16|17|20)", name, re.IGNORECASE)))
    return {"16": "mot17", "17": "mot17", "20": "mot20"}.get(next(years, ""))


def with_flags(labels: Labels, classes: Floats, hints: Hints) -> Labels:
    """Set aside what is not scored, if the rows are truth: a flag of 0 or 1, then a class from 1.

    Under a benchmark's rules only pedestrians count. Otherwise a row that is not flagged counts whatever
    its class, because labelling tools number their own classes from 1.
    """
    flag = labels.more.get("confidence", np.ones(len(labels)))
    if not (len(labels) and (classes >= 1).all() and np.isin(flag, (0, 1)).all()):
        return labels
    labels.need_whole("class", classes, 1, 10**6)
    aside = (flag == 0) | ((classes != _PEDESTRIAN) & bool(hints.rules))
    distractor = aside & np.isin(classes, list(DISTRACTORS[hints.rules or "mot17"]))
    return replace(labels, ignored=aside & ~distractor, distractor=distractor, class_numbers=classes)


def with_class_names(labels: Labels, names: Sequence[str]) -> Labels:
    """Truth with the lines of the labels.txt that CVAT puts beside it. Distractors are then known by name."""
    if labels.class_numbers is None or not names:
        return labels
    labels.need_whole("class", labels.class_numbers, 1, len(names))
    place = labels.class_numbers.astype(int) - 1
    distractor = np.array([name.lower().replace(" ", "_") in _MOT17.values() for name in names])[place]
    ignored = (labels.more.get("confidence", np.ones(len(labels))) == 0) & ~distractor
    return replace(labels, ignored=ignored, distractor=distractor, classes=np.array(names, object)[place])
