"""Changing what the library holds."""

from collections.abc import Iterable, Sequence

from django.core.files import File
from django.db import transaction

from tracker_site.footage.detections import add_detections
from tracker_site.footage.models import DetectionFile, Tag, Video
from tracker_site.footage.services import delete_video
from tracker_site.preparation.services import use_detections
from tracker_site.runs.models import Run
from tracking.core.errors import InputError
from tracking.formats.hints import Hints

LONGEST_TAG = 100
MOST_TAGS = 50


class HasRuns(InputError):
    """Deleting would take results with it."""


def tags_in(texts: Iterable[str]) -> set[str]:
    """A comma parts one tag from the next."""
    return {" ".join(part.split()) for text in texts for part in text.split(",")} - {""}


@transaction.atomic
def set_tags(video: Video, names: Iterable[str]) -> None:
    """Give a video just these tags."""
    wanted = tags_in(names)
    if len(wanted) > MOST_TAGS or any(len(name) > LONGEST_TAG for name in wanted):
        raise InputError(f"A video can have {MOST_TAGS} tags of up to {LONGEST_TAG} characters each.")
    video.tags.exclude(name__in=wanted).delete()
    Tag.objects.bulk_create([Tag(video=video, name=name) for name in wanted], ignore_conflicts=True)


@transaction.atomic
def add_tags(videos: Iterable[Video], names: Sequence[str]) -> None:
    """Add tags to those that the videos have."""
    for video in videos:
        set_tags(video, [*video.tags.values_list("name", flat=True), *names])


def rename(thing: Video | Run, name: str) -> None:
    """Give a video or a run another name."""
    thing.name = " ".join(name.split())
    thing.save(update_fields=["name"])


def adopt_detections(video: Video, upload: File, hints: Hints | None = None) -> DetectionFile:
    """Keep another detector's boxes, and track those from now on."""
    detections = add_detections(video, upload, hints)
    use_detections(video, detections)
    return detections


@transaction.atomic
def delete_videos(videos: Sequence[Video], *, with_runs: bool) -> None:
    """Delete videos and their files. Runs go too, but only if the caller knows of them."""
    if not with_runs and Run.objects.filter(video__in=videos).exists():
        raise HasRuns("The video has runs. To delete them too, add ?with_runs=true.")
    for video in videos:
        delete_video(video)
