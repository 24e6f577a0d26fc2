"""A table that could be misread is read rightly or with a warning, and a sound one without."""

import json

import numpy as np
import pandas as pd
import pytest

from tests.engine.formats.samples import BOXES, MOT, TIDY, read, rows_of, zipped
from tests.needs import shared
from tracking.formats.reading import read_detections
from tracking.formats.track_file import TrackFile

CROWD = np.array(
    [
        [frame, id, 40 * id + 3 * frame, 200 - 9 * id, 20 + id % 3, 50]
        for id in range(1, 13)
        for frame in (1, 2)
    ]
)
TITLES = ["frame", "id", "left", "top", "width", "height"]


def text_of(rows):
    return pd.DataFrame(rows).to_csv(header=False, index=False)


@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize("titles", [None, TITLES, ["V1", "V2", "V3", "V4", "V5", "V6"]])
def test_what_pandas_and_r_add_to_a_table_is_passed_over(titles, index):
    found = read(pd.DataFrame(BOXES, columns=titles).to_csv(index=index))
    assert (rows_of(found.tracks), found.warnings) == (BOXES, ())


def test_beside_a_track_id_an_id_numbers_the_rows():
    table = pd.DataFrame(BOXES, columns=["frame", "track_id", *TITLES[2:]])
    assert rows_of(read(table.to_csv(index_label="id")).tracks) == BOXES


@pytest.mark.parametrize(
    "rows",
    [
        CROWD,
        [[frame, 1, 3 * frame, 50, 20, 20] for frame in range(1, 100)],
        [[frame, 1, 10, 20, 100 + 4 * frame, 200 + 5 * frame] for frame in range(1, 100)],
        [[frame, 1, -frame, -frame, 100 + 2 * frame, 100 + 2 * frame] for frame in range(1, 100)],
        [[1, 1, 5, 5, 300, 200]],
    ],
    ids=["a crowd", "one animal", "a box that grows", "one that outgrows the picture", "one large box"],
)
def test_sound_tables_are_not_questioned(rows):
    assert read(text_of(rows)).warnings == ()


@pytest.mark.parametrize("scene", ["flies-pair", "pets09-s2l1", "tud-campus", "zebrafish-14"])
def test_real_labels_are_not_questioned(scene):
    boxes = read_detections(shared(f"data/{scene}/gt.txt")).boxes
    assert len(boxes) and boxes.warnings == ()


def test_what_a_desktop_adds_to_a_zip_is_passed_over():
    litter = dict.fromkeys([".DS_Store", "._mine.txt", "Thumbs.db", "desktop.ini"], "\0")
    assert rows_of(read(zipped({"mine.txt": MOT} | litter)).tracks) == BOXES


def test_a_folder_whose_two_tables_differ_says_which_was_read():
    found = read(zipped({"tracks.csv": TIDY, "tracks.txt": MOT.replace("1,2,-5", "1,9,-5")}))
    assert rows_of(found.tracks) == BOXES
    assert "The tracks.txt beside it has other rows" in found.warnings[0]


def test_a_trimmed_run_knows_its_frames_also_once_stored():
    footage = {"width": 160, "height": 120, "frames": 50, "fps": 10}
    record = json.dumps({"input": footage, "settings": {"start_s": 1, "end_s": 3}})
    found = read(zipped({"tracks.txt": "15,1,0,0,9,9", "run.json": record}))
    assert found.frames == TrackFile.from_bytes(found.to_bytes()).frames == (11, 30)


def test_a_description_saved_by_hand_is_read():
    description = '[sequence]\r\nframeRate="29,97"\r\nseqLength=9\r\nimWidth=160\r\nIMHEIGHT=120\r\n'
    found = read(zipped({"gt/gt.txt": MOT, "seqinfo.ini": description.encode("utf-16")}))
    assert (found.size, found.timeline.fps, len(found.timeline)) == ((160, 120), 29.97, 9)
