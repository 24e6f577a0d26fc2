"""The clocks of a video's files, for a user to confirm or correct."""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Annotated
from zoneinfo import ZoneInfo

from django.db import transaction
from pydantic import Field

from tracker_site.footage.clocks import file_clocks
from tracker_site.footage.models import Video
from tracker_site.measures.layouts import locked_setup
from tracker_site.measures.models import VideoSetup
from tracking.core.errors import InputError
from tracking.core.timeline import Timeline

Gap = Annotated[float, Field(ge=0, le=1e6, allow_inf_nan=False)]


@dataclass(frozen=True)
class ShownClock:
    """One file."""

    name: str
    clock: str | None
    """What it says, as a time on the spot where that can be told."""
    is_utc: bool
    """Whether that is in UTC, for want of a time zone. Many cameras call their local time UTC."""
    gap_s: float
    """The seconds that are missing before it."""


def shown_clocks(setup: VideoSetup, time_zone: str | None) -> list[ShownClock]:
    """For each file of the set-up's video."""
    files, shown = file_clocks(setup.video), []
    gaps_s = [0.0, *setup.gaps_s] if setup.gaps_s else [file.gap_s for file in files]
    for file, gap_s in zip(files, gaps_s, strict=False):
        clock = datetime.fromisoformat(file.clock) if file.clock else None
        is_utc = bool(clock and clock.tzinfo and not clock.utcoffset())
        if clock and is_utc and time_zone:
            clock, is_utc = clock.astimezone(ZoneInfo(time_zone)), False
        shown.append(ShownClock(file.name, f"{clock:%Y-%m-%dT%H:%M:%S}" if clock else None, is_utc, gap_s))
    return shown


@transaction.atomic
def correct_gaps(video: Video, gaps_s: list[float]) -> None:
    """Say how many seconds are missing before each file but the first."""
    if len(gaps_s) != (count := max(len(file_clocks(video)) - 1, 0)):
        raise InputError(f"This video takes {count} gaps, one before each file but the first.")
    setup = locked_setup(video)
    setup.gaps_s = gaps_s
    setup.save()


def corrected(timeline: Timeline, setup: VideoSetup) -> Timeline:
    """A run's times with the user's gaps in place of those that the files' clocks gave."""
    if not setup.gaps_s:
        return timeline
    times_s = timeline.times_s.copy()
    for file, gap_s in zip(file_clocks(setup.video)[1:], setup.gaps_s, strict=True):
        first = file.first_frame - 1
        times_s[first:] += times_s[first - 1] + 1 / timeline.fps + gap_s - times_s[first]
    return replace(timeline, times_s=times_s)
