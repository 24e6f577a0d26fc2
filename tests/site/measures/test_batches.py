import io

import pandas as pd
from django.core.files.base import ContentFile
from django.urls import reverse
from openpyxl import load_workbook

from tests.engine.analytics.figures import line
from tests.engine.analytics.test_layout import TSAI
from tracker_site.measures import layouts
from tracking.core.layout import checked_layout


def save(browser, run, layout, revision, **more):
    body = {"layout": layout, "revision": revision, **more}
    return browser.post(reverse("measures:save", args=[run.pk]), body, "application/json")


def test_the_later_of_two_editors_does_not_overwrite_the_earlier(client_of, owner, editor, run):
    assert save(client_of(owner), run, {"lines": [line(0, 0, 9, 9)]}, 0).json() == {"revision": 1}
    assert save(client_of(editor), run, {}, 0, start="2026-05-04T08:00").status_code == 409
    assert (len(layouts.layout_of(run.video).lines), layouts.setup_of(run.video).start) == (1, "")


def test_a_senseless_layout_is_refused_with_its_cause(client_of, owner, run):
    answer = save(client_of(owner), run, {"lines": [line(5, 5, 5, 5)]}, 0)
    assert answer.status_code == 400
    assert "same point" in answer.json()["detail"]


def test_a_saved_layout_loads_into_another_video_and_says_what_it_would_replace(
    client_of, owner, send, run, other_run, layout
):
    saved = client_of(owner).get(reverse("measures:layout_file", args=[run.pk])).content
    loaded = send(reverse("measures:load", args=[other_run.pk]), {"file": ContentFile(saved, "a.json")})
    assert checked_layout(loaded).zones == layout.zones
    asked = send(reverse("measures:load", args=[run.pk]), {"file": ContentFile(b"{}", "b.json")})
    assert asked == {"detail": "b.json replaces 1 line, 1 zone, 2 size classes. Load it?", "isQuestion": True}


def test_a_tsai_file_calibrates_and_a_wrong_file_changes_nothing(api_of, owner, run, layout):
    api, url = api_of(owner), f"/api/v1/videos/{run.video_id}/layout/file"
    api.post(url, {"file": ContentFile(TSAI.encode(), "camera.xml")})
    assert "tracks.txt is not a layout" in api.post(url, {"file": ContentFile(b"1,2,3", "tracks.txt")}).text
    now = layouts.layout_of(run.video)
    assert (now.lines, now.anchor, now.calibration.cx) == (layout.lines, "feet", 80)


def test_a_scale_is_not_carried_to_a_picture_of_another_shape(client_of, api_of, owner, run, other_run):
    scale = {"kind": "length", "points": [(0, 0), (100, 0)], "length_m": 1}
    layouts.set_layout(run.video, checked_layout({"calibration": scale, "lines": [line(80, 0, 80, 120)]}))
    wide = other_run.video
    wide.width = 320
    wide.save()
    ticked = {"source": run.video_id, "video": wide.pk}
    page = client_of(owner).post(reverse("measures:copy_layout"), ticked, follow=True)
    assert "The scale was not copied to “second.mp4”" in page.text
    copy = layouts.layout_of(wide)
    assert (copy.unit, copy.lines[0].points[0]) == ("px", (160, 0))
    whole = layouts.layout_of(run.video).model_dump()
    answer = api_of(owner).put(f"/api/v1/videos/{wide.pk}/layout", whole, "application/json")
    assert "another shape, 320 x 120" in answer.json()["detail"]


def test_a_copy_asks_before_it_replaces_a_layout(send, run, other_run, layout):
    path, ticked = reverse("measures:copy_layout"), {"source": other_run.video_id, "video": run.video_id}
    assert send(path, ticked)["detail"] == "This replaces the layout of “crossing.mp4”. Go on?"
    assert layouts.layout_of(run.video).lines == layout.lines


def test_a_copy_is_nudged_without_moving_the_original(client_of, owner, run, other_run, layout):
    browser, ticked = client_of(owner), {"source": run.video_id, "video": other_run.video_id}
    assert "Copied to 1 video." in browser.post(reverse("measures:copy_layout"), ticked, follow=True).text
    assert layouts.layout_of(other_run.video).lines == layout.lines
    save(browser, other_run, {"lines": [line(44, 120, 44, 0, "gate")]}, 1)
    assert [layouts.layout_of(each.video).lines[0].points[0][0] for each in (run, other_run)] == [41, 44]


def test_the_pooled_table_has_the_labels_as_columns(client_of, owner, run, other_run, layout):
    browser, videos = client_of(owner), [run.video_id, other_run.video_id]
    values = {f"values-{videos[0]}": ["saline", "A"], f"values-{videos[1]}": ["caffeine", ""]}
    browser.post(reverse("measures:labels"), {"video": videos, "name": ["treatment", "id"], **values})
    assert "caffeine" in browser.get(reverse("measures:pooled_figures"), {"video": videos}).text
    csv = browser.get(reverse("measures:pooled_download"), {"video": videos, "format": "csv"})
    table = pd.read_csv(io.BytesIO(csv.getvalue())).astype(object).fillna("")
    assert table[["video", "treatment", "id (label)", "id", "visits_to_middle"]].values.tolist() == [
        ["crossing.mp4", "saline", "A", 1, 1],
        ["crossing.mp4", "saline", "A", 2, 1],
        ["second.mp4", "caffeine", "", 1, ""],
    ]


def test_a_script_labels_calibrates_and_pools(api_of, owner, run, other_run):
    api = api_of(owner)
    scale = {"kind": "length", "points": [(0, 0), (200, 0)], "length_m": 1}
    layout = checked_layout({"calibration": scale, "picture_size": (320, 240)}).model_dump()
    api.put(f"/api/v1/videos/{run.video_id}/layout", layout, "application/json")
    api.post(
        f"/api/v1/videos/{run.video_id}/layout/copies", {"videos": [other_run.video_id]}, "application/json"
    )
    api.put(f"/api/v1/videos/{run.video_id}/labels", {"labels": {"site": "north"}}, "application/json")
    book = io.BytesIO(api.get("/api/v1/measures/file", {"run": [run.pk, other_run.pk]}).getvalue())
    assert {"tracks", "track_bins", "about"} <= set(load_workbook(book).sheetnames)
    tracks = pd.read_excel(book, "tracks").astype(object).fillna("")
    assert tracks[["site", "distance_m"]].values.tolist() == [["north", 1.17], ["north", 1.17], ["", 1.17]]


def test_the_pages_say_when_there_is_nothing_to_pool_or_copy(client_of, owner, video):
    browser = client_of(owner)
    assert "Nothing to pool yet" in browser.get(reverse("measures:pooled")).text
    assert "Nothing to pool yet" in browser.get(reverse("measures:pooled"), {"video": video.pk}).text
    assert "No video has a layout yet" in browser.get(reverse("measures:copy")).text
