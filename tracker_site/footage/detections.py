"""Another detector's boxes, kept with a video."""

import uuid
from typing import IO, cast

from django.core.files import File
from django.core.files.base import ContentFile

from tracker_site.footage.models import DetectionFile, Video
from tracker_site.footage.services import plain_name
from tracker_site.footage.truth import extent_of
from tracker_site.storage import files, read_bytes
from tracking.core.detections import Detections
from tracking.formats.given_boxes import GivenBoxes
from tracking.formats.hints import Hints
from tracking.formats.reading import Hinted, read_detections


def add_detections(video: Video, upload: File, hints: Hints | None = None) -> DetectionFile:
    """Read and keep a file of boxes, for `start_run` to use in place of the detector."""
    name, file = plain_name(upload.name), cast(IO[bytes], upload.open("rb").file)
    return keep_detections(
        video, name, read_detections(Hinted(file, hints or Hints()), name, video=extent_of(video))
    )


def keep_detections(video: Video, name: str, found: GivenBoxes) -> DetectionFile:
    """Keep boxes that have been read."""
    stored = files().save(f"{video.folder}/boxes/{uuid.uuid4().hex}", ContentFile(found.to_bytes()))
    return DetectionFile.objects.create(video=video, name=name, rows=len(found.columns["frame"]), file=stored)


def stored_detections(record: DetectionFile) -> Detections:
    """The boxes that `add_detections` kept, with their file's warnings."""
    return GivenBoxes.from_bytes(read_bytes(record.file.name)).boxes
