"""An owner, a colleague and a visitor without an account."""

import re
import secrets

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.journeys.browsers import in_both_browsers
from tests.journeys.waiting import follow, parts_are_loaded, retype
from tests.needs import ROOT

pytestmark = pytest.mark.slow

MARKUP = '<a href="/x">a link</a><img src=x>'
SWITCHED_RUN = """
import sys; sys.path.insert(0, {root!r})
from tests.site.reports.results import swapped
from tracker_site.runs.services import import_run
from tracking.core.result import Doubt, Result
result = Result(swapped(), (Doubt("merge", 19, 22, (1, 2), 0.5, 21),))
print(import_run(Video.objects.get(pk={video!r}), result).pk)
"""


@pytest.fixture
def run_id(site, account, video_path):
    """A run whose two tracks change places in frame 21."""
    return site.python(SWITCHED_RUN.format(root=str(ROOT), video=account.upload(video_path)))


def tops_of_track_1(account, run_id):
    rows = np.loadtxt(account.rows(run_id).splitlines(), delimiter=",")
    return set(rows[rows[:, 1] == 1, 3])


def join_by_invitation(owner, colleague):
    owner.goto("/")
    owner.get_by_role("link", name="Team", exact=True).click()
    owner.get_by_role("button", name="Invite").click()
    colleague.goto(owner.get_by_role("textbox", name="Invitation link").input_value())
    colleague.get_by_label("Username").fill(f"colleague-{secrets.token_hex(3)}")
    for label in ("Password", "Password again"):
        colleague.get_by_label(label, exact=True).fill("six geese a-laying")
    colleague.keyboard.press("Enter")


def open_comments(page, path):
    page.goto(path)
    expect(page.get_by_text("Nothing left to review")).to_be_visible()
    page.get_by_role("tab", name="Comments").click()


@in_both_browsers
def test_a_colleague_repairs_and_comments_and_a_link_shows_it_until_it_is_revoked(
    page, new_page, account, run_id
):
    owner, colleague, visitor = page, new_page(), new_page()
    join_by_invitation(owner, colleague)

    follow(colleague.get_by_role("link", name="Watch tracks"))
    assert tops_of_track_1(account, run_id) == {40, 50}
    colleague.get_by_role("button", name="Review the most doubtful").click()
    colleague.get_by_role("button", name="Swap").click()
    expect(colleague.get_by_text("Nothing left to review")).to_be_visible()
    assert tops_of_track_1(account, run_id) == {40}

    open_comments(owner, f"/runs/{run_id}/")
    owner.get_by_role("textbox", name="Comment").fill("A draft")
    open_comments(colleague, f"/runs/{run_id}/?frame=21")
    expect(colleague.get_by_label("At frame")).to_have_value("21")
    colleague.get_by_role("textbox", name="Comment").press_sequentially("Swapped and asked <b>why</b>")
    colleague.get_by_role("button", name="Comment", exact=True).click()
    expect(colleague.locator("#comments article")).to_have_count(1)

    expect(colleague.get_by_role("textbox", name="Comment")).to_have_value("")
    expect(owner.locator("#comments article")).to_contain_text("Swapped and asked <b>why</b>")
    expect(owner.get_by_role("textbox", name="Comment")).to_have_value("A draft")
    owner.get_by_role("textbox", name="Comment").clear()
    owner.get_by_role("button", name="Frame 21").click()
    expect(owner.get_by_label("At frame")).to_have_value("21")
    follow(owner.get_by_role("link", name="Share", exact=True))
    retype(owner.get_by_label("It opens at frame"), "19")
    follow(owner.get_by_role("button", name="Make a link"))
    link = owner.get_by_role("textbox", name="Link", exact=True).input_value()

    visitor.goto(link)
    expect(visitor).to_have_url(re.compile(rf"/runs/{run_id}/\?frame=19"))
    expect(visitor.locator("video")).to_have_js_property("readyState", 4)
    expect(visitor.get_by_text("Nothing left to review")).to_be_visible()
    for hidden in (visitor.get_by_role("button", name="Undo"), visitor.get_by_role("tab", name="Comments")):
        expect(hidden).to_have_count(0)
    video_address = visitor.locator("video").evaluate("video => video.currentSrc")
    token = {"X-CSRFToken": visitor.locator("meta[name=csrf-token]").get_attribute("content")}
    refusal = visitor.request.post(f"/runs/{run_id}/delete", headers=token)
    assert (refusal.status, "editors and owners" in refusal.text()) == (403, True)

    visitor.expected_errors.append("status of 401")
    owner.once("dialog", lambda dialog: dialog.accept())
    owner.get_by_role("button", name="Revoke").click()
    expect(owner.get_by_text("The link no longer works.")).to_be_visible()
    expect(visitor.get_by_text("The link to this run no longer works")).to_be_visible()
    expect(visitor.locator("#stage")).to_be_hidden()
    assert "/sign-in/" in visitor.request.get(video_address).url
    visitor.reload()
    expect(visitor.get_by_role("heading", name="Sign in")).to_be_visible()
    visitor.expected_errors.append(link)
    visitor.goto(link)
    expect(visitor.get_by_role("heading", name="This link no longer works")).to_be_visible()


def test_names_stay_text_in_what_scripts_draw(page, account, run_id):
    run = account.patch(f"/api/v1/runs/{run_id}", json={"name": MARKUP}).json()
    account.patch(
        f"/api/v1/videos/{run['video']}", json={"name": MARKUP, "tags": [MARKUP]}
    ).raise_for_status()
    naming = {"edit": {"kind": "name", "track": 1, "name": MARKUP}}
    account.post(f"/api/v1/runs/{run_id}/edits", json=naming).raise_for_status()
    drawn_last = {
        "/": ["main"],
        f"/videos/{run['video']}/": ["main"],
        f"/runs/{run_id}/": ["#track-list", "#queue-list", "#history", "#braid:has-text('<a h…')"],
        f"/runs/{run_id}/measures/": ["#figures:not(:has(.plot:not(.js-plotly-plot))) #table"],
    }
    for path, parts in drawn_last.items():
        page.goto(path)
        for part in parts:
            expect(page.locator(part)).to_contain_text("<a h")
        parts_are_loaded(page)
        expect(page.locator("main")).to_contain_text(MARKUP)
        assert page.locator("img[src=x], a[*|href='/x']").count() == 0


def test_the_apis_reference_opens_without_another_host(page):
    page.goto("/api/v1/docs")
    expect(page.get_by_text("/api/v1/runs/{run_id}/export")).to_be_visible()
