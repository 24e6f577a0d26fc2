"""What no object does: jump, or change its length back and forth."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.boxes import centres
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks


@dataclass(frozen=True)
class _Constants:
    jump_lengths: float = 0.6
    """A jump lands this many diagonals of the box from where its speed would have taken it."""
    jump_factor: float = 5.0
    """And this many times as far as three steps in four do, so that a low frame rate makes no jumps."""
    flicker_s: float = 0.2
    flicker: float = 0.4
    """The second difference of the log of a box's diagonal, over steps of `flicker_s`. A turn is less."""
    edge_px: float = 3.0
    """A box this near to the picture's edge is cut by it, so its length says nothing."""
    rows_at_once: int = 200_000


_C = _Constants()


@dataclass(frozen=True, eq=False)
class Kinematics:
    """Rows of the tracks at which something impossible happens."""

    jumps: Ints
    """The first row after each. Those of one track within a second count as one."""
    jump_lengths: Floats
    flickers: Ints

    @classmethod
    def of(cls, tracks: Tracks, scene: Scene) -> "Kinematics":
        """Read them off the tracks, a block of rows at a time."""
        shake = np.nan_to_num(np.column_stack([tracks.attribute("camera_x"), tracks.attribute("camera_y")]))
        none = np.zeros(0, int)
        jumps, lengths, flickers = [none], [np.zeros(0)], [none]
        for rows in _blocks(tracks):
            length = np.hypot(*tracks.box[rows, 2:].T) + 1
            point = centres(tracks.box[rows]) - shake[rows]
            before, now, after = _triples(tracks, rows, 1)
            back, on = point[now] - point[before], point[after] - point[now]
            off = np.hypot(*(on - back).T) / np.maximum(length[now], length[after])
            least = max(_C.jump_lengths, _C.jump_factor * np.quantile(off, 0.75) if len(off) else 0)
            is_jump = (off > least) & (np.hypot(*on.T) > np.hypot(*back.T))
            found = rows[after[is_jump]]
            is_new = np.ones(len(found), bool)
            is_new[1:] = (np.diff(tracks.id[found]) != 0) | (np.diff(tracks.frame[found]) > scene.fps)
            jumps.append(found[is_new])
            lengths.append(off[is_jump][is_new])
            before, now, after = _triples(tracks, rows, max(1, round(_C.flicker_s * scene.fps)))
            growth, later = np.log(length[now] / length[before]), np.log(length[after] / length[now])
            near, far = tracks.box[rows, :2], tracks.box[rows, :2] + tracks.box[rows, 2:]
            is_cut = np.minimum(near, (scene.width, scene.height) - far).min(axis=1) < _C.edge_px
            is_whole = ~(is_cut[before] | is_cut[now] | is_cut[after])
            flickers.append(
                rows[now[is_whole & (growth * later < 0) & (np.abs(later - growth) > _C.flicker)]]
            )
        return cls(np.concatenate(jumps), np.concatenate(lengths), np.concatenate(flickers))


def _blocks(tracks: Tracks) -> Iterator[Ints]:
    """Rows in order of id and then frame."""
    for start in range(0, len(tracks), _C.rows_at_once):
        yield start + np.argsort(tracks.id[start : start + _C.rows_at_once], kind="stable")


def _triples(tracks: Tracks, rows: Ints, step: int) -> tuple[Ints, Ints, Ints]:
    """Places among the rows, of one track in three frames that are a step apart."""
    ids, frames = tracks.id[rows], tracks.frame[rows]
    before = np.arange(max(len(rows) - 2 * step, 0))
    after = before + 2 * step
    before = before[(ids[before] == ids[after]) & (frames[after] - frames[before] == 2 * step)]
    return before, before + step, before + 2 * step
