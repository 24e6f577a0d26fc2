import base64
import io
import zipfile
from datetime import timedelta
from itertools import count
from pathlib import Path

import cv2
import pytest
from django.core.files.base import ContentFile
from django.db import OperationalError, connection
from django.utils import timezone

from tests.site import clips
from tests.site.clips import write_crossing
from tracker_site.footage import uploads
from tracker_site.footage.allowance import used_bytes
from tracker_site.footage.models import Upload, Video
from tracker_site.footage.services import add_video
from tracker_site.storage import files, read_bytes
from tracker_site.storage.local import LocalStorage
from tracking.core.errors import StorageError
from tracking.video.footage import Source, open_footage


@pytest.fixture
def browser(client_of, editor):
    return client_of(editor)


@pytest.fixture
def data(video_path):
    return video_path.read_bytes()


def begin(browser, size, name="Fisch 鱼.mp4"):
    metadata = f"filename {base64.b64encode(name.encode()).decode()}"
    return browser.post("/uploads", headers={"Upload-Length": str(size), "Upload-Metadata": metadata})


def send(browser, address, offset, piece):
    headers = {"Upload-Offset": str(offset)}
    return browser.patch(address, piece, "application/offset+octet-stream", headers=headers)


def sent_whole(browser, data):
    address = begin(browser, len(data))["Location"]
    assert send(browser, address, 0, data).status_code == 204
    return address


def test_pieces_become_a_video_once_however_often_that_is_asked(browser, team, data, settings):
    address = begin(browser, len(data))["Location"]
    assert send(browser, address, 0, data[:1000])["Upload-Offset"] == "1000"
    assert browser.post(f"{address}/finish").status_code == 400
    assert send(browser, address, 0, data[:1000]).status_code == 409
    send(browser, address, int(browser.head(address)["Upload-Offset"]), data[1000:])

    first, again = (browser.post(f"{address}/finish").json() for _ in range(2))
    video = Video.objects.get()
    assert first == again == {"id": str(video.id), "name": "Fisch 鱼.mp4", "warnings": []}
    assert (read_bytes(video.parts.get().file.name), used_bytes(team)) == (data, len(data))
    assert not list(settings.UPLOAD_DIR.glob(f"{video.id}*"))


def test_a_client_that_can_only_post_names_the_method_in_a_header(browser):
    address = begin(browser, 9)["Location"]
    as_patch = {"X-HTTP-Method-Override": "PATCH", "Upload-Offset": "0"}
    sent = browser.post(address, b"four", "application/offset+octet-stream", headers=as_patch)
    assert (sent.status_code, sent["Upload-Offset"]) == (204, "4")
    assert browser.get(address, headers={"X-HTTP-Method-Override": "DELETE"}).status_code == 405


@pytest.mark.parametrize("kind", ["mp4", "zip"])
def test_an_upload_is_kept_whichever_read_of_the_storage_fails(browser, data, monkeypatch, kind):
    if kind == "zip":
        with zipfile.ZipFile(archive := io.BytesIO(), "w") as images:
            for number in (1, 2):
                images.writestr(f"{number}.png", cv2.imencode(".png", clips.floor())[1].tobytes())
        data = archive.getvalue()

    class Failing(io.BytesIO):
        def read(self, size=-1):
            if next(reads) == failing:
                raise StorageError("The bucket does not answer.")
            return super().read(size)

    monkeypatch.setattr(files(), "reader", lambda name: Failing(data))
    address = sent_whole(browser, data)
    for failing in count():  # noqa: B007
        reads = count()
        if (status := browser.post(f"{address}/finish").status_code) != 503:
            break
    assert (status, Video.objects.get().warnings[1:]) == (201, [])
    assert 3 < next(reads) <= failing


def test_a_disk_that_fails_is_not_taken_for_a_damaged_file(tmp_path):
    (tmp_path / "unreadable").mkdir()
    with pytest.raises(StorageError):
        open_footage(Source("a.mp4", lambda: LocalStorage(tmp_path).reader("unreadable")))


def test_several_uploads_make_one_video(browser, data, tmp_path):
    longer = write_crossing(
        tmp_path / "b.mp4", repeats=2
    ).read_bytes()  # It begins with the other's 40 frames.
    first, second = sent_whole(browser, data), sent_whole(browser, longer)
    browser.post(f"{first}/finish", {"then": [second.rpartition("/")[2]]})
    assert Video.objects.get().frame_count == 80


def test_a_script_sends_pieces_with_its_token_and_learns_where_to_go_on(api_of, editor, data):
    script = api_of(editor)
    announced = script.post("/api/v1/uploads", {"name": "a.mp4", "size_bytes": len(data)}, "application/json")
    address = f"/api/v1/uploads/{announced.json()['id']}"
    assert script.patch(f"{address}?offset=0", data[:1000]).json()["offset"] == 1000
    twice = script.patch(f"{address}?offset=0", data[:1000])
    assert (twice.status_code, twice.json()["detail"][:19]) == (409, "1000 bytes of a.mp4")
    assert script.get(address).json()["offset"] == 1000
    script.patch(f"{address}?offset=1000", data[1000:])
    video_id = script.post(f"{address}/finish", b"", "application/json").json()["id"]
    assert b"".join(script.get(f"/api/v1/videos/{video_id}/file")) == data


