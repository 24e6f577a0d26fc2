"""Findings on demand: at once while that is quick, and from a worker beyond."""

import hashlib
import json
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

from django.core.cache import cache

from tracker_site.edits.reading import revision
from tracker_site.footage.models import Truth
from tracker_site.jobs import queue
from tracker_site.jobs.budget import Budget
from tracker_site.jobs.models import Job, Status
from tracker_site.reports.findings import CALCULATIONS, Finding
from tracker_site.reports.models import Scoring
from tracker_site.reports.rules import rule_of, scoring_of
from tracker_site.runs.models import Run
from tracking.core.errors import InputError

BOXES_PER_S = 200_000
"""Roughly."""
_SCORES_PER_EXPLANATION = 8
_KEEP_S = 24 * 3600
_VERSION = version("unbraid")


@dataclass(frozen=True)
class Answer:
    """A finding, or the job that is working on it, or why there is none. Empty without ground truth."""

    finding: Finding | None = None
    job: Job | None = None
    error: str = ""


class Answers:
    """One request's questions, which share its allowance of work."""

    def __init__(self) -> None:
        self._budget = Budget()

    def score(self, run: Run, scoring: Scoring | None = None) -> Answer:
        """How a finished run does against its video's truth."""
        return self._against_truth("reports.score", run, run.box_count, scoring)

    def losses(self, run: Run) -> Answer:
        """Why it does no better."""
        return self._against_truth("reports.losses", run, _SCORES_PER_EXPLANATION * run.box_count)

    def _against_truth(self, kind: str, run: Run, boxes: int, scoring: Scoring | None = None) -> Answer:
        labelled = Truth.objects.filter(video_id=run.video_id).values_list("updated", flat=True).first()
        if labelled is None or not run.is_done:
            return Answer()
        return self._ask(kind, run, {"truth": labelled.isoformat()}, boxes, scoring)

    def disagreement(self, run: Run, other: Run) -> Answer:
        """Where two finished runs of one video differ."""
        arguments = {"other": str(other.pk), "other_revision": revision(other)}
        return self._ask("reports.disagreement", run, arguments, max(run.box_count, other.box_count))

    def _ask(
        self, kind: str, run: Run, arguments: dict[str, Any], boxes: int, scoring: Scoring | None = None
    ) -> Answer:
        try:
            rule = rule_of(scoring or scoring_of(run.video)).model_dump(mode="json")
            arguments |= {"rule": rule, "revision": revision(run), "version": _VERSION}
            key = f"{kind}:{run.pk}:{hashlib.sha256(json.dumps(arguments).encode()).hexdigest()}"
            if (finding := cache.get(key)) is not None:
                return Answer(finding)
            queue.forget(Job.objects.filter(kind=kind, subject=run.pk, arguments__revision__lt=revision(run)))
            if job := self._budget.job_for(kind, run, arguments, boxes / BOXES_PER_S):
                return _from_job(job)
            cache.set(key, finding := CALCULATIONS[kind](run, arguments), _KEEP_S)
            return Answer(finding)
        except InputError as error:
            return Answer(error=str(error))


def _from_job(job: Job) -> Answer:
    if job.is_active:
        return Answer(job=job)
    if job.status == Status.DONE:
        return Answer(job.result)
    return Answer(error=job.error or "The work was cancelled.")
