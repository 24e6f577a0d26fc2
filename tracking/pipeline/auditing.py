"""The last stage: a result is held against evidence that did not make it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from tracking.audit.audit import Audit
from tracking.audit.doubts import review_queue
from tracking.audit.evidence import AuditEvidence
from tracking.audit.judging import verdict_on
from tracking.core.result import Doubt, Result
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks
from tracking.core.verdict import Verdict
from tracking.settings import Settings
from tracking.trackers.catalogue import DEFAULT_TRACKER
from tracking.trackers.doubts import doubts_of

_ESTIMATED = ("threshold", "min_area_px", "object_size_px")


def audited(
    result: Result, scene: Scene, settings: Settings, evidence: AuditEvidence
) -> tuple[Result, Verdict]:
    """The result with the audit's doubts among its own, and the verdict."""
    audit = Audit(result.tracks, scene, settings, evidence, bool(settings.classes))
    doubts = review_queue(result.doubts, audit)
    return replace(result, doubts=doubts), verdict_on(audit, doubts, _defaults(settings))


def verdict_after_review(
    tracks: Tracks,
    scene: Scene,
    settings: Settings,
    evidence: AuditEvidence,
    doubts: Sequence[Doubt] | None,
    unreviewed: float,
) -> Verdict:
    """Of tracks as they were repaired. `doubts` are still open, and `unreviewed` is their share.

    For tracks that came without any doubts, give None. Only a run of ours has detections among its evidence,
    and the audit's doubts among its own.
    """
    audit = Audit(tracks, scene, settings, evidence, bool(settings.classes))
    if doubts is None:
        doubts, unreviewed = doubts_of(tracks, scene), 1.0
    if evidence.detected is None:
        doubts = review_queue(doubts, audit)
    return verdict_on(audit, doubts, _defaults(settings), unreviewed)


def _defaults(settings: Settings) -> dict[str, Any]:
    """Where the user has overruled an estimate or the tracker, the value that would undo it."""
    estimated = {
        f"detector.{name}": None for name in _ESTIMATED if getattr(settings.detector, name) is not None
    }
    return estimated | ({} if settings.tracker == DEFAULT_TRACKER else {"tracker": DEFAULT_TRACKER})
