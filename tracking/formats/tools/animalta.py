"""AnimalTA's coordinates: pixels, in frames from 0 at the rate at which it was told to track."""

import re
from dataclasses import replace

import numpy as np

from tracking.core.errors import InputError
from tracking.formats.delimited import Header, Table, Vocabulary
from tracking.formats.hints import Ambiguous, Hints
from tracking.formats.labels import Labels
from tracking.formats.times import unrounded

_WIDE = re.compile(r"X[_ ](Arena(\d+)[_ ].+)", re.IGNORECASE)
_TIME_GRAIN_S = 0.01


def read(table: Table, hints: Hints) -> Labels | None:
    """A pair of columns for each target, or a row for each where their number varies."""
    if header := table.header("Frame", "Time", "Arena", "Ind", "X", "Y"):
        return _long(header)
    if table.header("Time", "X", "Y", "Distance", "Speed", "Moving") and hints.unit is None:
        # Its detailed data is a plain table, but divided by the project's scale.
        cause = f"{table.name} is in the unit of its AnimalTA project, which it does not name."
        raise Ambiguous(cause, "unit", "m", "cm", "mm", "um", "px")
    header = table.header("Frame", "Time")
    targets = [match for title in header.titles if (match := _WIDE.fullmatch(title))] if header else []
    if header is None or not targets:
        return None
    for target in (target for target in targets if header.place(f"Y_{target[1]}") is None):
        raise InputError(f"{table.name} has {target[0]}, but no Y for it.")
    axes = [f"{axis}_{target[1]}" for target in targets for axis in "XY"]
    values, lines = header.read("Frame", "Time", *axes)
    labels = Labels.from_points(
        table.name,
        "animalta",
        (lines[:, None], values["Frame"][:, None] + 1, np.arange(1, len(targets) + 1)),
        np.column_stack([values[axis] for axis in axes]).reshape(len(lines), len(targets), 2),
        more={"arena": np.tile([float(target[2]) + 1 for target in targets], len(lines))},
        time_s=unrounded(values["Frame"], values["Time"], _TIME_GRAIN_S).repeat(len(targets)),
    )
    return _named(labels, [target[1] for target in targets])


def _long(header: Header) -> Labels:
    words = Vocabulary()
    values, lines = header.read("Frame", "Time", "Arena", "X", "Y", Ind=words)
    targets, of_row = np.unique(
        np.column_stack([values["Arena"], values["Ind"]]), axis=0, return_inverse=True
    )
    labels = Labels.from_points(
        header.table.name,
        "animalta",
        (lines, values["Frame"] + 1, of_row + 1),
        np.column_stack([values["X"], values["Y"]]),
        more={"arena": np.nan_to_num(values["Arena"]) + 1},
        time_s=unrounded(values["Frame"], values["Time"], _TIME_GRAIN_S),
    )
    own = zip(targets[:, 0], words.spelt(targets[:, 1]), strict=True)
    return _named(labels, [f"Arena{arena:.0f}_{'Ind' * name.isdecimal()}{name}" for arena, name in own])


def _named(labels: Labels, names: list[str]) -> Labels:
    labels.need_whole("the arena", labels.more["arena"], 0, 2**15 - 1)
    return replace(labels, starts_s=0.0).stating(names=dict(enumerate(names, 1)))
