import html
import io
import json
import re

import pandas as pd
import pytest
from django.core.files.base import ContentFile
from django.urls import reverse
from openpyxl import load_workbook
from typer.testing import CliRunner

from tests.engine.analytics.figures import line
from tracker_site.footage.services import add_video, open_video
from tracker_site.measures import layouts
from tracker_site.runs.services import import_run
from tracking.cli import app
from tracking.core.layout import checked_layout
from tracking.formats.layout_file import layout_text

WEST, EAST = line(41, 120, 41, 0, "<west>") | {"arm": True}, line(100, 120, 100, 0, "east") | {"arm": True}


@pytest.fixture
def junction(video):
    """Track 1 goes from west to east, and track 2 the other way."""
    layouts.set_layout(video, checked_layout({"lines": [WEST, EAST], "scheme": "uk"}))


@pytest.fixture
def amend(api_of, editor, run):
    api = api_of(editor)
    return lambda **change: api.post(
        f"/api/v1/runs/{run.pk}/amendments", {"change": change}, "application/json"
    )


def movements(table):
    rows = table[table["count"] > 0].groupby(["origin", "destination", "class"])["count"].sum()
    return rows.to_dict()


def test_every_count_in_the_report_opens_as_many_crossings(client_of, viewer, run, junction):
    browser = client_of(viewer)
    page = browser.get(reverse("measures:count_figures", args=[run.pk]), {"bin": 60}).text
    assert "<west>" not in page
    links = re.findall(r'<a href="([^"]*/crossings/[^"]*)" [^>]*>([0-2])</a>', page)
    chosen = {number: [url for url, each in links if each == number] for number in "012"}
    assert all(chosen.values())
    for number, urls in chosen.items():
        for url in urls[:: len(urls) // 4 + 1]:
            assert browser.get(html.unescape(url)).text.count("<canvas>") == int(number)


def test_the_workbook_the_api_and_the_command_follow_the_amendments(
    api_of, viewer, run, video, junction, amend, tmp_path
):
    wrong = [{"line": name, "frame": 20, "track": 2} for name in ("east", "<west>")]
    missed = {"line": "<west>", "direction": "forward", "frame": 5, "destination": "east"}
    for change in (
        {"do": "remove", "crossings": wrong},
        {"do": "add", "crossing": missed},
        {"do": "reclass", "track": 1, "name": "LGV"},
        {"do": "reclass", "track": -1, "name": "PSV"},
    ):
        assert amend(**change).status_code == 200
    layouts.set_layout(video, checked_layout({"lines": [WEST | {"name": "west"}, EAST], "scheme": "uk"}))
    right, api = {("west", "east", "LGV"): 1, ("west", "east", "PSV"): 1}, api_of(viewer)

    book = io.BytesIO(api.get("/api/v1/count/file", {"run": run.pk}).getvalue())
    assert movements(pd.read_excel(book, "movements")) == right
    report = dict(load_workbook(book)["report"].values)
    assert report["By hand"].startswith("Crossings removed: 2; added: 1; tracks reclassed: 1")
    assert book.getvalue().count(b"xl/media/image2.png") > 0
    rows = api.get(f"/api/v1/runs/{run.pk}/measures", {"table": "movements", "limit": 9999}).json()["items"]
    assert movements(pd.DataFrame(rows)) == right

    tracks, layout, amendments = (
        tmp_path / name for name in ("tracks.csv", "layout.json", "amendments.json")
    )
    tracks.write_bytes(api.get(f"/api/v1/runs/{run.pk}/export", {"format": "csv"}).getvalue())
    layout.write_text(layout_text(layouts.layout_of(video)))
    amendments.write_bytes(api.get(f"/api/v1/runs/{run.pk}/amendments").content)
    options = ["--layout", layout, "--amendments", amendments, "--table", "movements", "--json"]
    assert json.loads(CliRunner().invoke(app, ["measure", *map(str, [tracks, *options])]).stdout) == rows

    amend(do="restore", crossings=[wrong[0], wrong[1] | {"line": "west"}])
    assert api.get(f"/api/v1/runs/{run.pk}/measures", {"table": "turns"}).json()["count"] == 3


@pytest.mark.parametrize(
    "fault", [{"line": "north"}, {"frame": 999}, {"direction": "backward", "destination": "east"}]
)
def test_a_crossing_that_cannot_have_happened_is_refused(junction, amend, fault):
    assert (
        amend(do="add", crossing={"line": "<west>", "direction": "forward", "frame": 5} | fault).status_code
        == 400
    )


def test_consecutive_videos_add_up_once_they_have_start_times(api_of, viewer, run, other_run, junction):
    layouts.copy_layout(run.video, [other_run.video])
    query = {"run": [other_run.pk, run.pk], "format": "csv", "table": "counts", "bin_s": 10}
    assert "has no start time" in api_of(viewer).get("/api/v1/count/file", query).json()["detail"]
    layouts.describe(run.video, start="2026-05-04T07:00:00")
    layouts.describe(other_run.video, start="2026-05-04T07:00:04")
    table = pd.read_csv(io.BytesIO(api_of(viewer).get("/api/v1/count/file", query).getvalue()))
    assert table.groupby(["clock", "line", "covered_s"])["total"].sum().to_dict() == {
        ("2026-05-04 07:00:00", name, 8): 3 for name in ("<west>", "east")
    }


def test_a_gap_between_files_is_shown_and_can_be_corrected(api_of, owner, team, video_path, truth):
    names = ("20260504_070000.mp4", "20260504_070030.mp4")
    video = add_video(team, [ContentFile(video_path.read_bytes(), name) for name in names])
    run, api = import_run(video, truth, owner), api_of(owner)
    layouts.set_layout(video, checked_layout({"lines": [EAST]}))

    def totals():
        rows = api.get(f"/api/v1/runs/{run.pk}/measures", {"table": "counts", "bin_s": 10}).json()["items"]
        return [row["total"] for row in rows]

    address = f"/api/v1/videos/{video.pk}/clocks"
    assert [(file["clock"][11:], file["gap_s"]) for file in api.get(address).json()] == [
        ("07:00:00", 0),
        ("07:00:30", 26),
    ]
    assert (totals(), open_video(video).timeline.duration_s) == ([2, None, None, 0], 34)
    api.put(address, {"gaps_s": [16]}, "application/json")
    assert totals() == [2, None, 0]
