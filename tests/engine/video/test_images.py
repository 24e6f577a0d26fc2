"""Folders and zips of numbered images."""

import io
import shutil
import struct
import tracemalloc
import zipfile

import cv2
import numpy as np
import pytest

from tests.engine.video.clips import HEIGHT, WIDTH, picture, shown, write_images
from tracking.core.errors import InputError
from tracking.video.footage import Source, open_footage

SEQINFO = "[Sequence]\nname=demo\nimDir=img1\nframeRate=14\nseqLength=12\n"


@pytest.fixture(params=["folder", "zip"])
def packed(request, tmp_path):
    if request.param == "folder":
        return lambda folder: folder
    return lambda folder: shutil.make_archive(tmp_path / "packed", "zip", folder.parent, folder.name)


@pytest.mark.parametrize("pattern", ["frame{}.png", "{:06}.JPG", "cam 2 ({}).tif", "{}.bmp", "é_{}.webp"])
def test_images_come_in_natural_order(tmp_path, packed, pattern):
    footage = open_footage(packed(write_images(tmp_path / "shots", map(pattern.format, range(1, 13)))))
    assert [shown(frame) for frame in footage.frames()] == list(range(1, 13))
    assert [shown(frame) for frame in footage.sample([11, 2])] == [2, 11]
    assert (footage.width, footage.height) == (WIDTH, HEIGHT)
    assert "states no frame rate" in footage.warnings[0]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_motchallenge_sequence_has_its_own_rate_and_strays_are_no_frames(tmp_path, packed, encoding):
    names = [f"img1/{number:06}.jpg" for number in range(1, 13)]
    folder = write_images(
        tmp_path / "demo", [*names, "img1/._000001.jpg", "img1/background.png", "masks/1.png", "masks/2.png"]
    )
    (folder / "seqinfo.ini").write_text(SEQINFO, encoding, newline="\r\n")
    footage = open_footage(packed(folder))
    assert (len(footage.timeline), footage.timeline.fps, footage.warnings) == (12, 14, [])


def test_the_image_folder_of_a_sequence_finds_the_description_beside_it(tmp_path):
    write_images(tmp_path, ["img1/1.png", "img1/2.png"])
    (tmp_path / "seqinfo.ini").write_text(SEQINFO)
    assert open_footage(tmp_path / "img1").timeline.fps == 14


@pytest.mark.parametrize("fps", [None, 25])
def test_a_missing_and_a_broken_image_are_reported_and_the_rest_keep_their_times(tmp_path, packed, fps):
    folder = write_images(tmp_path / "shots", [f"{number}.png" for number in range(1, 13)])
    (folder / "4.png").unlink()
    (folder / "8.png").write_bytes(b"broken")
    footage = open_footage(packed(folder), fps=fps)
    frames = list(footage.frames())
    assert [shown(frame) for frame in frames] == [1, 2, 3, 5, 6, 7, 9, 10, 11, 12]
    assert all(frame.time_s == pytest.approx((shown(frame) - 1) / 25) for frame in frames)
    assert "3.png" in footage.warnings[0]
    assert "damaged at frame 7" in footage.warnings[-1]


@pytest.mark.parametrize("bits", [12, 16])
def test_a_scientific_cameras_deep_images_use_the_whole_range(tmp_path, bits):
    for number in (1, 2, 3):
        cv2.imwrite(str(tmp_path / f"{number}.tif"), picture(number)[..., 1].astype(np.uint16) << (bits - 8))
    assert [shown(frame) for frame in open_footage(tmp_path).frames()] == [1, 2, 3]


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        ([], "holds no images"),
        (["left/1.png", "left/2.png", "right/1.png", "right/2.png"], "more than one series"),
    ],
)
def test_no_series_or_several_are_refused(tmp_path, packed, names, cause):
    (tmp_path / "shots").mkdir()
    with pytest.raises(InputError, match=cause):
        open_footage(packed(write_images(tmp_path / "shots", names)))


def test_images_named_one_by_one_are_sent_to_their_folder(tmp_path):
    write_images(tmp_path, ["1.jpg", "2.jpg"])
    with pytest.raises(InputError, match=r"single pictures\. Give their folder"):
        open_footage([tmp_path / "1.jpg", tmp_path / "2.jpg"])


def test_an_image_of_another_size_is_named(tmp_path):
    write_images(tmp_path, ["1.png", "2.png"])
    cv2.imwrite(str(tmp_path / "3.png"), np.zeros((10, 20), np.uint8))
    with pytest.raises(InputError, match=r"3\.png is 20 x 10"):
        list(open_footage(tmp_path).frames())


def test_a_rate_that_is_no_number_is_named(tmp_path):
    (write_images(tmp_path, ["1.png"]) / "seqinfo.ini").write_text("[Sequence]\nframeRate=fast\n")
    with pytest.raises(InputError, match=r"frameRate.*fast"):
        open_footage(tmp_path)


@pytest.mark.parametrize(
    ("variable", "most"),
    [("UNBRAID_MAX_ZIP_ENTRIES", 2), ("UNBRAID_MAX_ZIP_BYTES", 10**6), ("UNBRAID_MAX_PICTURE_PIXELS", 10**5)],
)
def test_a_zip_past_a_limit_is_refused_before_anything_is_unpacked(tmp_path, monkeypatch, variable, most):
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for number in range(3):
            archive.writestr(f"{number}.png", bytes(10**6))
    monkeypatch.setenv(variable, str(most))
    monkeypatch.delattr(zipfile.ZipFile, "open")
    with pytest.raises(InputError, match=variable):
        open_footage(tmp_path / "a.zip")


def test_an_entry_that_lies_about_its_length_is_not_unpacked_whole(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("1.png", bytes(30 * 10**6))
    data = bytearray((tmp_path / "a.zip").read_bytes())
    struct.pack_into("<I", data, data.rindex(b"PK\1\2") + 24, 1000)
    (tmp_path / "a.zip").write_bytes(data)
    tracemalloc.start()
    with pytest.raises(InputError, match="not an image"):
        open_footage(tmp_path / "a.zip")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 10 * 10**6


def test_a_zip_whose_list_points_before_its_start_is_refused(tmp_path):
    with zipfile.ZipFile(stored := io.BytesIO(), "w") as archive:
        archive.writestr("seqinfo.ini", SEQINFO)
    data = bytearray(stored.getvalue())
    struct.pack_into("<I", data, len(data) - 6, 10**6)
    with pytest.raises(InputError, match="damaged"):
        open_footage(Source("a.zip", lambda: io.BytesIO(data)))


def test_a_zip_cut_short_is_refused(tmp_path):
    path = tmp_path / "packed.zip"
    shutil.make_archive(tmp_path / "packed", "zip", write_images(tmp_path / "shots", ["1.png", "2.png"]))
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(InputError, match=r"packed\.zip .* cut short"):
        open_footage(path)