def test_an_upload_that_is_named_too_late_as_a_part_keeps_its_bytes(browser, data):
    first, second = sent_whole(browser, data), sent_whole(browser, data)
    browser.post(f"{first}/finish")
    browser.post(f"{first}/finish", {"then": [second.rpartition("/")[2]]})
    assert browser.post(f"{second}/finish").status_code == 201


@pytest.mark.django_db(transaction=True)
def test_a_video_keeps_its_file_if_the_answer_to_its_commit_is_lost(team, data, monkeypatch):
    def commit_unheard(commit=connection.commit):
        commit()
        raise OperationalError("server closed the connection")

    with monkeypatch.context() as patched, pytest.raises(OperationalError):
        patched.setattr(connection, "commit", commit_unheard)
        add_video(team, ContentFile(data, "a.mp4"))
    assert read_bytes(Video.objects.get().parts.get().file.name) == data


def test_a_lingering_request_cannot_write_after_its_client_has_resumed(team):
    upload = uploads.begin(team, "a.mp4", 8)

    def stalled(_):
        uploads.append(upload, 0, io.BytesIO(b"fresh").read)
        return b"old"

    with pytest.raises(uploads.WrongOffset):
        uploads.append(upload, 0, stalled)
    assert uploads.offset(upload) == 5


def test_more_than_was_announced_is_refused(browser):
    response = send(browser, begin(browser, 3)["Location"], 0, b"four")
    assert (response.status_code, response.json()["detail"][:26]) == (400, "The piece goes past the 3 ")


@pytest.mark.parametrize("size", ["", "-1", "1e9", "9" * 30])
def test_a_size_that_is_no_number_is_refused(browser, size):
    assert begin(browser, size).status_code == 400


def test_an_upload_that_is_no_video_says_so_and_frees_its_room(browser, team):
    response = browser.post(f"{sent_whole(browser, b'not a film')}/finish")
    assert (response.status_code, used_bytes(team)) == (400, 0)
    assert "Fisch 鱼.mp4 is not a video" in response.json()["detail"]


def test_uploads_under_way_count_against_the_quota_but_not_twice(browser, team, data):
    team.quota_bytes = len(data) + 10
    team.save()
    address = sent_whole(browser, data)
    refused = begin(browser, 11)
    assert refused.status_code == 413
    assert "Delete a video" in refused.json()["detail"]
    assert browser.post(f"{address}/finish").status_code == 201


def test_the_size_limit_is_named_before_any_byte_is_taken(browser, api_of, editor, settings):
    settings.MAX_UPLOAD_BYTES = 1000
    posted = api_of(editor).post("/api/v1/videos", {"file": ContentFile(bytes(100_000), "big.mp4")})
    for response in (begin(browser, 1001), posted):
        assert response.status_code == 413
        assert "UNBRAID_MAX_UPLOAD_BYTES" in response.json()["detail"]


def test_an_upload_that_meets_a_full_disk_goes_on_once_there_is_room(browser, data, settings):
    address = begin(browser, len(data))["Location"]
    send(browser, address, 0, data[:1000])
    settings.MIN_FREE_BYTES = 2**60
    assert "disk is full" in send(browser, address, 1000, data[1000:]).json()["detail"]
    settings.MIN_FREE_BYTES = 0
    send(browser, address, 1000, data[1000:])
    assert browser.post(f"{address}/finish").status_code == 201


def test_abandoned_uploads_give_their_room_back(team):
    uploads.begin(team, "old.mp4", 500)
    Upload.objects.update(touched=timezone.now() - timedelta(days=3))
    uploads.begin(team, "new.mp4", 7)
    assert used_bytes(team) == 7


def test_an_upload_finishes_where_a_locked_file_cannot_be_opened_again(browser, data, monkeypatch):
    """Windows' rules: a lock shuts out every other handle, and an open file cannot be removed."""
    locked, plain_open, plain_unlink = set(), Path.open, Path.unlink

    def unless_locked(action):
        def act(path, *arguments, **options):
            if str(path) in locked:
                raise PermissionError(13, "Permission denied", str(path))
            return action(path, *arguments, **options)

        return act

    monkeypatch.setattr(uploads.locks, "lock", lambda file, _: locked.add(getattr(file, "name", None)))
    monkeypatch.setattr(uploads.locks, "unlock", lambda file: locked.discard(getattr(file, "name", None)))
    monkeypatch.setattr(Path, "open", unless_locked(plain_open))
    monkeypatch.setattr(Path, "unlink", unless_locked(plain_unlink))
    assert browser.post(f"{sent_whole(browser, b'no video')}/finish").status_code == 400
    assert browser.post(f"{sent_whole(browser, data)}/finish").json()["id"] == str(Video.objects.get().id)
