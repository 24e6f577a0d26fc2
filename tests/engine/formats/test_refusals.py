"""A file that is wrong, ambiguous or too large gets a message with the line and the cause."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.engine.examples import examples
from tests.engine.formats.samples import ALL, CVAT, CVML, DEEPLABCUT, MOT, TIDY, read, zipped
from tracking.core.errors import InputError
from tracking.formats.reading import read_tracks
from tracking.formats.witnesses import Extent

WRONG = {
    "line 5: id 2 is twice in one frame; see line 2": MOT + "\n1,2,0,0,5,5,1,-1,-1,-1",
    "line 2: the box's size is 0 by 14": MOT.replace(",12,14", ",0,14"),
    "line 1: left is 'ten', which is not a number": MOT.replace("10.5", "ten"),
    "line 2: top is 'NaN'": MOT.replace("60.25", "NaN"),
    "line 2: top is '1e999'": MOT.replace("60.25", "1e999"),
    "line 2: top is missing": MOT.replace("60.25", ""),
    "line 2: the box is beyond any picture": MOT.replace("60.25", "1e30"),
    "line 3: confidence is missing": MOT[: MOT.rindex("0,1,")],
    "line 3: frame 2.5 is not a whole number": MOT.replace("\n2,1", "\n2.5,1"),
    "line 3: frame -2 is below 0": MOT.replace("\n2,1", "\n-2,1"),
    "line 3: id -2 is below 0": MOT.replace("\n2,1", "\n2,-2"),
    "line 3: the row has 11 cells": MOT.replace("12,21", "12,5,21"),
    "line 1 has 11 cells": MOT.replace(".", ","),
    "line 2: the row has 7 cells, and the table 6": "frame,id,left,top,width,height\n1,1,10,5,20,30,40",
    "do not fit MOTChallenge's": "1,1,5,5,5",
    "in left 1,060, the mark may stand before decimals or between thousands": "2\t1\t1,060\t5\t5\t5",
    "in top 919.600, the mark may stand": "1;1;0,500;919.600;5;5",
    "line 3: frame is '#REF!'": MOT.replace("\n2,1", "\n#REF!,1"),
    "the columns name no x and y": "frame,id,speed\n1,1,5",
    "holds detections, not tracks": "1,-1,5,5,5,5,0.9",
    "line 3: state is 'guessed', which is not one of observed": TIDY.replace("merged", "guessed"),
    "line 4: the time is not after the frame before": TIDY.replace("0.04", "0"),
    "line 3: the frame has two different times": TIDY.replace("1,0,2", "1,7,2"),
    "each body part needs an x, a y and perhaps a likelihood": DEEPLABCUT.replace("likelihood", "z"),
    "one animal has 'nose' twice": DEEPLABCUT.replace("individuals", "animals"),
    "line 6: y of Zoë is '?'": DEEPLABCUT.replace("12,21", "12,?"),
    "line 5: id 1 is twice in one frame; see line 4": CVML.replace('id="2"', 'id="1"'),
    "line 5: <box> has no w": CVML.replace('w="12"', ""),
    "line 6: xc is 'left'": "\n" + CVML.replace('xc="1"', 'xc="left"'),
    "line 5: the box's size is -10 by 40": CVAT.replace('xbr="42"', 'xbr="2"'),
    "the XML is damaged or cut short": CVAT[:-30],
    'Export "CVAT for video"': '<annotations><image id="0"/></annotations>',
    "the labels of 2 videos": CVAT.replace('label="dog"', 'task_id="7"'),
    "is in no format": "<html></html>",
    "is not CVML": "<dataset><images/></dataset>",
    "is in no format that Unbraid reads": "Dear colleague,\nthe labels follow tomorrow.",
    "is not a text file": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR",
    "is a damaged zip": zipped({"gt/gt.txt": MOT})[:-30],
    "is a damaged workbook": zipped({"xl/workbook.xml": "<"}),
    "holds 2 sequences": zipped({"a/gt/gt.txt": MOT, "b/gt/gt.txt": MOT}),
    "holds none of": zipped({"1.jpg": "x", "2.jpg": "x"}),
    "line 1: class 3 is above 1": zipped({"gt/gt.txt": "1,1,0,0,9,9,1,3,1", "gt/labels.txt": "fish"}),
    "seqinfo.ini does not give a size": zipped({"gt/gt.txt": MOT, "seqinfo.ini": "[Sequence]"}),
}


@pytest.mark.parametrize("message", WRONG)
def test_the_message_names_the_file_the_line_and_the_cause(message):
    with pytest.raises(InputError, match="^upload.*" + re.escape(message)):
        read(WRONG[message])


@pytest.mark.parametrize(
    ("content", "video", "message"),
    [
        (MOT, Extent(160, 120, 1), "line 3: frame 2 is past the video's end"),
        (MOT, Extent(32, 24, 9), "line 2: the box lies outside the video's picture of 32 by 24"),
        (CVAT, Extent(320, 240, 9), "for a picture of 160 by 120; the video is 320 by 240"),
    ],
)
def test_labels_must_fit_their_video(content, video, message):
    with pytest.raises(InputError, match=message):
        read(content, video=video)


def test_a_rare_stray_box_is_only_warned_of():
    rows = "".join(f"{frame},1,{900 if frame == 30 else 5},5,9,9\n" for frame in range(1, 41))
    assert "line 30" in read(rows, video=Extent(160, 120, 40)).warnings[0]


def test_a_missing_file_and_a_folder_without_tracks_are_named(tmp_path):
    with pytest.raises(InputError, match=r"gone\.txt cannot be read"):
        read_tracks(tmp_path / "gone.txt")
    with pytest.raises(InputError, match=r"holds none of tracks\.csv"):
        read_tracks(tmp_path)


@pytest.mark.parametrize(
    ("limit", "most", "content"),
    [
        ("ROWS", 2, MOT),
        ("ROWS", 2, CVML),
        ("ROWS", 2, DEEPLABCUT),
        ("FRAME_NUMBER", 1, TIDY),
        ("DETECTIONS_PER_FRAME", 1, CVAT),
        ("TABLE_BYTES", 50, MOT),
        ("TABLE_BYTES", 50, zipped({"gt.txt": MOT})),
        ("ZIP_ENTRIES", 1, zipped({"gt.txt": MOT, "notes": ""})),
        ("XML_DEPTH", 4, CVML),
    ],
    ids=lambda value: value if value in ("ROWS", "TABLE_BYTES") else "",
)
def test_each_limit_is_a_setting_that_its_refusal_names(monkeypatch, limit, most, content):
    read(content)
    monkeypatch.setenv(f"UNBRAID_MAX_{limit}", str(most))
    with pytest.raises(InputError, match=f"UNBRAID_MAX_{limit}"):
        read(content)


def test_entities_are_never_expanded_or_fetched(tmp_path):
    (tmp_path / "width.txt").write_text("30")
    for declaration in ('"30"', f'SYSTEM "{(tmp_path / "width.txt").as_uri()}"'):
        content = CVAT.replace("<annotations>", f"<!DOCTYPE a [<!ENTITY w {declaration}>]><annotations>")
        with pytest.raises(InputError, match="line 2: XML entities"):
            read(content.replace("160", "&w;"))


PIECES = st.sampled_from(
    ["", ",", ";", "\n", " ", '"', "-", ".", "0", "9" * 20, "1e308", "nan", "<", "é", "#"]
)


@examples(400)
@given(
    st.sampled_from(list(ALL.values())),
    st.lists(st.tuples(st.integers(0, 999), st.integers(0, 6), PIECES), max_size=4),
)
def test_a_mangled_file_is_refused_or_gives_sound_tracks(content, changes):
    for place, length, piece in changes:
        place %= len(content)
        content = content[:place] + piece + content[place + length :]
    try:
        tracks = read(content).tracks
    except InputError as error:
        assert str(error).startswith("upload")
    else:
        assert (tracks.frame >= 1).all() and (tracks.box[:, 2:] > 0).all() and (abs(tracks.box) < 1e9).all()
        assert len(set(zip(tracks.frame, tracks.id, strict=True))) == len(tracks)
