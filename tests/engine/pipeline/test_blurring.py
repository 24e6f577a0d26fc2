from dataclasses import replace

import numpy as np
import pytest

from tracking.core.frames import Frame
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks
from tracking.core.view import View
from tracking.pipeline.blurring import Blur


@pytest.mark.parametrize("scale", [1, 2])
@pytest.mark.parametrize(
    ("number", "blurred"),
    [(1, "all"), (8, "ignored"), (17, "ignored object"), (20, "ignored object"), (30, "ignored")],
)
def test_objects_are_blurred_around_their_time_and_so_is_all_that_was_not_searched(number, blurred, scale):
    scene = replace(Scene.blank(640, 480, 40, 10), first_frame=5)
    tracks = Tracks.of([20, 20], [1, 2], [(100, 200, 60, 120), (-90, -90, 20, 20)])
    blur = Blur(tracks, scene, View(ignore=[[(400, 0), (640, 0), (640, 200), (400, 200)]]))
    noise = np.random.default_rng(0).integers(0, 256, (480 // scale, 640 // scale), np.uint8)
    frame = blur(Frame(number, 0.0, noise.copy(), noise[::2, ::2].copy(), noise[::2, ::2].copy()))
    for place, (left, top) in {"object": (100, 200), "ignored": (440, 40), "elsewhere": (300, 300)}.items():
        for plane, step in ((frame.y, scale), (frame.u, 2 * scale)):
            detail = plane[top // step : (top + 120) // step, left // step : (left + 60) // step].std()
            assert detail < 15 if blurred == "all" or place in blurred else detail > 65
