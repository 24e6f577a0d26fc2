"""An ordinary file gives the same result as a clean one."""

import io
import json
import re

import numpy as np
import pytest

from tests.engine.formats.samples import (
    ALL,
    BOXES,
    CVAT,
    DEEPLABCUT,
    MOT,
    TABLES,
    TIDY,
    read,
    rows_of,
    zipped,
)
from tests.needs import shared
from tracking.formats import delimited
from tracking.formats.reading import read_detections, read_tracks
from tracking.formats.track_file import TrackFile
from tracking.formats.witnesses import Extent

RESAVED = {
    "bom": lambda content: content.encode("utf-8-sig"),
    "utf-16": lambda content: content.encode("utf-16"),
    "utf-16 without a mark": lambda content: content.encode("utf-16-be"),
    "windows-1252": lambda content: content.encode("cp1252", "replace"),
    "crlf": lambda content: content.replace("\n", "\r\n"),
    "cr": lambda content: content.replace("\n", "\r"),
    "empty rows": lambda content: "\n" + content.replace("\n", "\n\n"),
    "no last line end": str.rstrip,
    "zipped": lambda content: zipped({"folder/any name": content, "__MACOSX/._any name": "x"}),
}
RETYPED = {
    "semicolons": lambda content: content.replace(",", ";"),
    "tabs": lambda content: content.replace(",", "\t"),
    "spaces after commas": lambda content: content.replace(",", ", "),
    "decimal commas": lambda content: content.replace(",", ";").replace(".", ","),
    "quoted decimal commas": lambda content: re.sub(r"[^,\n]+", r'"\g<0>"', content).replace(".", ","),
    "a title": lambda content: "Trial 3, north camera, 2024\n,,,\n" + content,
    "excel's hint": lambda content: "sep=;\n" + content.replace(",", ";"),
    "capitals": str.upper,
    "whole numbers as 1.0": lambda content: re.sub(r"(?<![\d.])\d+(?![\d.])", r"\g<0>.0", content),
    "empty cells around": lambda content: content.replace("\n", ",,\n") + ",,,,,,,,,,,\n",
}


@pytest.mark.parametrize("format", ALL)
def test_a_format_is_recognised_from_its_content(format):
    found = read(ALL[format])
    assert (found.format, rows_of(found.tracks), found.warnings) == (format, BOXES, ())


@pytest.mark.parametrize("change", RESAVED)
def test_any_format_reads_as_editors_save_it(change):
    for content in ALL.values():
        assert rows_of(read(RESAVED[change](content)).tracks) == BOXES


@pytest.mark.parametrize("change", RETYPED)
def test_any_table_reads_as_spreadsheets_save_it(change):
    for content in TABLES.values():
        assert rows_of(read(RETYPED[change](content)).tracks) == BOXES
        assert rows_of(read(RETYPED[change](content).replace("\n", "\r\n").encode("utf-16")).tracks) == BOXES


def test_rows_may_straddle_the_blocks_that_are_read(monkeypatch):
    monkeypatch.setattr(delimited, "BLOCK", 51)
    for content in ALL.values():
        assert rows_of(read(content.replace("\n", "\r\n").encode("utf-16")).tracks) == BOXES


@pytest.mark.parametrize("count", range(6, 11))
@pytest.mark.parametrize("separator", [",", " ", "   "])
def test_six_to_ten_columns_in_any_order_of_rows(count, separator):
    lines = [separator.join(line.split(",")[:count]) for line in reversed(MOT.splitlines())]
    assert rows_of(read("\n".join(lines)).tracks) == BOXES


@pytest.mark.parametrize(
    "content",
    [
        "Frame,ID,bb_left,bb_top,bb_width,bb_height,conf,x,y,z\n1,4,10,20,30,40,1,-1,-1,-1",
        "# frame id left top width height\n1 4 10 20 30 40",
        "track_id,label,frame,xmin,ymin,xmax,ymax\n4,car,1,10,20,40,60",
        "frame,id,xc,yc,w (px),h (px)\n1,4,25,40,30,40",
        "frame,id,left,top,width,height\nn,n,px,px,px,px\n1,4,10,20,30,40",
        "# made at 10 20 30\n1,4,10,20,30,40\n# the end",
    ],
)
def test_a_header_says_which_column_is_which(content):
    assert rows_of(read(content).tracks) == [[1, 4, 10, 20, 30, 40]]


