"""From another tool's result to a report that opens offline."""

import re

import pytest
from playwright.sync_api import expect

from tests.journeys.waiting import follow
from tests.needs import shared
from tests.site.clips import crossing_truth
from tests.site.reports.results import as_upload, swapped

pytestmark = pytest.mark.slow


def upload(page, video_id, result, truth):
    page.goto(f"/compare/?video={video_id}")
    page.get_by_label("File of tracks").set_input_files(result)
    follow(page.get_by_role("button", name="Upload result"), "Enter")
    expect(page.get_by_role("heading", name="No ground truth yet")).to_be_visible()
    page.get_by_label("File of labels").set_input_files(truth)
    follow(page.get_by_role("button", name="Add truth"), "Enter")


def test_a_report_leads_to_its_errors_and_downloads_as_one_file(
    page, new_page, account, video_path, tmp_path
):
    for name, tracks in (("rival.txt", swapped()), ("gt.txt", crossing_truth())):
        (tmp_path / name).write_bytes(as_upload(tracks).read())
    upload(page, account.upload(video_path), tmp_path / "rival.txt", tmp_path / "gt.txt")
    expect(page.locator("dd[data-metric=MOTA]")).to_have_text("0.975")
    expect(page.locator(".plot .legendtext")).to_have_text(["Misses", "False boxes", "Switches"])

    with page.expect_download() as download:
        page.get_by_role("link", name="Download report").click()
    download.value.save_as(tmp_path / "report.html")
    reader = new_page(base_url=tmp_path.as_uri(), offline=True)
    requests = []
    reader.on("request", lambda request: requests.append(request.url[:5]))
    reader.goto((tmp_path / "report.html").as_uri())
    expect(reader.locator("dd[data-metric=IDF1]")).to_have_text("0.500")
    expect(reader.locator(".plot .legendtext")).to_have_count(3)
    assert [scheme for scheme in requests if scheme != "data:"] == ["file:"]

    page.get_by_role("region", name="Switches").get_by_role("link", name="21").first.click()
    expect(page).to_have_url(re.compile(r"/runs/[^/]+/\?frame=21"))
    expect(page.locator("dd[data-metric=IDSW]")).to_have_text("2")


def test_a_published_result_on_pets_gets_its_known_score(page, account):
    folder = shared("data/pets09-s2l1")
    upload(
        page, account.upload(folder / "video.avi"), folder / "result-milan2013.txt", folder / "gt.cvml.xml"
    )
    expect(page.locator("dd[data-metric=MOTA]")).to_have_text("0.835")
    expect(page.locator("dd[data-metric=IDSW]")).to_have_text("24")


def test_tracks_without_a_video_open_once_the_form_has_asked_what_they_leave_open(page, tmp_path):
    page.expected_errors.append("400")
    (tmp_path / "theirs.csv").write_text("frame,id,x,y,w,h\n1,7,50,60,10,20\n2,7,53,60,10,20\n")
    page.goto("/")
    page.get_by_text("Only have another tool's tracks?").click()
    page.get_by_label("File of tracks").set_input_files(tmp_path / "theirs.csv")
    button = page.get_by_role("button", name="Open the tracks")
    button.click()
    page.get_by_label("The point of a box that x and y give").select_option("centre")
    button.click()
    page.get_by_label("Frames a second").fill("10")
    follow(button, "Enter")
    expect(page.locator("#stage-note")).to_have_text("Tracks without a video")
