"""The scene and the chunks that a preview or a run needs, as far as any has stored them."""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple
from uuid import UUID

from django.core.files.base import ContentFile

from tracker_site.footage.detections import stored_detections
from tracker_site.footage.models import DetectionFile, Video
from tracker_site.footage.services import open_video
from tracker_site.jobs.models import ACTIVE
from tracker_site.jobs.work import Work
from tracker_site.runs.models import DetectionChunk, Run, Survey
from tracker_site.runs.neural_models import stored_model
from tracker_site.storage import delete_on_commit, read_bytes
from tracking import pipeline
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.detection.neural.model import Model
from tracking.pipeline.sources import survey_model
from tracking.settings import Settings, read_settings
from tracking.trackers.catalogue import TRACKERS
from tracking.video.footage import Footage


class _ModelOfRun(NamedTuple):
    name: str
    digest: str
    file: str


@dataclass(frozen=True)
class StoredDetection:
    """What the detector is given, and what has been made of it."""

    video: Video
    settings: Settings
    boxes: DetectionFile | None = None
    """Uploaded boxes that take the detector's place."""
    model: _ModelOfRun | None = None
    """With one, this stands for its survey and boxes, which are stored apart from the background's."""

    @classmethod
    def of(cls, run: Run) -> "StoredDetection":
        """That of a run which was not imported."""
        return cls(run.video, read_settings(run.settings), run.detections)

    @classmethod
    def all_of(cls, run: Run) -> list["StoredDetection"]:
        """The same, and then that of its model if it has one."""
        own, model = cls.of(run), _ModelOfRun(run.model_name, run.model_digest, str(run.model_file))
        return [own, replace(own, model=model)] if model.digest else [own]

    @cached_property
    def key(self) -> str:
        """A UUID's digits: the same for all previews and runs of a video that would detect the same."""
        parts = (pipeline.detection_key(self.settings), self.video.pk, self.boxes and self.boxes.pk)
        asked = self.model and (self.model[:2], self.settings.source, self.settings.classes)
        return hashlib.sha256(repr((*parts, asked)).encode()).hexdigest()[:32]

    @property
    def descriptors(self) -> tuple[str, ...]:
        """Those that the chosen tracker asks for."""
        return TRACKERS[self.settings.tracker].descriptors

    def survey(self) -> Survey | None:
        """The stored survey, if there is one yet."""
        return Survey.objects.filter(video=self.video, key=self.key).first()

    def make_survey(self, work: Work, background: Survey | None = None) -> Survey | None:
        """A survey for `keep_first`, unless one is stored. A model's goes on from the background's."""
        if self.survey():
            return None
        if model := self._model():
            scene = survey_model(
                self.footage(),
                self.settings,
                model,
                scene_of(background) if background else None,
                work.progress,
            )
        else:
            scene = pipeline.survey_footage(self.footage(), self.settings, work.progress, self._given())
        file, count = self._store(work, scene.to_bytes()), len(pipeline.chunk_spans(scene))
        return Survey(video=self.video, key=self.key, file=file, chunk_count=count)

    def make_chunk(self, work: Work, survey: Survey, index: int) -> DetectionChunk | None:
        """A chunk for `keep_first`, unless a stored one will do. It also serves the runs that wait for it."""
        if index in chunk_files(survey, self.descriptors):
            return None
        waiting = (each for run in self.video.runs.filter(status__in=ACTIVE) for each in self.all_of(run))
        wanted = sorted(
            {name for each in (self, *waiting) if each.key == self.key for name in each.descriptors}
        )
        scene = scene_of(survey)
        span = pipeline.chunk_spans(scene)[index]
        chunk = pipeline.observe(
            self.footage(), scene, self.settings, span, wanted, work.progress, self._given(), self._model()
        )
        file = self._store(work, chunk.to_bytes())
        return DetectionChunk(survey=survey, index=index, descriptors=" ".join(wanted), file=file)

    def _store(self, work: Work, data: bytes) -> str:
        return work.store(f"{self.video.folder}/detections", ContentFile(data))

    def footage(self) -> Footage:
        """The video, with no warnings left from what this process read of it before."""
        return Footage(_indexed(self.video.pk).parts, self.settings.fps)

    def _model(self) -> Model | None:
        return stored_model(self.model.name, self.model.file) if self.model else None

    def _given(self) -> Detections | None:
        return stored_detections(self.boxes) if self.boxes else None


def keep_first(row: Survey | DetectionChunk | None) -> None:
    """Save a new row as a job finishes. If another job has made the same meanwhile, drop this one's file."""
    if row is not None:
        table, name = type(row)._base_manager, str(row.file)
        table.bulk_create([row], ignore_conflicts=True)  # type: ignore[list-item]
        if not table.filter(file=name).exists():
            delete_on_commit(name)


def scene_of(survey: Survey) -> Scene:
    """The scene, with the detector's own arrays."""
    return _scene(survey.file.name)


def chunk_files(survey: Survey, descriptors: Collection[str]) -> dict[int, str]:
    """By index and in its order, a stored file for each chunk that has one with these descriptors."""
    rows = survey.chunks.values_list("index", "file", "descriptors")
    return {index: name for index, name, held in rows if set(descriptors) <= set(held.split())}


def detections_of(survey: Survey, descriptors: Collection[str]) -> Detections:
    """All chunks as one table. Masks and descriptors stay in the storage until they are asked for."""
    names = chunk_files(survey, descriptors)
    return Detections.from_stored(lambda index: read_bytes(names[index]), survey.chunk_count)


# A worker takes chunk after chunk of one video, and indexing it reads the whole file.
@lru_cache(4)
def _indexed(video_id: UUID) -> Footage:
    return open_video(Video.objects.get(id=video_id))


@lru_cache(2)
def _scene(name: str) -> Scene:
    return Scene.from_bytes(read_bytes(name))
