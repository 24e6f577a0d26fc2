"""What each tool's description or writer allows, beyond its usual file."""

import bz2
import io
import json

import h5py
import numpy as np
import pytest

from tests.engine.formats.samples import read, zipped
from tests.engine.formats.test_tools import PLACES, POINTS, hdf5, otvision
from tracking.core.boxes import centres
from tracking.core.errors import InputError
from tracking.formats.hints import Ambiguous, Hints
from tracking.formats.reading import read_labels


def places(found):
    points = centres(found.tracks.box)
    points = found.plan.from_pixels(points) if found.plan else points
    return np.column_stack([found.tracks.frame, points]).round(4).tolist()


def ethovision(subject="Ada", missing="-", time=("s", 0.1), facts=""):
    unit, step = time
    return (
        f'"Trial name";"Trial 1"\n"Subject name";"{subject}"\n{facts}'
        f'"Trial time";"X center";"Y center"\n"{unit}";"cm";"cm"\n'
        f"0;1.5;2\n{step};{missing};{missing}\n{2 * step};3;-4\n"
    )


@pytest.mark.parametrize("missing", ["-", '"-"', "?", '"*"', ".", "x", ""])
def test_ethovision_marks_what_is_missing_as_its_user_chose(missing):
    found = read(ethovision("A", missing))
    assert (places(found), found.names) == ([[1, 1.5, 2], [3, 3, -4]], {1: "A"})


def test_a_number_in_a_name_does_not_turn_tabs_into_spaces():
    found = read(ethovision("Subject 1").replace('"', "").replace(";", "\t"))
    assert (places(found), found.names) == ([[1, 1.5, 2], [3, 3, -4]], {1: "Subject 1"})
    assert read("frame\tid\tx\ty\n1\tMouse 2\t80\t90\n").names == {1: "Mouse 2"}


def test_ethovision_times_are_in_the_unit_below_their_title():
    assert read(ethovision(time=("ms", 100))).timeline.fps == pytest.approx(10)


def test_ethovision_text_files_of_one_trial_are_read_together():
    files = {f"Raw data-Maze-Trial 1-Arena 1-{name}.txt": ethovision(name) for name in ("Ada", "Bo")}
    found = read(zipped({name: text.encode("utf-16") for name, text in files.items()}))
    assert (found.names, found.tracks.id.tolist()) == ({1: "Ada", 2: "Bo"}, [1, 2, 1, 2])


@pytest.mark.parametrize(
    ("video", "trial", "after_s"), [("10:00:00.500", "10:00:00.250", -0.25), ("23:59:58", "00:00:03", 5)]
)
def test_an_ethovision_trial_may_begin_just_before_its_video(video, trial, after_s, tmp_path):
    facts = f'"Start time";"1/2/2020 {trial}"\n"Video start time";"1/2/2020 {video}"\n'
    (path := tmp_path / "trial.txt").write_text(ethovision(facts=facts))
    assert read_labels(path, None, Hints()).starts_s == pytest.approx(after_s)


def test_idtrackerai_titles_a_lone_animals_columns_otherwise():
    found = read("seconds,trajectories1,trajectories2\n0.000,100,200\n0.100,110,205\n")
    assert (places(found), found.timeline.fps) == ([[1, 100, 200], [2, 110, 205]], 10)


def test_idtrackerai_rows_without_any_position_are_frames_too():
    assert places(read("x1,y1\nnan,nan\nnan,nan\n100,200\n110,205\n")) == [[3, 100, 200], [4, 110, 205]]


def test_idtrackerai_may_store_its_size_and_rate_as_arrays():
    found = read(hdf5(trajectories=POINTS, width=640, height=480, frames_per_second=28))
    assert (found.size, found.timeline.fps) == ((640, 480), 28)


def test_sleap_axes_may_be_reversed():
    by_frame = POINTS.transpose(0, 2, 1)[:, None]
    assert places(read(hdf5({"transpose": False}, tracks=by_frame, node_names=[b"thorax"]))) == PLACES


def coco(names, **fields):
    images = [{"id": id, "file_name": name} for id, name in enumerate(names)]
    boxes = [{"image_id": id, "track_id": 1, "bbox": [100 * id, 0, 10, 10]} for id in range(len(names))]
    return json.dumps({"images": images, "annotations": boxes} | fields)


def yolo(names):
    files = {
        f"{name.rpartition('.')[0]}.txt": f"0 {(100 * at + 5) / 1000} 5e-05 0.01 0.01 1"
        for at, name in enumerate(names)
    }
    return zipped(files | {"notes_v2.txt": "Filmed in May."})


