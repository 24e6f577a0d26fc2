"""Stretches of time of one length, aligned to the clock where it is known."""

from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.errors import InputError

USUAL_LENGTHS_S = (1, 2, 5, 10, 30, 60, 300, 900, 1800, 3600, 86400)
MOST_BINS = 100_000
MOST_CELLS = 20_000_000
_SLACK_S = 1e-6


def usual_length_s(duration_s: float) -> int:
    """A round length that cuts a recording into a readable number of bins: 15 minutes for a day's study."""
    if duration_s >= 2 * 3600:
        return 900 if duration_s <= 2 * 86400 else 3600 if duration_s <= 30 * 86400 else 86400
    return next(length for length in USUAL_LENGTHS_S if duration_s <= 24 * length)


def read_clock(text: str) -> datetime:
    """A date and time in ISO 8601, with or without its offset from UTC."""
    try:
        clock = datetime.fromisoformat(text.strip())
    except ValueError:
        raise InputError(f"A start time is written like 2026-05-04T07:52:30, not {text!r}.") from None
    if not 1900 <= clock.year <= 2200:
        raise InputError(f"The start time must lie between the years 1900 and 2200, not in {clock.year}.")
    return clock


@dataclass(frozen=True)
class Bins:
    """The bins that cover the tracked part of a video. Seconds count from its start, or the trial's."""

    start_s: float
    end_s: float
    length_s: float
    clock: datetime | None = None
    """The time at second 0. With it, bins count from that day's midnight."""
    frame_s: float = 0.0
    """A bin that lacks no more than this much is whole."""
    time_zone: str | None = None
    """With it the clock follows summer time. Without, it runs on evenly from `clock` as that is written."""
    missing_s: tuple[tuple[float, float], ...] = ()
    """The start and end of each stretch that the footage lacks."""
    offset_s: float = 0.0
    """The video's time at second 0."""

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
        # The last frame's own length opens no further bin.
        span_s = np.array([self.start_s, max(self.start_s, self.end_s - self.frame_s)]) + _SLACK_S
        if self.clock is None:
            return self._multiples(span_s)
        midnight = self.zero.tz_localize(None).normalize()
        if self.zero.tz is None or self.length_s <= 3600:
            zero_s = (self.zero.tz_localize(None) - midnight).total_seconds()
            return self._multiples(span_s + zero_s) - zero_s
        # Longer bins keep to the clock on the wall, so the one that holds a change is shorter or longer.
        wall_s = (self._moments(span_s).tz_localize(None) - midnight).total_seconds().to_numpy()
        walls = midnight + pd.to_timedelta(self._multiples(wall_s + _SLACK_S), unit="s")
        edges = walls.tz_localize(self.zero.tz, np.ones(len(walls), bool), "shift_forward")
        return np.unique((edges - self.zero).total_seconds())

    @property
    def covered_s(self) -> Floats:
        """How much of each bin was filmed and tracked."""
        return self.covered_until(self.end_s)

    @property
    def is_partial(self) -> Bools:
        """Whether each bin lacks more than a frame."""
        return self.covered_s < np.diff(self.edges_s) - self.frame_s - _SLACK_S

    def covered_until(self, end_s: float) -> Floats:
        """The same, up to some moment."""
        return np.diff(self.filmed_s(np.clip(self.edges_s, self.start_s, end_s)))

    def filmed_s(self, time_s: Floats) -> Floats:
        """Each moment less the missing time before it."""
        if not self.missing_s:
            return time_s
        lost_s = np.repeat(np.cumsum([0, *(end - start for start, end in self.missing_s)]), 2)[1:-1]
        return time_s - np.interp(time_s, np.ravel(self.missing_s), lost_s)

    def index(self, time_s: Floats) -> Ints:
        """The bin of each moment."""
        return np.clip(np.searchsorted(self.edges_s, time_s + _SLACK_S, side="right") - 1, 0, len(self) - 1)

    def check_size(self, cells: float) -> None:
        """Refuse a table of too many cells, before it is built."""
        if cells > MOST_CELLS:
            raise InputError(
                f"Bins of {self.length_s:g} s give a table of over {MOST_CELLS:,} cells. Take longer ones."
            )

    def clock_at(self, time_s: Floats) -> dict[str, pd.Index]:
        """The column `clock` for these moments if it is known, and in a time zone `utc_offset_h` too."""
        if self.clock is None:
            return {}
        moments = self._moments(time_s)
        if moments.tz is None:
            return {"clock": moments}
        local = moments.tz_localize(None)
        return {"clock": local, "utc_offset_h": (local - moments.tz_convert(None)).total_seconds() / 3600}

    def labelled(self, table: pd.DataFrame) -> pd.DataFrame:
        """A table whose `bin` column is replaced by those that say when the bin was."""
        index = table["bin"].to_numpy(int)
        when = {"bin_start_s": self.edges_s[index], "bin_end_s": self.edges_s[index + 1]}
        labels = pd.DataFrame(
            {**self.clock_at(self.edges_s[index]), **when, "partial": self.is_partial[index]}
        )
        return pd.concat([labels, table.drop(columns="bin").reset_index(drop=True)], axis=1)

    @cached_property
    def zero(self) -> pd.Timestamp:
        """The moment of second 0, in the time zone if there is one. It needs a clock."""
        assert self.clock is not None
        if self.time_zone is None:
            return pd.Timestamp(self.clock.replace(tzinfo=None))
        zone = ZoneInfo(self.time_zone)
        known = self.clock if self.clock.tzinfo else self.clock.replace(tzinfo=zone)
        return pd.Timestamp(known.astimezone(UTC)).tz_convert(zone)

    def _moments(self, time_s: Floats) -> pd.DatetimeIndex:
        return self.zero + pd.to_timedelta(np.round(time_s * 1000), unit="ms")

    def _multiples(self, span_s: Floats) -> Floats:
        first, last = np.floor(span_s / self.length_s)
        return np.arange(first, last + 2) * self.length_s
