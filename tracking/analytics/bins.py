"""Stretches of time of one length, aligned to the clock where it is known."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np
import pandas as pd

from tracking.core.arrays import Floats, Ints
from tracking.core.errors import InputError

USUAL_LENGTHS_S = (1, 2, 5, 10, 30, 60, 300, 900, 1800, 3600, 86400)
MOST_BINS = 100_000
_SLACK_S = 1e-6


def usual_length_s(duration_s: float) -> int:
    """A round length that cuts a recording into a readable number of bins: 15 minutes for a day's study."""
    if duration_s >= 2 * 3600:
        return 900 if duration_s <= 2 * 86400 else 3600 if duration_s <= 30 * 86400 else 86400
    return next(length for length in USUAL_LENGTHS_S if duration_s <= 24 * length)


def read_clock(text: str) -> datetime:
    """A local date and time in ISO 8601. A time zone is dropped: tables show the clock on the spot."""
    try:
        clock = datetime.fromisoformat(text.strip()).replace(tzinfo=None)
    except ValueError:
        raise InputError(f"A start time is written like 2026-05-04T07:52:30, not {text!r}.") from None
    if not 1900 <= clock.year <= 2200:
        raise InputError(f"The start time must lie between the years 1900 and 2200, not in {clock.year}.")
    return clock


@dataclass(frozen=True)
class Bins:
    """The bins that cover the tracked part of a video. Seconds count from the video's first frame."""

    start_s: float
    end_s: float
    length_s: float
    clock: datetime | None = None
    """The local time of the first frame. With it, bins count from that day's midnight."""
    frame_s: float = 0.0
    """A bin that lacks no more than this much is whole."""

    def __post_init__(self) -> None:
        if not 0 < self.length_s <= 1e9:
            raise InputError(
                f"A bin must last more than 0 seconds and under 30 years, not {self.length_s:g}."
            )
        if (self.end_s - self.start_s) / self.length_s > MOST_BINS:
            raise InputError(
                f"Bins of {self.length_s:g} s would be more than {MOST_BINS:,}. Take longer ones."
            )

    def __len__(self) -> int:
        return len(self.edges_s) - 1

    @cached_property
    def edges_s(self) -> Floats:
        """Where each bin begins, and where the last ends."""
        zero_s = 0.0
        if self.clock:
            zero_s = (
                self.clock - self.clock.replace(hour=0, minute=0, second=0, microsecond=0)
            ).total_seconds()
        first = np.floor((self.start_s + zero_s + _SLACK_S) / self.length_s)
        # The last frame's own length opens no further bin.
        last = np.floor((max(self.start_s, self.end_s - self.frame_s) + zero_s + _SLACK_S) / self.length_s)
        return np.arange(first, last + 2) * self.length_s - zero_s

    @property
    def covered_s(self) -> Floats:
        """How much of each bin was tracked."""
        return np.diff(np.clip(self.edges_s, self.start_s, self.end_s))

    def index(self, time_s: Floats) -> Ints:
        """The bin of each moment."""
        return np.clip(np.searchsorted(self.edges_s, time_s + _SLACK_S, side="right") - 1, 0, len(self) - 1)

    def clock_at(self, time_s: Floats) -> dict[str, pd.DatetimeIndex]:
        """A `clock` column for these moments, or none if the time of day is not known."""
        if self.clock is None:
            return {}
        return {"clock": pd.Timestamp(self.clock) + pd.to_timedelta(np.round(time_s * 1000), unit="ms")}

    def labelled(self, table: pd.DataFrame) -> pd.DataFrame:
        """A table whose `bin` column is replaced by those that say when the bin was."""
        index = table["bin"].to_numpy(int)
        partial = self.covered_s < self.length_s - self.frame_s - _SLACK_S
        when = {"bin_start_s": self.edges_s[index], "bin_end_s": self.edges_s[index + 1]}
        labels = pd.DataFrame({**self.clock_at(self.edges_s[index]), **when, "partial": partial[index]})
        return pd.concat([labels, table.drop(columns="bin").reset_index(drop=True)], axis=1)
