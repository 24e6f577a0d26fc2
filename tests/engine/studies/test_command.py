import io
import json
from xml.etree import ElementTree

import openpyxl
import pytest
from typer.testing import CliRunner

from tests.engine.studies.walks import save, walk
from tests.site.clips import write_crossing
from tracking.cli import app
from tracking.core.errors import InputError
from tracking.pipeline import studying
from tracking.studies.sheet import matches, read_sheet

ROWS = [
    {"file": "a.mp4", "subject": "Müller 1", "Dose": "0,5"},
    {"file": "b.mp4", "subject": "m2", "Dose": ""},
]


def run(sheet, *options):
    arguments = ["study", sheet, "--by", "group", "--measure", "distance_px", "--json", *options]
    return json.loads(CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout)


def workbook():
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    page = book.create_sheet()
    for row in (
        ["Study"],
        [],
        [None, "File name", "Subject", "Dose"],
        *([None, *row.values()] for row in ROWS),
    ):
        page.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        'file,subject,Dose\na.mp4,Müller 1,"0,5"\nb.mp4,m2'.encode("utf-8-sig"),
        "sep=;\r\nMy study;;\r\n File ;SUBJECT;Dose;\r\na.mp4 ;Müller 1;0,5;\r\n;;\r\nb.mp4;m2;;\r\n".encode(
            "cp1252"
        ),
        "file\tsubject\tDose\na.mp4\tMüller 1\t0,5\nb.mp4\tm2\t\n".encode("utf-16"),
        workbook(),
    ],
    ids=["plain", "German Excel", "Unicode text", "workbook"],
)
def test_a_sheet_is_read_however_it_was_saved(data):
    assert read_sheet(data, "sheet") == ROWS


def test_a_name_is_matched_without_its_folder_case_or_extension_but_never_to_another_kind():
    names = ["a.mp4", "A", r"D:\day 1\B.AVI", "b.mp4", "c.mp4"]
    found = matches(names, [(name, name) for name in ("a.mp4", "a.txt", "b.avi", "c")])
    assert list(found.values()) == [["a.mp4"], ["a.mp4", "a.txt"], ["b.avi"], [], ["c"]]


def test_a_sheet_of_tracks_gives_numbers_figures_and_a_workbook(tmp_path):
    lines = ["file,group"]
    for number, distance_px in enumerate([200, 300, 400, 500, 600, 700]):
        save(tmp_path / f"{number}.txt", walk(distance_px, cuts=(30, 60)))
        lines.append(f"{number}.txt,{'=$1 <b>$' if number > 2 else 'control'}")
    (tmp_path / "sheet.csv").write_text("\n".join(lines))
    found = run(tmp_path / "sheet.csv", "--fps", 10, "--out", out := tmp_path / "out")

    assert [each["n"] for each in found["groups"]] == [3, 3]
    assert [found["groups"][0][name] for name in ("mean", "sem")] == pytest.approx([300, 100 / 3**0.5], 0.03)
    assert [found["comparisons"][0][name] for name in ("difference", "p")] == pytest.approx(
        [300, 0.0213], 0.05
    )
    svg = ElementTree.parse(out / "subjects.svg")
    assert len(svg.findall(".//*[@id='subjects-1']//{*}use")) == 3
    assert "=$1 <b>$" in svg.getroot().itertext()
    assert len(list(out.glob("*.png"))) == len(list(out.glob("*.svg"))) == 3
    wide = openpyxl.load_workbook(out / "study.xlsx")["Prism column"]
    assert (wide["B1"].value, wide["B1"].data_type) == ("=$1 <b>$", "s")
    assert [cell.value for cell in wide["B"][1:]] == pytest.approx([500, 600, 700], 0.03)


def test_files_that_are_not_there_are_named_and_nothing_is_written(tmp_path):
    (tmp_path / "sheet.csv").write_text("file,group\nx.mp4,c\ny.mp4,t")
    with pytest.raises(InputError, match=r"not beside it: x\.mp4; y\.mp4"):
        run(tmp_path / "sheet.csv", "--out", tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_video_is_tracked_again_only_when_something_has_changed(tmp_path, monkeypatch):
    tracked, run_stages = [], studying.run_stages
    monkeypatch.setattr(studying, "run_stages", lambda *given: tracked.append(given) or run_stages(*given))
    write_crossing(tmp_path / "crossing.mp4")
    (tmp_path / "forgotten.avi").touch()
    (tmp_path / "sheet.csv").write_text("file,group\nCrossing,c")
    first = run(tmp_path / "sheet.csv")
    assert (run(tmp_path / "sheet.csv"), len(tracked)) == (first, 1)
    assert first["groups"][0]["mean"] == pytest.approx(3 * 39, 0.1)
    assert "forgotten.avi" in first["notes"][0]
    assert first["doubtful_runs"] == []
    wrong_count = run(tmp_path / "sheet.csv", "--objects", 9)
    assert (len(tracked), [each["file"] for each in wrong_count["doubtful_runs"]]) == (2, ["Crossing"])
