"""A run's measures: worked out once for each state of its tracks and layout, by a worker if that is slow."""

import hashlib
import json
import threading
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from importlib.metadata import version

from django.db.models import Max, QuerySet
from django.db.models.functions import Left

from tracker_site.edits.reading import current_tracks, revision, track_classes, track_names
from tracker_site.jobs import queue
from tracker_site.jobs.budget import Budget, wait_for
from tracker_site.jobs.models import Job, Status
from tracker_site.measures.clocks import corrected
from tracker_site.measures.layouts import layout_of, setup_of
from tracker_site.measures.models import CountAmendments, KeptStudy, VideoSetup
from tracker_site.runs.models import Run
from tracker_site.runs.results import stored_scene
from tracking.analytics.storing import study_from_bytes, study_to_bytes
from tracking.analytics.study import CHARTS, TABLES, Question, Study, study
from tracking.core.amendments import Amendments
from tracking.core.layout import Layout
from tracking.corrections.classes import Classes

JOB = "measures.study"
BOXES_PER_S = 300_000
_SHAPES_PER_PASS = 10
"""Roughly: so many boxes are measured in a second, and so many shapes take as long again."""
_KEPT_PER_RUN = 3
"""States of a run's tracks and layout whose tables are kept."""
_KEY_LENGTH = 32
_at_once = threading.Semaphore(2)


@dataclass(frozen=True)
class Inquiry:
    """A finished run, to be measured in bins of some length as its video's layout now says."""

    run: Run
    bin_s: float | None = None
    parts: tuple[str, ...] = (*TABLES, CHARTS)
    """The tables that are asked for. Each is worked out and kept by itself."""
    is_amended: bool = True
    """Without the amendments, the answer outlives each change to them."""

    @cached_property
    def setup(self) -> VideoSetup:
        """The set-up of the run's video."""
        return setup_of(self.run.video)

    @cached_property
    def layout(self) -> Layout:
        """The layout of the run's video."""
        return layout_of(self.run.video, self.setup)

    @cached_property
    def _classes(self) -> Classes:
        return track_classes(self.run)

    @property
    def classes(self) -> dict[int, str]:
        """By track, the class that a person chose."""
        return self._classes.chosen

    @cached_property
    def amendments(self) -> Amendments:
        """All that users changed in the count."""
        stored = CountAmendments.objects.filter(run=self.run).values_list("values", flat=True).first()
        return Amendments.model_validate((stored or {}) | {"classes": self.classes})

    @cached_property
    def key(self) -> str:
        """A digest of all that the tables depend on."""
        users = [
            revision(self.run, of_classes=False),
            self.layout.model_dump(),
            self.setup.start,
            self.setup.gaps_s,
            self._applied.model_dump(),
            self.bin_s,
        ]
        text = json.dumps([version("unbraid"), users], sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:_KEY_LENGTH]

    @property
    def is_answered(self) -> bool:
        """Whether `answer` has nothing to work out."""
        return self._kept.count() == len(set(self.parts))

    def answer(self) -> Study:
        """The study. Those of its parts that are not kept are worked out here and now."""
        kept = self._kept.values_list("key", "data")
        parts = {key[_KEY_LENGTH:]: study_from_bytes(bytes(data)) for key, data in kept}
        if missing := [name for name in dict.fromkeys(self.parts) if name not in parts]:
            with _at_once:
                found = study(current_tracks(self.run), self.question(self._applied), missing)
            parts |= {name: found.part(name) for name in missing}
            self._keep({name: parts[name] for name in missing})
        return Study.of_parts({name: parts[name] for name in self.parts})

    @property
    def _applied(self) -> Amendments:
        return self.amendments if self.is_amended else Amendments()

    @property
    def _kept(self) -> QuerySet[KeptStudy]:
        return KeptStudy.objects.filter(run=self.run, key__in=[self.key + name for name in self.parts])

    def _keep(self, parts: dict[str, Study]) -> None:
        rows = [
            KeptStudy(run=self.run, key=self.key + name, data=study_to_bytes(parts[name])) for name in parts
        ]
        KeptStudy.objects.bulk_create(rows, ignore_conflicts=True)
        kept = KeptStudy.objects.filter(run=self.run).annotate(state=Left("key", _KEY_LENGTH))
        states = kept.values("state").annotate(latest=Max("pk")).order_by("-latest")
        kept.filter(state__in=[each["state"] for each in states[_KEPT_PER_RUN:]]).delete()

    def question(self, amendments: Amendments) -> Question:
        """What the engine is asked."""
        scene = stored_scene(self.run)
        clock = datetime.fromisoformat(self.setup.start) if self.setup.start else None
        frames = (scene.first_frame, scene.last_frame)
        names = track_names(self.run)
        return Question(
            corrected(scene.timeline, self.setup),
            self.layout,
            self.bin_s,
            clock,
            frames,
            names,
            self._classes.detected,
            amendments,
            camera_moves=scene.camera_moves,
        )


def jobs_to_wait_for(inquiries: list[Inquiry], *, retry: bool = False) -> list[Job]:
    """The jobs, under way or failed, that stand between a page and its answers. Starts those it needs."""
    budget = Budget()
    jobs = (_job_for(inquiry, budget, retry) for inquiry in inquiries if not inquiry.is_answered)
    return [job for job in jobs if job and job.status != Status.DONE]


def leave_long_work(inquiries: list[Inquiry]) -> None:
    """For a call or a download: wait until a worker has done what is too long for a request."""
    wait_for(jobs_to_wait_for(inquiries))


def _job_for(inquiry: Inquiry, budget: Budget, retry: bool) -> Job | None:
    run, layout = inquiry.run, inquiry.layout
    # A job that is done, and whose study is no longer kept, would stand in the way of a new one.
    queue.forget(Job.objects.filter(kind=JOB, subject=run.pk, status=Status.DONE))
    arguments = {"key": inquiry.key, "bin_s": inquiry.bin_s, "parts": list(inquiry.parts)}
    arguments["is_amended"] = inquiry.is_amended
    passes = 1 + (len(layout.zones) + len(layout.objects) + len(layout.lines)) / _SHAPES_PER_PASS
    return budget.job_for(JOB, run, arguments, passes * run.box_count / BOXES_PER_S, retry)
