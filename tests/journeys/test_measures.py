"""Drawing on the picture of tests/site/clips.py, whose two boxes walk 117 pixels past each other."""

import re

import numpy as np
import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from tests.journeys.browsers import in_both_browsers
from tests.journeys.waiting import retype
from tests.site.clips import HEIGHT, WIDTH

pytestmark = pytest.mark.slow
SEED = """
from tests.site.clips import crossing_truth
from tracker_site.runs.services import import_run
print(import_run(Video.objects.get(pk="{}"), crossing_truth(), None).pk)
"""


@pytest.fixture
def video_id(account, video_path):
    return account.upload(video_path)


@pytest.fixture
def address(site, video_id):
    return f"/runs/{site.python(SEED.format(video_id))}/measures/"


def on_screen(page, x, y):
    box = page.locator("#drawing").bounding_box()
    return box["x"] + x * box["width"] / WIDTH, box["y"] + y * box["height"] / HEIGHT


def drag(page, start, end):
    page.mouse.move(*on_screen(page, *start))
    page.mouse.down()
    page.mouse.move(*on_screen(page, *end), steps=3)
    page.mouse.up()


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


@in_both_browsers
def test_from_drawing_a_line_to_the_workbook(page, address):
    page.goto(address)
    page.get_by_role("button", name="Add a line").click()
    drag(page, (41, 110), (41, 10))
    counts = page.locator("#line-totals td")
    expect(counts).to_have_text(["1", "1", "2"])

    drag(page, (41, 110), (41, 57))  # Now it is too short for track 2.
    expect(counts).to_have_text(["1", "0", "1"])
    page.get_by_role("button", name="Undo").click()
    expect(counts).to_have_text(["1", "1", "2"])

    retype(page.get_by_label("Name of the line"), "Door")
    page.get_by_text("Start time and options").click()
    page.get_by_label("The video began at").fill("2026-05-04T07:59:58")
    expect(page.locator("table.figures")).to_contain_text("2026-05-04 08:00:01")
    page.get_by_label("Time bins").select_option(label="15 minutes")
    link = page.get_by_role("link", name="Download the workbook")
    expect(page.locator("a[href*='bin=900'][href*=xlsx]")).to_be_visible()
    with page.expect_download() as download:
        link.click()
    with download.value.path().open("rb") as file:
        header, *rows = load_workbook(file)["counts"].values
    found = [dict(zip(header, row, strict=True)) for row in rows]
    assert [
        (f"{row['clock']:%H:%M}", row["partial"], row["line"], row["forward"], row["backward"])
        for row in found
    ] == [
        ("07:45", True, "Door", 1, 0),
        ("08:00", True, "Door", 0, 1),
    ]

    page.get_by_title("Watch this moment").first.click()
    expect(page).to_have_url(re.compile(r"\?frame=10&line=41.*&name=Door$"))


def test_a_zone_is_drawn_moved_and_removed_by_keyboard(page, address, account, video_id):
    def corners():
        return account.get(f"/api/v1/videos/{video_id}/layout").json()["zones"][0]["points"]

    page.goto(address)
    page.get_by_role("button", name="Add a zone").press("Enter")
    for arrow in ("ArrowUp", "ArrowRight", "ArrowDown"):
        press(page, "Enter", *[arrow] * 10)
    press(page, "Enter", "Enter")
    expect(page.locator("#zone-totals")).to_be_visible()
    assert corners() == [[80, 60], [80, 40], [100, 40], [100, 60]]

    press(page, "Shift+ArrowLeft", "Tab", "ArrowDown")
    expect(page.locator("#saved")).to_have_text("Saved")
    assert corners() == [[79, 62], [79, 40], [99, 40], [99, 60]]

    press(page, "Shift+Tab", "Delete")
    expect(page.locator("#zone-totals")).to_have_count(0)


def test_move_all_shifts_every_shape_alike_even_past_the_edge(page, address, account, video_id):
    layout = f"/api/v1/videos/{video_id}/layout"
    line, zone = [[41, 110], [41, 10]], [[100, 20], [155, 20], [155, 60]]
    shapes = {"lines": [{"name": "Door", "points": line}], "zones": [{"name": "Nest", "points": zone}]}
    account.put(layout, json={"picture_size": [WIDTH, HEIGHT], **shapes}).raise_for_status()
    page.goto(address)
    page.get_by_label("Move all").check()
    drag(page, (41, 90), (51, 95))
    expect(page.locator("#saved")).to_have_text("Saved")
    moved = account.get(layout).json()
    for kind, points in (("lines", line), ("zones", zone)):
        assert moved[kind][0]["points"] == pytest.approx(np.add(points, [10, 5]), abs=0.3)


def test_a_phone_calibrates_by_touch(new_page, account, address):
    page = new_page(account, viewport={"width": 390, "height": 800}, has_touch=True, is_mobile=True)
    page.goto(address)
    page.get_by_text("Calibrate", exact=True).tap()
    page.get_by_role("button", name="By four points").tap()
    for corner in ((20, 20), (120, 20), (120, 100), (20, 100)):
        page.touchscreen.tap(*on_screen(page, *corner))
    page.get_by_label("From 1 to 2").fill("10")
    page.get_by_label("From 2 to 3").fill("8")
    page.keyboard.press("Enter")
    total = page.locator(".stats dd").nth(1)
    expect(total).to_contain_text(" m")
    assert float(total.inner_text().split()[0]) == pytest.approx(23.4, rel=0.01)
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_an_apparatus_is_placed_by_its_corners_and_undone(page, address):
    page.goto(address)
    page.get_by_text("Apparatus", exact=True).click()
    page.get_by_role("button", name="Three chambers").click()
    page.get_by_role("button", name="Place it").click()
    expect(page.locator(".drawing-hint")).to_contain_text("from the stranger's end")
    for corner in ((5, 10), (155, 10), (155, 110), (5, 110)):
        page.mouse.click(*on_screen(page, *corner))
    expect(page.locator("#zone-totals tbody th")).to_have_text(["stranger", "middle", "empty"])
    assert float(page.locator(".stats dd").nth(1).inner_text().split()[0]) == pytest.approx(0.936, rel=0.01)
    page.get_by_role("button", name="Undo").click()
    expect(page.locator("#zone-totals")).to_have_count(0)


def test_a_number_opens_its_crossings_where_keys_amend_the_count(page, address, account, video_id):
    layout = {"lines": [{"name": "Door", "points": [[41, 110], [41, 10]]}], "scheme": "uk"}
    account.put(f"/api/v1/videos/{video_id}/layout", json=layout).raise_for_status()
    page.goto(address)
    page.locator("#line-totals").get_by_role("link", name="2", exact=True).first.click()
    expect(page.locator("canvas[data-ready]")).to_have_count(2)
    press(page, "5", "ArrowRight", "x")
    expect(page.locator(".tile.removed")).to_have_count(1)
    page.get_by_label("One was missed at").fill("0:02.5")
    page.get_by_role("button", name="Add it").click()
    expect(page.locator(".tile").last).to_contain_text("Added by hand")
    page.get_by_role("link", name="Back to the report").click()
    forward = page.locator("#by-bin table").first.locator("tr").last.locator("td")
    expect(forward).to_have_text(["1", "0", "0", "0", "1", "0", "0", "0", "2", "3.0"])
    expect(page.locator("#checks")).to_contain_text("Crossings removed: 1; added: 1; tracks reclassed: 1")
