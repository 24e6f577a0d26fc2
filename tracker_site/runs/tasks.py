"""A run's three stages as jobs. Each looks first at what is stored, so nothing is computed twice."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from django.db.models import Avg, Value
from django.db.models.functions import Coalesce, Greatest
from django.utils import timezone

from tracker_site.jobs import queue
from tracker_site.jobs.models import ACTIVE, Job, Status
from tracker_site.jobs.registry import job_function
from tracker_site.jobs.work import JobLost, Work
from tracker_site.runs import retention, stages, unused
from tracker_site.runs.models import Run, Survey
from tracker_site.runs.results import PackedResult
from tracker_site.runs.stored_detection import (
    StoredDetection,
    chunk_files,
    detections_of,
    keep_first,
    scene_of,
)
from tracker_site.teams.models import Team
from tracking import pipeline
from tracking.audit.evidence import AuditEvidence, Detected
from tracking.audit.sampler import MovementSampler
from tracking.core.errors import InputError
from tracking.pipeline.auditing import audited
from tracking.pipeline.sources import Surveys, fused, unless_camera_moves


@job_function(stages.SURVEY)
def survey(work: Work) -> None:
    """Learn the scene, then queue the chunks that are missing."""
    stage = _Stage(work)
    background, *models = stage.detectors
    own = unless_camera_moves(lambda: background.make_survey(work), has_model=bool(models))
    new = [own, *(model.make_survey(work, own or background.survey()) for model in models)]
    with stage.finishing():
        for row in new:
            keep_first(row)
        missing = [
            {"detector": number, "chunk": index}
            for number, found in stage.surveys()[1].items()
            for index in sorted(
                set(range(found.chunk_count)) - set(chunk_files(found, background.descriptors))
            )
        ]
        if missing:
            stages.enqueue(stage.run, stages.DETECT, missing)
        else:
            stages.enqueue(stage.run, stages.LINK)


@job_function(stages.DETECT)
def detect(work: Work) -> None:
    """Detect one chunk of time. Whichever chunk ends last queues the linking."""
    stage = _Stage(work)
    number = work.arguments.get("detector", 0)
    new = stage.detectors[number].make_chunk(work, stage.surveys()[1][number], work.arguments["chunk"])
    with stage.finishing():
        keep_first(new)
        if not stages.jobs_of(stage.run).exclude(status=Status.DONE).exists():
            stages.enqueue(stage.run, stages.LINK)


@job_function(stages.LINK)
def link(work: Work) -> None:
    """Run the tracker on all chunks, audit the result, and store it."""
    stage = _Stage(work)
    (surveys, running), stored = stage.surveys(), stage.detectors[0]
    found = {number: detections_of(row, stored.descriptors) for number, row in running.items()}
    detections, scene = fused(surveys, found.get(0), found.get(1), stored.settings)
    result = pipeline.link(detections, scene, stored.settings, work.progress)
    movement = MovementSampler(stored.footage(), scene).movement()
    evidence = AuditEvidence(movement, Detected.sampled(detections, scene))
    result, verdict = audited(result, scene, stored.settings, evidence)
    stage.run.verdict = verdict.to_json()
    packed = PackedResult.of(stage.run, result, scene, evidence.to_bytes())
    with stage.finishing():
        packed.save()


class _Stage:
    """Keeps the run's row in step with one of its jobs."""

    def __init__(self, work: Work) -> None:
        self._work, self._began = work, time.perf_counter()
        self._name, self._from, self._to = stages.SPANS[work.job.kind]
        self._active = Run.objects.filter(id=work.subject, status__in=ACTIVE)
        if not self._active.update(status=Status.RUNNING, started=Coalesce("started", Value(timezone.now()))):
            queue.cancel(Job.objects.filter(id=work.job.id))
            raise JobLost
        self.run = Run.objects.select_related("video").get(id=work.subject)
        self.detectors = StoredDetection.all_of(self.run)
        work.on_progress = self._report
        work.progress(self._name, 0)

    def surveys(self) -> tuple[Surveys, dict[int, Survey]]:
        """What the surveys found, and the rows of the detectors that run, by their place in `detectors`."""
        rows = [each.survey() for each in self.detectors]
        if rows[-1] is None:
            raise InputError(
                "This run was begun by another release. Once all workers are upgraded, try again."
            )
        surveys = Surveys(*(scene_of(row) if row else None for row in rows))
        scenes = surveys.for_blobs, surveys.for_boxes
        return surveys, {number: row for number, row in enumerate(rows) if row and scenes[number]}

    @contextmanager
    def finishing(self) -> Iterator[None]:
        with self._work.finishing():
            # The lock makes chunks that end together take turns, so that the last one sees all the others.
            row = Run.objects.filter(id=self.run.id)
            seconds = row.select_for_update(no_key=True).values_list("seconds", flat=True).get()
            seconds[self._name] = round(seconds.get(self._name, 0) + time.perf_counter() - self._began, 3)
            row.update(seconds=seconds)
            self._report()
            yield

    def _report(self) -> None:
        jobs = Job.objects.filter(subject=self.run.id, kind=self._work.job.kind)
        done = jobs.aggregate(mean=Avg("progress", default=0))["mean"]
        progress = self._from + (self._to - self._from) * done
        self._active.update(stage=self._name, progress=Greatest("progress", Value(progress)))


@job_function(retention.EXPIRE)
def expire_pictures(work: Work) -> None:
    """Delete the pictures that a team has kept for as long as it wants to."""
    for video in retention.expired(Team.objects.get(pk=work.subject)):
        retention.delete_pictures(video)


@job_function(unused.CLEAR)
def clear_unused(work: Work) -> None:
    """Remove a team's surveys and detections that no run can use."""
    unused.clear_team(work.subject)
