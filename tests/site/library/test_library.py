import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tracker_site.footage.models import Video
from tracker_site.library.services import set_tags
from tracker_site.runs.models import Run
from tracker_site.storage import files


@pytest.fixture
def shelve(team):
    """Adds a video that has a row but no file."""

    def add(name, tags=(), statuses=()):
        facts = {"size_bytes": 1, "width": 160, "height": 120, "frame_count": 40, "fps": 10, "duration_s": 4}
        video = Video.objects.create(team=team, name=name, **facts)
        set_tags(video, tags)
        for status in statuses:
            Run.objects.create(team=team, video=video, tracker="group-flow", status=status)
        return video

    return add


@pytest.fixture
def browser(client_of, owner):
    return client_of(owner)


@pytest.mark.parametrize(
    ("query", "names"),
    [
        ({}, ["street (100%)", "Élan 2", "elk 1"]),
        ({"order": "oldest"}, ["elk 1", "Élan 2", "street (100%)"]),
        ({"q": "éLAN"}, ["Élan 2"]),
        ({"q": "control 1"}, ["elk 1"]),
        ({"q": "(100%"}, ["street (100%)"]),
        ({"q": "."}, []),
        ({"tag": "control"}, ["Élan 2", "elk 1"]),
        ({"tag": "cont"}, []),
        ({"state": "done"}, ["elk 1"]),
        ({"state": "failed"}, ["Élan 2"]),
        ({"state": "untracked"}, ["street (100%)"]),
    ],
)
def test_the_page_and_the_api_find_the_same_videos(shelve, browser, api_of, owner, query, names):
    shelve("elk 1", ["control"], ["failed", "done"])
    shelve("Élan 2", ["control", "night"], ["done", "failed"])
    shelve("street (100%)")
    assert [video.name for video in browser.get("/", query).context["page"]] == names
    assert [video["name"] for video in api_of(owner).get("/api/v1/videos", query).json()["items"]] == names


def test_a_nonsensical_search_or_page_still_shows_the_library(shelve, browser):
    shelve("elk")
    assert (
        len(browser.get("/", {"q": "\0", "state": "odd", "order": "odd", "page": "-3"}).context["page"]) == 1
    )


def test_pages_hold_every_video_once(shelve, browser):
    names = [shelve(f"trial {number:02}").name for number in range(50)]
    pages = [browser.get("/", {"order": "name", "page": page}).context["page"] for page in (1, 2)]
    assert [video.name for page in pages for video in page] == names


@pytest.mark.parametrize("path", ["/", "/videos/{}/", "/api/v1/videos", "/api/v1/runs"])
def test_the_number_of_queries_does_not_grow_with_the_list(shelve, api_of, owner, path):
    client, first = api_of(owner), shelve("first", ["a"], ["running"])
    client.force_login(owner)

    def queries():
        with CaptureQueriesContext(connection) as made:
            assert client.get(path.format(first.pk)).status_code == 200
        return len(made)

    queries()
    few = queries()
    for number in range(20):
        shelve(f"trial {number}", ["a", f"b{number}"], ["done", "queued"])
        Run.objects.create(team=first.team, video=first, created_by=owner)
    assert queries() == few


def test_renaming_and_tagging_tidy_what_was_typed(shelve, browser):
    video, typed = shelve("elk", ["old"]), {"name": " Elk,  day 1 ", "tags": "night,  wet  grass ,,night"}
    browser.post(f"/videos/{video.pk}/describe", typed | {"shown_name": "elk", "shown_tags": "old"})
    browser.post("/videos/tag", {"video": video.pk, "tags": "control"})
    assert Video.objects.get().name == "Elk, day 1"
    assert [tag.name for tag in video.tags.all()] == ["control", "night", "wet grass"]


def test_a_stale_form_undoes_neither_a_new_name_nor_new_tags(shelve, browser):
    video, shown = shelve("moose", ["old", "new"]), {"shown_name": "elk", "shown_tags": "old, gone"}
    browser.post(f"/videos/{video.pk}/describe", shown | {"name": "elk", "tags": "gone, mine"})
    assert (Video.objects.get().name, [tag.name for tag in video.tags.all()]) == ("moose", ["mine", "new"])


def test_deleting_asks_first_and_then_takes_runs_and_files(run, browser, django_capture_on_commit_callbacks):
    video = run.video
    assert "1 run with all repairs" in browser.post("/videos/delete", {"video": video.pk}).text
    assert list(files().names_under(video.folder))
    with django_capture_on_commit_callbacks(execute=True):
        browser.post("/videos/delete", {"video": video.pk, "confirmed": "yes"})
    assert (Video.objects.count(), Run.objects.count(), list(files().names_under(video.folder))) == (0, 0, [])


def test_the_api_deletes_a_video_with_runs_only_when_told_to(run, api_of, owner):
    path = f"/api/v1/videos/{run.video_id}"
    assert api_of(owner).delete(path).status_code == 409
    assert api_of(owner).delete(f"{path}?with_runs=true").status_code == 204
    assert not Run.objects.exists()


def test_a_file_name_cannot_break_out_of_its_header(video, browser, video_path):
    video.parts.update(name='é"; filename="evil.exe')
    answer = browser.get(f"/videos/{video.pk}/files/0")
    assert (
        answer["Content-Disposition"] == "attachment; filename*=utf-8''%C3%A9%22%3B%20filename%3D%22evil.exe"
    )
    assert answer.getvalue() == video_path.read_bytes()