def deeplabcut(names):
    rows = "".join(f"{name},{100 * at + 5},5\n" for at, name in enumerate(names))
    gap = "," * (names[0].count(",") + 1)
    return f"scorer{gap}me,me\nbodyparts{gap}nose,nose\ncoords{gap}x,y\n{rows}"


@pytest.mark.parametrize("write", [coco, yolo, deeplabcut])
@pytest.mark.parametrize(
    "names",
    [
        ["f0_cam1.jpg", "f2_cam1.jpg", "f10_cam1.jpg"],
        ["v_mp4-0_jpg.rf.a7c.jpg", "v_mp4-2_jpg.rf.c3e.jpg", "v_mp4-10_jpg.rf.f5b.jpg"],
        ["all/train/v_0.jpg", "all/val/v_2.jpg", "all/train/v_10.jpg"],
    ],
    ids=["a later number", "Roboflow", "splits"],
)
def test_a_pictures_frame_is_the_number_in_which_the_names_differ(write, names):
    found = read(write(names), size=(1000, 500))
    assert [row[:2] for row in places(found)] == [[1, 5], [3, 105], [11, 205]]


@pytest.mark.parametrize(
    "content",
    [
        coco(["a/1.jpg", "b/2.jpg"]),
        yolo(["a/1.jpg", "b/2.jpg"]),
        yolo(["v1_1.jpg", "v2_2.jpg"]),
        deeplabcut(["labeled-data,a,img1.png", "labeled-data,b,img2.png"]),
        '<annotations><meta><project><tasks><task/><task/></tasks></project></meta><track id="0" task_id="2">'
        '<box frame="500" xtl="0" ytl="0" xbr="9" ybr="9"/></track></annotations>',
    ],
    ids=["coco", "yolo", "yolo by name", "deeplabcut", "cvat"],
)
def test_labels_of_several_videos_are_not_taken_for_one(content):
    with pytest.raises(InputError, match=r"of (2|several) videos"):
        read(content, size=(1000, 500))


def test_coco_pictures_that_are_named_by_the_clock_are_taken_in_order():
    found = read(coco(["9-59-58.jpg", "9-59-59.jpg", "10-00-00.jpg"]))
    assert places(found) == [[1, 5, 5], [2, 105, 5], [3, 205, 5]]


def test_a_coco_picture_without_boxes_shows_that_frames_count_from_0():
    boxes = [{"image_id": 1, "track_id": 1, "bbox": [0, 0, 10, 10]}]
    assert places(read(coco(["0.jpg", "1.jpg"], annotations=boxes))) == [[2, 5, 5]]


@pytest.mark.parametrize("ids", [(1, 7), ("clip_0001", "clip_0007")])
def test_coco_results_know_their_pictures_by_number_or_by_name(ids):
    boxes = [{"image_id": id, "track_id": 1, "bbox": [0, 0, 10, 10], "score": 0.5} for id in ids]
    assert places(read(json.dumps(boxes))) == [[1, 5, 5], [7, 5, 5]]


def test_a_coco_crowd_is_a_distractor_though_it_has_no_id():
    boxes = [{"track_id": 1, "iscrowd": "0"}, {"iscrowd": 1}]
    boxes = [box | {"image_id": 0, "bbox": [0, 0, 10, 10]} for box in boxes]
    found = read(coco(["1.jpg", "2.jpg"], annotations=boxes))
    assert (len(found.tracks), len(found.distractors), found.warnings) == (1, 1, ())


@pytest.mark.parametrize(("category", "classes"), [(None, {}), (4.0, {1: "4"})])
def test_what_is_null_in_coco_is_absent(category, classes):
    box = {"image_id": 1, "track_id": 1, "bbox": [0, 0, 10, 10], "score": None, "category_id": category}
    found = read(json.dumps([box]))
    assert (found.tracks.confidence.tolist(), found.classes) == ([1], classes)


def test_what_is_null_in_otvision_is_absent():
    found = read(bz2.decompress(otvision()).replace(b'"car"', b"null").replace(b"0.9", b"null"))
    assert (found.tracks.confidence.tolist(), found.classes) == ([1, 1, 1], {})


def test_a_zipped_table_with_spaces_is_no_yolo_label():
    assert places(read(zipped({"MOT17-02.txt": "1 1 10.5 20.5 30.0 40 1 -1 -1 -1"}))) == [[1, 25.5, 40.5]]


