"""A tiny video whose truth can be worked out by hand.

On a tiled floor of 160 x 120 pixels, for 40 frames at 10 a second, two boxes of 12 x 24 pixels walk
3 pixels a frame. Track 1 goes right from (10, 40) and track 2 left from (127, 50); they overlap, and are
marked as merged, in frames 19 to 22.
"""

import av
import numpy as np

from tracking.core.tracks import State, Tracks

WIDTH, HEIGHT, FRAMES, FPS = 160, 120, 40, 10
COLOURS = {1: (200, 40, 40), 2: (30, 60, 200)}


def crossing_truth():
    frame = np.tile(np.arange(1, FRAMES + 1), 2)
    steps = 3 * np.arange(FRAMES)
    left, top = np.concatenate([10 + steps, 127 - steps]), np.repeat([40, 50], FRAMES)
    box = np.column_stack([left, top, np.full(2 * FRAMES, 12), np.full(2 * FRAMES, 24)])
    merged = (frame >= 19) & (frame <= 22)
    state = np.where(merged, State.MERGED, State.OBSERVED)
    return Tracks.of(frame, np.repeat([1, 2], FRAMES), box, state=state, group=merged)


def floor():
    tiles = np.random.default_rng(0).integers(130, 170, (HEIGHT // 8, WIDTH // 8), np.uint8)
    return np.kron(tiles[..., None], np.ones((8, 8, 3), np.uint8))


def write_crossing(path, repeats=1):
    truth = crossing_truth()
    with av.open(str(path), "w") as container:
        stream = container.add_stream("libx264", FPS, {"crf": "18"}, width=WIDTH, height=HEIGHT)
        for number in list(range(1, FRAMES + 1)) * repeats:
            picture, now = floor(), truth.between(number, number)
            for track, (left, top, width, height) in zip(now.id, now.box.astype(int), strict=True):
                picture[top : top + height, left : left + width] = COLOURS[track]
            container.mux(stream.encode(av.VideoFrame.from_ndarray(picture, "rgb24")))
        container.mux(stream.encode())
    return path