@pytest.mark.parametrize("left", ["1,716.5", "1.716,5", "1\xa0716,5"])
def test_thousands_may_be_marked_where_that_is_beyond_doubt(left):
    assert rows_of(read(f"1;4;{left};20;30;40").tracks) == [[1, 4, 1716.5, 20, 30, 40]]


def test_frames_from_0_are_moved_up_and_a_warning_says_so():
    found = read("0,1,5,5,9,9\n1,1,6,5,9,9\n", video=Extent(20, 20, 2))
    assert found.tracks.frame.tolist() == [1, 2]
    assert found.warnings == ("upload counts frames from 0; they were moved up by 1.",)


@pytest.mark.parametrize("content", ["", "\n\n", TIDY.splitlines()[0]])
def test_a_result_may_be_empty_and_a_warning_says_so(content):
    assert (len(read(content).tracks), read(content).warnings) == (0, ("upload holds no boxes.",))


def test_our_table_keeps_states_groups_arenas_and_times():
    found = read(TIDY)
    assert [found.tracks.columns()[name].tolist() for name in ("state", "group", "arena")] == [
        [0, 1, 3],
        [0, 3, 0],
        [0, 1, 0],
    ]
    assert (found.timeline.fps, found.timeline.times_s.tolist()) == (25, [0, 0.04])


def test_times_of_a_trimmed_video_with_a_dropped_frame_stay_as_they_are():
    times_s = [1.0, 1.1, 1.2, 1.4, 1.5]
    rows = "".join(f"{frame},{time_s},1,5,5,2,2\n" for frame, time_s in enumerate(times_s, 11))
    timeline = read("frame,time_s,id,x,y,width,height\n" + rows).timeline
    assert (timeline.fps, timeline.times_s[10:].tolist(), timeline.times_s[0]) == (10, times_s, 0)


def test_detections_keep_their_scale_and_lose_their_ids():
    detections = read_detections(io.BytesIO(b"2,-1,1,2,3,4,-0.5\n1,7,5,6,7,8,42\n1,7,9,9,9,9,3\n")).boxes
    assert (detections.frame.tolist(), detections.confidence.tolist()) == ([1, 1, 2], [42, 3, -0.5])


def test_flagged_labels_are_set_aside_by_class():
    truth = read("1,1,0,0,9,9,1,1,1\n1,2,0,0,9,9,0,7,1\n1,3,0,0,9,9,0,3,1\n1,4,0,0,9,9,1,2,1\n").as_truth()
    assert [kind.id.tolist() for kind in (truth.tracks, truth.distractors, truth.ignored)] == [
        [1, 4],
        [2],
        [3],
    ]


def test_a_zero_in_the_seventh_column_is_a_flag_in_truth_and_a_confidence_in_a_result():
    found = read("1,1,0,0,9,9,1,-1,-1,-1\n1,2,0,0,9,9,0,-1,-1,-1\n")
    assert (found.tracks.id.tolist(), found.as_truth().tracks.id.tolist()) == ([1, 2], [1])


def test_a_cvat_zip_names_its_own_classes():
    rows = "1,1,0,0,9,9,1,2,1.0\n1,2,0,0,9,9,1,1,1.0\n1,3,0,0,9,9,0,2,1.0\n"
    found = read(zipped({"gt/gt.txt": rows, "gt/labels.txt": "Reflection\r\nfish", "img1/1.jpg": "x"}))
    assert (found.classes[1], found.tracks.id.tolist(), found.distractors.id.tolist()) == ("fish", [1], [2])


def test_cvat_xml_gives_the_picture_size_and_classes():
    found = read(CVAT)
    assert (found.size, found.classes) == ((160, 120), {1: "piéton", 2: "dog"})


def test_a_turned_cvat_box_becomes_the_upright_one_around_it():
    turned = read(CVAT.replace('xtl="10.5"', 'rotation="90" xtl="10.5"'))
    assert turned.tracks.box[0] == pytest.approx([5.5, 25, 40, 30])


def test_cvat_points_become_boxes_unless_there_are_boxes():
    track = '<track id="9"><points frame="4" outside="0" points="3,4;9,4"/></track></annotations>'
    assert rows_of(read("<annotations>" + track).tracks) == [[5, 9, 3, 3.5, 6, 1]]
    mixed = read(CVAT.replace("</annotations>", track))
    assert rows_of(mixed.tracks) == BOXES
    assert "not boxes" in mixed.warnings[0]


