"""Brightness, colour and margins are what a person at a player would see."""

import struct

import cv2
import numpy as np
import pytest
import tifffile

from tests.engine.video.clips import H264, HEIGHT, WIDTH, ffmpeg, make, picture, shown
from tracking.core.errors import InputError
from tracking.video.bars import bars
from tracking.video.browser import plays_in_browser
from tracking.video.colour import to_rgb
from tracking.video.footage import open_footage

GREYS = np.array([picture(number)[..., 1] for number in range(1, 13)])


def as_video(folder, values):
    source = f"-f rawvideo -pix_fmt gray16le -s {WIDTH}x{HEIGHT} -i - -c:v ffv1"
    ffmpeg(*source.split(), folder / "a.avi", data=values.tobytes())
    return folder / "a.avi"


def as_images(folder, values):
    for number, each in enumerate(values):
        cv2.imwrite(str(folder / f"{number}.{'png' if each.dtype == np.uint16 else 'tif'}"), each)
    return folder


def as_stack(folder, values, **how):
    tifffile.imwrite(folder / "a.tif", values, photometric="minisblack", **how)
    return folder / "a.tif"


def animal_on_a_floor(floor, animal, noise, kind):
    values = np.random.default_rng(0).normal(floor, noise, (12, HEIGHT, WIDTH))
    for number, each in enumerate(values):
        each[40:50, 10 * number : 10 * number + 10] += animal - floor
    return values.astype(kind)


@pytest.mark.parametrize(
    ("saved", "floor", "animal", "noise", "kind"),
    [
        *((saved, 760, 200, 8, "uint16") for saved in (as_video, as_images, as_stack)),
        *((saved, 29_500, 30_200, 10, "uint16") for saved in (as_video, as_images)),
        (as_images, 21.5, 33, 0.1, "float32"),
        (as_stack, -4.5, -2, 0.02, "float64"),
        (as_stack, -900, -200, 5, "int16"),
    ],
)
def test_a_deep_scene_gets_a_clear_contrast_despite_stuck_pixels(tmp_path, saved, floor, animal, noise, kind):
    values = animal_on_a_floor(floor, animal, noise, kind)
    values[:, 0, :2] = (0, 65_535) if kind == "uint16" else (0, 30_000)
    frames = list(open_footage(saved(tmp_path, values)).frames())
    floors = [frame.y[60:].mean() for frame in frames]
    contrast = (frames[3].y[40:50, 30:40].mean() - floors[3]) * np.sign(animal - floor)
    assert contrast > 80
    assert np.ptp(floors) < 1
    assert frames[3].y[60:].std() < 4


def test_videos_images_and_stacks_are_scaled_alike(tmp_path):
    values = animal_on_a_floor(29_500, 30_200, 10, "uint16")
    (tmp_path / "images").mkdir()
    places = as_video(tmp_path, values), as_images(tmp_path / "images", values), as_stack(tmp_path, values)
    first, *others = (next(open_footage(place).frames(5)).y for place in places)
    assert all(np.array_equal(first, other) for other in others)


@pytest.mark.parametrize(
    "how",
    [{}, {"compression": "lzw"}, {"bigtiff": True, "byteorder": ">"}, {"imagej": True, "truncate": True}],
)
def test_each_page_of_a_tiff_is_a_frame(tmp_path, how):
    footage = open_footage(as_stack(tmp_path, GREYS, **how))
    assert list(map(shown, footage.frames())) == list(range(1, 13))
    assert not footage.timeline.has_rate


def test_a_tiff_that_was_written_page_by_page_in_colour_is_a_video(tmp_path):
    for number in range(1, 6):
        tifffile.imwrite(tmp_path / "a.tif", picture(number), append=True)
    frames = list(open_footage(tmp_path / "a.tif").frames())
    assert list(map(shown, frames)) == [1, 2, 3, 4, 5]
    assert to_rgb(frames[0])[10, 10].tolist() == pytest.approx([200, 40, 40], abs=3)


@pytest.mark.parametrize(
    "how",
    [
        {
            "imagej": True,
            "resolution": (4, 4),
            "metadata": {"finterval": 2, "tunit": "min", "unit": "micron"},
        },
        {"ome": True, "metadata": {"TimeIncrement": 120, "PhysicalSizeX": 0.25, "PhysicalSizeY": 0.25}},
        {"ome": True, "metadata": {"Plane": {"DeltaT": list(range(5, 1445, 120))}, "PhysicalSizeX": 0.25}},
    ],
)
def test_a_stack_has_the_interval_and_pixel_size_that_it_states(tmp_path, how):
    footage = open_footage(as_stack(tmp_path, GREYS, **how | {"metadata": how["metadata"] | {"axes": "TYX"}}))
    assert footage.timeline.times_s == pytest.approx(120 * np.arange(12))
    assert (footage.metres_per_px, footage.warnings) == (pytest.approx(0.25e-6), [])


