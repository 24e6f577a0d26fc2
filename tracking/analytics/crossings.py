"""Crossings of lines.

They are judged by the encounter: all that a track does between two moments at which it is clear of the
line. However it hovers in between, an encounter is at most one crossing.
"""

import numpy as np

from tracking.analytics.ledger import Ledger
from tracking.analytics.locomotion import speeds, step_lengths
from tracking.analytics.outlines import to_polygon
from tracking.analytics.paths import Paths
from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.layout import Layout
from tracking.core.shapes import Line


def crossings(paths: Paths, line: Line) -> tuple[Ints, Bools, Floats]:
    """Per crossing: the first row past the line, whether it went forward, and where in its step it fell."""
    ends = np.array(line.points)
    along, offset = ends[1] - ends[0], paths.point - ends[0]
    rightness = offset @ [-along[1], along[0]]
    # A step's sense is +1 from left to right, -1 the other way, and 0 if it stays on its side.
    sense = paths.steps((rightness > 0).astype(float))
    step = np.flatnonzero(sense)
    share = rightness[step] / (rightness[step] - rightness[step + 1])
    meeting = (offset[step] + share[:, None] * (offset[step + 1] - offset[step])) @ along / (along @ along)
    moves = np.bincount(paths.path, paths.lengths(paths.place), len(paths.ids)) > 0
    step = step[(meeting >= 0) & (meeting <= 1) & moves[paths.path[step]]]

    is_clear = to_polygon(paths.point, ends) > np.maximum(paths.width_px / 2, paths.stride_px)[paths.path]
    is_clear[paths.firsts] = True
    encounter = np.cumsum(is_clear)[step]
    step_counts = sense[step] * np.bincount(encounter, sense[step])[encounter] > 0
    counted = step[step_counts][np.unique(encounter[step_counts], return_index=True)[1]]
    return counted + 1, sense[counted] > 0, rightness[counted] / (rightness[counted] - rightness[counted + 1])


def record(ledger: Ledger, layout: Layout) -> None:
    """Every crossing, with its speed. `exact_s` is its moment between two frames, and `way` how far along
    its path it lies, in the layout's unit."""
    paths, speed_column = ledger.paths, f"speed_{layout.unit}_per_s"
    blank = {"line": "", "direction": "", speed_column: 0.0, "exact_s": 0.0, "way": 0.0}
    ledger.add_events("crossings", np.zeros(0, int), **blank)
    if not layout.lines:
        return
    speed, step = speeds(paths, layout), step_lengths(paths, layout)
    way = np.cumsum(step)
    for line in layout.lines:
        rows, forward, within_step = crossings(paths, line)
        ledger.add_events(
            "crossings",
            rows,
            line=line.name,
            direction=np.where(forward, "forward", "backward"),
            **{speed_column: speed[rows - 1]},
            within_step=within_step,
            exact_s=paths.time_s[rows] - (1 - within_step) * paths.step_s[rows - 1],
            way=way[rows - 1] - (1 - within_step) * step[rows - 1],
        )
