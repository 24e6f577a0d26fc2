"""The trackers that reason about merges and splits, on scenes small enough to know the answer."""

import json
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.fence import SEEDS, followed_whole, on_video
from tracking.core.boxes import areas, hull, shared_areas
from tracking.core.chunks import Chunk
from tracking.core.detections import Detections
from tracking.core.frames import Patches
from tracking.core.scene import Scene
from tracking.core.tracks import State, Tracks
from tracking.descriptors import covariance, hsv, lbp
from tracking.evaluation.scores import score
from tracking.pipeline import link
from tracking.settings import read_settings
from tracking.simulation import arena, fence

GROUPING = ["merge-split", "fragment-groups", "frame-to-frame"]
ALL = [*GROUPING, "one-to-one"]
FRAMES = np.arange(1, 101)
SCENE = Scene.blank(640, 360, 100, 10)
COATS = np.array([(81, 90, 240), (41, 240, 110), (145, 54, 34), (210, 16, 146)], np.uint8)


def run(tracker, detections, scene=SCENE, **settings):
    return link(detections, scene, read_settings({"tracker": tracker, "objects": scene.objects} | settings))


def walking(*courses):
    """People of 20 x 50 pixels. A course is a height in the picture, and x at some frames."""
    boxes = [
        np.c_[np.interp(FRAMES, list(places), list(places.values())), np.tile([top, 20, 50], (100, 1))]
        for top, places in courses
    ]
    return Tracks.of(np.tile(FRAMES, len(boxes)), np.repeat(np.arange(len(boxes)) + 1, 100), np.vstack(boxes))


def blobs_of(truth, coloured=False):
    """Boxes that touch are one blob, with the descriptors of all its members' coats."""
    blobs = []
    for frame in FRAMES:
        found = []
        for row in sorted(np.flatnonzero(truth.frame == frame), key=lambda row: truth.box[row, 0]):
            box, members = truth.box[row], [truth.id[row] - 1]
            if found and (shared := shared_areas(found[-1][1], box)) > 0:
                _, other, area, company = found.pop()
                found.append((frame, hull(other, box), area + areas(box) - shared, company + members))
            else:
                found.append((frame, box, areas(box), members))
        blobs += found
    frame, box, area = (np.array([blob[column] for blob in blobs]) for column in range(3))
    pixels = np.vstack([np.resize(COATS[members], (36, 3)) for *_, members in blobs])
    shape = np.full((len(blobs), 2), 6, np.int32)
    patches = Patches(pixels, pixels, np.ones(len(pixels), bool), shape, 36 * np.arange(len(blobs) + 1))
    modules = {"covariance": covariance, "hsv": hsv, "lbp": lbp} if coloured else {}
    descriptors = {name: module.describe(patches) for name, module in modules.items()}
    columns = Detections.from_blobs(frame, box).columns() | {"area": np.float32(area)}
    return Detections.from_chunks([Chunk(**columns, descriptors=descriptors)])


def assert_follows(truth, result):
    assert len(set(result.tracks.id)) == len(set(truth.id))
    assert score(truth, result.tracks).metrics["IDF1"] > 0.9


CROSSING = walking((100, {1: 100, 100: 400}), (110, {1: 400, 100: 100}))


@pytest.mark.parametrize("tracker", GROUPING)
def test_two_who_cross_keep_their_ids_and_are_a_group_meanwhile(tracker):
    result = run(tracker, blobs_of(CROSSING))
    assert_follows(CROSSING, result)
    assert result.tracks.between(50, 50).state.tolist() == [State.MERGED] * 2


@pytest.mark.parametrize("settings", [{"matching": "polynomial"}, {"counting": "fewest"}])
def test_the_papers_own_matching_and_counting_also_follow_a_crossing(settings):
    assert_follows(CROSSING, run("merge-split", blobs_of(CROSSING), **settings))


def test_a_shared_box_is_the_groups():
    boxes = run("merge-split", blobs_of(CROSSING), shared_box=True).tracks.between(48, 48).box
    assert boxes == pytest.approx(np.tile(hull(*CROSSING.between(48, 48).box), (2, 1)), abs=0.01)


def test_one_to_one_forms_no_group():
    tracks = run("one-to-one", blobs_of(CROSSING)).tracks
    assert State.MERGED not in tracks.state
    assert len(set(tracks.id)) == 2


@pytest.mark.parametrize("tracker", GROUPING)
def test_three_who_meet_at_once_are_all_kept(tracker):
    truth = walking((100, {1: 100, 100: 400}), (110, {1: 400, 100: 100}), (120, {1: 250, 100: 250}))
    assert_follows(truth, run(tracker, blobs_of(truth)))


