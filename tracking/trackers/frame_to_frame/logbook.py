"""Which detections each object was in."""

import numpy as np

from tracking.core.arrays import Ints, rows_by_label
from tracking.trackers.frame_to_frame.measurements import Measurements
from tracking.trackers.frame_to_frame.population import LONGEST_HIDDEN_S, Population


class Logbook:
    """Objects are known by the row of their first detection."""

    def __init__(self, row_count: int) -> None:
        self._entries: list[Ints] = []
        self._confirmed, self._disowned = np.zeros((2, row_count), bool)
        self._last_shown = np.zeros(row_count, int)

    def note(self, objects: Population, seen: Measurements) -> None:
        """Record who is in this frame."""
        self._entries.append(np.array([objects.id, objects.row])[:, objects.row >= seen.row[0]])
        self._confirmed[objects.id] = objects.confirmed
        shown = objects.hidden_s == 0
        self._last_shown[objects.id[shown]] = objects.row[shown]

    def disown(self, phantoms: Population, fps: float) -> None:
        """End these objects where their group last had room for them. Brief ones were only fragments."""
        self._disowned[phantoms.id] = True
        self._confirmed[phantoms.id] = phantoms.hits > LONGEST_HIDDEN_S * fps / 2

    def paths(self) -> list[Ints]:
        """The detections of each confirmed object, from before it was confirmed."""
        ids, rows = np.hstack(self._entries)
        kept = self._confirmed[ids] & ~(self._disowned[ids] & (rows > self._last_shown[ids]))
        rows = rows[kept]
        return [rows[own] for own in rows_by_label(ids[kept]).values()]
