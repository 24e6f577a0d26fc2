"""What a score says beyond its figures: which frames count, and where the errors are."""

import tracemalloc

import numpy as np
import pytest

from tracking.core.calibration import GroundPoints
from tracking.core.errors import InputError
from tracking.core.tracks import Tracks
from tracking.core.truth import Truth
from tracking.evaluation.disagreement import Parting, disagreement
from tracking.evaluation.glossary import METRICS
from tracking.evaluation.matching import OnGround, Overlap, Within
from tracking.evaluation.scores import score


def standing(*stays):
    """Tracks from (id, place, frames): a box of 10 by 10 whose left edge is at the place."""
    rows = [(frame, id, (left, 0, 10, 10)) for id, left, frames in stays for frame in frames]
    return Tracks.of(*zip(*rows, strict=True))


TWO = standing((1, 0, range(1, 11)), (2, 50, range(1, 11)))
SWAPPED = standing((7, 0, range(1, 6)), (8, 50, range(1, 6)), (8, 0, range(6, 11)), (7, 50, range(6, 11)))


def test_every_metric_has_its_line_in_the_glossary():
    assert score(TWO, TWO).metrics.keys() == METRICS.keys()


def test_a_swap_is_listed_for_both_objects_with_its_frame():
    assert score(TWO, SWAPPED).mistakes.switches.tolist() == [[6, 1, 7, 8], [6, 2, 8, 7]]


def test_misses_and_false_boxes_are_listed_as_stretches_and_counted_over_time():
    result = standing((1, 0, [1, 2, 6, 7, 8, 9]), (2, 50, range(2, 11)), (3, 100, [4, 5]))
    mistakes = score(TWO, result).mistakes
    assert mistakes.misses.tolist() == [[1, 1, 2, 1], [3, 5, 1, 3], [10, 10, 1, 1]]
    assert mistakes.false_boxes.tolist() == [[4, 5, 3, 2]]
    counts = mistakes.over_time(np.array([1, 5, 11]))
    assert {kind: row.tolist() for kind, row in counts.items()} == {
        "FN": [3, 2],
        "FP": [1, 1],
        "IDSW": [0, 0],
    }


def test_modp_weighs_frames_equally_and_motp_matches():
    truth = standing((1, 0, [1, 2]), (2, 50, [2]))
    metrics = score(truth, standing((1, 4, [1]), (1, 0, [2]), (2, 50, [2])), Within(5)).metrics
    assert (metrics["MODP"], metrics["MOTP"]) == pytest.approx(((0.6 + 1) / 2, (0.6 + 1 + 1) / 3))


@pytest.mark.parametrize("frames", [[3, 8, 13, 18], [1, 5, 10, 15, 20], [2, 4, 19]])
def test_frames_between_sparse_labels_are_not_scored(frames):
    report = score(standing((1, 0, frames)), standing((1, 0, range(1, 21))))
    assert (report.metrics["HOTA"], report.metrics["FP"]) == (1, 0)
    assert "only" in report.notes[-1]


def test_a_frame_on_the_grid_counts_even_without_labels():
    assert score(standing((1, 0, [1, 6, 16, 21])), standing((1, 0, range(1, 22)))).metrics["FP"] == 1


def test_a_pause_in_dense_labels_is_scored():
    assert score(standing((1, 0, [1, 2, 3, 8, 9])), standing((1, 0, range(1, 10)))).metrics["FP"] == 4


def test_every_overrides_what_the_labels_suggest():
    sparse, dense = standing((1, 0, [1, 6, 11])), standing((1, 0, range(1, 12)))
    assert score(sparse, dense, every=1).metrics["FP"] == 8
    assert score(dense, sparse, every=5).metrics["MOTA"] == 1


def test_a_box_on_a_distractor_is_forgiven_and_one_on_an_ignored_label_is_false():
    truth = Truth(standing((1, 0, [1])), ignored=standing((2, 50, [1])), distractors=standing((3, 100, [1])))
    report = score(truth, standing((1, 0, [1]), (2, 50, [1]), (3, 100, [1])))
    assert (report.metrics["FN"], report.mistakes.false_boxes.tolist()) == (0, [[1, 1, 2, 1]])


def test_feet_above_the_horizon_match_nothing():
    road = GroundPoints(
        points=((0, 200), (100, 200), (60, 100), (40, 100)), ground_m=((0, 0), (5, 0), (5, 9), (0, 9))
    )
    bird_and_walker = Tracks.of([1, 1], [1, 2], [(45, 0, 10, 10), (45, 150, 10, 10)])
    assert score(bird_and_walker, bird_and_walker, OnGround(road)).metrics["TP"] == 1


@pytest.mark.parametrize("distance", [0, -1, float("nan"), float("inf")])
def test_a_distance_must_be_positive(distance):
    with pytest.raises(InputError, match="positive"):
        Within(distance)


def test_twenty_thousand_ids_on_each_side_need_no_table_of_all_against_all():
    frame = np.arange(40_000)
    tracks = Tracks.of(frame + 1, frame // 2, np.tile([0, 0, 10, 10], (len(frame), 1)))
    tracemalloc.start()
    try:
        assert score(tracks, tracks).metrics["IDF1"] == 1
        assert tracemalloc.get_traced_memory()[1] < 20_000**2 / 4
    finally:
        tracemalloc.stop()


def test_two_results_part_where_one_swaps():
    found = disagreement(TWO, SWAPPED, Overlap())
    assert (found.agreement, found.partings) == (0.5, [Parting(6, [1, 2], [7, 8])])


def test_a_break_in_either_result_is_a_parting():
    whole, broken = standing((1, 0, range(1, 11))), standing((4, 0, [1, 2]), (5, 0, range(6, 11)))
    assert disagreement(whole, broken, Overlap()).partings == [Parting(6, [1], [4, 5])]
    found = disagreement(broken, whole, Overlap())
    assert (found.partings, found.only_second.tolist()) == ([Parting(6, [4, 5], [1])], [[3, 5, 1, 3]])


@pytest.mark.parametrize(
    ("ahead", "note"), [(0, None), (0.3, None), (1, "the result counts"), (-1, "the labels count")]
)
def test_tables_that_are_a_frame_apart_are_pointed_out(ahead, note):
    frames, noise = np.arange(1, 201), np.random.default_rng(0).normal(0, 1, (200, 4))
    labels, boxes = (np.c_[3.0 * (frames + lead), np.full((200, 3), 40)] for lead in (0, ahead))
    notes = score(Tracks.of(frames, [1] * 200, labels), Tracks.of(frames, [1] * 200, boxes + noise)).notes
    assert [note in each for each in notes] == ([True] if note else [])
