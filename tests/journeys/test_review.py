"""The run page, on a simulated run whose tracker confused two walkers where they cross."""

import re
from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

from benchmarks.seeding import add_result
from tests.journeys.browsers import in_both_browsers
from tests.journeys.waiting import go_to, parts_are_loaded, shows, told
from tracking.core.boxes import iou
from tracking.core.result import Result
from tracking.core.tracks import State, Tracks
from tracking.simulation import walkers
from tracking.trackers.doubts import merges

WIDTH = 320
MARKUP = '<a href="/x">link</a>'
PLACE_IN_3D = """([id, frame]) => {
  const plot = document.querySelector("#space-time"), { glplot, dataScale } = plot._fullLayout.scene._scene;
  const isIt = (each) => each?.[0] === id && each[1] >= frame;
  const trace = plot.data.find((each) => each.customdata.some(isIt)), row = trace.customdata.findIndex(isIt);
  const times = (p, m) => p.map((_, i) => p.reduce((sum, value, j) => sum + m[4 * j + i] * value, 0));
  const { model, view, projection } = glplot.cameraParams, area = glplot.canvas.getBoundingClientRect();
  const point = [...["x", "y", "z"].map((axis, i) => trace[axis][row] * dataScale[i]), 1];
  const [x, y, , w] = [model, view, projection].reduce(times, point);
  return [area.x + (area.width * (1 + x / w)) / 2, area.y + (area.height * (1 - y / w)) / 2];
}"""


@pytest.fixture(scope="module")
def world():
    return walkers(9, count=2, pairs=0, stops=0, post=False, seconds=7, fps=10, size=(WIDTH, 180))


@pytest.fixture(scope="module")
def switched(world):
    truth = world.truth
    pairs = np.flatnonzero(np.diff(truth.frame) == 0)
    touching = truth.frame[pairs[iou(truth.box[pairs], truth.box[pairs + 1]) > 0]]
    merged = np.isin(truth.frame, touching)
    columns = truth.columns() | {"group": merged, "state": np.where(merged, State.MERGED, State.OBSERVED)}
    [doubt] = merges(Tracks.of(**columns), world.scene())
    ids = np.where(truth.frame >= doubt.swap_frame, 3 - truth.id, truth.id)
    return Result(Tracks.of(**columns | {"id": ids}), (doubt,))


@pytest.fixture(scope="module")
def video_path(world, tmp_path_factory):
    world.write_video(path := tmp_path_factory.mktemp("review") / "crossing.mp4")
    return path


@pytest.fixture
def run_id(site, account, video_path, switched, world):
    return add_result(site, account.upload(video_path), switched, world.truth)


def boxes_in(account, run_id, frame):
    rows = account.get(f"/api/v1/runs/{run_id}/boxes?first={frame}&count=1").json()
    return {row["id"]: row["box"] for row in rows}


def drag(page, start, end):
    """Between two points of the video."""
    page.locator("#stage").scroll_into_view_if_needed()
    picture = page.locator("#picture").bounding_box()
    corner, scale = np.array([picture["x"], picture["y"]]), picture["width"] / WIDTH
    page.mouse.move(*(corner + scale * np.array(start)))
    page.mouse.down()
    page.mouse.move(*(corner + scale * np.array(end)), steps=3)
    page.mouse.up()


@in_both_browsers
def test_a_switch_is_repaired_from_the_queue_by_keyboard_and_undone_after_a_reload(page, run_id):
    page.goto(f"/runs/{run_id}/")
    idf1, left = page.locator("[data-metric=IDF1]"), page.locator("#doubts-open")
    expect(left).to_have_text("1 doubtful moment")
    expect(idf1).to_have_text(re.compile(r"^0\.[5-7]"))
    before = idf1.inner_text()

    page.keyboard.press("r")
    expect(page.locator(".crop canvas[data-ready]")).to_have_count(4)
    middles = "all => all.map((crop) => crop.getContext('2d').getImageData(104, 104, 1, 1).data[3])"
    assert page.locator(".crop canvas").evaluate_all(middles) == [255] * 4
    page.keyboard.press("s")
    expect(idf1).to_have_text("1.000")
    expect(page.get_by_text("Nothing left to review")).to_be_visible()

    page.reload()
    expect(idf1).to_have_text("1.000")
    expect(left).to_have_text("0 doubtful moments")
    page.keyboard.press("z")
    expect(idf1).to_have_text(before)
    expect(left).to_have_text("1 doubtful moment")


