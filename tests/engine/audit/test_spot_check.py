"""The spot check, answered by a judge who knows the truth."""

import numpy as np
import pytest

from tracking.audit.methods import Provenance, methods_paragraph
from tracking.audit.spot_check import IDENTITY_S, Crossing, draw_sample, estimates
from tracking.core.layout import Layout
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks
from tracking.core.view import View

FRAMES, OBJECTS, FPS = 3000, 8, 10
SCENE = Scene.blank(900, 100, FRAMES, FPS)
LINE = (0.0, 50.0, 900.0, 50.0)


class Faulty:
    """Eight objects in a row and a result with known faults. Track 9 is on nothing."""

    def __init__(self, rate, seed=0):
        rng = np.random.default_rng(seed)
        # Misses come in bursts, as they do in a dark stretch.
        self.has_box = rng.random((FRAMES, OBJECTS + 1)) > 4 * rate * (rng.random((FRAMES, 1)) < 0.25)
        self.has_box[:, OBJECTS] = rng.random(FRAMES) < OBJECTS * rate
        self.changes = (rng.random((FRAMES, OBJECTS + 1)) < rate / 20).cumsum(axis=0)
        frame, column = np.nonzero(self.has_box)
        box = np.c_[100 * column + 40, np.full((len(frame), 3), 20)]
        self.tracks = Tracks.of(frame + 1, column + 1, box)
        self.counted = [Crossing(0, 1, int(at)) for at in np.sort(rng.choice(FRAMES, 300, replace=False) + 1)]
        self.is_false = dict(zip((each.frame for each in self.counted), rng.random(300) < rate, strict=True))
        self.uncounted = rng.random(FRAMES) < rate / 5

    def answer(self, question):
        first, last = question.first_frame - 1, question.last_frame - 1
        if question.kind == "box":
            return int(question.ids[0] <= OBJECTS)
        if question.kind == "missed":
            return int((~self.has_box[first, :OBJECTS]).sum())
        if question.kind == "same":
            return int(self.changes[first, question.ids[0] - 1] == self.changes[last, question.ids[0] - 1])
        if question.kind == "crossing":
            middle = first + 1 + 15 if first else last + 1 - 15
            return int(not self.is_false[middle])
        return int(self.uncounted[first : last + 1].sum())

    def truth(self):
        real, back = self.has_box[:, :OBJECTS], round(IDENTITY_S * FPS)
        seen = [self.changes[self.has_box[:, each], each] for each in range(OBJECTS + 1)]
        kept = [own[1:] == own[np.maximum(np.arange(1, len(own)) - back, 0)] for own in seen]
        return {
            "precision": real.sum() / self.has_box.sum(),
            "recall": real.mean(),
            "identity": np.concatenate(kept).mean(),
            "count_error": sum(self.is_false.values()) - self.uncounted.sum(),
        }

    def checked(self, seed, questions):
        sample = draw_sample(self.tracks, SCENE, seed, [LINE], self.counted)
        return estimates(sample, [self.answer(each) for each in sample.questions[:questions]])


def test_the_intervals_cover_the_truth_about_95_times_in_100():
    result = Faulty(0.1)
    checks = [result.checked(seed, 150) for seed in range(100)]
    for name, true in result.truth().items():
        assert np.mean([each[name].low <= true <= each[name].high for each in checks]) >= 0.88, name
    assert np.mean([each["precision"].high - each["precision"].low for each in checks]) < 0.25


def test_the_intervals_narrow_as_the_answers_come():
    result = Faulty(0.1)
    early, late = result.checked(0, 50), result.checked(0, 500)
    for name, true in result.truth().items():
        assert late[name].high - late[name].low < 0.6 * (early[name].high - early[name].low)
        assert late[name].value == pytest.approx(true, abs=25 if name == "count_error" else 0.07)


def test_a_count_that_was_checked_whole_has_its_exact_error():
    tracks, scene = Tracks.of([1], [1], [[0, 0, 5, 5]]), Scene.blank(90, 90, 60, FPS)
    sample = draw_sample(tracks, scene, 0, [LINE], [Crossing(0, 1, 5), Crossing(0, 1, 40)])
    said = {"crossing": iter([1, 0]), "uncounted": iter([0, 3])}
    answers = [next(said[each.kind]) if each.kind in said else None for each in sample.questions]
    found = estimates(sample, answers)
    assert list(found) == ["count_error"]
    assert (found["count_error"].low, found["count_error"].value, found["count_error"].high) == (-2, -2, -2)


def test_a_run_without_tracks_is_asked_only_what_it_missed():
    sample = draw_sample(Tracks.of(), SCENE, 0)
    assert {each.kind for each in sample.questions} == {"missed"}
    assert estimates(sample, [2, 2, 2])["recall"].high == 0


def test_a_crowd_is_searched_in_parts_that_together_are_the_picture():
    tracks = Tracks.of(np.ones(100), np.arange(100), np.tile([1, 1, 5, 5], (100, 1)))
    sample = draw_sample(tracks, Scene.blank(300, 90, 1, FPS), 0)
    parts = {each.boxes[0] for each in sample.questions if each.kind == "missed"}
    assert parts == {(x, y, 100, 30) for x in (0, 100, 200) for y in (0, 30, 60)}


def test_the_methods_state_the_version_the_rules_the_exclusions_and_the_figures():
    square = [(0, 0), (9, 0), (9, 9)]
    layout = Layout(
        zones=[{"name": "Nest", "points": square, "entry": "nose"}],
        calibration={"kind": "length", "points": [(0, 0), (9, 0)], "length_m": 1},
    )
    made = Provenance("7.1", "group-flow", View(objects=8, start_s=30, ignore=[square]), False, 3)
    text = methods_paragraph(made, layout, Faulty(0).checked(0, 100), 300)
    for words in (
        *(
            "Unbraid 7.1",
            "given as 8",
            "3 repairs",
            "one known length",
            "smoothed",
            "when the nose was inside",
        ),
        *("before 30 s", "1 masked area", "precision 100.0% (", "n = 20", "error 0 of 300 counted"),
    ):
        assert words in text
