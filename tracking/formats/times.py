"""A timeline from the times that a file gives for its rows."""

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.timeline import PAUSE_S, Timeline
from tracking.formats.labels import Labels

_SPELLINGS = {1e-3: "ms msec millisecond", 1.0: "s sec second", 60.0: "min minute", 3600.0: "h hr hour"}
SECONDS = {word: length_s for length_s, words in _SPELLINGS.items() for word in words.split()}
"""How long each unit of time is."""
_CLOCK_S = 1e8
"""Later times are a clock's, and do not count from the footage's start."""


def seconds_in(unit: str) -> float | None:
    """The length of a unit of time, as files spell it."""
    return SECONDS.get(unit.lower()) or SECONDS.get(unit.lower().removesuffix("s"))


def frames_at(times: Floats) -> Floats:
    """Frames from 1 for rows that have only times. A longer step than usual skips frames."""
    distinct, of_row = np.unique(times, return_inverse=True)
    steps = np.diff(distinct)
    skips = np.round(steps / np.median(steps)).clip(1) if len(steps) else steps
    return np.cumsum([1.0, *skips])[of_row]


def unrounded(frames: Floats, times_s: Floats, grain_s: float) -> Floats:
    """Times that are frames from 0 over a rate, as before they were rounded to a grain.

    The rate is the simplest that gives them all. If none does, they come back as they are.
    """
    is_late = times_s > grain_s
    if not is_late.any():
        return times_s
    slowest, fastest = (frames[is_late] / (times_s[is_late] + side * 0.5001 * grain_s) for side in (1, -1))
    middle = (slowest.max() + fastest.min()) / 2
    rates = (float(f"{middle:.{digits}g}") for digits in range(1, 12))
    fps = next((fps for fps in rates if 0 < slowest.max() <= fps <= fastest.min()), None)
    return times_s if fps is None else frames / fps


def are_in_order(frames: Floats, times_s: Floats) -> bool:
    """Whether each frame has one time, and a later one than the frame before."""
    order = np.argsort(frames, kind="stable")
    steps, steps_s = np.diff(frames[order]), np.diff(times_s[order])
    return bool((times_s >= 0).all() and np.where(steps > 0, steps_s >= 1e-7, abs(steps_s) <= 1e-3).all())


def timeline_of(labels: Labels, times_s: Floats) -> Timeline | None:
    """Frames without a row lie evenly between those with one. None if the rows show no step in time."""
    labels.refuse(~((times_s >= 0) & (times_s < 1e12)), lambda row: f"the time is {times_s[row]:g}")
    frames, first, of_row = np.unique(labels.frame.astype(np.int64), return_index=True, return_inverse=True)
    known_s = times_s[first]
    labels.refuse(abs(times_s - known_s[of_row]) > 1e-3, lambda row: "the frame has two different times")
    labels.refuse(
        (np.diff(known_s, prepend=-1) < 1e-7)[of_row], lambda row: "the time is not after the frame before"
    )
    if len(frames) and frames[0] > 1 and 1e-7 < known_s[0] < _CLOCK_S and len(frames) == 1:
        frames, known_s = np.r_[1, frames], np.r_[0, known_s]
    if len(frames) < 2:
        return None
    fps = _typical_fps(frames, known_s)
    if frames[0] == 1 or not 1e-7 < known_s[0] < _CLOCK_S:
        known_s = known_s - known_s[0] + (frames[0] - 1) / fps
    if frames[0] > 1:
        frames, known_s = np.r_[1, frames], np.r_[0, known_s]
    if steady_fps := _rate_behind_rounding(frames, known_s, times_s[first]):
        return Timeline.steady(int(frames[-1]), steady_fps)
    return Timeline(_spread(frames, known_s, fps), fps)


def _spread(frames: Ints, times_s: Floats, fps: float) -> Floats:
    """The times of all frames, from those of some rising ones.

    Frames between them lie evenly. Where that would take clearly longer than the slowest ordinary frames do,
    the footage has a pause, which is put in their middle: missing time must not pass for an empty scene.
    """
    steps, steps_s = np.diff(frames), np.diff(times_s)
    slowest_s = steps_s[(steps == 1) & (steps_s < PAUSE_S)].max(initial=1 / fps)
    paused = np.flatnonzero((steps_s > 1.1 * slowest_s * steps + PAUSE_S) & (steps > 2))
    before = frames[paused] + steps[paused] // 2
    before_s = times_s[paused] + (before - frames[paused]) / fps
    after_s = times_s[paused + 1] - (frames[paused + 1] - before - 1) / fps
    knots, knots_s = np.r_[frames, before, before + 1], np.r_[times_s, before_s, after_s]
    order = np.argsort(knots)
    return np.interp(np.arange(1, frames[-1] + 1), knots[order], knots_s[order])


def _typical_fps(frames: Ints, times_s: Floats) -> float:
    """The mean over all ordinary steps, in which the rounding of single times cancels."""
    steps, steps_s = np.diff(frames), np.diff(times_s)
    ordinary = np.isclose(steps_s / steps, np.quantile(steps_s / steps, 0.5, method="lower"), 0.4, 0)
    return float(f"{steps[ordinary].sum() / steps_s[ordinary].sum():.6g}")


def _rate_behind_rounding(frames: Ints, times_s: Floats, written_s: Floats) -> float | None:
    """The simplest steady rate that gives these times when rounded to 0.01 or 0.001 s, as some tools do.

    Taken as they stand, such times would make every speed flutter.
    """
    grain_s = next((s for s in (0.01, 0.001) if abs(written_s / s - np.round(written_s / s)).max() < 1e-3), 0)
    mean_fps = (frames[-1] - 1) / times_s[-1]
    flutters = np.ptp(times_s - (frames - 1) / mean_fps) > 1e-6
    for digits in range(1, 9) if flutters and 0 < grain_s < 0.9 / mean_fps else ():
        fps = float(f"{mean_fps:.{digits}g}")
        if np.ptp(times_s - (frames - 1) / fps) <= 1.001 * grain_s:
            return fps
    return None
