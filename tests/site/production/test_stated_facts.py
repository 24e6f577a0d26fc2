"""What a file states, or fails to state, about its rate and its scale."""

import io

import numpy as np
import pytest
import tifffile
from django.core.files import File

from tracker_site.footage.services import add_video
from tracker_site.measures.layouts import layout_of
from tracker_site.runs.services import start_run
from tracking.core.errors import InputError


def stack(team, **how):
    file = io.BytesIO()
    tifffile.imwrite(file, np.zeros((5, 32, 32), np.uint8), **how)
    return add_video(team, File(file, "cells.tif"))


def test_a_video_without_a_rate_is_tracked_only_once_that_is_given(team):
    video = stack(team)
    with pytest.raises(InputError, match="states no frame rate"):
        start_run(video)
    assert start_run(video, {"fps": 2}).settings["fps"] == 2


def test_a_stacks_pixel_size_is_its_calibration(team):
    video = stack(team, ome=True, metadata={"axes": "TYX", "TimeIncrement": 4, "PhysicalSizeX": 0.5})
    assert (video.has_rate, video.fps) == (True, 0.25)
    assert layout_of(video).calibration.to_ground(np.array([10, 0])) == pytest.approx([5e-6, 0])
