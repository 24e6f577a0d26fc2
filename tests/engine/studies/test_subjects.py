from dataclasses import replace

import numpy as np
import pytest

from tests.engine.studies.walks import FPS, FRAMES, walk
from tracking.analytics.study import Question
from tracking.core.errors import InputError
from tracking.core.layout import Layout
from tracking.core.result import Doubt
from tracking.core.timeline import Timeline
from tracking.core.tracks import Tracks
from tracking.core.verdict import Verdict
from tracking.studies.design import MeasuredRun
from tracking.studies.report import Report
from tracking.studies.run_measures import RunMeasures, measure_run
from tracking.studies.sheet import checked

TOP = {"name": "top", "points": [(0, 0), (200, 0), (200, 90), (0, 90)]}


def measured(*walks, doubts=(), name="a.mp4", **layout):
    question = Question(Timeline.steady(FRAMES, FPS), Layout(**layout), bin_s=5)
    found = measure_run(Tracks.joined(walks), question, dict(enumerate(doubts)))
    return MeasuredRun(name, RunMeasures.from_bytes(found.to_bytes()))


def value(run, measure):
    return run.measures.values[0, run.measures.measures.index(measure)]


def report(run, columns, *rows, measure="distance_px"):
    rows = checked(
        [{"file": run.name} | dict(zip(columns.split(), row.split(","), strict=True)) for row in rows]
    )
    return Report.of(rows, [run] * len(rows), "group", measure)


@pytest.fixture(scope="module")
def plate():
    """Arena n holds an animal that walks 100 n pixels."""
    return measured(*(walk(100 * n, id=n, arena=n) for n in range(1, 7)))


def test_fragments_and_a_passing_ghost_leave_every_measure_as_it_was():
    whole = measured(walk(600), zones=[TOP]).measures
    ghost = walk(900, id=2, centre=(300, 300)).between(40, 45)
    broken = measured(walk(600, cuts=(20, 42, 43, 80)), ghost, zones=[TOP]).measures
    assert whole.values[0, whole.measures.index("latency_to_top_s")] == pytest.approx(
        np.pi + np.arcsin(1 / 6), abs=0.1
    )
    np.testing.assert_array_equal(broken.values, whole.values)
    np.testing.assert_array_equal(broken.binned, whole.binned)


def test_a_leap_between_fragments_is_no_distance():
    run = measured(walk(300).between(1, 50), walk(300, id=2, centre=(100, 900)).between(51, FRAMES))
    assert value(run, "distance_px") == pytest.approx(300, 0.04)


def test_animals_that_share_an_arena_give_their_mean():
    run = measured(walk(200, cuts=(30, 60)), walk(400, id=2, centre=(400, 100), cuts=(30,)))
    assert value(run, "distance_px") == pytest.approx(300, 0.02)
    assert value(run, "top_speed_px_per_s") == pytest.approx(30, 0.05)


def test_trials_are_averaged_and_companions_are_one_subject(plate):
    rows = "1,m1,c", "2,M1,c", "3,m2,c", "3,m3,c", "4,m4,t", "4,m4,t", "5,m5,t"
    found = report(plate, "arena subject group", *rows).to_json()
    assert [(each["subject"], round(each["value"], -1)) for each in found["subjects"]] == [
        *(("m1", 150), ("m2 + m3", 300), ("m4", 400), ("m5", 500))
    ]
    assert [[round(group["mean"] / 12.5) for group in each["groups"]] for each in found["bins"]] == [
        [9, 18]
    ] * 2


def test_without_subjects_each_arena_is_one(plate):
    assert report(plate, "group", "c").groups[0].n == 6


def test_an_exclusion_takes_a_subject_or_one_trial_and_is_listed(plate):
    rows = [
        {"arena": "1", "subject": "m1", "Exclude": "ill"},
        {"arena": "2", "subject": "m1"},
        {"arena": "3", "subject": "m2", "trial_excluded": "lights off"},
        {"arena": "4", "subject": "m2", "Exclude": "No"},
    ]
    found = Report.of(
        checked([{"file": "a", "group": "c"} | row for row in rows]), [plate] * 4, "Group", "distance_px"
    )
    assert (found.groups[0].n, round(found.groups[0].mean, -1)) == (1, 400)
    assert found.design.excluded == {"m1": "ill", "a, arena 3": "lights off"}


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (["1,m1,c", "1,m2,t"], "under both 'c' and 't'"),
        (["1,m1,Control", "2,m2,control"], "look like one group"),
        (["1,m1,drug", "2,m2,drug."], "look like one group"),
        (["1,m1,1", "2,m2,1.0"], "look like one group"),
        (["1,m1,c", "2,m2,"], "arena 2 has no group"),
        (["1,m1,c", "2,,c"], "arena 2 has no subject"),
        (["7,m1,c"], "has no arena 7"),
    ],
)
def test_a_sheet_that_could_mislead_is_refused(plate, rows, cause):
    with pytest.raises(InputError, match=cause):
        report(plate, "arena subject group", *rows)


def test_with_no_true_effect_one_test_in_twenty_rejects():
    """40 subjects of unlike vigour, with two fragmented trials each, are put into groups by lot."""
    random = np.random.default_rng(0)
    distances_px = np.repeat(random.normal(400, 80, 40), 2) + random.normal(0, 20, 80)
    cuts = [np.sort(random.integers(2, FRAMES, random.integers(8))) for _ in distances_px]
    run = measured(*(walk(distances_px[n], n, n + 1, cuts=cuts[n]) for n in range(80)))

    def rejects():
        subjects = enumerate(random.permutation(40)[:16])
        rows = [f"{2 * who + day},m{who},{place % 2}" for place, who in subjects for day in (1, 2)]
        return report(run, "arena subject group", *rows).comparisons[0].p < 0.05

    assert np.mean([rejects() for _ in range(600)]) == pytest.approx(0.05, abs=0.02)


def test_the_range_covers_doubts_doubtful_runs_and_other_rules():
    """Two animals meet in frame 51. If they changed places there, only one of them ever enters the zone."""
    frame = np.arange(1, FRAMES + 1)

    def meeting(id, side):
        x = 100 + side * (frame - 51) * 1.5
        return Tracks.of(frame, id, np.c_[x - 5, np.full((FRAMES, 3), 10)])

    left = {"name": "left", "points": [(0, 0), (70, 0), (70, 50), (0, 50)]}
    doubts = [Doubt("end", 101, 101, (1,), 0.9, 101), Doubt("merge", 50, 52, (1, 2), 0.5, 51)]
    unsure = measured(meeting(1, 1), meeting(2, -1), doubts=doubts, name="unsure", zones=[left])
    sure = replace(unsure, name="sure", measures=replace(unsure.measures, doubts=[]))
    poor = replace(sure, name="poor", verdict=Verdict("poor"))
    rows = checked([{"file": "f", "group": group} for group in "cct"])
    found = Report.of(rows, [sure, poor, unsure], "group", "latency_to_left_s")

    assert [(each.run.name, each.number) for each in found.levers] == [("unsure", 1)]
    assert found.robustness[0].span[0] == pytest.approx(-7.1 / 2, abs=0.06)
    cases = found.robustness[0].cases
    assert cases["The doubtful runs are left out"].n_a == 1
    assert "Zones are entered with the nose" in cases
    assert [each["file"] for each in found.to_json()["doubtful_runs"]] == ["poor"]