@pytest.mark.parametrize("tracker", ["merge-split", "frame-to-frame"])
def test_two_who_meet_and_turn_back_are_told_apart_by_their_coats(tracker):
    truth = walking(
        (100, {1: 100, 45: 240, 55: 240, 100: 100}),
        (100, {1: 392, 45: 252, 55: 252, 100: 392}),
        (200, {1: 450, 100: 600}),
        (290, {1: 620, 100: 470}),
    )
    assert_follows(truth, run(tracker, blobs_of(truth, coloured=True)))
    assert score(truth, run(tracker, blobs_of(truth)).tracks).metrics["IDF1"] < 0.9


def test_two_who_arrive_as_one_blob_are_two_from_the_start():
    truth = walking((100, {1: 100, 100: 400}), (100, {1: 118, 40: 239, 100: 560}))
    assert len(run("merge-split", blobs_of(truth)).tracks.between(5, 5)) == 2


def cut_in_two(truth):
    """One walker, whose legs part from the body for half a second."""
    cut = (truth.frame >= 40) & (truth.frame < 45)
    body, legs = truth.box[cut] * [1, 1, 1, 0.45], truth.box[cut] * [1, 1, 1, 0.4] + [0, 30, 0, 0]
    frames = np.r_[truth.frame[~cut], truth.frame[cut], truth.frame[cut]]
    return Detections.from_blobs(frames, np.vstack([truth.box[~cut], body, legs]))


@pytest.mark.parametrize("tracker", GROUPING)
def test_someone_cut_in_two_is_one_object(tracker):
    truth = walking((100, {1: 100, 100: 400}))
    assert_follows(truth, run(tracker, cut_in_two(truth)))


def test_the_run_keeps_the_labels():
    diagnostics = run("fragment-groups", cut_in_two(walking((100, {1: 100, 100: 400})))).diagnostics
    assert diagnostics["labels"] == {"fragment": 2, "object": 2, "group": 0, "fragment of group": 0}
    listed = json.loads(json.dumps(diagnostics))["fragments_and_groups"]
    assert [(row["label"], row["from"], row["to"]) for row in listed] == [("fragment", 40, 44)] * 2


def test_what_stands_still_is_dropped_only_on_request():
    blobs = blobs_of(walking((100, {1: 100, 100: 400}), (250, {1: 300})))
    assert len(set(run("fragment-groups", blobs).tracks.id)) == 2
    assert set(run("fragment-groups", blobs, still_s=5).tracks.box[:, 1].round()) == {100}


@pytest.mark.parametrize("tracker", ALL)
def test_boxes_from_a_file_are_followed_across_misses_and_past_false_alarms(tracker):
    seen = CROSSING.select((CROSSING.frame < 20) | (CROSSING.frame > 25))
    boxes = Detections.from_boxes(np.r_[seen.frame, 30, 70], np.vstack([seen.box, [[500, 250, 20, 50]] * 2]))
    assert_follows(CROSSING, run(tracker, boxes))


@pytest.mark.parametrize("tracker", ALL)
def test_a_known_number_of_animals_is_present_in_every_frame(tracker):
    world = arena(1, count=5, seconds=6)
    tracks = run(tracker, world.detections(misses=0.05, false_alarms=0.2), world.scene()).tracks
    assert tracks.id.tolist() == [1, 2, 3, 4, 5] * world.frame_count
    assert score(world.truth, tracks).metrics["MOTA"] > 0.75


@pytest.mark.parametrize("tracker", ALL)
@pytest.mark.parametrize("frames", [[], [50], [50, 50], [1, 100]])
def test_next_to_no_detections_give_no_tracks(tracker, frames):
    blobs = Detections.from_blobs(np.array(frames), np.tile([300, 150, 20, 50], (len(frames), 1)))
    assert len(run(tracker, blobs).tracks) == 0


def snow(per_frame):
    rng = np.random.default_rng(0)
    boxes = np.c_[rng.uniform(0, 200, (100 * per_frame, 2)), rng.uniform(10, 40, (100 * per_frame, 2))]
    return Detections.from_blobs(np.repeat(FRAMES, per_frame), boxes)


@pytest.mark.parametrize("tracker", ALL)
def test_the_same_noise_gives_the_same_tracks(tracker):
    first, second = (run(tracker, snow(10), replace(SCENE, width=240, height=240)).tracks for _ in range(2))
    assert len(first)
    np.testing.assert_equal(first.columns(), second.columns())


@pytest.mark.parametrize("tracker", ["merge-split", "fragment-groups"])
def test_a_blizzard_ends_with_a_warning(tracker):
    assert any("piece by piece" in warning for warning in run(tracker, snow(30)).warnings)


def test_cars_and_walkers_that_a_fence_cuts_up_are_followed_whole():
    followed = []
    for world in map(fence, SEEDS):
        result = run("fragment-groups", world.detections(fragments=True), world.scene())
        followed += followed_whole(world, result.tracks)
    assert np.mean(followed) >= 0.95


@pytest.mark.slow
def test_they_are_followed_whole_on_video_too():
    assert np.mean(on_video("fragment-groups", SEEDS[:8])) >= 0.9
