"""Pages say what is wrong, and go on once it is put right."""

import math
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from benchmarks.seeding import add_result
from tests.engine.video.clips import ffmpeg
from tests.journeys.waiting import go_to, told
from tests.site.clips import crossing_truth
from tracking.core.result import Result

pytestmark = pytest.mark.slow
OUTAGE_ERRORS = ("net::ERR_", "htmx:sendError", "htmx:afterRequest")
"""What Chromium and htmx log when a request gets no answer."""


@pytest.fixture
def far_page(new_page, account, relay):
    """A page that reaches the site through the relay."""
    page = new_page(account, base_url=relay.url)
    page.expected_errors += OUTAGE_ERRORS
    return page


@contextmanager
def cut(relay):
    relay.allow(0)
    yield
    relay.allow(math.inf)


@contextmanager
def mislaid(site, video_id):
    """The video's file is not where it was stored."""
    (path,) = (site.folder / "data").rglob(f"{video_id}/part-0")
    away = path.rename(path.with_suffix(".away"))
    yield
    away.rename(path)


def test_a_layout_drawn_while_the_server_is_away_is_saved_when_it_is_back(
    site, account, relay, far_page, video_path
):
    run_id = add_result(site, video_id := account.upload(video_path), Result(crossing_truth()))
    far_page.goto(f"/runs/{run_id}/measures/")
    expect(far_page.locator(".js-plotly-plot").first).to_be_attached()
    with cut(relay):
        far_page.get_by_role("button", name="Add a line").press("Enter")
        for key in ("Enter", *["ArrowUp"] * 10, "Enter"):
            far_page.keyboard.press(key)
        expect(far_page.locator("#refusal")).to_contain_text("The server cannot be reached")
    expect(far_page.locator("#line-totals")).to_be_visible()
    assert len(account.get(f"/api/v1/videos/{video_id}/layout").json()["lines"]) == 1


def test_an_edit_is_refused_while_the_server_is_away_and_made_when_it_is_back(
    site, account, relay, far_page, video_path
):
    run_id = add_result(site, account.upload(video_path), Result(crossing_truth()), crossing_truth())
    far_page.goto(f"/runs/{run_id}/")
    far_page.get_by_role("tab", name="Tracks").click()
    far_page.get_by_label("Select 1").check()
    expect(far_page.locator("#braid .js-line").first).to_be_attached()
    expect(far_page.locator("[data-metric=IDF1]")).to_have_text("1.000")
    with cut(relay):
        far_page.keyboard.press("Delete")
        told(far_page, "The server cannot be reached.")
    far_page.keyboard.press("Delete")
    expect(far_page.locator("[data-metric=IDF1]")).to_have_text("0.667")


def test_the_film_and_the_scores_that_could_not_be_loaded_come_by_themselves(site, account, page, video_path):
    run_id = add_result(site, account.upload(video_path), Result(crossing_truth()), crossing_truth())
    page.expected_errors += OUTAGE_ERRORS
    network = page.context.new_cdp_session(page)
    network.send("Network.enable")
    network.send("Network.setBlockedURLs", {"urls": [f"*{run_id}/video*", "*headline*"]})
    page.goto(f"/runs/{run_id}/")
    told(page, "The server cannot be reached.")
    expect(page.locator("#stage-note")).to_contain_text("The video cannot be played")

    network.send("Network.setBlockedURLs", {"urls": []})
    expect(page.locator("[data-metric=IDF1]")).to_have_text("1.000")
    expect(page.locator("#stage video")).to_have_js_property("readyState", 4)
    expect(page.locator("#stage-note")).to_be_hidden()


def test_a_failed_copy_and_a_failed_overlay_say_why_and_are_tried_again(
    site, account, page, video_path, tmp_path
):
    ffmpeg("-i", video_path, "-c:v", "mpeg2video", "-r", "25", tmp_path / "camera.ts")
    run_id = add_result(site, video_id := account.upload(tmp_path / "camera.ts"), Result(crossing_truth()))
    copy, overlay = page.locator("#copy-job"), page.locator(".overlay-job")
    with mislaid(site, video_id):
        page.goto(f"/runs/{run_id}/")
        overlay.get_by_role("button", name="Save as video").click()
        for job in (copy, overlay):
            expect(job.get_by_role("button", name="Try again")).to_be_visible()
            expect(job).to_contain_text("camera.ts")
        go_to(page, 12)
    for job in (copy, overlay):
        job.get_by_role("button", name="Try again").click()
    expect(page.locator("#stage video")).to_be_attached()
    expect(page.get_by_role("link", name="Download the video")).to_be_visible()
