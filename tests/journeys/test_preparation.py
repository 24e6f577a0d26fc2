"""From dropped files to finished runs, by the pages and by the script in the docs."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from tests.journeys.browsers import in_both_browsers
from tests.journeys.waiting import follow
from tests.needs import ROOT
from tests.site.clips import write_crossing

pytestmark = pytest.mark.slow


def as_file(path, name):
    return {"name": name, "mimeType": "video/mp4", "buffer": path.read_bytes()}


def draw(page, corners):
    """Click a polygon's corners, given as shares of the picture, and close it."""
    picture = page.locator("#picture")
    size = picture.bounding_box()
    for x, y in [*corners, corners[0]]:
        picture.click(position={"x": x * size["width"], "y": y * size["height"]})


@in_both_browsers
def test_a_batch_is_dropped_previewed_and_tracked_with_one_preset(page, account, video_path):
    page.goto("/")
    broken = {"name": "notes.mp4", "mimeType": "video/mp4", "buffer": b"a shopping list"}
    files = [as_file(video_path, "trial 10.mp4"), broken, as_file(video_path, "trial 9.mp4")]
    page.get_by_label("choose files").set_input_files(files)
    page.expected_errors.append("/finish")
    follow(page.get_by_role("button", name="Set up first"))
    expect(page.get_by_text("Left out: notes.mp4 is not a video")).to_be_visible()

    expect(page.get_by_role("heading", name="Set up 2 videos")).to_be_visible()
    page.get_by_role("slider", name="Frame").fill("5")
    expect(page.locator("#finding")).to_have_text("2 found in this frame")
    page.get_by_role("button", name="Ignore area").click()
    draw(page, [(0.01, 0.01), (0.5, 0.01), (0.5, 0.99), (0.01, 0.99)])
    expect(page.locator("#finding")).to_have_text("1 found in this frame")
    page.get_by_role("button", name="From this frame").click()
    page.get_by_label("Count", exact=True).fill("0")
    expect(page.get_by_role("alert")).to_contain_text("Count: it must be at least 1.")
    page.get_by_label("Count", exact=True).fill("")
    with page.expect_event("load"):
        page.get_by_label("Preview them on").select_option(label="trial 10.mp4")
    expect(page.get_by_role("link", name="trial 10.mp4")).to_be_visible()

    page.get_by_text("Presets", exact=True).click()
    page.get_by_label("The preset's name").fill("Right half")
    follow(page.get_by_label("The preset's name"), "Enter")
    expect(page.get_by_text("The team now has the preset “Right half”.")).to_be_visible()
    expect(page.locator("#shapes")).to_contain_text("Ignored 1")
    follow(page.get_by_role("button", name="Track 2 videos"))

    expect(page.get_by_role("link", name="Watch tracks")).to_have_count(2)
    for run in account.get("/api/v1/runs").json()["items"]:
        assert (run["settings"]["start_s"], len(run["settings"]["ignore"])) == (0.4, 1)
        assert account.rows(run["id"]).startswith("5,")

    page.get_by_role("searchbox").fill("trial 9")
    expect(page.locator(".video-card")).to_have_count(1)
    page.get_by_label("Select trial 9.mp4").check()
    page.get_by_text("More", exact=True).click()
    page.get_by_role("button", name="Add tags").click()
    page.keyboard.type("control\n")
    expect(page.locator(".video-card", has_text="control")).to_contain_text("trial 9.mp4")
    assert account.get("/api/v1/runs").json()["count"] == 2


def test_files_are_joined_into_one_recording(page, account, video_path, tmp_path):
    longer = write_crossing(tmp_path / "b.mp4", repeats=2)  # It begins with the other's 40 frames.
    page.goto("/")
    page.get_by_label("choose files").set_input_files(
        [as_file(longer, "part 10.mp4"), as_file(video_path, "part 2.mp4")]
    )
    page.get_by_label("parts of one recording").check()
    page.get_by_role("button", name="Only upload").click()
    expect(page.get_by_role("complementary")).to_contain_text("80 frames")
    expect(page.get_by_role("complementary")).to_contain_text("part 2.mp4, part 10.mp4")


def test_the_script_in_the_docs_tracks_a_folder(site, account, video_path, tmp_path):
    script = re.search(r"```python\n(.*?)```", (ROOT / "docs/api.md").read_text(), re.DOTALL)[1]
    for name in ("a.mp4", "b.mp4"):
        shutil.copy(video_path, tmp_path / name)
    chosen = {"UNBRAID_URL": site.url, "UNBRAID_TOKEN": account.token, "NO_PROXY": "*"}
    subprocess.run([sys.executable, "-c", script, tmp_path], env=os.environ | chosen, check=True, timeout=300)
    assert [path.read_text()[:16] for path in tmp_path.glob("*.csv")] == ["frame,time_s,id,"] * 2


@pytest.mark.slow
def test_an_example_is_clicked_and_a_way_to_detect_is_chosen(page, account, video_path):
    video_id = account.upload(video_path)
    page.goto(f"/videos/{video_id}/setup/#example")
    page.locator("#scrub").fill("5")
    scale = page.locator("#picture").bounding_box()["width"] / 160
    page.locator("#picture").click(position={"x": 28 * scale, "y": 52 * scale})
    expect(page.get_by_role("button", name="Example 1, in frame 5")).to_be_visible()
    way = page.locator("#ways button", has_text="Whatever differs")
    way.click()
    expect(way).to_have_attribute("aria-pressed", "true")
    follow(page.get_by_role("button", name="Save", exact=True))
    saved = account.get(f"/api/v1/videos/{video_id}/setup").json()["settings"]
    assert saved == {"detector.recipe": {}, "detector.examples": [pytest.approx([5, 28, 52, 0, 0], abs=1)]}