def test_deeplabcut_names_its_animals_and_leaves_out_unlikely_points():
    found = read(DEEPLABCUT.replace("40.5,20,0.7", "900,900,0.01").encode("cp1252"))
    assert (found.names, found.tracks.box[0, 2:].tolist()) == ({1: "Zoë", 2: "pup"}, [30, 40])
    assert "likelihood" in found.warnings[0]


def test_deeplabcut_for_one_animal():
    found = read(
        "scorer,n,n,n,n,n,n\nbodyparts,a,a,a,b,b,b\ncoords,x,y,likelihood,x,y,likelihood\n7,1,2,1,4,6,1"
    )
    assert rows_of(found.tracks) == [[8, 1, 1, 2, 3, 4]]


def test_a_track_folder_gives_all_that_its_three_files_hold(tmp_path):
    (tmp_path / "tracks.csv").write_text(TIDY)
    (tmp_path / "tracks.txt").write_text(MOT.replace("14,1,", "14,0.5,"))
    (tmp_path / "run.json").write_text(
        json.dumps({"input": {"width": 64, "height": 48, "frames": 4, "fps": 25}})
    )
    found = read_tracks(tmp_path)
    assert (rows_of(found.tracks), found.tracks.confidence.tolist(), found.size) == (
        BOXES,
        [1, 0.5, 1],
        (64, 48),
    )
    assert found.timeline.times_s == pytest.approx([0, 0.04, 0.08, 0.12])


@pytest.mark.parametrize("content", [*ALL.values(), "1,1,0,0,9,9,1,1,1\n1,2,0,0,9,9,0,7,1\n"])
def test_what_was_read_can_be_stored(content):
    found = read(content)
    again = TrackFile.from_bytes(found.to_bytes())
    assert [rows_of(again.tracks), rows_of(again.distractors)] == [
        rows_of(found.tracks),
        rows_of(found.distractors),
    ]
    assert (again.names, again.classes, again.size) == (found.names, found.classes, found.size)


@pytest.mark.parametrize(
    ("path", "a_box"),
    [
        ("formats/mot16-09", r",1,1,[\d.]+\s"),
        ("formats/cvat-mot", r"\n"),
        ("formats/cvat-video.xml", r'<box [^>]*outside="0"'),
        ("labels-only/caviar-meet-walk-split.cvml.xml", "<object "),
        ("labels-only/pets09-s1l1-1.txt", r"\n"),
        ("labels-only/pets09-s3mf1.txt", r"\n"),
    ],
)
def test_real_files_give_every_box_in_them_also_as_windows_saves_them(path, a_box):
    source = shared(f"data/{path}")
    content = (source / "gt/gt.txt" if source.is_dir() else source).read_text()
    tracks = read_tracks(source).tracks
    assert len(tracks) == len(re.findall(a_box, content)) > 0
    if "<" not in content:
        content = RETYPED["decimal commas"](content)
    assert rows_of(read(content.replace("\n", "\r\n").encode("utf-16")).tracks) == rows_of(tracks)


def test_a_real_sequence_gives_its_detections_and_its_footage():
    folder = shared("data/formats/mot16-09")
    expected = np.loadtxt(folder / "det/det.txt", delimiter=",")
    assert read_detections(folder).boxes.confidence == pytest.approx(expected[:, 6])
    found = read_tracks(folder / "gt/gt.txt")
    assert (found.size, found.timeline.fps, len(found.timeline)) == ((1920, 1080), 30, 525)


def test_real_cvml_equals_the_same_labels_as_motchallenge_text():
    cvml, mot = (read_tracks(shared(f"data/pets09-s2l1/{name}")).tracks for name in ("gt.cvml.xml", "gt.txt"))
    np.testing.assert_allclose(rows_of(cvml), rows_of(mot), atol=1e-3)


def test_real_deeplabcut_boxes_span_the_body_parts():
    path = shared("data/formats/deeplabcut-two-mice.csv")
    adult = np.loadtxt(path, delimiter=",", skiprows=4, max_rows=1)[1:22].reshape(7, 3)[:, :2]
    for found in (read_tracks(path), read(RETYPED["decimal commas"](path.read_text()))):
        assert (len(found.tracks), found.names) == (200, {1: "adult", 2: "juvenile"})
        assert found.tracks.box[0] == pytest.approx([*adult.min(axis=0), *np.ptp(adult, axis=0)])
