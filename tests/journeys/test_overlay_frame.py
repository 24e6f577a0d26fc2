"""The overlay is of the very frame that the picture shows.

In frame n a white square lies in cell n of a grid, and the only track's box lies around that cell.
So the picture and the overlay each tell their frame by their pixels alone.
"""

import cv2
import numpy as np
import pytest
from playwright.sync_api import expect

from benchmarks.installation import wait_for
from benchmarks.seeding import add_result
from tests.engine.video.clips import ffmpeg, make
from tests.journeys.waiting import go_to, shows
from tracking.core.result import Result
from tracking.core.tracks import Tracks

COLUMNS, ROWS, CELL = 10, 6, 32
FRAMES = np.arange(1, COLUMNS * ROWS + 1)
WIDTH, HEIGHT = COLUMNS * CELL, ROWS * CELL
H264 = "-c:v libx264 -pix_fmt yuv420p -g 25 -bf 3"
UNEVEN = "settb=1/1000,setpts=N*50+mod(N*N\\,7)*6+gt(N\\,30)*400"

# What is on the two canvases at each of the browser's own frames, as the cells of their brightest parts.
WATCH_PLAYING = """async ([columns, rows]) => {
  const [picture, overlay] = ["picture", "overlay"].map((id) => document.getElementById(id));
  const small = new OffscreenCanvas(4 * columns, 4 * rows).getContext("2d", { willReadFrequently: true });
  const cellOf = (canvas, channel) => {
    const [from, to] = [canvas, picture].map((each) => each.getBoundingClientRect());
    const scale = [small.canvas.width / to.width, small.canvas.height / to.height];
    small.reset();
    small.imageSmoothingQuality = "high";
    small.setTransform(scale[0], 0, 0, scale[1], (from.x - to.x) * scale[0], (from.y - to.y) * scale[1]);
    small.drawImage(canvas, 0, 0, from.width, from.height);
    const sums = Array(columns * rows).fill(0);
    small.getImageData(0, 0, 4 * columns, 4 * rows).data.forEach((value, at) => {
      const [x, y] = [(at >> 2) % (4 * columns), Math.floor((at >> 2) / (4 * columns))];
      if (at % 4 === channel) sums[(y >> 2) * columns + (x >> 2)] += value;
    });
    return sums.indexOf(Math.max(...sums)) + 1;
  };
  const pairs = [];
  const play = document.getElementById("play");
  play.click();
  while (play.ariaLabel === "Pause") {
    await new Promise(requestAnimationFrame);
    pairs.push([cellOf(picture, 0), cellOf(overlay, 3)]);
  }
  return pairs;
}"""


def corner(frame):
    return CELL * ((frame - 1) % COLUMNS), CELL * ((frame - 1) // COLUMNS)


def picture(frame):
    rgb = np.full((HEIGHT, WIDTH, 3), 20, np.uint8)
    left, top = corner(frame)
    rgb[top + 13 : top + 23, left + 11 : left + 21] = 255
    return rgb


def coded(path, options):
    return make(path, options, FRAMES, picture)


def turned_with_wide_pixels(folder):
    lying = coded(folder / "lying.mp4", f"{H264} -vf transpose=clock,scale={HEIGHT // 2}:{WIDTH},setsar=2")
    ffmpeg("-i", lying, "-c", "copy", "-metadata:s:v", "rotate=90", folder / "turned.mp4")
    return folder / "turned.mp4"


VIDEOS = {
    "variable rate": lambda folder: coded(
        folder / "uneven.mp4", f"{H264} -vf {UNEVEN} -fps_mode passthrough -enc_time_base 1/1000"
    ),
    "turned, with wide pixels": turned_with_wide_pixels,
    "copied from a stream that starts late": lambda folder: coded(
        folder / "late.ts", "-c:v mpeg2video -q:v 2 -bf 2"
    ),
}


def cells_on_screen(page):
    """The cells of the white square and of the blue box, in a screenshot."""
    shot = page.screenshot(clip=page.locator("#picture").bounding_box())
    blue, _, red = (
        cv2.imdecode(np.frombuffer(shot, np.uint8), cv2.IMREAD_COLOR).astype(int).transpose(2, 0, 1)
    )
    marks = (red > 200, blue - red > 100)
    shares = (
        cv2.resize(mark.astype(np.float32), (COLUMNS, ROWS), interpolation=cv2.INTER_AREA) for mark in marks
    )
    return [int(share.argmax()) + 1 if share.any() else None for share in shares]


@pytest.mark.parametrize(
    "kind", [pytest.param(kind, marks=[pytest.mark.slow] if n else []) for n, kind in enumerate(VIDEOS)]
)
def test_the_overlay_is_of_the_frame_in_the_picture(site, account, page, tmp_path, kind):
    boxes = np.column_stack([*np.add(corner(FRAMES), [[5], [9]]), np.full((len(FRAMES), 2), [22, 18])])
    run_id = add_result(site, account.upload(VIDEOS[kind](tmp_path)), Result(Tracks.of(FRAMES, 1, boxes)))
    page.goto(f"/runs/{run_id}/?frame=7")
    expect(page.locator("#stage video")).to_be_attached()
    page.keyboard.press("t")

    expect(page.locator("#braid .scatterlayer")).to_be_attached()
    for frame in (60, 31, 32, 26, 1):
        go_to(page, frame)
        assert cells_on_screen(page) == [frame, frame]
    for key, frame in (("ArrowRight", 2), ("ArrowRight", 3), ("ArrowLeft", 2)):
        page.keyboard.press(key)
        shows(page, frame)
        assert cells_on_screen(page) == [frame, frame]

    pairs = []

    def play_to_the_end():
        pairs.extend(page.evaluate(WATCH_PLAYING, [COLUMNS, ROWS]))
        return len({shown for shown, _ in pairs}) > 10

    wait_for(play_to_the_end, "enough frames to be seen, of which a busy machine drops most")
    assert [pair for pair in pairs if pair[0] != pair[1]] == []
