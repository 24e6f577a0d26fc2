"""A MOTChallenge sequence that is uploaded as a zip keeps its labels and its detections."""

from collections.abc import Sequence
from typing import IO, Any

from django.core.files import File

from tracker_site.footage.detections import keep_detections
from tracker_site.footage.models import Upload, Video
from tracker_site.footage.services import add_video, delete_video
from tracker_site.footage.truth import extent_of, store_truth
from tracker_site.storage import files
from tracker_site.teams.models import Team
from tracking.core.errors import InputError, StorageError
from tracking.formats.bundles import Bundle
from tracking.formats.reading import read_detections, read_tracks


def add_footage(team: Team, uploads: File | Sequence[File], *arguments: Any, **options: Any) -> Video:
    """As `add_video`. If a zip's gt or det cannot be read, the video stays, with a warning."""
    video = add_video(team, uploads, *arguments, **options)
    try:
        _keep_members(video)
    except StorageError:  # Undone, or the next try would find the video, and never bring its labels.
        Upload.objects.filter(video=video).update(video=None)
        delete_video(video)
        raise
    return video


def _keep_members(video: Video) -> None:
    first, *others = video.parts.all()
    with files().reader(first.file.name) as file:
        if others or file.read(4) != b"PK\x03\x04":
            return
        for member, keep in (("gt/gt.txt", _keep_truth), ("det/det.txt", _keep_detections)):
            try:
                if Bundle.of_zip(file, first.name).named(member):
                    keep(video, file, first.name)
            except InputError as error:
                video.warnings.append(f"Its {member} was left out. {error}")
                video.save(update_fields=["warnings"])


def _keep_truth(video: Video, file: IO[bytes], name: str) -> None:
    store_truth(video, read_tracks(file, name, video=extent_of(video)))


def _keep_detections(video: Video, file: IO[bytes], name: str) -> None:
    keep_detections(video, "det.txt", read_detections(file, name, video=extent_of(video)))
