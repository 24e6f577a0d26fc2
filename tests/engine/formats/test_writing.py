"""What is written comes back the same, and users' text stays text."""

import csv
import io
import re
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.engine.examples import examples
from tests.engine.formats.samples import MOT, TIDY, read, rows_of, zipped
from tracking.core.calibration import KnownLength
from tracking.core.errors import InputError
from tracking.core.timeline import Timeline
from tracking.core.tracks import Tracks
from tracking.formats import export, tables
from tracking.formats.atomic import atomic_write
from tracking.formats.reading import read_tracks
from tracking.formats.writing import FORMATS, write_tracks

TRICKY = ["=1+1", "+A1", "-2", "@SUM(A1)", " =1", "{=1}", "http://example.test", "<r><t>x</t></r>", 'a,"b"']
PLACES, SIDES = st.floats(-500, 9000), st.floats(1e-6, 4000)
ROWS = st.dictionaries(
    st.tuples(st.integers(1, 60), st.sampled_from([1, 2, 3, 40, 2**40])),
    st.tuples(st.tuples(PLACES, PLACES, SIDES, SIDES), st.floats(0, 1), st.integers(0, 3), st.integers(0, 9)),
    max_size=25,
)


def written(format, tracks, timeline=None, **options):
    file = io.BytesIO()
    write_tracks(file, format, tracks, timeline, **options)
    return file.getvalue()


def tracks_from(rows):
    return Tracks.of(*zip(*(key + value for key, value in rows.items()), strict=True))


@pytest.mark.parametrize("format", sorted(FORMATS.keys() - {"petrack"}))
@examples(40)
@given(rows=ROWS, fps=st.sampled_from([0.2, 7, 30000 / 1001, 500]))
def test_every_format_with_boxes_round_trips(format, rows, fps):
    tracks, timeline = tracks_from(rows), Timeline.steady(64, fps)
    found = read(written(format, tracks, timeline), unit="px", box="size")
    np.testing.assert_allclose(rows_of(found.tracks), rows_of(tracks), rtol=0, atol=1.1e-3)
    if format in ("mot", "deeplabcut"):
        np.testing.assert_allclose(found.tracks.confidence, tracks.confidence, atol=6e-4)
    if format in ("csv", "xlsx"):
        assert (found.tracks.state == tracks.state).all() and (found.tracks.group == tracks.group).all()
        if (tracks.frame > 1).any():
            np.testing.assert_allclose(
                found.timeline.time_s(tracks.frame), timeline.time_s(tracks.frame), atol=1e-6
            )


@examples(40)
@given(rows=ROWS.filter(len))
def test_petrack_holds_each_centre_in_metres_track_after_track(rows):
    metre = KnownLength(points=((0, 0), (100, 0)), length_m=1)
    content = written("petrack", tracks_from(rows), Timeline.steady(64, 10), calibration=metre)
    expected = sorted(
        (id, frame - 1, (x + w / 2) / 100, (y + h / 2) / 100, 0)
        for (frame, id), ((x, y, w, h), *_) in rows.items()
    )
    assert content.startswith(b"# framerate: 10 fps\n# id frame x/m y/m z/m\n")
    np.testing.assert_allclose(np.loadtxt(io.BytesIO(content), ndmin=2), expected, rtol=0, atol=1e-6)


def test_the_two_files_of_a_track_folder_are_spelt_as_documented(monkeypatch):
    monkeypatch.setattr(export, "ROWS_AT_ONCE", 2)
    source = read(TIDY)
    assert written("mot", source.tracks).decode() == MOT
    assert written("csv", source.tracks, source.timeline).decode() == TIDY


def test_a_long_workbook_goes_on_in_further_sheets_and_is_read_whole(monkeypatch):
    monkeypatch.setattr(tables, "SHEET_ROWS", 3)
    source = read(TIDY)
    content = written("xlsx", source.tracks, source.timeline, names={1: "Ada"})
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert book.sheetnames == ["Tracks", "Tracks 2", "Names"]
    assert list(book["Tracks 2"].values)[1] == (2, 0.04, 1, 27, 41, 30, 40, "edited", None, None)
    assert rows_of(read(content).tracks) == rows_of(source.tracks)


