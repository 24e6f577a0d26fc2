"""A count with a person's amendments applied."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tracking.analytics.classes import UNCLASSED, chosen_classes
from tracking.analytics.question import Question
from tracking.analytics.traffic.count import Count
from tracking.analytics.traffic.turns import inward_directions
from tracking.core.arrays import Bools

_NEAR_S = 5.0
"""A removed crossing is sought this far from its moment, since its line may have been nudged since."""


def amended(count: Count, question: Question) -> Count:
    """The count with crossings added, reclassed and removed. It warns of amendments that fit nothing."""
    amendments, events = question.amendments, count.events
    if added := list(_added(question, count.bins.offset_s)):
        events = pd.concat([events, pd.DataFrame(added)], ignore_index=True)
    if amendments.classes:
        events = events.assign(
            **{"class": events["id"].map(chosen_classes(question)).fillna(events.get("class", UNCLASSED))}
        )
    events = events.fillna({"class": UNCLASSED, "name": "", "arena_name": ""})
    is_removed = _removed(events, question)
    lost = (
        len(amendments.added) - len({row["id"] for row in added}) + len(amendments.removed) - is_removed.sum()
    )
    warning = (
        f"{lost:,} of the crossings that were removed or added by hand no longer fit the lines and tracks."
    )
    events = events[~is_removed].sort_values(["time_s", "within_step", "id"], ignore_index=True)
    return replace(count, events=events, warnings=(warning,) if lost else ())


def _added(question: Question, offset_s: float) -> Iterator[dict[str, Any]]:
    lines, inward = {line.name for line in question.layout.lines}, inward_directions(question.layout)
    first, last = question.frames or (1, len(question.timeline))
    for number, missed in enumerate(question.amendments.added, 1):
        if missed.line in lines and first <= missed.frame <= last:
            time_s = float(question.timeline.time_s(missed.frame)) - offset_s
            row = {"id": -number, "path": -number, "frame": missed.frame, "time_s": time_s, "exact_s": time_s}
            who = {"class": missed.class_name} if missed.class_name else {}
            yield {**row, **who, "line": missed.line, "direction": missed.direction, "within_step": 0.0}
            if missed.destination in inward:
                outward = "backward" if inward[missed.destination] == "forward" else "forward"
                yield {**row, **who, "line": missed.destination, "direction": outward, "within_step": 1.0}


def _removed(events: pd.DataFrame, question: Question) -> Bools:
    frame, is_removed = events["frame"].to_numpy(), np.zeros(len(events), bool)
    rows_of = events.groupby(["line", "id"]).indices if question.amendments.removed else {}
    for wrong in question.amendments.removed:
        rows = np.array(rows_of.get((wrong.line, wrong.track), ()), int)
        apart = np.where(is_removed[rows], np.inf, np.abs(frame[rows] - wrong.frame))
        if apart.min(initial=np.inf) <= _NEAR_S * question.timeline.fps:
            is_removed[rows[apart.argmin()]] = True
    return is_removed
