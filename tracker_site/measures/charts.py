"""Plotly figures of a study, as plain data for plots.js."""

import html
from typing import Any

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter

from tracking.analytics.bins import Bins
from tracking.analytics.counts import DIRECTIONS
from tracking.analytics.study import Study, occupancy
from tracking.core.layout import Layout
from tracking.video.palette import colour_of

Figure = dict[str, Any]
_MOST_SERIES = 8
_HEAT_COLOURS = [[0, "rgba(255,210,63,0)"], [0.25, "rgba(255,160,30,0.7)"], [1, "rgba(200,20,50,0.95)"]]


def heat_map(study: Study, layout: Layout, picture_url: str | None) -> Figure:
    """Where time was spent, over the empty scene."""
    width, height = layout.picture_size or (1, 1)
    rows, columns = study.heat_s.shape
    heat_s = gaussian_filter(study.heat_s, 0.8, radius=2)
    heat_s = np.where(heat_s > 0, heat_s, np.nan)
    cells = {
        "type": "heatmap",
        "z": [_numbers(row) for row in heat_s],
        **{"x0": width / columns / 2, "dx": width / columns, "y0": height / rows / 2, "dy": height / rows},
        # One favourite resting place would leave all else pale.
        **{"zmin": 0, "zmax": float(np.nanquantile(heat_s, 0.97)) if study.heat_s.any() else 1},
        "colorscale": _HEAT_COLOURS,
        "colorbar": {"title": {"text": "s"}, "thickness": 10, "outlinewidth": 0},
        "hoverongaps": False,
        "hovertemplate": "%{z:.3~r} s at %{x:.0f}, %{y:.0f}<extra></extra>",
    }
    frame = {"xref": "x", "yref": "y", "x": 0, "y": 0, "sizex": width, "sizey": height, "sizing": "stretch"}
    axis = {"visible": False, "constrain": "domain"}
    axes = {"xaxis": axis | {"range": [0, width]}, "yaxis": axis | {"range": [height, 0], "scaleanchor": "x"}}
    images = [frame | {"source": picture_url, "layer": "below"}] if picture_url else []
    return {"data": [cells], "layout": axes | {"images": images}}


def speed_over_time(study: Study, layout: Layout) -> Figure:
    """A curve for each of a few tracks; for more, the mean of all."""
    tracks, sums = study.tables["tracks"].set_index("id"), study.chart_sums
    series: list[tuple[str, dict[str, str], pd.DataFrame]] = [("Mean of all tracks", {}, sums)]
    if len(tracks) <= _MOST_SERIES:
        names = tracks["name"].to_dict() if "name" in tracks else {}
        series = [
            (names.get(track) or f"Track {track}", {"color": colour_of(track)}, sums[sums["id"] == track])
            for track in tracks.index
        ]
    curves = []
    for name, style, rows in series:
        total = rows.groupby("bin").sum().reindex(range(len(study.chart_bins)))
        telling = total["duration_s"] > study.chart_bins.length_s / 2
        speed = total[f"distance_{layout.unit}"] / total["duration_s"].where(telling)
        curves.append(_curve(study, name, speed, style))
    return _over_time(study.bins, curves, f"{layout.unit}/s")


def occupancy_over_time(study: Study, layout: Layout) -> Figure:
    """How many objects were in view, and in each zone."""
    means = occupancy(study.chart_sums, layout, study.chart_bins).drop(columns="bin")
    names = ["In view", *layout.zones_by_name]
    curves = [_curve(study, name, means[column], {}) for name, column in zip(names, means, strict=True)]
    return _over_time(study.bins, curves, "objects")


def counts_per_bin(study: Study) -> Figure:
    """Bars for each line and direction, paler in partial bins."""
    bins, bars = study.bins, []
    for line, rows in study.tables["counts"].groupby("line", sort=False):
        per_bin = rows.groupby("bin_start_s").agg({"partial": "first", "forward": "sum", "backward": "sum"})
        bars += [
            {
                "type": "bar",
                "name": _plain(f"{line}, {direction}"),
                "x": _moments(bins, (bins.edges_s[:-1] + bins.edges_s[1:]) / 2),
                "y": per_bin[direction].tolist(),
                "marker": {"opacity": np.where(per_bin["partial"], 0.45, 1).tolist()},
                "text": np.where(per_bin["partial"], "partial bin", "").tolist(),
                "textposition": "none",
            }
            for direction in DIRECTIONS
        ]
    figure = _over_time(bins, bars, "crossings")
    figure["layout"] |= {"barmode": "stack", "legend": {"traceorder": "normal"}}
    if study.tables["counts"].groupby("bin_start_s")["total"].sum().max() < 8:
        figure["layout"]["yaxis"]["dtick"] = 1
    figure["layout"]["xaxis"]["range"] = _moments(bins, bins.edges_s[[0, -1]])
    return figure


def _curve(study: Study, name: str, values: pd.Series, style: dict[str, str]) -> Figure:
    middles_s = study.chart_bins.edges_s[:-1] + study.chart_bins.length_s / 2
    points = {"x": _moments(study.bins, middles_s), "y": _numbers(values)}
    return {
        "type": "scatter",
        "mode": "lines",
        "name": _plain(name),
        "line": {"width": 1.5, **style},
        **points,
    }


def _over_time(bins: Bins, traces: list[Figure], unit: str) -> Figure:
    time_axis = {} if bins.clock else {"title": {"text": _time_unit(bins)[0]}}
    axes = {"xaxis": time_axis, "yaxis": {"title": {"text": unit}, "rangemode": "tozero"}}
    return {"data": traces, "layout": axes | {"showlegend": True, "hovermode": "x unified"}}


def _time_unit(bins: Bins) -> tuple[str, int]:
    return (
        ("hours", 3600) if bins.end_s > 3 * 3600 else ("minutes", 60) if bins.end_s > 300 else ("seconds", 1)
    )


def _moments(bins: Bins, time_s: np.ndarray) -> list[Any]:
    if bins.clock:
        return [moment.isoformat() for moment in bins.clock_at(time_s)["clock"]]
    return _numbers(time_s / _time_unit(bins)[1])


def _numbers(values: Any) -> list[float | None]:
    return [None if np.isnan(value) else float(f"{value:.5g}") for value in values]


def _plain(text: str) -> str:
    """Plotly reads names as HTML."""
    return html.escape(text, quote=False)
