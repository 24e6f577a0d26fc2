"""Forms keep what was typed, ask before they replace, and do one thing for one press."""

import pytest
from playwright.sync_api import expect

from benchmarks.seeding import add_result
from tests.journeys.test_measures import drag
from tests.journeys.test_preparation import as_file
from tests.journeys.waiting import follow, told
from tests.site.clips import crossing_truth
from tracking.core.result import Result

pytestmark = pytest.mark.slow
REFUSED = ("status of 400", "status of 409")
"""What Chromium logs for a refusal and for a question."""


def answer(page, yes):
    """Answer the next question. The list gets its text."""
    asked = []
    page.once(
        "dialog", lambda dialog: (asked.append(dialog.message), dialog.accept() if yes else dialog.dismiss())
    )
    return asked


def test_refused_forms_stay_as_typed_and_a_loaded_layout_can_be_undone(site, page, account, video_path):
    run_id = add_result(site, video_id := account.upload(video_path), Result(crossing_truth()))
    page.expected_errors += REFUSED
    page.goto(f"/runs/{run_id}/share/")
    form = page.locator("form", has=page.locator("#share-to"))
    form.get_by_label("Show the video").uncheck()
    form.get_by_role("combobox").fill("nobdy")
    form.get_by_role("button", name="Share").click()
    expect(form.get_by_role("alert")).to_contain_text("“nobdy” is neither")
    expect(form.get_by_label("Show the video")).not_to_be_checked()

    page.goto(f"/measures/?video={video_id}")
    page.get_by_label("Label 1 of").fill("saline")
    page.get_by_role("button", name="Save the labels").click()
    expect(page.get_by_role("alert")).to_contain_text("The new label has no name")
    page.get_by_label("Name of label 1").fill("treatment")
    follow(page.get_by_role("button", name="Save the labels"))
    expect(page.locator("table.figures")).to_contain_text("saline")

    page.goto(f"/runs/{run_id}/measures/")
    page.get_by_text("Calibrate", exact=True).click()
    page.get_by_role("button", name="By a known length").click()
    drag(page, (20, 60), (120, 60))
    page.get_by_label("length in metres").fill("10")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download as CSV").click()
    assert "distance_m" in download.value.path().read_text()
    asked = answer(page, yes=True)
    page.locator("#load").set_input_files({"name": "blank.json", "mimeType": "text/plain", "buffer": b"{}"})
    told(page, "blank.json was loaded")
    assert asked == ["blank.json replaces a scale. Load it?"]
    expect(page.locator(".stats dd").nth(1)).to_contain_text(" px")
    page.get_by_role("button", name="Undo").click()
    expect(page.locator(".stats dd").nth(1)).to_contain_text(" m")


def test_an_open_polygon_is_saved_and_a_double_click_tracks_once(page, account, video_path):
    page.goto(f"/videos/{account.upload(video_path)}/setup/")
    page.get_by_role("button", name="Ignore area").click()
    for x, y in ((20, 20), (90, 20)):
        page.locator("#picture").click(position={"x": x, "y": y})
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("alert")).to_contain_text("needs three corners")
    page.locator("#picture").click(position={"x": 90, "y": 90})
    follow(page.get_by_role("button", name="Save", exact=True))
    expect(page.get_by_text("1 ignored region")).to_be_visible()

    posts = []
    page.on("request", lambda request: posts.append(request.url) if request.method == "POST" else None)
    page.get_by_role("button", name="Track", exact=True).dblclick()
    expect(page.get_by_role("navigation", name="This run")).to_be_visible()
    assert len(posts) == account.get("/api/v1/runs").json()["count"] == 1


def test_an_uploaded_file_that_is_left_out_leaves_the_library(page, account, video_path):
    page.expected_errors += REFUSED
    page.goto("/")
    page.get_by_label("choose files").set_input_files(as_file(video_path, "trial.mp4"))
    page.get_by_text("Add ground truth").click()
    page.get_by_label("Ground truth").set_input_files(
        {"name": "gt.txt", "mimeType": "text/plain", "buffer": b"?"}
    )
    page.get_by_role("button", name="Track", exact=True).click()
    expect(page.locator(".form-refusal")).to_contain_text("gt.txt")
    assert account.get("/api/v1/videos").json()["count"] == 1
    with page.expect_response("**/take-back"):
        page.get_by_role("button", name="Leave this file out").click()
    assert account.get("/api/v1/videos").json()["count"] == 0
