"""`unbraid benchmark`."""

import json
import re
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import trackeval
from scipy import stats
from typer.testing import CliRunner

from benchmarks.scoring import QUIET
from tests.engine.research.walks import unnamed, walkers
from tests.needs import ROOT
from tests.oracles.trackeval_scores import assert_equals_trackeval
from tracking.cli import app
from tracking.core.errors import InputError
from tracking.core.tracks import Tracks
from tracking.evaluation.differences import difference
from tracking.evaluation.scores import score
from tracking.pipeline.benchmark import running
from tracking.trackers import catalogue

BY_HEIGHT = "tests.engine.research.walks:by_height"


@pytest.fixture
def unbraid(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path])
    known = set(catalogue.TRACKERS)
    yield lambda line: CliRunner().invoke(app, line.split(), catch_exceptions=False).stdout
    for name in catalogue.TRACKERS.keys() - known:
        del catalogue.TRACKERS[name]


def add_sequence(name, seed=0, has_labels=True):
    """Ids 1 to 5 are two pedestrians, a pram, a reflection and a car. The last frames have no labels."""
    rng, rows, folder = np.random.default_rng(seed), walkers(5), Path("set", name)
    (folder / "det").mkdir(parents=True)
    (folder / "seqinfo.ini").write_text("[Sequence]\nframeRate=10\nseqLength=64\nimWidth=400\nimHeight=500\n")
    found = unnamed(rows) + np.pad(rng.normal(0, 2, (len(rows), 4)), ((0, 0), (2, 1)))
    np.savetxt(folder / "det/det.txt", found[rng.random(len(rows)) < 0.9], "%g", ",")
    if has_labels:
        (folder / "gt").mkdir()
        kind = np.array([0, 1, 1, 6, 12, 3])[rows[:, 1].astype(int)]
        labels = np.column_stack([rows[:, :6], kind != 12, kind, rows[:, 6]])
        np.savetxt(folder / "gt/gt.txt", labels[rows[:, 0] < 55], "%g", ",")


@pytest.mark.parametrize("benchmark", ["MOT17", "MOT20"])
def test_trackeval_finds_the_same_scores_in_the_folder_that_is_written(unbraid, monkeypatch, benchmark):
    monkeypatch.setattr(running, "usable_cores", lambda: {"MOT17": 1, "MOT20": 2}[benchmark])
    names = [f"{benchmark}-0{number}" for number in (1, 2)]
    for seed, name in enumerate(names):
        add_sequence(name, seed)
    found = json.loads(unbraid(f"benchmark set --tracker {BY_HEIGHT} --out out --json"))[BY_HEIGHT]
    config = {"GT_FOLDER": "set", "TRACKERS_FOLDER": "out", "SKIP_SPLIT_FOL": True, "BENCHMARK": benchmark}
    tracker = BY_HEIGHT.replace(":", "-")
    config |= {"SEQ_INFO": dict.fromkeys(names), "TRACKERS_TO_EVAL": [tracker]}
    dataset = trackeval.datasets.MotChallenge2DBox(config | QUIET)
    theirs = [
        dataset.get_preprocessed_seq_data(dataset.get_raw_seq_data(tracker, name), "pedestrian")
        for name in names
    ]
    assert_equals_trackeval(found[names[0]], theirs[0])
    assert_equals_trackeval(found["COMBINED"], *theirs)
    assert zipfile.ZipFile(f"out/{tracker}.zip").namelist() == [f"{name}.txt" for name in names]
    assert json.loads(unbraid("benchmark set --results out --json")) == {tracker: found}


def test_the_tables_hold_both_trackers_and_their_difference(unbraid):
    Path("my_tool/data").mkdir(parents=True)
    for name in ("a", "b", "c"):
        add_sequence(name)
        np.savetxt(f"my_tool/data/{name}.txt", walkers(5), "%g", ",")
    Path("idle").mkdir()
    for name in ("a", "b", "c"):
        Path(f"idle/{name}.txt").touch()
    printed = unbraid("benchmark set --results idle --results my_tool --out out")
    assert printed == Path("out/scores.md").read_text()
    scores = pd.read_csv("out/scores.csv", index_col=[0, 1])["HOTA"]
    assert scores["idle", "COMBINED"] == 0 < scores["my_tool", "COMBINED"]
    hota = f"{100 * scores['my_tool', 'COMBINED']:.1f}"
    assert (
        rf"my\_tool less idle & HOTA & +{hota} & +{hota} to +{hota} \\" in Path("out/scores.tex").read_text()
    )


def test_on_like_sequences_the_interval_of_mota_is_that_of_a_paired_t_test():
    truth, missed = walkers(), np.array([[3, 9, 20, 5], [1, 2, 11, 9]])
    labels = Tracks.of(truth[:, 0], truth[:, 1], truth[:, 2:6])
    a, b = ([score(labels, labels.select(slice(count, None))).tally for count in row] for row in missed)
    expected = stats.ttest_rel(*(missed / len(labels))).confidence_interval()
    assert difference(a, b, "MOTA") == pytest.approx((np.mean(expected), *expected))


def test_a_test_set_is_tracked_for_submitting_at_its_own_rate_and_size(unbraid):
    add_sequence("a", has_labels=False)
    Path("spy.py").write_text(
        "def track(rows, fps, size, frames):\n    return [[frames[-1], 7, *size, fps, 1]]"
    )
    with pytest.raises(InputError, match="Give --out"):
        unbraid("benchmark set")
    unbraid("benchmark set --tracker spy:track --out out")
    assert Path("out/spy-track/data/a.txt").read_text().startswith("64,1,400,500,10,1,")


def test_a_missing_result_is_named_and_nothing_is_written(unbraid):
    add_sequence("a")
    add_sequence("b")
    Path("theirs").mkdir()
    Path("theirs/a.txt").touch()
    with pytest.raises(InputError, match="has no result for b"):
        unbraid("benchmark set --results theirs --out out")
    assert not Path("out").exists()


def test_the_manuals_bytetrack_runs(unbraid):
    manual = (ROOT / "docs/research.md").read_text(encoding="utf-8")
    Path("bytetrack.py").write_text(re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1])
    add_sequence("a")
    found = json.loads(unbraid("benchmark set --tracker bytetrack:track --json"))["bytetrack:track"]["a"]
    assert (found["IDSW"], found["recall"] > 0.8) == (0, True)


def test_a_file_of_settings_cannot_name_a_module(unbraid):
    add_sequence("a")
    Path("trap.py").write_text("open('sprung', 'w').close()")
    Path("run.json").write_text('{"settings": {"tracker": "trap:track"}}')
    with pytest.raises(InputError, match="there is no tracker"):
        unbraid("track --detections set/a --settings run.json --out out")
    assert not Path("sprung").exists()
