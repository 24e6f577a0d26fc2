"""From the time stamps that files really hold to times that rise."""

import numpy as np

from tracking.core.arrays import Floats, Ints

ASSUMED_FPS = 25.0
"""The pace of players and trackers where nothing states one. No time or speed is reported from it."""
NO_RATE = "states no frame rate, so times and speeds are unknown until you give its frames a second."


def clock(time_s: float) -> str:
    """A time as players show it."""
    minutes, seconds = divmod(round(time_s, 1), 60)
    hours, minutes = divmod(int(minutes), 60)
    return f"{hours}:{minutes:02}:{seconds:04.1f}" if hours else f"{minutes}:{seconds:04.1f}"


def clock_offsets(decode_times_s: Floats, step_s: float) -> Floats:
    """What to add to each packet's stamps to mend a wild one, and to run on where a splice sets them back."""
    known = np.flatnonzero(~np.isnan(decode_times_s))
    jumps, mends = np.zeros((2, len(decode_times_s)))
    if len(known) < 3:
        return jumps
    times_s = decode_times_s[known]
    before, own, after = times_s[:-2], times_s[1:-1], times_s[2:]
    is_wild = (before < after) & ((own < before) | (own > after))
    mends[known[1:-1]] = np.where(is_wild, (before + after) / 2 - own, 0)
    steps = np.diff(times_s + mends[known])
    jumps[known[1:]] = np.where(steps < -2 * step_s, np.diff(known) * step_s - steps, 0)
    return mends + np.cumsum(jumps)


def rising(times_s: Floats, step_s: float) -> Floats:
    """The times, with those that are missing or fail to rise spread evenly between their neighbours."""
    stamps = np.nan_to_num(times_s, nan=-np.inf)
    good = np.flatnonzero(stamps > np.maximum.accumulate(np.append(-np.inf, stamps[:-1])))
    places = np.arange(len(stamps))
    if not len(good):
        return places * step_s
    beyond = places - np.clip(places, good[0], good[-1])
    return np.interp(places, good, stamps[good]) + beyond * step_s


def typical_fps(times_s: Floats, stated_fps: float) -> float:
    """The rate outside pauses. The stated one stands if it agrees, since stamps are rounded."""
    steps = np.diff(times_s)
    if not len(steps):
        return stated_fps
    usual = steps[steps < 1.75 * np.median(steps)]
    return stated_fps if abs(usual.mean() * stated_fps - 1) < 0.01 else float(1 / usual.mean())


def unrounded(times_s: Floats, fps: float) -> Floats:
    """Times from 0. A steady rate that was stored in whole milliseconds is made exact again."""
    elapsed = times_s - times_s[0]
    exact = np.round(elapsed * fps) / fps
    return exact if np.abs(elapsed - exact).max() < min(1.1e-3, 0.25 / fps) else elapsed


def at_rate(times_s: Floats, own_fps: float, fps: float) -> Floats:
    """Steady times at another rate. Frames that were lost still take their time."""
    steps, late = np.ones(len(times_s)), pauses(times_s, own_fps)
    steps[0], steps[late + 1] = 0, np.round(np.diff(times_s)[late] * own_fps)
    return np.cumsum(steps) / fps


def pauses(times_s: Floats, fps: float) -> Ints:
    """The frames, from 0, after which some are missing. A variable rate has no such thing."""
    late = np.flatnonzero(np.diff(times_s) * fps > 1.75)
    return late if len(late) <= max(3, 0.02 * len(times_s)) else late[:0]
