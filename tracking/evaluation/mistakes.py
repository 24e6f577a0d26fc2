"""Where a result goes wrong, so that someone can go and look."""

from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Bools, Ints
from tracking.core.tracks import Tracks
from tracking.evaluation.clear import Matches


@dataclass(frozen=True, eq=False)
class Mistakes:
    """CLEAR's three kinds of error, each in order of frame."""

    switches: Ints
    """Rows of frame, true id, the found id before, the found id from then on."""
    misses: Ints
    """Rows of first frame, last frame, true id, labels missed on end."""
    false_boxes: Ints
    """Rows of first frame, last frame, found id, false boxes on end."""
    missed_frames: Ints
    false_frames: Ints
    """The frame of each missed label, and of each false box."""

    @classmethod
    def of(cls, truth: Tracks, result: Tracks, matches: Matches) -> "Mistakes":
        """What the matches leave over."""
        label, found = matches.truth_row[matches.switches], result.id[matches.result_row]
        switches = np.column_stack(
            [truth.frame[label], truth.id[label], found[matches.switches - 1], found[matches.switches]]
        )
        return cls(
            switches[np.argsort(label)],
            stretches(truth, ~np.isin(np.arange(len(truth)), matches.truth_row)),
            stretches(result, ~np.isin(np.arange(len(result)), matches.result_row)),
            np.delete(truth.frame, matches.truth_row),
            np.delete(result.frame, matches.result_row),
        )

    def over_time(self, edges: Ints) -> dict[str, Ints]:
        """How many of each kind there are from each edge up to the next."""
        frames = {"FN": self.missed_frames, "FP": self.false_frames, "IDSW": self.switches[:, 0]}
        return {kind: np.diff(np.searchsorted(column, edges)) for kind, column in frames.items()}


def stretches(tracks: Tracks, is_wanted: Bools) -> Ints:
    """Runs of wanted rows within a track, in order of frame: first frame, last frame, id, rows."""
    order = np.argsort(tracks.id, kind="stable")
    places = np.flatnonzero(is_wanted[order])
    frames, ids = tracks.frame[order[places]], tracks.id[order[places]]
    starts = np.flatnonzero((np.diff(places, prepend=-2) > 1) | (np.diff(ids, prepend=-1) != 0))
    lengths = np.diff(starts, append=len(places))
    runs = np.column_stack([frames[starts], frames[starts + lengths - 1], ids[starts], lengths])
    return runs[np.argsort(runs[:, 0], kind="stable")]
