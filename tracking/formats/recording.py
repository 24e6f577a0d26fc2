"""What a run.json or a seqinfo.ini says about the footage of the tracks beside it."""

import json
from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.errors import InputError
from tracking.core.limits import limits
from tracking.core.timeline import Timeline
from tracking.core.verdict import Verdict
from tracking.video.seqinfo import sequence_keys
from tracking.video.timing import ASSUMED_FPS


@dataclass(frozen=True)
class Recording:
    """Some footage, and the part of it that was tracked."""

    size: tuple[int, int] | None
    frame_count: int
    fps: float
    start_s: float = 0.0
    end_s: float = np.inf
    name: str = ""
    has_rate: bool = True
    metres_per_px: float | None = None
    warnings: tuple[str, ...] = ()
    verdict: Verdict | None = None
    """Both as the run gave them."""
    camera_moves: bool = False
    pauses: tuple[tuple[int, float, float], ...] = ()
    """Where time is missing: the frame before, its time, and the next frame's."""

    @classmethod
    def at_rate(cls, fps: float, frame_count: int = 0) -> "Recording | None":
        """For a tool's file that states its rate. None if that is no rate."""
        limits().check("frame_number", frame_count, "Frames")
        return cls(None, int(frame_count), float(fps)) if 1e-4 <= fps <= 1e6 else None

    def facts(self, known: Timeline | None, frames: Floats) -> dict[str, object]:
        """Fields of a TrackFile. The rows' own times are carried on to the end of the footage."""
        times_s = np.zeros(1) if known is None else known.times_s
        if self.pauses:
            seen = np.unique(frames[frames <= len(times_s)]).astype(int)
            knots = {1: 0.0} | dict(zip(seen.tolist(), times_s[seen - 1], strict=True))
            knots |= {frame + at: times[at] for frame, *times in self.pauses for at in (0, 1)}
            times_s = np.interp(np.arange(1, max(knots) + 1), *np.transpose(sorted(knots.items())))
        frame_count = max(self.frame_count, int(frames.max(initial=0)))
        later_s = times_s[-1] + np.arange(1, frame_count - len(times_s) + 1) / self.fps
        timeline = Timeline(np.concatenate([times_s, later_s]), self.fps)
        first = int(frames.min(initial=timeline.frame_at(self.start_s)))
        last = int(frames.max(initial=max(first, int(np.searchsorted(timeline.times_s, self.end_s - 1e-6)))))
        facts = {
            "frames": (first, last),
            "verdict": self.verdict,
            "metres_per_px": self.metres_per_px,
            "camera_moves": self.camera_moves,
        }
        return facts | {"timeline": timeline if self.has_rate else None}


def read_recording(text: str, name: str) -> Recording:
    """Either file, by its name."""
    try:
        found = (
            _of_run(json.loads(text)) if name.endswith(".json") else _of_sequence(sequence_keys(text, name))
        )
        has_sound_size = all(1 <= side < 1e9 for side in found.size or ())
        has_sound_pauses = all(0 < at < found.frame_count and 0 <= a < b < 1e9 for at, a, b in found.pauses)
        if not (has_sound_size and has_sound_pauses and found.frame_count >= 0 and 1e-4 <= found.fps <= 1e6):
            raise ValueError
    except (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError):
        raise InputError(f"{name} does not give a size, a length and a frame rate.") from None
    limits().check("frame_number", found.frame_count, f"{name}, frames")
    return found


def _of_run(record: dict) -> Recording:
    footage, settings = record["input"], record.get("settings", {})
    # A run on boxes alone surveyed no picture, and its size is only as far as the boxes reach.
    is_size_known = "seconds" not in record or "survey" in record["seconds"]
    return Recording(
        (int(footage["width"]), int(footage["height"])) if is_size_known else None,
        int(footage["frames"]),
        float(ASSUMED_FPS if footage["fps"] is None else footage["fps"]),
        float(settings.get("start_s") or 0),
        float(settings.get("end_s") or np.inf),
        camera_moves=footage.get("camera_moves") is True,
        pauses=tuple((int(frame), float(a), float(b)) for frame, a, b in footage.get("pauses", ())),
        has_rate=footage["fps"] is not None,
        metres_per_px=size if 0 < (size := float(footage.get("metres_per_px") or 0)) < 1e4 else None,
        warnings=tuple(map(str, record.get("warnings", ()))),
        verdict=Verdict.from_json(record["verdict"]) if record.get("verdict") else None,
    )


def _of_sequence(keys: dict[str, str]) -> Recording:
    width, height, frames, fps = (
        float(keys[key].replace(",", ".")) for key in ("imwidth", "imheight", "seqlength", "framerate")
    )
    return Recording((int(width), int(height)), int(frames), fps, name=keys.get("name", ""))
