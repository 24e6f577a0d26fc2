"""Animals whose distances are known: each walks a circle at its own speed."""

import numpy as np

from tracking.core.tracks import Tracks

FPS, FRAMES, RADIUS_PX = 10, 101, 60


def walk(distance_px, id=1, arena=0, centre=(100, 100), cuts=()):
    """The track breaks into a new id at each of the frames `cuts`."""
    frame = np.arange(1, FRAMES + 1)
    angle = (frame - 1) / (FRAMES - 1) * distance_px / RADIUS_PX
    corner = np.c_[np.cos(angle), np.sin(angle)] * RADIUS_PX + centre - 5
    ids = 100 * np.searchsorted(cuts, frame, "right") + id
    return Tracks.of(frame, ids, np.c_[corner, np.full((FRAMES, 2), 10)], arena=arena)


def save(path, *walks):
    tracks = Tracks.joined(walks)
    rows = np.c_[tracks.frame, tracks.id, tracks.box, tracks.confidence, -np.ones((len(tracks), 3))]
    np.savetxt(path, rows, "%g", ",")
