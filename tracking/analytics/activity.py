"""Immobility and freezing, from the change of the mask; turning and rotations, from the heading."""

import numpy as np
import pandas as pd

from tracking.analytics.bouts import record_bouts
from tracking.analytics.ledger import Ledger, ratio
from tracking.core.arrays import Floats, Ints
from tracking.core.compiled import kernel
from tracking.core.layout import Layout

_PLAY_DEG = 10.0
"""A heading that quivers within this angle does not turn. Each change of sense loses as much."""
_TURN_BACK_DEG = 90.0
"""Turning back by this angle gives up a rotation that was begun."""


def record(ledger: Ledger, layout: Layout) -> None:
    """Immobility and freezing are recorded only for tracks that came with masks."""
    paths, rules = ledger.paths, layout.behaviour
    if "mask_change" in paths.tracks.attributes:
        change = paths.attribute("mask_change")
        record_bouts(ledger, "immobile", change < rules.immobile_below, rules.least_bout_s)
        record_bouts(ledger, "freezing", change < rules.freezing_below, rules.least_bout_s)
    angle_deg = np.degrees(np.unwrap(np.arctan2(paths.heading[:, 1], paths.heading[:, 0])))
    turn_deg, rotation = _turns(angle_deg, paths.starts)
    ledger.add_steps("turning_deg", turn_deg)
    ledger.add_at("rotations_clockwise", np.flatnonzero(rotation > 0))
    ledger.add_at("rotations_anticlockwise", np.flatnonzero(rotation < 0))


def columns(sums: pd.DataFrame) -> dict[str, pd.Series]:
    """What users read, from any sum of what was recorded."""
    found: dict[str, pd.Series] = {}
    for state in ("immobile", "freezing") if "time freezing" in sums else ():
        found |= {
            f"{state}_s": sums[f"time {state}"],
            f"{state}_share": ratio(sums[f"time {state}"], sums["duration_s"]),
            f"{state}_bouts": sums[f"bouts {state}"].astype(int),
        }
    rotations = {name: sums[name].astype(int) for name in ("rotations_clockwise", "rotations_anticlockwise")}
    return found | {"turning_deg": sums["turning_deg"]} | rotations


@kernel()
def _turns(angle_deg: Floats, starts: Ints) -> tuple[Floats, Ints]:
    """The unsigned turn in each step; and +1 or -1 in the rows that end a clockwise or other rotation."""
    turn_deg, rotation = np.zeros(len(angle_deg)), np.zeros(len(angle_deg), np.int8)
    for path in range(len(starts) - 1):
        steady = origin = furthest = angle_deg[starts[path]]
        for row in range(starts[path] + 1, starts[path + 1]):
            angle = angle_deg[row]
            dragged = min(max(steady, angle - _PLAY_DEG / 2), angle + _PLAY_DEG / 2)
            turn_deg[row - 1], steady = abs(dragged - steady), dragged
            if abs(angle - origin) > abs(furthest - origin):
                furthest = angle
            if abs(angle - furthest) >= _TURN_BACK_DEG:
                origin, furthest = furthest, angle
            if abs(angle - origin) >= 360:
                rotation[row] = np.sign(angle - origin)
                origin, furthest = origin + 360.0 * rotation[row], angle
    return turn_deg, rotation
