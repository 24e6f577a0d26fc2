"""`unbraid convert` and `unbraid evaluate`, as people run them."""

import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

import tracking
from tests.engine.formats.samples import CVAT, CVML, MOT
from tracking.cli import app
from tracking.core.errors import InputError


@pytest.fixture
def unbraid(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in {"labels.xml": CVML, "cvat.xml": CVAT, "result.txt": MOT, "empty.txt": ""}.items():
        Path(name).write_text(content, encoding="utf-8")
    return lambda line: CliRunner().invoke(app, line.split(), catch_exceptions=False)


def test_a_distance_in_metres_is_said_in_metres(unbraid):
    Path("a.csv").write_text("frame,id,x_m,y_m\n1,1,0.5,1\n2,1,0.7,1.2\n3,1,2.9,3.4\n")
    assert "centres match within 0.25 m" in unbraid("evaluate a.csv a.csv --within 0.25").stdout


def test_convert_writes_the_format_that_is_named(unbraid):
    assert unbraid("convert labels.xml new/out.txt --format mot").stdout == ""
    assert Path("new/out.txt").read_text() == MOT
    unbraid("convert cvat.xml out.csv --format csv --fps 4")
    assert Path("out.csv").read_text().endswith("2,0.25,1,27,41,30,40,observed,,\n")


def test_convert_places_feet_by_a_layout(unbraid):
    calibration = {"kind": "length", "points": [[0, 0], [10, 0]], "length_m": 1}
    Path("layout.json").write_text(json.dumps({"anchor": "feet", "calibration": calibration}))
    unbraid("convert result.txt out.txt --format petrack --fps 5 --layout layout.json")
    assert Path("out.txt").read_text().splitlines()[2] == "1 0 2.55 6 0"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("convert result.txt out --format csv", "result.txt has no frame rate. Give --fps"),
        ("convert result.txt out --format csv --fps 0", "frame rate must be between"),
        ("convert result.txt out --format petrack --fps 5", "result.txt needs a calibration"),
        ("convert result.txt out --format pdf", "Choose from csv, detailed"),
        ("convert result.txt result.txt --format cvat", "is the input"),
        ("convert result.txt labels.xml/out --format mot", "labels.xml/out cannot be written"),
        ("evaluate empty.txt result.txt", "empty.txt holds no labels"),
        ("evaluate labels.xml result.txt --within 5 --ground labels.xml", "not both"),
        ("evaluate labels.xml result.txt --every 0", "from 1"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(unbraid, line, message):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    with pytest.raises(InputError, match=message):
        unbraid(line)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_evaluate_prints_only_json_and_its_notes_go_elsewhere(unbraid):
    Path("longer.txt").write_text(MOT.replace("1,2,-5", "9,2,-5"))
    printed = unbraid("evaluate labels.xml longer.txt --json")
    metrics = json.loads(printed.stdout)
    assert (metrics["MOTA"], metrics["FN"], metrics["FP"]) == (pytest.approx(2 / 3), 1, 0)
    assert "The labels span frames 1 to 2" in printed.stderr
    with pytest.warns(UserWarning, match="The labels span"):
        assert tracking.evaluate("labels.xml", "longer.txt") == metrics


def test_evaluate_explains_each_figure(unbraid):
    lines = unbraid("evaluate labels.xml empty.txt --within 5").stdout.splitlines()
    assert "centres match within 5 px" in lines[0]
    assert "FN 3 Misses: labels without a box." in [" ".join(line.split()) for line in lines]


def test_no_file_of_a_folder_that_is_read_is_overwritten(unbraid):
    tracking.track(detections="result.txt", fps=5).save("run")
    before = Path("run/tracks.csv").read_bytes()
    for line in ("convert run run/tracks.csv --format mot", "measure run --out run/tracks.csv"):
        with pytest.raises(InputError, match="would be overwritten"):
            unbraid(line)
    assert Path("run/tracks.csv").read_bytes() == before


def test_a_trimmed_run_is_scored_with_a_word_on_the_labels_outside_it(unbraid):
    Path("walk.txt").write_text("".join(f"{frame},1,{frame},5,20,20\n" for frame in range(1, 41)))
    run = tracking.track(detections="walk.txt", fps=10, start_s=1)
    run.save("run")
    for result in (run, "run"):
        with pytest.warns(UserWarning, match=r"Only frames 11 to 40 were tracked\. The 10 labels outside"):
            assert tracking.evaluate("walk.txt", result)["FN"] == 10


def test_a_run_on_boxes_alone_states_no_picture_size(unbraid):
    tracking.track(detections="result.txt", fps=5).save("run")
    assert "different sizes" not in unbraid("evaluate cvat.xml run").stderr
    Path("run/run.json").write_text(json.dumps({"input": {"width": 80, "height": 60, "frames": 2, "fps": 5}}))
    assert "160 by 120 and 80 by 60" in unbraid("evaluate cvat.xml run").stderr