@pytest.mark.slow
@in_both_browsers
def test_tracks_are_named_split_joined_drawn_moved_and_deleted(page, account, run_id):
    page.goto(f"/runs/{run_id}/")
    page.get_by_role("spinbutton", name="Frame", exact=True).press("Enter")
    for label in ("Pause", "Play"):
        page.keyboard.press("Space")
        expect(page.locator("#play")).to_have_accessible_name(label)
    go_to(page, 30)
    page.get_by_role("tab", name="Tracks").click()
    page.get_by_label("Select 1").check()
    page.get_by_label("Name", exact=True).fill(MARKUP)
    page.keyboard.press("Enter")
    expect(page.locator("#track-list")).to_contain_text(MARKUP)
    expect(page.locator("#braid")).to_contain_text("<a h…")
    page.keyboard.press("Escape")

    page.keyboard.press("x")
    page.get_by_label("Select 3").check()
    assert set(boxes_in(account, run_id, 30)) == {2, 3}
    page.keyboard.press("j")
    told(page, "Joined 3 to 1")
    assert set(boxes_in(account, run_id, 30)) == {1, 2}

    page.keyboard.press("d")
    drag(page, (10, 20), (30, 50))
    expect(page.locator("#chosen")).to_have_text("4")
    go_to(page, 40)
    drag(page, (50, 20), (70, 50))
    told(page, "Placed the box of 4 in frame 40")
    assert boxes_in(account, run_id, 35)[4] == pytest.approx([30, 20, 20, 30], abs=1)
    expect(page.locator("#stage-hint")).to_contain_text("Drag the box or a corner")
    drag(page, (60, 35), (60, 55))
    expect(page.get_by_label("Top", exact=True)).to_have_value(re.compile(r"^(39|40)"))
    assert boxes_in(account, run_id, 35)[4] == pytest.approx([30, 30, 20, 30], abs=1)

    page.keyboard.press("Delete")
    told(page, "Deleted 4")
    page.get_by_role("tab", name="History").click()
    expect(page.locator(".history-line")).to_have_count(7)
    expect(page.locator(".history-line", has_text="Joined")).to_contain_text(re.compile(r"0:02\.9\s+<a href"))
    parts_are_loaded(page)
    page.get_by_role("button", name="Save as video").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the video").click()
    assert download.value.suggested_filename == "crossing-tracks.mp4"


@pytest.mark.slow
def test_the_later_of_two_conflicting_edits_is_told_so(page, account, run_id, switched):
    # A page that takes itself to be hidden does not ask for other people's edits.
    page.add_init_script("Object.defineProperty(document, 'hidden', { value: true })")
    page.expected_errors.append("409")
    page.goto(f"/runs/{run_id}/")
    expect(page.locator("#doubts-open")).to_have_text("1 doubtful moment")
    page.keyboard.press("r")
    expect(page.locator("#moment-title")).to_contain_text("Merge")

    swap = {"kind": "swap", "track": 1, "other": 2, "frame": int(switched.doubts[0].swap_frame)}
    account.post(f"/api/v1/runs/{run_id}/edits", json={"edit": swap}).raise_for_status()
    page.keyboard.press("s")
    told(page, "got there first")
    expect(page.locator("[data-metric=IDF1]")).to_have_text("1.000")


