"""One run under audit: its tracks beside the evidence."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tracking.audit.coverage import Coverage, fixed, untracked
from tracking.audit.evidence import AuditEvidence
from tracking.audit.kinematics import Kinematics
from tracking.core.arrays import Bools
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks
from tracking.core.trial import Finalist
from tracking.core.view import View

_CLOSE_SCORE = 0.95
"""Of the winner's. A recipe that scored more might as well have won the trial."""
_FRAMES = 100


@dataclass(frozen=True, eq=False)
class Audit:
    """A run's tracks beside the evidence, and what several signs read off them."""

    tracks: Tracks
    scene: Scene
    view: View
    evidence: AuditEvidence
    is_selective: bool = False
    """Whether only some classes were asked for, so that other things rightly have no box."""

    @cached_property
    def is_closed(self) -> bool:
        """Whether the user has said how many objects there are, everywhere."""
        return all(arena.objects or self.view.objects for arena in self.view.arenas or [self.view])

    @cached_property
    def coverage(self) -> Coverage | None:
        """None without movement to go by."""
        movement = self.evidence.movement
        return None if movement is None else Coverage.of(movement, self.tracks, self.scene)

    @cached_property
    def kinematics(self) -> Kinematics:
        """Jumps and flickers."""
        return Kinematics.of(self.tracks, self.scene)

    @cached_property
    def is_untracked(self) -> Bools:
        """For each of the sampled detections."""
        detected = self.evidence.detected
        return np.zeros(0, bool) if detected is None else untracked(detected, self.tracks)

    @cached_property
    def is_unused(self) -> Bools:
        """For each of the sampled detections, whether it is a whole object that should have had a track."""
        if (detected := self.evidence.detected) is None or self.is_closed or self.is_selective:
            return np.zeros(len(self.is_untracked), bool)
        return detected.is_whole & self.is_untracked & ~fixed(detected)

    @cached_property
    def has_blobs(self) -> bool:
        """Whether the tracks were made of blobs, with no model or file to say what an object is."""
        detected = self.evidence.detected
        return detected is not None and not detected.is_whole.any() and self.evidence.movement is not None

    @cached_property
    def rival(self) -> Finalist | None:
        """Of the trial's close runners-up, the one that differs most. None if a count or a model decides."""
        if not self.scene.trial or self.is_closed or not self.has_blobs:
            return None
        winner, *others = self.scene.trial
        close = (each for each in others if each.score >= _CLOSE_SCORE * winner.score)
        return max(
            close, key=lambda each: abs(np.log1p(each.objects) - np.log1p(winner.objects)), default=None
        )

    @cached_property
    def track_count(self) -> int:
        """The number of ids."""
        return len(np.unique(self.tracks.id))

    @cached_property
    def frames(self) -> list[Tracks]:
        """The rows of some frames, spread evenly."""
        numbers = np.unique(np.linspace(self.scene.first_frame, self.scene.last_frame, _FRAMES).astype(int))
        return [self.tracks.between(frame, frame) for frame in numbers.tolist()]
