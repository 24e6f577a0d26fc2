"""Judging a run's tracks as they now are."""

from tracker_site.edits.reading import current_tracks, log_of
from tracker_site.edits.review import queue_of
from tracker_site.footage.services import open_video
from tracker_site.jobs.registry import job_function
from tracker_site.jobs.work import Work
from tracker_site.runs.models import Outcome, Run
from tracker_site.runs.results import stored_scene
from tracker_site.runs.verdicts import AUDIT
from tracking.audit.evidence import AuditEvidence
from tracking.audit.sampler import MovementSampler
from tracking.core.scene import Scene
from tracking.pipeline.auditing import verdict_after_review
from tracking.settings import read_settings


@job_function(AUDIT)
def audit(work: Work) -> None:
    """Replace the verdict, unless the tracks are edited meanwhile: that edit asks for its own."""
    run = Run.objects.select_related("video").get(id=work.subject)
    position, scene, outcome = log_of(run).position, stored_scene(run), Outcome.objects.filter(run=run)
    stored = outcome.values_list("evidence", flat=True).get()
    evidence = AuditEvidence.from_bytes(bytes(stored)) if stored else _gathered(run, scene)
    left = queue_of(run)
    doubts = list(left.doubts.values()) if left.total else None
    verdict = verdict_after_review(
        current_tracks(run), scene, read_settings(run.settings), evidence, doubts, left.share_left
    )
    with work.finishing():
        if not stored:
            outcome.update(evidence=evidence.to_bytes())
        if run.log_entries.count() == position:
            Run.objects.filter(pk=run.pk).update(verdict=verdict.to_json())


def _gathered(run: Run, scene: Scene) -> AuditEvidence:
    """For tracks that were imported, or made by a release that kept no evidence."""
    if run.video.pictures_deleted:
        return AuditEvidence()
    return AuditEvidence(MovementSampler(open_video(run.video), scene).movement())
