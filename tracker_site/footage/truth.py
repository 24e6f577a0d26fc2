"""A video's ground truth."""

from dataclasses import replace
from datetime import datetime
from functools import lru_cache
from typing import IO
from uuid import UUID

from django.core.files import File

from tracker_site.footage.models import Truth, Video
from tracker_site.footage.services import open_video, plain_name
from tracking.formats.hints import Hints
from tracking.formats.reading import Hinted, read_tracks
from tracking.formats.track_file import TrackFile
from tracking.formats.witnesses import Extent


def extent_of(video: Video) -> Extent:
    """What a file about this video must fit. The video is opened only if the file leaves a question open."""
    return Extent(
        video.width,
        video.height,
        video.frame_count,
        None if video.pictures_deleted else lambda: open_video(video),
    )


def read_upload(video: Video, upload: File | IO[bytes], hints: Hints | None = None) -> TrackFile:
    """The tracks in a file of any format that is read, which must fit the video."""
    name = plain_name(getattr(upload, "name", None) or "labels")
    return read_tracks(Hinted(upload, hints or Hints()), name, video=extent_of(video))


def set_truth(video: Video, upload: File | IO[bytes], hints: Hints | None = None) -> TrackFile:
    """Make a file's labels the video's truth. A file that is refused leaves the old truth in place."""
    labels = read_upload(video, upload, hints)
    store_truth(video, labels)
    return labels


def store_truth(video: Video, labels: TrackFile) -> None:
    """Make labels the video's truth."""
    labels.as_truth()  # Refuses a file with nothing to score against.
    values = {"name": labels.name[:255], "data": replace(labels, timeline=None).to_bytes()}
    Truth.objects.update_or_create(video=video, defaults=values)


def stored_truth(video: Video) -> TrackFile | None:
    """The video's labels, if it has any."""
    updated = Truth.objects.filter(video=video).values_list("updated", flat=True).first()
    return None if updated is None else _unpacked(video.pk, updated)


@lru_cache(2)  # The player asks for one window of frames after another.
def _unpacked(video_id: UUID, updated: datetime) -> TrackFile | None:
    data = Truth.objects.filter(video_id=video_id).values_list("data", flat=True).first()
    return None if data is None else TrackFile.from_bytes(bytes(data))
