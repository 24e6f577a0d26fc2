"""Doubts that can be read off any tracks, from geometry alone."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tracking.core.arrays import Ints, rows_by_label
from tracking.core.boxes import areas, centres
from tracking.core.result import Doubt
from tracking.core.scene import Scene
from tracking.core.tracks import State, Tracks
from tracking.models.entry_exit import border_distance

_LOOSE_END = 0.5
"""A track that begins or ends in plain view is as likely a broken one as not."""


def doubts_of(tracks: Tracks, scene: Scene) -> tuple[Doubt, ...]:
    """A doubt for each merge, each gap, and each start or end away from the border."""
    return (*merges(tracks, scene), *gaps(tracks, scene), *loose_ends(tracks, scene))


def merges(tracks: Tracks, scene: Scene) -> list[Doubt]:
    """One for each group. The same members, parted for less than a second, count as one group still."""
    events: list[Doubt] = []
    latest: dict[frozenset[int], int] = {}
    for event in sorted(_groups(tracks, scene), key=lambda event: event.first_frame):
        index = latest.get(frozenset(event.ids))
        if index is None or event.first_frame - events[index].last_frame > scene.fps:
            latest[frozenset(event.ids)] = len(events)
            events.append(event)
        else:
            worse = max(events[index], event, key=lambda event: event.doubt)
            events[index] = replace(worse, first_frame=events[index].first_frame, last_frame=event.last_frame)
    return events


def _groups(tracks: Tracks, scene: Scene) -> Iterator[Doubt]:
    """The nearer two members come, and the longer, the likelier they are confused."""
    members = np.flatnonzero(tracks.group)
    for positions in rows_by_label(tracks.group[members]).values():
        rows = members[positions]
        ids = np.unique(tracks.id[rows])
        _, frame, members_in = np.unique(tracks.frame[rows], return_inverse=True, return_counts=True)
        rows = rows[members_in[frame] == len(ids)]
        if len(ids) < 2 or not len(rows):
            continue
        frames = len(rows) // len(ids)
        rows = rows.reshape(-1, len(ids))[:: max(1, len(rows) * len(ids) // 100_000)]
        points = centres(tracks.box[rows])
        one, other = np.triu_indices(len(ids), 1)
        apart = np.linalg.norm(points[:, one] - points[:, other], axis=2)
        moment, pair = np.unravel_index(apart.argmin(), apart.shape)
        nearest = [int(ids[one[pair]]), int(ids[other[pair]])]
        size = np.sqrt(areas(tracks.box[rows[moment]]).mean()) + 1e-9
        yield Doubt(
            "merge",
            int(tracks.frame[members[positions[0]]]),
            int(tracks.frame[members[positions[-1]]]),
            (*nearest, *(other for other in ids.tolist() if other not in nearest)),
            float(
                1 - np.exp(-np.exp(-2 * apart.min(axis=1) / size).mean() * np.sqrt(frames / scene.fps + 0.1))
            ),
            int(tracks.frame[rows[moment, 0]]),
        )


def gaps(tracks: Tracks, scene: Scene) -> Iterator[Doubt]:
    """One for each stretch of rows that are only inferred."""
    for rows in stretches(tracks, np.flatnonzero(np.isin(tracks.state, (State.INTERPOLATED, State.HIDDEN)))):
        first, last = tracks.frame[rows[[0, -1]]].tolist()
        yield gap_doubt(int(tracks.id[rows[0]]), first, last, scene)


def gap_doubt(id: int, first: int, last: int, scene: Scene) -> Doubt:
    """The longer an object is out of sight, the likelier another is taken for it."""
    unseen_s = (last - first + 1) / scene.fps
    return Doubt("gap", first, last, (id,), unseen_s / (unseen_s + 4), first)


def loose_ends(tracks: Tracks, scene: Scene) -> Iterator[Doubt]:
    """Starts and ends that neither the border nor the limits of the footage explain."""
    for kind, limit, order in (("start", scene.first_frame, 1), ("end", scene.last_frame, -1)):
        rows = np.arange(len(tracks))[::order][np.unique(tracks.id[::order], return_index=True)[1]]
        inside = border_distance(scene, tracks.box[rows]) > np.sqrt(areas(tracks.box[rows]))
        for row in rows[inside & (np.abs(tracks.frame[rows] - limit) > scene.fps / 2)]:
            frame, ids = int(tracks.frame[row]), (int(tracks.id[row]),)
            yield Doubt("start" if kind == "start" else "end", frame, frame, ids, _LOOSE_END, frame)


def stretches(tracks: Tracks, rows: Ints) -> list[Ints]:
    """The rows, cut into runs of one id in consecutive frames."""
    rows = rows[np.argsort(tracks.id[rows], kind="stable")]
    breaks = (np.diff(tracks.id[rows]) != 0) | (np.diff(tracks.frame[rows]) != 1)
    return np.split(rows, np.flatnonzero(breaks) + 1) if len(rows) else []
