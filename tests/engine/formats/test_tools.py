"""Other tools' files. The small ones follow each tool's description; the real ones are read by hand too."""

import bz2
import io
import json
import pickle

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest

import tracking
from tests.engine.formats.samples import read, zipped
from tests.needs import shared
from tracking.core.boxes import centres
from tracking.core.errors import InputError
from tracking.formats.reading import read_tracks

POINTS = np.array([[[100, 200], [300, 400]], [[110, 205], [np.nan, np.nan]]])
"""By frame and animal."""
PLACES = [[1, 100, 200], [1, 300, 400], [2, 110, 205]]
"""The frame and the centre of each row."""


def hdf5(attributes=(), **arrays):
    with h5py.File(file := io.BytesIO(), "w") as root:
        root.update(arrays)
        root.attrs.update(attributes)
    return file.getvalue()


def npz(**arrays):
    np.savez(file := io.BytesIO(), **arrays)
    return file.getvalue()


def trex(animal):
    x, y = np.nan_to_num(POINTS[:, animal].T, nan=np.inf) * 0.02
    return npz(frame=[0, 1], time=[0, 0.1], cm_per_pixel=[0.02], **{"X#wcentroid": x, "Y#wcentroid": y})


def otvision():
    boxes = [
        {"frame": frame, "track-id": x // 300, "x": x - 5, "y": y - 10, "w": 10, "h": 20}
        | {"class": "car", "confidence": 0.9}
        for frame, x, y in PLACES
    ]
    facts = {"otdet_version": "1.2", "video": {"width": 800, "height": 600, "recorded_fps": 10}}
    return bz2.compress(json.dumps({"metadata": facts, "data": {"detections": boxes}}).encode())


def coco():
    images = [{"id": 90 - frame, "file_name": f"v/{frame:04}.jpg"} for frame in (1, 2)]
    boxes = [
        {"image_id": 90 - frame, "track_id": x // 300, "category_id": 4, "bbox": [x - 5, y - 10, 10, 20]}
        for frame, x, y in PLACES
    ]
    return json.dumps({"images": images, "annotations": boxes, "categories": [{"id": 4, "name": "car"}]})


def each_row(pattern, start=""):
    cells = (
        {"f": frame - 1, "t": (frame - 1) / 10, "id": x // 300, "x": x, "y": y} for frame, x, y in PLACES
    )
    return start + "".join(pattern(**each) + "\n" for each in cells)


YOLO = {
    "labels/clip_1.txt": "1 0.1 0.4 0.01 0.04 0.9 1\n1 0.3 0.8 0.01 0.04 0.8 2",
    "labels/clip_2.txt": "1 0.11 0.41 0.01 0.04 0.9 1",
    "data.yaml": "names: [bus, car]",
}
SMALL = {
    "idtrackerai table": ("time,x1,y1,x2,y2\n0,100,200,300,400\n0.1,110,205,nan,nan", 10),
    "idtrackerai arrays": (hdf5({"frames_per_second": 10}, trajectories=POINTS), 10),
    "sleap": (hdf5(tracks=POINTS.transpose(1, 2, 0)[:, :, None], node_names=[b"thorax"]), None),
    "poses of SLEAP": (
        each_row(
            "track_{id},{f},0.4,{x},{y},0.3".format, "track,frame_idx,instance.score,hip.x,hip.y,hip.score\n"
        ),
        None,
    ),
    "trex": (zipped({f"data/clip_fish{animal}.npz": trex(animal) for animal in (0, 1)}), 10),
    "animalta": (
        "Frame;Time;X_Arena0_Ind0;Y_Arena0_Ind0;X_Arena0_Ind1;Y_Arena0_Ind1\n0;0;100;200;300;400\n"
        "1;0.1;110;205;NA;NA",
        10,
    ),
    "fasttrack": (each_row("{x}\t{y}\t0\t{f}\t{id}".format, "xBody\tyBody\ttBody\timageNumber\tid\n"), None),
    "trackmate table": (
        each_row(
            "spot,{id},{x},{y},{t},{f}".format,
            "LABEL,TRACK_ID,POSITION_X,POSITION_Y,POSITION_T,FRAME\nLabel,Track ID,X,Y,T,Frame\n"
            ",,(pixel),(pixel),(sec),\n",
        ),
        10,
    ),
    "trackmate tracks": (
        '<Tracks spaceUnits="pixel" frameInterval="100" timeUnits="ms"><particle>'
        '<detection t="0" x="100" y="200" z="0"/><detection t="1" x="110" y="205" z="0"/></particle>'
        '<particle><detection t="0" x="300" y="400" z="0"/></particle></Tracks>',
        10,
    ),
    "kitti": (
        each_row(lambda f, t, id, x, y: f"{f} {id} car 0 0 1 {x - 5} {y - 9} {x + 5} {y + 9} 1 1 1 1 1 1 1"),
        10,
    ),
    "otvision": (otvision(), 10),
    "coco": (coco(), None),
    "yolo": (zipped(YOLO), None),
    "mot by other titles": (each_row("{id},{y},{x},{f}".format, "Animal ID,Y [px],X [px],Frame No.\n"), None),
}


@pytest.mark.parametrize("tool", SMALL)
def test_each_tools_file_gives_the_same_two_animals(tool):
    content, fps = SMALL[tool]
    found = read(content, size=(1000, 500))
    assert (found.format, found.timeline and found.timeline.fps) == (tool.split()[0], pytest.approx(fps))
    np.testing.assert_allclose(np.column_stack([found.tracks.frame, centres(found.tracks.box)]), PLACES)
    assert found.tracks.id[0] == found.tracks.id[2] != found.tracks.id[1]
    assert {*found.classes.values()} == ({"car"} if tool in ("kitti", "otvision", "coco", "yolo") else set())


@pytest.mark.parametrize(("tool", "old", "new"), [("animalta", "_", " "), ("fasttrack", "Body", " body")])
def test_a_tool_is_known_with_its_titles_spelt_as_words(tool, old, new):
    found = read(SMALL[tool][0].replace(old, new))
    assert (found.format, len(found.tracks)) == (tool, 3)


ETHOVISION = """"Number of header lines:";"5"
"Subject name";"Ada"

"Trial time";"Recording time";"X center";"Y center"
"s";"s";"cm";"cm"
""" + "".join(f"{k / 10};{k / 10};{-30 + 0.3 * k:.1f};{0.4 * k:.1f}\n" for k in range(101))
PETRACK = "# framerate: 10 fps\n# id frame x/cm y/cm z/cm\n"
PETRACK += "".join(f"1 {k} {-30 + 0.3 * k:.1f} {0.4 * k:.1f} 170\n" for k in range(101))


@pytest.mark.parametrize("content", [ETHOVISION, PETRACK])
def test_positions_in_centimetres_are_never_taken_for_pixels(content, tmp_path):
    (path := tmp_path / "walk.txt").write_text(content)
    zone = {"name": "left", "points": [[-40, -5], [-15, -5], [-15, 50], [-40, 50]]}
    (layout := tmp_path / "layout.json").write_text(json.dumps({"zones": [zone]}))
    (row,) = tracking.measure(path, layout=layout)
    assert (row["distance_m"], row["distance_px"]) == (pytest.approx(0.5, 0.01), None)
    assert row["time_in_left_s"] == pytest.approx(5, abs=0.2)
    # y points up, so walking along it with x rising crosses from left to right.
    assert tracking.count(path, (-15, -5, -15, 50))["forward"] == 1
    with pytest.raises(InputError, match="How many pixels make 1 cm"):
        tracking.evaluate(np.array([[1, 1, 5, 5, 20, 20]]), path)
    placed = read(content, scale=2, origin=(100, 100))
    assert centres(placed.tracks.box)[-1] == pytest.approx([100, 20])


def test_cvat_skeletons_keep_their_points():
    joints = (
        '<points label="nose" outside="0" points="30,20"/><points label="tail" outside="0" points="10,20"/>'
    )
    track = f'<track id="0" label="rat"><skeleton frame="0">{joints}</skeleton></track>'
    tracks = read(f"<annotations>{track}</annotations>").tracks
    assert [tracks.attributes[name][0] for name in ("part_nose_x", "body_x", "heading_deg")] == [30, 20, 0]


class Trap:
    def __reduce__(self):
        return pytest.fail, ("This was unpickled.",)


@pytest.mark.parametrize(
    "content", [pickle.dumps(Trap()), npz(trajectories=np.array([Trap()]), other=[1])], ids=["pickle", "npz"]
)
def test_nothing_is_unpickled(content):
    with pytest.raises(InputError, match="pickled"):
        read(content)


@pytest.mark.parametrize("pack", [bz2.compress, lambda data: zipped({"gt.txt": data})], ids=["bzip2", "zip"])
def test_an_archive_that_swells_past_the_limit_is_refused(pack):
    with pytest.raises(InputError, match="UNBRAID_MAX_PACKING_RATIO"):
        read(pack(b"\n" * 2**25))


def real(name):
    return shared(f"data/formats/{name}")


def test_real_ethovision_gives_the_places_in_its_cells():
    rows = list(openpyxl.load_workbook(real("ethovision.xlsx"), read_only=True).worksheets[0].values)
    samples = [row for row in rows[int(rows[0][1]) :] if isinstance(row[2], float | int)]
    found = read_tracks(real("ethovision.xlsx"))
    body = np.column_stack([found.tracks.attribute(name) for name in ("body_x", "body_y")])
    np.testing.assert_allclose(found.plan.from_pixels(body), [row[2:4] for row in samples], atol=1e-3)
    assert (found.plan.unit, found.names) == ("cm", {1: "Subject 1"})


@pytest.mark.parametrize("stem", ["idtrackerai", "deeplabcut-labels"])
def test_real_hdf5_equals_the_same_tools_table(stem):
    table, arrays = (read_tracks(real(f"{stem}.{suffix}")).tracks for suffix in ("csv", "h5"))
    assert len(table) and (table.frame == arrays.frame).all() and (table.id == arrays.id).all()
    np.testing.assert_allclose(centres(table.box), centres(arrays.box), atol=1e-3)


@pytest.mark.parametrize(
    ("name", "options", "titles"),
    [
        ("person-id.csv", {}, ["frame_id", "x_center", "y_center"]),
        ("fasttrack.txt", {"sep": "\t"}, ["imageNumber", "xBody", "yBody"]),
        ("petrack.txt", {"sep": r"\s+", "comment": "#", "header": None}, [1, 2, 3]),
    ],
)
def test_real_tables_give_the_places_that_pandas_finds(name, options, titles):
    expected = pd.read_csv(real(name), **options)[titles].to_numpy() + np.array([1, 0, 0])
    found = read_tracks(real(name))
    places = found.plan.from_pixels(centres(found.tracks.box)) if found.plan else centres(found.tracks.box)
    rows = np.column_stack([found.tracks.frame, places])
    np.testing.assert_allclose(np.sort(rows, axis=0), np.sort(expected, axis=0), atol=1e-6)


def test_real_guesses_are_no_positions_unless_they_are_asked_for():
    content = real("deeplabcut-unsure.csv").read_bytes()
    assert len(read(content).tracks) == 0 < len(read(content, likelihood=0).tracks)
