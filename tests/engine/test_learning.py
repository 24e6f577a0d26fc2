import json

import numpy as np
import pytest
from typer.testing import CliRunner

from tracking.cli import app
from tracking.core.errors import InputError
from tracking.core.tracks import Tracks
from tracking.pipeline.learning import learn_settings
from tracking.simulation import crowd, walkers


def test_the_detectors_faults_are_learnt_from_labels():
    world = crowd(at_once=8, seconds=30)
    boxes = world.detections(blobs=False, jitter=0.06, misses=0.1, false_alarms=1)
    learnt = learn_settings(boxes, world.scene(), world.truth)
    assert learnt["merge_split"]["false_alarm_rate"] == pytest.approx(world.frame_count / len(boxes), rel=0.2)
    assert learnt["merge_split"]["growth"] == pytest.approx(0.06 * np.sqrt(2), rel=0.2)
    assert learnt["sliding_window"]["miss_rate"] == pytest.approx(0.1, rel=0.3)


def test_labels_that_fit_no_detection_are_refused():
    world = walkers(seconds=4)
    elsewhere = Tracks.of(world.truth.frame, world.truth.id, world.truth.box + np.array([0, 900, 0, 0]))
    with pytest.raises(InputError, match="labels are this video's"):
        learn_settings(world.detections(), world.scene(), elsewhere)


def test_what_is_learnt_on_a_video_is_used_by_track(tmp_path):
    world = walkers(count=4, seconds=8, fps=10, size=(320, 180))
    video, labels, learnt = (str(tmp_path / name) for name in ("video.mp4", "gt.txt", "learnt.json"))
    world.write_video(video)
    np.savetxt(labels, np.c_[world.truth.frame, world.truth.id, world.truth.box], "%g", ",")

    def unbraid(*arguments):
        CliRunner().invoke(app, arguments, catch_exceptions=False)

    with pytest.raises(InputError, match="overwritten"):
        unbraid("learn", video, labels, "--out", labels)
    unbraid("learn", video, labels, "--out", learnt)
    unbraid("track", video, "--tracker", "merge-split", "--settings", learnt, "--out", str(tmp_path))
    used = json.loads((tmp_path / "run.json").read_text())["diagnostics"]["likelihoods"]
    found = json.loads((tmp_path / "learnt.json").read_text())["merge_split"]
    assert used["agility"] == pytest.approx(found["agility"], abs=1e-3)
    assert used["growth"] == pytest.approx(found["growth"], abs=1e-3)
