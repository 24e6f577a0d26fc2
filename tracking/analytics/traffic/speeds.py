"""Speeds between two lines, and headways at one."""

import numpy as np
import pandas as pd

from tracking.analytics.journeys import joined
from tracking.core.layout import Layout

ALL = "all classes"
_UNITS = {"km/h": ("km_per_h", 3.6), "mph": ("mph", 3600 / 1609.344)}


def speed_unit(layout: Layout) -> tuple[str, float]:
    """The end of a speed column's name, and the factor to it from the layout's unit a second."""
    return _UNITS[layout.speed_unit] if layout.calibration else ("px_per_s", 1.0)


def timings(crossings: pd.DataFrame, turns: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """Each way from one line to the next, or from arm to arm, with its speed: its length over its time."""
    plain = crossings[crossings["line"].isin([line.name for line in layout.lines if not line.arm])]
    plain = plain.sort_values("path", kind="stable", ignore_index=True)
    path, line = plain["path"].to_numpy(), plain["line"].to_numpy()
    firsts = np.flatnonzero((path[:-1] == path[1:]) & (line[:-1] != line[1:]))
    own, (unit, factor) = f"speed_{layout.unit}_per_s", speed_unit(layout)
    ways = pd.concat([joined(plain, firsts, firsts + 1, layout), turns]).dropna(subset=own)
    ways[f"speed_{unit}"] = ways.pop(own) * factor
    return ways.sort_values(["time_s", "id"], ignore_index=True)


def speeds(timings: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """Per origin, destination and class: the count, the mean and the 85th percentile."""
    unit, _ = speed_unit(layout)
    speed = _with_all(timings).groupby(["origin", "destination", "class"])[f"speed_{unit}"]
    figures = {"count": speed.size(), f"mean_{unit}": speed.mean(), f"p85_{unit}": speed.quantile(0.85)}
    return pd.DataFrame(figures).reset_index()


def histogram(timings: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """Per origin, destination and class, the count in each band of speed that has any."""
    unit, _ = speed_unit(layout)
    rows = _with_all(timings)
    speed = rows[f"speed_{unit}"].astype(float)
    usual = speed.quantile(0.99) if len(speed) else 0.0
    width = next((each for each in (0.5, 1, 2, 5, 10, 20, 50, 100) if usual <= 20 * each), 200)
    low = (speed.round(6) // width * width).rename(f"from_{unit}")
    table = rows.groupby(["origin", "destination", "class", low]).size().reset_index(name="count")
    table.insert(4, f"below_{unit}", table[f"from_{unit}"] + width)
    return table


def headways(crossings: pd.DataFrame) -> pd.DataFrame:
    """Per line and direction, the times between one crossing and the next."""
    times = crossings.dropna(subset="headway_s").groupby(["line", "direction"])["headway_s"]
    figures = {"count": times.size(), "mean_s": times.mean(), "median_s": times.median()}
    return pd.DataFrame(figures | {"p15_s": times.quantile(0.15)}).reset_index()


def _with_all(timings: pd.DataFrame) -> pd.DataFrame:
    everything = timings.assign(**{"class": ALL})
    return pd.concat([everything, timings], ignore_index=True) if "class" in timings else everything
