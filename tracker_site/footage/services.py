"""Adding, opening and deleting videos."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import PureWindowsPath
from threading import Event
from uuid import UUID

import cv2
from django.contrib.auth.models import User
from django.core.files import File
from django.core.files.base import ContentFile
from django.db import transaction

from tracker_site.footage import allowance
from tracker_site.footage.clocks import file_clocks, times_of
from tracker_site.footage.models import Part, Upload, Video
from tracker_site.storage import files
from tracker_site.storage.space import FULL, NoRoom, is_full
from tracker_site.teams.models import Team
from tracking.core.errors import InputError, StorageError
from tracking.video.browser import plays_in_browser
from tracking.video.colour import to_rgb
from tracking.video.footage import Footage, Seam, Source, open_footage
from tracking.video.planes import fitted

_THUMBNAIL_PX = 480


def add_video(
    team: Team,
    uploads: File | Sequence[File],
    user: User | None = None,
    *,
    name: str = "",
    arrived_as: Sequence[UUID] = (),
) -> Video:
    """Store one file, a zip of images, or the parts of one recording in their order.

    What cannot be read as footage raises an InputError, and leaves nothing behind. `arrived_as` names the
    resumable uploads that the files are; the video takes the first one's id.
    """
    uploads = [uploads] if isinstance(uploads, File) else list(uploads)
    if not uploads:
        raise InputError("No video was given.")
    video = Video(team=team, name=name or plain_name(uploads[0].name), created_by=user)
    if arrived_as:
        video.id = arrived_as[0]
        files().delete_folder(video.folder)  # what a try that was killed may have left
    video.size_bytes = sum(upload.size for upload in uploads)
    allowance.require_allowance(team, video.name, video.size_bytes, besides=arrived_as)
    with _removed_on_failure(video) as about_to_commit:
        parts = [_store_part(video, position, upload) for position, upload in enumerate(uploads)]
        footage = open_footage([_source(part) for part in parts])
        _describe(video, footage)
        if plays_in_browser(footage):
            video.playable = parts[0].file.name
        times = times_of(video, footage)
        with transaction.atomic():
            allowance.require_allowance(
                allowance.lock(team), video.name, video.size_bytes, besides=arrived_as
            )
            video.save(force_insert=True)
            Part.objects.bulk_create(parts)
            times.save(force_insert=True)
            Upload.objects.filter(id__in=arrived_as).update(video=video)
            about_to_commit()
    return video


def open_video(video: Video, fps: float | None = None) -> Footage:
    """A video's frames, wherever it is stored. `fps` replaces the file's own times."""
    video.require_pictures()
    sources = [_source(part) for part in video.parts.all()]
    seams = [file.seam for file in file_clocks(video)] if len(sources) > 1 else []
    return open_footage(sources, fps=fps, seams=seams or [Seam()] * len(sources))


def delete_video(video: Video) -> None:
    """Remove a video with its runs and files, and stop whatever is being done for it."""
    video.delete()


def plain_name(name: str | None) -> str:
    """An uploaded file's name, fit to store and to show: no folder and no control characters."""
    text = PureWindowsPath(name or "").name.encode(errors="replace").decode()
    return re.sub(r"[\x00-\x1f\x7f]", "", text)[:255].strip() or "video"


def _source(part: Part) -> Source:
    return Source(part.name, partial(files().reader, part.file.name))


def _store_part(video: Video, position: int, upload: File) -> Part:
    stored = files().save(f"{video.folder}/part-{position}", upload)
    return Part(video=video, position=position, name=plain_name(upload.name), file=stored)


def _describe(video: Video, footage: Footage) -> None:
    video.width, video.height = footage.width, footage.height
    video.frame_count, video.fps = len(footage.timeline), footage.timeline.fps
    video.duration_s, video.has_rate = footage.timeline.duration_s, footage.timeline.has_rate
    video.metres_per_px = footage.metres_per_px
    keys = footage.key_frames
    for frame in footage.sample(
        keys[len(keys) // 2 :][:1], fitted((video.width, video.height), _THUMBNAIL_PX)
    ):
        _, jpeg = cv2.imencode(".jpg", to_rgb(frame)[..., ::-1], [cv2.IMWRITE_JPEG_QUALITY, 80])
        video.thumbnail = files().save(f"{video.folder}/thumbnail.jpg", ContentFile(jpeg.tobytes()))
    video.warnings = list(footage.warnings)


@contextmanager
def _removed_on_failure(video: Video) -> Iterator[Callable[[], None]]:
    """A database that goes away during the commit may have kept the rows, so the files then stay."""
    committing = Event()
    try:
        yield committing.set
    except BaseException as error:
        if not committing.is_set() or is_full(error):
            with suppress(StorageError):
                files().delete_folder(video.folder)
        if is_full(error):
            raise NoRoom(FULL) from error
        raise
