import math

import pytest
from playwright.sync_api import expect

from benchmarks.installation import wait_for
from tests.deployment.servers import Nginx

PIECE_BYTES = 8 * 2**20


@pytest.fixture
def large_video(video_path, tmp_path):
    padding = 4 * PIECE_BYTES
    path = tmp_path / "large.mp4"
    path.write_bytes(video_path.read_bytes() + padding.to_bytes(4) + b"free" + bytes(padding - 8))
    return path


@pytest.fixture
def proxy(relay):
    with Nginx(relay.server_address[1]) as nginx:
        yield nginx


@pytest.mark.parametrize("tab", ["stays open", "is closed"])
def test_an_upload_goes_on_from_where_the_site_went_away(relay, proxy, new_page, account, large_video, tab):
    def choose_and_upload(page):
        page.goto("/")
        page.get_by_label("choose files").set_input_files(large_video)
        page.get_by_role("button", name="Only upload").click()

    page = new_page(account, base_url=proxy.url)
    page.expected_errors += ["net::ERR_", "status of 409", "status of 423", "status of 502"]
    relay.allow(2.5 * PIECE_BYTES)
    choose_and_upload(page)
    expect(page.get_by_text("Waiting for the server")).to_be_visible()
    wait_for(lambda: ("HEAD", "502") in proxy.requests(), "the proxy's answer in the site's place")
    assert account.get("/api/v1/videos").json()["items"] == []

    if tab == "stays open":
        relay.allow(math.inf)
    else:
        page.close()
        relay.allow(math.inf)
        choose_and_upload(page := page.context.new_page())

    expect(page.get_by_role("link", name="large")).to_be_visible()
    assert relay.sent_bytes < large_video.stat().st_size
    (video,) = account.get("/api/v1/videos").json()["items"]
    assert account.get(f"/videos/{video['id']}/files/0").content == large_video.read_bytes()