@pytest.mark.slow
def test_a_moment_that_a_colleague_settles_stays_on_show_and_a_deleted_run_stops_its_page(
    site, page, account, video_path, switched
):
    [first] = switched.doubts
    second = replace(first, first_frame=5, last_frame=6, swap_frame=6, doubt=first.doubt / 2)
    run_id = add_result(site, account.upload(video_path), Result(switched.tracks, (first, second)))
    page.goto(f"/runs/{run_id}/")
    expect(page.locator("#doubts-open")).to_have_text("2 doubtful moments")
    page.keyboard.press("r")
    expect(page.locator("#accept")).to_have_attribute("aria-disabled", "false")
    title = page.locator("#moment-title").inner_text()

    account.post(f"/api/v1/runs/{run_id}/edits", json={"edit": {"kind": "accept"}, "doubt": 0})
    expect(page.get_by_text("Someone else has just settled")).to_be_visible()
    page.keyboard.press("s")
    expect(page.locator("#moment-title")).to_have_text(title)
    page.keyboard.press("n")
    expect(page.locator("#moment-title")).to_have_text("Merge at 0:00.4")
    assert account.get(f"/api/v1/runs/{run_id}/edits").json()["count"] == 1

    page.expected_errors.append("status of 404")
    account.delete(f"/api/v1/runs/{run_id}").raise_for_status()
    expect(page.get_by_text("The run was deleted")).to_be_visible()


@pytest.mark.slow
def test_a_click_in_a_plot_selects_the_track_and_goes_to_its_frame(page, account, run_id, switched):
    page.goto(f"/runs/{run_id}/")
    parts_are_loaded(page)
    braid = page.locator("#braid .nsewdrag")
    braid.scroll_into_view_if_needed()
    area = braid.bounding_box()
    page.mouse.click(area["x"] + area["width"] * 49.5 / 70, area["y"] + area["height"] / 4)
    shows(page, 50)
    expect(page.locator("#chosen")).to_have_text("1")

    page.locator("#ground").scroll_into_view_if_needed()
    expect(page.locator("#space-time canvas")).to_be_attached()
    area = page.locator("#ground .nsewdrag").bounding_box()
    left, top, width, height = boxes_in(account, run_id, 25)[2]
    scale = area["width"] / WIDTH
    point = area["x"] + scale * (left + width / 2), area["y"] + scale * (top + height / 2)
    page.mouse.move(*point)
    expect(page.locator("#ground .hovertext")).to_have_text("2 at 0:02.4")
    page.mouse.click(*point)
    shows(page, 25)
    expect(page.locator("#chosen")).to_have_text("2")

    expect(page.locator("#stage")).to_be_in_viewport(ratio=1)
    page.locator("#space-time").scroll_into_view_if_needed()
    point = page.evaluate(PLACE_IN_3D, [1, 10])
    page.mouse.move(*point)
    label = page.locator("#space-time .hovertext")
    expect(label).to_contain_text("1 at 0:0")
    frame = round(10 * float(label.text_content().rpartition(":")[2])) + 1
    page.mouse.click(*point)
    shows(page, frame)
    expect(page.locator("#chosen")).to_have_text("1")


@pytest.mark.slow
def test_a_run_that_found_nothing_says_so_at_phone_width(site, account, new_page, video_path):
    run_id = add_result(site, account.upload(video_path), Result(Tracks.of()))
    page = new_page(account, viewport={"width": 360, "height": 700}, color_scheme="dark")
    page.goto(f"/runs/{run_id}/")
    expect(page.get_by_text("Nothing is tracked at this time.")).to_be_visible()
    page.locator("#ground").scroll_into_view_if_needed()
    expect(page.locator("#ground")).to_have_text("There are no tracks to draw.")
    assert page.evaluate("document.documentElement.scrollWidth") == 360

    page.goto("/")
    page.get_by_label("Select crossing.mp4").check()
    page.get_by_text("More", exact=True).click()
    expect(page.locator("#batch-actions .menu > div")).to_be_in_viewport(ratio=1)
