import errno
import io
import zipfile

import cv2
import numpy as np
import pytest
from django.core.files.base import ContentFile
from django.test import RequestFactory

from tests.site import clips
from tracker_site.footage import playback
from tracker_site.footage.models import Video
from tracker_site.footage.services import add_video, open_video, plain_name
from tracker_site.footage.serving import send_stored
from tracker_site.storage import files
from tracker_site.storage.space import NoRoom
from tracking.core.errors import InputError
from tracking.video.footage import Source, open_footage


@pytest.fixture
def removed_folders(monkeypatch):
    """The folders that were deleted, each checked to be empty afterwards."""
    folders, delete = [], files().delete_folder
    monkeypatch.setattr(files(), "delete_folder", lambda name: folders.append(name) or delete(name))
    yield folders
    assert not [name for folder in folders for name in files().names_under(folder)]


def test_a_video_is_described_as_it_is_added(video):
    assert (video.name, video.width, video.height, video.frame_count) == ("crossing.mp4", 160, 120, 40)
    assert (video.duration_s, playback.prepare(video)) == (pytest.approx(4), None)
    np.testing.assert_allclose(playback.file_times_s(video), np.arange(40) / 10)


def test_several_files_make_one_video_which_a_worker_joins_for_the_browser(team, video_path, finish_jobs):
    names = ("20260504_070000.mp4", "20260504_070004.mp4")
    video = add_video(team, [ContentFile(video_path.read_bytes(), name) for name in names])
    assert (video.frame_count, playback.prepare(video).status) == (80, "queued")
    finish_jobs()
    video.refresh_from_db()
    copy = open_footage(Source("copy", lambda: files().reader(video.playable.name)))
    assert (len(copy.timeline), playback.prepare(video)) == (80, None)


def test_a_zip_of_images_is_one_video_in_natural_order(team):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as images:
        for number in (10, 2, 1):
            picture = np.full_like(clips.floor(), 20 * number)
            images.writestr(f"trial/{number}.png", cv2.imencode(".png", picture)[1].tobytes())
    video = add_video(team, ContentFile(archive.getvalue(), "trial.zip"))
    brightness = [frame.y.mean() for frame in open_video(video).frames()]
    assert (len(brightness), brightness) == (3, sorted(brightness))


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda data: b"", "is empty"),
        (lambda data: b"hello", "not a video"),
        (lambda data: data[:900], "cut short"),
    ],
)
def test_what_is_no_video_is_refused_and_leaves_nothing(team, video_path, removed_folders, spoil, cause):
    with pytest.raises(InputError, match=f"holiday.mp4 .*{cause}"):
        add_video(team, ContentFile(spoil(video_path.read_bytes()), "holiday.mp4"))
    assert (Video.objects.count(), len(removed_folders)) == (0, 1)


def test_a_disk_that_fills_up_midway_leaves_nothing(team, video_path, removed_folders, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Video, "save", full)
    with pytest.raises(NoRoom, match="disk is full"):
        add_video(team, ContentFile(video_path.read_bytes(), "walk.mp4"))
    assert len(removed_folders) == 1


@pytest.mark.parametrize(
    ("given", "kept"),
    [("C:\\films\\a b.mp4", "a b.mp4"), ("../../x\0\n.avi", "x.avi"), ("鱼 [1] 5%.mov", None), ("", "video")],
)
def test_a_name_keeps_its_letters_and_loses_its_folders(given, kept):
    assert plain_name(given) == (kept or given)


@pytest.mark.parametrize(
    ("asked", "status", "part"),
    [
        ("", 200, slice(None)),
        ("bytes=10-19", 206, slice(10, 20)),
        ("bytes=100-", 206, slice(100, None)),
        ("bytes=-7", 206, slice(-7, None)),
        ("bytes=5-99999999", 206, slice(5, None)),
        ("bytes=99999999-", 416, slice(0)),
        ("bytes=0-1,5-6", 200, slice(None)),
        ("nonsense", 200, slice(None)),
    ],
)
def test_a_range_of_a_video_is_those_very_bytes(video, video_path, asked, status, part):
    response = send_stored(RequestFactory().get("/", headers={"Range": asked}), video.playable, "video/mp4")
    assert (response.status_code, response.getvalue()) == (status, video_path.read_bytes()[part])


@pytest.mark.parametrize(("download_as", "end"), [("", 1010), ("a.mp4", None)])
def test_a_player_gets_one_piece_and_a_download_all_the_rest(
    video, video_path, monkeypatch, download_as, end
):
    monkeypatch.setattr("tracker_site.footage.serving._PIECE_BYTES", 1000)
    asking = RequestFactory().get("/", headers={"Range": "bytes=10-"})
    response = send_stored(asking, video.playable, "video/mp4", download_as=download_as)
    assert response.getvalue() == video_path.read_bytes()[10:end]


def test_a_file_that_the_browser_has_is_not_sent_again(video):
    etag = send_stored(RequestFactory().get("/"), video.thumbnail, "image/jpeg")["ETag"]
    again = RequestFactory().get("/", headers={"If-None-Match": etag})
    assert send_stored(again, video.thumbnail, "image/jpeg").status_code == 304