def test_channels_are_no_frames(tmp_path):
    values = np.stack([GREYS, np.zeros_like(GREYS)], axis=1)
    footage = open_footage(as_stack(tmp_path, values, imagej=True, metadata={"axes": "TCYX"}))
    assert list(map(shown, footage.frames())) == list(range(1, 13))
    assert "2 channels" in footage.warnings[0]


def test_a_stack_that_is_cut_short_says_so(tmp_path):
    path = tmp_path / "a.tif"
    cv2.imwritemulti(str(path), list(GREYS))
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    footage = open_footage(path, fps=1)
    assert list(map(shown, footage.frames()))[:4] == [1, 2, 3, 4]
    assert "cut short" in footage.warnings[0]


def test_a_stack_in_a_folder_is_not_taken_for_one_picture(tmp_path):
    as_stack(tmp_path, GREYS)
    with pytest.raises(InputError, match=r"a\.tif has many pages"):
        open_footage(tmp_path)


@pytest.mark.parametrize("layout", ["yuv420p", "yuvj420p", "yuv422p10le"])
@pytest.mark.parametrize(
    ("matrix", "tag"), [("bt601", "smpte170m"), ("bt709", "bt709"), ("bt2020", "bt2020nc")]
)
def test_colours_follow_the_files_matrix(tmp_path, matrix, tag, layout):
    colours = np.array([[220, 30, 30], [30, 200, 40], [40, 50, 210], [230, 200, 20]], np.uint8)
    options = f"-vf scale=out_color_matrix={matrix} -colorspace {tag} -c:v libx264 -crf 5 -pix_fmt {layout}"
    path = make(tmp_path / "a.mp4", options, [1], lambda _: colours.repeat(32, 0)[None].repeat(HEIGHT, 0))
    assert to_rgb(next(open_footage(path).frames()))[40, 16::32] == pytest.approx(colours, abs=4)


def test_the_picture_is_cut_to_its_clean_aperture(tmp_path):
    path = make(tmp_path / "a.mp4", f"-vf pad=160:112:24:4:white {H264}", range(1, 4))
    # The aperture's width and height, then its centre from the picture's, as fractions (ISO/IEC 14496-12).
    box = struct.pack(">I4s8i", 40, b"clap", WIDTH, 1, HEIGHT, 1, 8, 1, -4, 1)
    data = bytearray(path.read_bytes())
    place = data.rindex(b"avcC") - 4
    for parent in (b"moov", b"trak", b"mdia", b"minf", b"stbl", b"stsd", b"avc1"):
        at = data.rindex(parent, 0, place) - 4
        struct.pack_into(">I", data, at, struct.unpack_from(">I", data, at)[0] + len(box))
    path.write_bytes(data[:place] + box + data[place:])
    footage = open_footage(path)
    assert (footage.width, footage.height) == (WIDTH, HEIGHT)
    assert np.abs(to_rgb(next(footage.frames())).astype(int) - picture(1)).mean() < 4
    assert not plays_in_browser(footage)


@pytest.mark.parametrize(
    ("padding", "inner"),
    [
        ("null", (0, 0, 128, 96)),
        ("pad=128:160:0:32", (0, 32, 128, 128)),
        ("pad=200:96:36:0", (36, 0, 164, 96)),
        ("pad=160:128:16:16:white", (16, 16, 144, 112)),
        ("pad=128:120:0:0", (0, 0, 128, 96)),
        ("pad=128:160:0:32,drawbox=4:8:30:10:white:fill", (0, 32, 128, 128)),
    ],
)
def test_bars_are_found(tmp_path, padding, inner):
    footage = open_footage(make(tmp_path / "a.mp4", f"-vf {padding} {H264}"))
    is_scene = np.ones((footage.height, footage.width), bool)
    for (left, top), _, (right, bottom), _ in np.array(bars(footage), int):
        is_scene[top:bottom, left:right] = False
    rows, columns = np.nonzero(is_scene)
    assert (columns.min(), rows.min(), columns.max() + 1, rows.max() + 1) == pytest.approx(inner, abs=3)


def test_the_black_around_glowing_objects_is_no_bar(tmp_path):
    def glowing(number):
        return cv2.circle(np.zeros((HEIGHT, WIDTH, 3), np.uint8), (30 + number, 48), 12, (200,) * 3, -1)

    assert bars(open_footage(make(tmp_path / "a.mp4", drawn=glowing))) == ()
