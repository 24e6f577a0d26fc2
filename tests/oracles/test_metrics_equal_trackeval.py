"""Every metric that TrackEval has, on random and on real inputs, to 1e-6."""

import json
import subprocess
import sys

import numpy as np
import pytest

import tracking
from benchmarks.scoring import overlap, sequence
from tests.needs import shared
from tests.oracles.trackeval_scores import assert_equals_trackeval, closeness, sequence_from_files
from tracking.core.boxes import centres, feet
from tracking.core.calibration import KnownLength
from tracking.core.tracks import Tracks
from tracking.evaluation import pairs
from tracking.evaluation.matching import OnGround, Overlap, Within
from tracking.evaluation.scores import combined, score
from tracking.formats.reading import read_tracks
from tracking.formats.writing import write_tracks

TEN_PX_A_METRE = KnownLength(points=((0, 0), (10, 0)), length_m=1)
MATCHINGS = {
    "overlap": (Overlap(), overlap),
    "within": (Within(8), closeness(centres, 8)),
    "ground": (OnGround(TEN_PX_A_METRE), closeness(lambda boxes: feet(boxes) / 10, 1)),
}


def crowd(seed):
    """Labels that cross and pause, and a result with switches, misses, strays and empty frames."""
    random = np.random.default_rng(seed)
    count, length = random.integers(1, 9), random.integers(2, 50)
    frame, index = np.divmod(np.arange(count * length), count)
    corners = random.uniform(0, 50, (count, 2)) + random.normal(0, 2, (length, count, 2)).cumsum(axis=0)
    box = np.hstack([corners.reshape(-1, 2), random.uniform(12, 30, (count, 2))[index]])
    labelled = (random.random(len(frame)) > 0.15) & (random.random(length) > 0.1)[frame]
    labelled[0] = True
    truth = Tracks.of(frame[labelled] + 3, index[labelled] * 7, box[labelled])

    names = [random.permutation(count + 2)[:count] for _ in range(length)]
    ids = np.array(names)[np.cumsum(random.random(length) < 0.1) % length].ravel()
    seen = (random.random(len(frame)) > 0.2) & (random.random(length) > 0.1)[frame]
    found = box + random.normal(0, random.choice([0.5, 2]), box.shape)
    return truth, Tracks.of(frame[seen] + 3, ids[seen] + 1, found[seen])


@pytest.mark.parametrize("name", MATCHINGS)
def test_random_crowds(name):
    matching, similarity = MATCHINGS[name]
    for seed in range(40):
        truth, result = crowd(seed)
        assert_equals_trackeval(
            score(truth, result, matching, every=1).metrics, sequence(truth, result, similarity)
        )


def test_ties_between_members_that_share_one_box_fall_the_same_way():
    for seed in range(40):
        truth, result = (
            Tracks.of(rows.frame, rows.id, np.round(rows.box / 20) * 20 + 1) for rows in crowd(seed)
        )
        assert_equals_trackeval(score(truth, result, every=1).metrics, sequence(truth, result))


def test_the_size_of_batches_changes_nothing(monkeypatch):
    monkeypatch.setattr(pairs, "CANDIDATES_AT_ONCE", 7)
    truth, result = crowd(3)
    assert_equals_trackeval(score(truth, result).metrics, sequence(truth, result))


def test_an_empty_result():
    truth, _ = crowd(1)
    assert_equals_trackeval(score(truth, Tracks.of()).metrics, sequence(truth, Tracks.of()))


def test_the_combined_row_of_several_videos():
    videos = [crowd(seed) for seed in range(5)] + [(crowd(9)[0], Tracks.of())]
    ours = combined(score(*video, every=1).tally for video in videos)
    assert_equals_trackeval(ours, *(sequence(*video) for video in videos))


def scored_both_ways(folder, truth_path, result, frame_count):
    with (folder / "result.txt").open("wb") as file:
        write_tracks(file, "mot", result)
    report = score(read_tracks(truth_path).as_truth(), read_tracks(folder / "result.txt").tracks, every=1)
    assert_equals_trackeval(
        report.metrics, sequence_from_files(folder, truth_path, folder / "result.txt", frame_count)
    )
    return report


@pytest.mark.parametrize("seed", range(10))
def test_flags_and_distractors_through_trackevals_own_reader(tmp_path, seed):
    truth, result = crowd(seed)
    kind = np.array([1, 8, 1, 3, 7, 1, 9, 12])[truth.id // 7]
    counts = (kind == 1) & (truth.id != 35)
    rows = np.column_stack([truth.frame, truth.id + 1, truth.box, counts, kind, np.ones(len(truth))])
    np.savetxt(tmp_path / "truth.txt", rows, "%.8g", ",")
    scored_both_ways(tmp_path, tmp_path / "truth.txt", result.between(*truth.frame[[0, -1]]), 60)


def test_a_real_mot16_file_with_its_distractors(tmp_path):
    path = shared("data/formats/mot16-09/gt/gt.txt")
    rows = np.loadtxt(path, delimiter=",")
    everything = Tracks.of(
        rows[:, 0], rows[:, 1], rows[:, 2:6] + np.random.default_rng(0).normal(0, 4, (len(rows), 4))
    )
    report = scored_both_ways(tmp_path, path, everything, 30)
    assert report.metrics["labels"] == rows[:, 6].sum() < report.metrics["boxes"] < len(rows)


def test_a_published_result_on_pets():
    truth, result = (shared(f"data/pets09-s2l1/{name}") for name in ("gt.cvml.xml", "result-milan2013.txt"))
    metrics = tracking.evaluate(truth, result)
    assert_equals_trackeval(metrics, sequence(read_tracks(truth).tracks, read_tracks(result).tracks))
    assert (round(metrics["MOTA"], 4), metrics["IDSW"]) == (0.8353, 24)


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["--within", "20"], ["--ground", "calibration.xml"]])
def test_the_command_agrees_with_the_independent_scorer(flags):
    def printed(*command):
        arguments = [sys.executable, *command, "gt.txt", "result-milan2013.txt", *flags]
        return json.loads(subprocess.check_output(arguments, cwd=shared("data/pets09-s2l1")).splitlines()[-1])

    theirs, ours = printed(shared("tools/score.py")), printed("-m", "tracking.cli", "evaluate", "--json")
    assert {name: round(ours[name], 4) for name in theirs} == theirs