@pytest.mark.parametrize("fps", [29.97, 60, 240])
@pytest.mark.parametrize("header", ["X_Arena0_Ind0;Y_Arena0_Ind0", "Arena;Ind;X;Y"])
def test_animalta_times_are_steady_though_it_rounds_them(fps, header):
    lead = "0;0;" * header.startswith("Arena")
    rows = "".join(f"{frame};{round(frame / fps, 2)};{lead}{frame};90\n" for frame in range(2000))
    timeline = read(f"Frame;Time;{header}\n{rows}").timeline
    np.testing.assert_allclose(timeline.times_s, np.arange(2000) / fps, atol=1e-6)


def test_a_plain_tables_times_in_hundredths_are_steady_at_60_frames_a_second():
    rows = "".join(f"{frame},{frame / 60:.2f},{frame},90\n" for frame in range(200))
    np.testing.assert_allclose(read(f"frame,time_s,x,y\n{rows}").timeline.times_s, np.arange(200) / 60)


@pytest.mark.parametrize(
    "content",
    [
        "Frame;Time;X;Y;Distance;Speed;Moving\n0;0.0;100;200;nan;nan;nan\n1;0.1;130;240;50;500;1\n",
        "Label,TRACK_ID,POSITION_X,POSITION_Y,POSITION_T,FRAME\na,0,100,200,0,0\nb,0,130,240,5,1\n",
        '<Tracks spaceUnits="unit"><particle><detection t="0" x="100" y="200" z="0"/>'
        '<detection t="1" x="130" y="240" z="0"/></particle></Tracks>',
    ],
    ids=["AnimalTA's details", "TrackMate 6", "TrackMate's unknown unit"],
)
def test_a_calibrated_unit_that_is_not_named_is_asked_for(content):
    with pytest.raises(Ambiguous, match="--read unit="):
        read(content)
    found = read(content, unit="mm")
    assert (found.plan.unit, places(found)) == ("mm", [[1, 100, 200], [2, 130, 240]])


def test_trackmate_has_imagejs_spellings_of_units():
    found = read(
        r'<Tracks spaceUnits="\u00B5m" frameInterval="2" timeUnits="minutes"><particle>'
        '<detection t="0" x="100" y="200" z="0"/></particle></Tracks>'
    )
    assert (found.plan.unit, found.timeline.fps) == ("um", pytest.approx(1 / 120))


def test_a_table_with_position_x_need_not_be_trackmates():
    assert places(read("frame,track_id,position_x,position_y\n1,1,100,200\n")) == [[1, 100, 200]]


def test_petrack_may_add_a_comment_on_each_person_and_further_columns():
    comments = "".join(
        f"#{id:3}|came late, at 9; left early, at 10; {'and so on ' * 20}\n" for id in range(150)
    )
    found = read(
        f"# framerate: 25 fps\n# ID| Comment\n{comments}"
        "# id frame x/cm y/cm z/cm viewDirX viewDirY markerID\n"
        "1 0 150 -20 176 0 1 -1\n1 1 155 -20 176 0 1 -1\n"
    )
    assert (found.plan.unit, places(found)) == ("cm", [[1, 150, -20], [2, 155, -20]])


def test_petrack_hdf5_is_in_metres():
    kinds = [("id", "i4"), ("frame", "i4"), ("x", "f4"), ("y", "f4"), ("z", "f4")]
    with h5py.File(file := io.BytesIO(), "w") as root:
        root["trajectory"] = np.array([(4, 0, 1.5, -2, 1.7), (4, 1, 1.75, -2, 1.7)], kinds)
        root["trajectory"].attrs["fps"] = np.float32(25)
    found = read(file.getvalue())
    assert (found.plan.unit, found.timeline.fps, places(found)) == ("m", 25, [[1, 1.5, -2], [2, 1.75, -2]])


@pytest.mark.parametrize(
    ("shape", "box"),
    [
        ('ellipse cx="50" cy="60" rx="20" ry="10"', [30, 50, 40, 20]),
        ('ellipse cx="50" cy="60" rx="20" ry="10" rotation="90"', [40, 40, 20, 40]),
        ('mask rle="0, 6" left="5" top="7" width="3" height="2"', [5, 7, 3, 2]),
    ],
)
def test_cvat_ellipses_and_masks_give_the_box_around_them(shape, box):
    found = read(f'<annotations><track id="0" label="egg"><{shape} frame="0"/></track></annotations>')
    assert (found.tracks.box.tolist(), found.warnings) == ([pytest.approx(box)], ())
