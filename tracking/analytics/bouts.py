"""Bouts: the spells in which an animal keeps doing one thing."""

import numpy as np

from tracking.analytics.ledger import Ledger
from tracking.core.arrays import Bools, Ints, spans_to_indices

LAPSE_S = 0.2
"""A bout goes on through a lapse of up to this long. With less, one flickering frame would make two bouts."""


def record_bouts(ledger: Ledger, behaviour: str, holds: Bools, least_s: float = 0.0) -> Ints:
    """Record `time BEHAVIOUR`, `bouts BEHAVIOUR` and an event for each bout. Gives their first rows."""
    paths = ledger.paths
    firsts, lasts = paths.runs(holds)
    end_s = paths.time_s[lasts] + paths.step_s[lasts]
    begins = np.ones(len(firsts), bool)
    begins[1:] = (np.diff(paths.path[firsts]) > 0) | (paths.time_s[firsts[1:]] - end_s[:-1] > LAPSE_S + 1e-6)
    ends = np.roll(begins, -1)
    firsts, lasts, duration_s = firsts[begins], lasts[ends], end_s[ends] - paths.time_s[firsts[begins]]
    is_long = duration_s >= least_s - 1e-6
    firsts, lasts = firsts[is_long], lasts[is_long]
    in_bout = np.zeros(len(holds), bool)
    in_bout[spans_to_indices(firsts, lasts - firsts + 1)] = True
    ledger.add_time(f"time {behaviour}", in_bout)
    ledger.add_at(f"bouts {behaviour}", firsts)
    ledger.add_events("bouts", firsts, behaviour=behaviour, duration_s=duration_s[is_long])
    return firsts
