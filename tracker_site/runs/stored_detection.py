"""The scene and the chunks that a run needs, as far as this or an earlier run has stored them."""

import hashlib
from functools import cached_property, lru_cache
from uuid import UUID

from tracker_site.footage.detections import stored_detections
from tracker_site.footage.models import Video
from tracker_site.footage.services import open_video
from tracker_site.runs.models import Run, Survey
from tracker_site.storage import read_bytes
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.pipeline import detection_key
from tracking.settings import read_settings
from tracking.video.footage import Footage


class StoredDetection:
    """A run's inputs, and what has been made of them."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.settings = read_settings(run.settings)
        self.folder = f"{run.video.folder}/detections"

    @cached_property
    def key(self) -> str:
        """The same for all runs of a video that would detect the same."""
        parts = (detection_key(self.settings), self.run.detections_id)
        return hashlib.sha256(repr(parts).encode()).hexdigest()

    def survey(self) -> Survey | None:
        """The stored survey, if there is one yet."""
        return Survey.objects.filter(video_id=self.run.video_id, key=self.key).first()

    def footage(self) -> Footage:
        """The video, with no warnings left from what this process read of it before."""
        return Footage(_indexed(self.run.video_id).parts, self.settings.fps)

    def given(self) -> Detections | None:
        """The uploaded boxes that take the detector's place."""
        return stored_detections(self.run.detections) if self.run.detections else None


def scene_of(survey: Survey) -> Scene:
    """The scene, with the detector's own arrays."""
    return _scene(survey.file.name)


def missing_chunks(survey: Survey) -> list[int]:
    """The chunks that are still to be detected."""
    return sorted(set(range(survey.chunk_count)) - set(survey.chunks.values_list("index", flat=True)))


def detections_of(survey: Survey) -> Detections:
    """All chunks as one table. Masks and descriptors stay in the storage until they are asked for."""
    names = list(survey.chunks.values_list("file", flat=True))
    return Detections.from_stored(lambda index: read_bytes(names[index]), len(names))


# A worker takes chunk after chunk of one video, and indexing it reads the whole file.
@lru_cache(4)
def _indexed(video_id: UUID) -> Footage:
    return open_video(Video.objects.get(id=video_id))


@lru_cache(1)
def _scene(name: str) -> Scene:
    return Scene.from_bytes(read_bytes(name))
