import numpy as np
import pytest

from tracker_site.runs.results import stored_doubts, stored_scene, stored_tracks
from tracker_site.runs.services import import_run
from tracking.core.errors import InputError
from tracking.core.result import Doubt, Result
from tracking.core.tracks import Tracks


def crowd(frames, objects):
    frame, track = np.divmod(np.arange(frames * objects), objects)
    return Tracks.of(frame + 1, track + 1, np.random.default_rng(0).uniform(1, 99, (len(frame), 4)))


@pytest.mark.parametrize(("first", "last"), [(None, None), (1, 1), (13, 15), (40, 10**12), (41, 50), (-5, 0)])
def test_any_window_of_a_result_of_several_blocks_reads_back_exactly(make_run, first, last):
    tracks = crowd(40, 1500)
    run = make_run(tracks)
    wanted = (tracks.frame >= (first or 1)) & (tracks.frame <= (40 if last is None else min(last, 40)))
    assert run.blocks.count() == 6
    for name, column in stored_tracks(run, first, last).columns().items():
        np.testing.assert_array_equal(column, getattr(tracks, name)[wanted])


def test_each_track_has_a_row(run):
    rows = run.tracks.values_list("number", "first_frame", "last_frame", "box_count")
    assert list(rows) == [(1, 1, 40, 40), (2, 1, 40, 40)]
    assert (run.track_count, run.box_count, run.status) == (2, 80, "done")


def test_an_empty_result_is_a_result(make_run):
    run = make_run(Tracks.of())
    assert (run.is_done, len(stored_tracks(run))) == (True, 0)


def test_numpy_numbers_and_infinities_in_a_result_are_stored(video, truth):
    doubt = Doubt("gap", np.int32(3), np.int64(5), (np.int64(1),), np.float32(0.5), np.int32(4))
    run = import_run(video, Result(truth, (doubt,), diagnostics={"energy": np.array([np.inf, 2.0])}))
    run.refresh_from_db()
    assert run.diagnostics == {"energy": [None, 2.0]}
    assert stored_doubts(run) == (Doubt("gap", 3, 5, (1,), 0.5, 4),)


def test_imported_tracks_get_a_picture_and_the_chosen_frame_rate(video, truth):
    scene = stored_scene(import_run(video, truth, fps=5))
    assert (scene.picture.shape, scene.timeline.duration_s) == ((120, 160, 3), 8)


def test_tracks_that_outlast_the_video_are_refused(video):
    with pytest.raises(InputError, match="reach frame 41"):
        import_run(video, crowd(41, 1))
