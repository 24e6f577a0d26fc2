"""An arena's tracks, however they are broken, as one track for each animal that it holds."""

import numpy as np

from tracking.core.arrays import Ints, rows_by_label
from tracking.core.boxes import centres
from tracking.core.tracks import Tracks

_OWN_TRACK_PX = 1e9
"""An animal counts as this much nearer to a piece of the track that it last followed."""
_CHAIN_GAP_FRAMES, _CHAIN_GAP_SIZES = 10, 2.0
"""A track continues one that ended no longer ago and no further away than this."""


def as_animals(tracks: Tracks) -> Tracks:
    """The same rows under one id for each animal.

    An arena holds as many animals as it shows in the median frame that shows any. A frame with more boxes
    loses those of the shortest chains of tracks.
    Each piece of a track goes on with the nearest animal that is free.
    """
    animal, taken = np.zeros(len(tracks), np.int64), 0
    for rows in rows_by_label(tracks.arena).values():
        own = _animals_of(tracks.select(rows))
        animal[rows] = np.where(own >= 0, own + taken + 1, 0)
        taken += int(own.max()) + 1
    kept = tracks.select(animal > 0)
    return Tracks.of(**kept.columns() | {"id": animal[animal > 0]})


def _animals_of(tracks: Tracks) -> Ints:
    """Each row's animal, from 0, or -1 if it is left out. Shape (rows,)."""
    _, firsts, frame, shown = np.unique(
        tracks.frame, return_index=True, return_inverse=True, return_counts=True
    )
    count = int(np.sort(shown)[len(shown) // 2])
    track = np.unique(tracks.id, return_inverse=True)[1]
    by_length = np.lexsort((-_chain_lengths(tracks)[track], frame))
    rows = by_length[np.arange(len(tracks)) - firsts[frame] < count]
    rows = rows[np.lexsort((frame[rows], track[rows]))]
    pieces = np.split(rows, np.flatnonzero((np.diff(track[rows]) != 0) | (np.diff(frame[rows]) != 1)) + 1)

    animal, point = np.full(len(tracks), -1), centres(tracks.box)
    last = np.full(count, -1)
    for piece in sorted(pieces, key=lambda piece: frame[piece[0]]):
        first, is_new = piece[0], last < 0
        away_px = np.linalg.norm(point[last] - point[first], axis=1)
        cost = np.where(is_new, _OWN_TRACK_PX, away_px - _OWN_TRACK_PX * (track[last] == track[first]))
        chosen = int(np.argmin(np.where(is_new | (frame[last] < frame[first]), cost, np.inf)))
        animal[piece] = chosen
        is_leap = not is_new[chosen] and away_px[chosen] > tracks.box[first, 2:].max()
        if is_leap and track[last[chosen]] != track[first] and len(piece) > 1:
            animal[first] = -1  # The measures bridge a gap only if one object could have crossed it.
        last[chosen] = piece[-1]
    return animal


def _chain_lengths(tracks: Tracks) -> Ints:
    """By rising id, the rows of a track and of all that it is chained to."""
    own = [rows for _, rows in sorted(tracks.rows_by_id().items())]
    firsts, lasts = np.array([rows[[0, -1]] for rows in own]).T
    chain, is_open, point = np.arange(len(own)), np.ones(len(own), bool), centres(tracks.box)
    end_frame, end_point = tracks.frame[lasts], point[lasts]
    for track in np.argsort(firsts):
        gap = tracks.frame[firsts[track]] - end_frame
        ended = np.flatnonzero(is_open & (gap > 0) & (gap <= _CHAIN_GAP_FRAMES))
        away_px = np.linalg.norm(end_point[ended] - point[firsts[track]], axis=1)
        if away_px.min(initial=np.inf) <= _CHAIN_GAP_SIZES * tracks.box[firsts[track], 2:].max():
            earlier = ended[away_px.argmin()]
            chain[track], is_open[earlier] = chain[earlier], False
    return np.bincount(chain, list(map(len, own)))[chain].astype(int)
