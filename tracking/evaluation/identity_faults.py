"""Where ids go wrong, told apart by whether another object was near, and the result without one kind."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from tracking.core.arrays import Bools, Ints
from tracking.core.tracks import Tracks
from tracking.evaluation.matching import Matching
from tracking.evaluation.pairs import Pairs

_MARGIN = 2
"""An object that touches another within so many labels of a fault was in a merge."""


@dataclass(frozen=True, eq=False)
class IdentityFaults:
    """The labels that have a box, in order of object and then frame. A link joins two of their places."""

    boxes: Tracks
    box_row: Ints
    object: Ints
    contacts: Ints
    """How many of all labels touch another, up to a little before each and a little after: shape (2, n)."""

    @classmethod
    def of(cls, labels: Tracks, boxes: Tracks, box_row: Ints, matching: Matching) -> "IdentityFaults":
        """`box_row` is the row of each label's box, or -1."""
        touches = np.bincount(Pairs.find(labels, labels, matching).truth_row, minlength=len(labels)) > 1
        order = np.argsort(labels.id, kind="stable")
        ids, places = labels.id[order], np.flatnonzero(box_row[order] >= 0)
        own = [np.searchsorted(ids, ids[places], side) for side in ("left", "right")]
        bounds = np.clip([places - _MARGIN, places + _MARGIN + 1], *own)
        return cls(boxes, box_row[order[places]], ids[places], np.r_[0, np.cumsum(touches[order])][bounds])

    def mended(self, in_merges: bool) -> tuple[Tracks, Ints]:
        """The result without the faults in merges, or without the others.

        Then a row for each fault: first frame, last frame, true id, and the labels on its shorter side.
        """
        frame, found = self.boxes.frame[self.box_row], self.boxes.id[self.box_row]
        order = np.lexsort((frame, found))
        a, b = np.array([order[:-1], order[1:]])[:, np.diff(found[order]) == 0]
        before, after = self.contacts
        # An id passes from one object to another.
        is_passed = (self.object[a] != self.object[b]) & (
            ((after > before)[a] | (after > before)[b]) == in_merges
        )
        # An object goes on under another id.
        changes = np.flatnonzero((np.diff(self.object) == 0) & (np.diff(found) != 0))
        changes = changes[(after[changes + 1] > before[changes]) == in_merges]
        kept = ~(is_passed | np.isin(a, changes) | np.isin(b, changes + 1))
        links = np.r_[a[kept], changes], np.r_[b[kept], changes + 1]
        graph = coo_array((np.ones(len(links[0])), links), (len(found),) * 2)
        ids = connected_components(graph, directed=False)[1] if len(found) else found

        run = np.cumsum((np.diff(self.object, prepend=-1) != 0) | (np.diff(found, prepend=-1) != 0))
        length = np.bincount(run)[run]
        only_passed = is_passed & ~np.isin(a, changes) & ~np.isin(b, changes + 1)
        a, b = np.r_[changes, a[only_passed]], np.r_[changes + 1, b[only_passed]]
        faults = np.column_stack([frame[a], frame[b], self.object[b], np.minimum(length[a], length[b])])
        return self._renamed(ids), faults

    def _renamed(self, paired_ids: Ints) -> Tracks:
        """A false box goes with its track's paired box before it, or the first, where that id is free."""
        boxes, is_paired = self.boxes, self._is_paired()
        spare = np.unique(boxes.id, return_inverse=True)[1] + len(paired_ids)
        ids = spare.copy()
        ids[self.box_row] = paired_ids
        for rows in boxes.rows_by_id().values():
            if len(known := rows[is_paired[rows]]):
                ids[rows] = ids[known[(np.searchsorted(known, rows, "right") - 1).clip(0)]]
        order = np.lexsort((~is_paired, ids, boxes.frame))
        taken = order[1:][(np.diff(ids[order]) == 0) & (np.diff(boxes.frame[order]) == 0)]
        ids[taken] = spare[taken]
        return Tracks.of(boxes.frame, ids, boxes.box)

    def _is_paired(self) -> Bools:
        return np.isin(np.arange(len(self.boxes)), self.box_row)
