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
from tracking.core.packing import pack, unpack
from tracking.formats.reading import read_detections


def add_detections(video: Video, upload: File) -> DetectionFile:
    """Read and keep a file of boxes, for `start_run` to use in place of the detector."""
    name = plain_name(upload.name)
    boxes = read_detections(cast(IO[bytes], upload.open("rb").file), name, video=extent_of(video)).boxes
    packed = pack({"frame": boxes.frame, "box": boxes.box, "confidence": boxes.confidence})
    stored = files().save(f"{video.folder}/boxes/{uuid.uuid4().hex}", ContentFile(packed))
    return DetectionFile.objects.create(video=video, name=name, rows=len(boxes), file=stored)


def stored_detections(record: DetectionFile) -> Detections:
    """The boxes that `add_detections` kept."""
    columns, _ = unpack(read_bytes(record.file.name))
    return Detections.from_boxes(columns["frame"], columns["box"], columns["confidence"])
