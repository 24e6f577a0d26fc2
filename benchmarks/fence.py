"""How many simulated cars and walkers behind a fence a tracker follows from start to end.

python -m benchmarks.fence [TRACKER]
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

import tracking
from tracking.core.boxes import centres
from tracking.core.tracks import Tracks
from tracking.simulation import World, fence
from tracking.solvers.neighbours import overlapping_pairs
from tracking.trackers.assembly.edges import at_edge

SEEDS = range(20)
_WHOLE = 0.9


def followed_whole(world: World, result: Tracks) -> list[bool]:
    """For each object: one id has its centre in the object's box in 90% of its frames, and is its only id.

    An id belongs to the object that it is on most often. Frames in which the picture's edge cuts
    the object do not count, because all trackers leave most of those out.
    """
    truth = world.truth.select(~at_edge(world.truth.box, world.scene()))
    label, row = overlapping_pairs(truth.frame, truth.box, result.frame, result.box)
    on = (np.abs(centres(truth.box[label]) - centres(result.box[row])) < truth.box[label, 2:] / 2).all(axis=1)
    _, which, lengths = np.unique(truth.id, return_inverse=True, return_counts=True)
    frames = np.zeros((len(lengths), result.id.max(initial=0) + 1), int)
    np.add.at(frames, (which[label[on]], result.id[row[on]]), 1)
    own = (np.arange(len(lengths))[:, None] == frames.argmax(axis=0)) & (frames > 0)
    return ((own.sum(axis=1) == 1) & ((frames * own).max(axis=1) >= _WHOLE * lengths)).tolist()


def on_video(tracker: str, seeds: range = SEEDS) -> list[bool]:
    """`followed_whole` for the objects of all seeds, through the whole pipeline."""
    followed = []
    with tempfile.TemporaryDirectory() as folder:
        for seed in seeds:
            world, video = fence(seed), Path(folder) / f"{seed}.mp4"
            world.write_video(video)
            followed += followed_whole(world, tracking.track(video, tracker=tracker).tracks)
    return followed


if __name__ == "__main__":
    outcome = on_video(sys.argv[1] if len(sys.argv) > 1 else "fragment-groups")
    print(f"{sum(outcome)} of {len(outcome)} objects ({np.mean(outcome):.1%})")