def test_a_workbook_that_understates_its_size_is_read_whole():
    source = read(TIDY)
    book = zipfile.ZipFile(io.BytesIO(written("xlsx", source.tracks, source.timeline)))
    files = {name: book.read(name) for name in book.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    files[sheet], changes = re.subn(rb'<dimension ref="[^"]+"', b'<dimension ref="A1:J2"', files[sheet])
    assert (changes, rows_of(read(zipped(files)).tracks)) == (1, rows_of(source.tracks))


@pytest.mark.parametrize("name", [*TRICKY, "Zoë"])
def test_a_name_survives_deeplabcut_and_is_no_formula_there(name):
    content = written("deeplabcut", read(MOT).tracks, names={1: name})
    assert list(csv.reader(content.decode().splitlines()))[1][1][0] not in "=+-@"
    assert read(content).names == {1: name.strip()}


@pytest.mark.parametrize("names", [{1: "twin", 2: "twin"}, {1: "id_2"}, {1: "single"}])
def test_names_never_make_two_animals_one(names):
    tracks = read(MOT).tracks
    assert rows_of(read(written("deeplabcut", tracks, names=names)).tracks) == rows_of(tracks)


def test_classes_survive_cvat_and_id_0_is_avoided():
    tracks = Tracks.of([1, 1], [0, 1], [(1, 1, 5, 5)] * 2)
    assert read(written("cvat", tracks, classes={0: "van\ncar"})).classes == {1: "van car", 2: "object"}


def test_text_stays_text_in_a_workbook():
    file = io.BytesIO()
    table = pd.DataFrame({"=title": TRICKY, "count": range(len(TRICKY)), "none": np.nan})
    tables.write_workbook(file, {"a/b": table, "a:b": table})
    first, second = openpyxl.load_workbook(file)
    assert (first.title, second.title) == ("a b", "a b 2")
    assert [(cell.data_type, cell.value.rstrip()) for cell in first["A"]] == [
        ("s", text) for text in ["=title", *TRICKY]
    ]
    assert list(first.values)[2][1:] == (1, None)


def test_text_stays_text_in_a_csv_and_numbers_stay_numbers():
    file = io.BytesIO()
    tables.write_csv(file, pd.DataFrame({"=a": ["=1+1", "x\r=2", None], "b": [-1.5, 2, np.nan]}))
    assert file.getvalue() == b"'=a,b\n'=1+1,-1.5\n\"x\r=2\",2.0\n,\n"


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    target = tmp_path / "tracks.csv"
    target.write_text("old")
    with pytest.raises(InputError, match="no frame rate"), atomic_write(target) as file:
        file.write(b"half")
        write_tracks(file, "csv", Tracks.of())
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("tracks.csv", "old")]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="only Linux has a device that is always full")
@pytest.mark.filterwarnings("error")
def test_a_full_disk_under_a_workbook_gets_the_usual_message():
    with (
        pytest.raises(InputError, match="cannot be written: No space left"),
        atomic_write("/dev/full") as file,
    ):
        write_tracks(file, "xlsx", Tracks.of(range(1, 999), 1, np.ones((998, 4))), Timeline.steady(999, 10))


def test_a_track_folder_gives_back_its_names_classes_and_attributes(tmp_path):
    tracks = Tracks.of([1, 2], 7, np.ones((2, 4)), heading_deg=[90, np.nan], part_nose_x=[3, 4])
    for name, format in (("tracks.csv", "csv"), ("detailed.csv", "detailed")):
        content = written(format, tracks, Timeline.steady(2, 10), names={7: "=Ada"}, classes={7: "rat"})
        (tmp_path / name).write_bytes(content)
    found = read_tracks(tmp_path)
    assert (found.names, found.classes) == ({7: "=Ada"}, {7: "rat"})
    np.testing.assert_equal(dict(found.tracks.attributes), dict(tracks.attributes))
