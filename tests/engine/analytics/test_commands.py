import json

import pytest
from openpyxl import load_workbook
from pytest import approx
from typer.testing import CliRunner

import tracking
from tests.engine.analytics.figures import line
from tests.needs import shared
from tracking.cli import app


@pytest.fixture
def two_cars(tmp_path):
    """One drives 300 px to the right in 100 frames, the other 200 px to the left."""
    path = tmp_path / "cars.txt"
    rows = (
        f"{i + 1},1,{3 * i},40,20,10,1,-1,-1,-1\n{i + 1},2,{250 - 2 * i},80,20,10,1,-1,-1,-1\n"
        for i in range(101)
    )
    path.write_text("".join(rows))
    return path


def unbraid(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


def test_measure_prints_a_list_of_tracks(two_cars):
    rows = json.loads(unbraid("measure", two_cars, "--fps", 20, "--json"))
    assert [(row["id"], row["duration_s"], row["distance_px"]) for row in rows] == [(1, 5, 300), (2, 5, 200)]
    assert rows == tracking.measure(two_cars, fps=20)
    assert "300.000" in unbraid("measure", two_cars, "--fps", 20)


def test_measure_invents_no_frame_rate(two_cars):
    with pytest.raises(tracking.InputError, match=r"cars\.txt.*--fps"):
        tracking.measure(two_cars)


def test_measure_writes_a_workbook_for_a_layout(two_cars, tmp_path):
    layout, book = tmp_path / "layout.json", tmp_path / "out.xlsx"
    layout.write_text(json.dumps({"lines": [line(150, 100, 150, 0, "=1+1")]}))
    when = ("--start", "2026-05-04 07:52", "--bin", 900)
    unbraid("measure", two_cars, "--fps", 20, "--layout", layout, *when, "--out", book)
    row = {title.value: cell for title, cell in zip(*load_workbook(book)["counts"].rows, strict=True)}
    assert (f"{row['clock'].value:%H:%M}", row["forward"].value, row["backward"].value) == ("07:45", 1, 1)
    assert (row["line"].value, row["line"].data_type) == ("=1+1", "s")


def test_count_needs_no_frame_rate_but_uses_one(two_cars):
    counts = json.loads(unbraid("count", two_cars, "--line", "150,60,150,0", "--json"))
    assert (counts["total"], counts["forward"], counts["backward"]) == (1, 1, 0)
    assert counts["crossings"][0]["time_s"] is None
    assert tracking.count(two_cars, (150, 60, 150, 0), fps=20)["crossings"][0]["time_s"] == approx(2.35)


def test_an_empty_file_counts_and_measures_nothing(tmp_path):
    (tmp_path / "none.txt").touch()
    with pytest.warns(UserWarning, match="holds no boxes"):
        assert tracking.count(tmp_path / "none.txt", (0, 0, 1, 1))["total"] == 0
    with pytest.warns(UserWarning, match="holds no boxes"):
        assert tracking.measure(tmp_path / "none.txt") == []


def test_a_run_is_measured_alike_saved_or_not_and_only_where_it_was_tracked(two_cars, tmp_path):
    run = tracking.track(detections=two_cars, fps=20, start_s=2)
    run.save(tmp_path / "run")
    for tracks in (run, tmp_path / "run"):
        bins = tracking.measure(tracks, table="occupancy", bin_s=2, start="2026-05-04 08:00")
        assert [(row["bin_start_s"], row["objects"]) for row in bins] == [(2, approx(2)), (4, approx(2))]
        assert tracking.count(tracks, (200, 60, 200, 0))["forward"] == 1


@pytest.mark.parametrize("text", ["1,2,3", "a,b,c,d", "5,5,5,5", "0,0,nan,1"])
def test_a_bad_line_is_refused(two_cars, text):
    with pytest.raises(tracking.InputError, match="line"):
        unbraid("count", two_cars, "--line", text)


@pytest.mark.slow
def test_the_highway_gives_its_model_labelled_crossings(tmp_path):
    scene = json.loads(shared("data/highway/scene.json").read_text())
    tracking.track(shared("data/highway/video.avi")).save(tmp_path)
    counts = tracking.count(tmp_path, scene["line"])
    # The line runs down the picture, so what drives to the picture's right goes to a walker's left.
    assert counts["total"] == counts["backward"] == scene["crossings"]
