"""A study's figures, sized for a journal's column. Text in an SVG stays text, so that it can be edited."""

import io
import textwrap
import threading
import warnings
from collections.abc import Callable
from typing import Any, Literal

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tracking.analytics.headings import heading
from tracking.studies.report import Report
from tracking.studies.statistics import PAIRED
from tracking.studies.wording import p_text

Format = Literal["svg", "png"]
_COLUMN_IN = 3.5
_DPI = 300
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
"""Okabe and Ito's, which readers who are colour-blind can tell apart."""
_MARKERS = "osD^v"
_MOST_BRACKETS = 3
_STYLE: Any = {
    "font.size": 8,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "unbraid",
    "text.parse_math": False,
    "figure.constrained_layout.use": True,
}
_one_at_a_time = threading.Lock()  # Matplotlib's style belongs to the whole process.


def drawn(report: Report, name: str, form: Format) -> bytes:
    """One of `FIGURES` as a file."""
    file = io.BytesIO()
    with _one_at_a_time, rc_context(_STYLE), warnings.catch_warnings(action="ignore", category=UserWarning):
        FIGURES[name](report).savefig(
            file, format=form, dpi=_DPI, metadata={"Date": None} if form == "svg" else {}
        )
    return file.getvalue()


def _subjects(report: Report) -> Figure:
    """A dot for each subject, beside its group's mean and 95% interval. Lines join a subject's repeats."""
    count = len(report.groups)
    figure = Figure((float(np.clip(0.9 * count + 0.8, _COLUMN_IN, 2 * _COLUMN_IN)), 2.9))
    axes = figure.subplots()
    x = np.arange(count) - 0.1 + np.random.default_rng(0).uniform(-0.1, 0.1, (len(report.values), 1))
    if any(each.test == PAIRED for each in report.comparisons):
        axes.plot(x.T, report.values.T, color="0.8", linewidth=0.6, zorder=1)
    for place, group in enumerate(report.groups):
        has = ~np.isnan(report.values[:, place])
        dots = axes.scatter(
            x[has, place], report.values[has, place], 14, _colour(place), alpha=0.8, linewidths=0
        )
        dots.set_gid(f"subjects-{place}")
        if group.mean is not None:
            half = None if group.high is None else group.high - group.mean
            axes.errorbar(
                place + 0.2, group.mean, half, fmt="_", color="black", markersize=11, linewidth=1, capsize=2
            )
    labels = [f"{textwrap.fill(each.group, 14)}\nn = {each.n}" for each in report.groups]
    axes.set_xticks(range(count), labels, rotation=90 * (count > 8))
    axes.set(xlim=(-0.6, count - 0.4), xlabel=report.by, ylabel=_title(report))
    if len(report.comparisons) <= _MOST_BRACKETS:
        _brackets(axes, report)
    return figure


def _brackets(axes: Axes, report: Report) -> None:
    low, high = axes.get_ylim()
    step = (high - low) / 10
    for each in report.comparisons:
        if each.p is not None:
            a, b = (report.design.groups.index(name) for name in (each.a, each.b))
            axes.plot([a, a, b, b], [high, *[high + step / 4] * 2, high], color="black", linewidth=0.7)
            axes.text((a + b) / 2, high + step / 3, p_text(each.p), ha="center", va="bottom", fontsize=7)
            high += 1.3 * step
    axes.set_ylim(low, high)


def _time_course(report: Report) -> Figure:
    """Each group's mean and SEM in each time bin."""
    figure = Figure((_COLUMN_IN, 2.9))
    axes = figure.subplots()
    unit, unit_s = ("min", 60) if report.bin_s >= 60 else ("s", 1)
    numbers = np.rint(np.array(list(report.binned)) / report.bin_s).astype(int)
    middles = (np.arange(numbers.max(initial=-1) + 1) + 0.5) * report.bin_s / unit_s
    lines = []
    for place in range(len(report.groups)):
        bins = [(groups[place].mean, groups[place].sem) for groups in report.binned_groups.values()]
        mean, sem = curves = np.full((2, len(middles)), np.nan)  # A line breaks at a bin with no value.
        curves[:, numbers] = np.array(bins, float).reshape(-1, 2).T
        marker = _MARKERS[place % len(_MARKERS)]
        lines += axes.plot(middles, mean, color=_colour(place), marker=marker, markersize=2.5, linewidth=1)
        axes.fill_between(middles, mean - sem, mean + sem, color=_colour(place), alpha=0.2, linewidth=0)
    if not report.binned:
        axes.text(
            0.5, 0.5, "This measure has no value in any whole bin.", ha="center", transform=axes.transAxes
        )
    figure.legend(lines, report.design.groups, loc="outside upper center", ncols=3, frameon=False)
    axes.set(
        xlabel=f"Time ({unit}), in bins of {report.bin_s / unit_s:g} {unit}; mean ± SEM",
        ylabel=_title(report),
    )
    return figure


def _heat_maps(report: Report) -> Figure:
    """Where each group spent its time, on one scale."""
    count, aspect = len(report.groups), float(np.clip(report.design.runs[0].measures.aspect, 0.25, 4))
    columns = min(count, 4)
    rows, side_in = -(-count // columns), 1.5
    figure = Figure((columns * side_in + 0.9, rows * (max(side_in / aspect, 1) + 0.35)))
    every = figure.subplots(rows, columns, squeeze=False).ravel()
    percent = 100 * report.heat
    top = float(np.quantile(percent[percent > 0], 0.99)) if percent.any() else 1
    for axes in every:
        axes.set_axis_off()
    for axes, group, cells in zip(every, report.groups, percent, strict=False):
        image = axes.imshow(
            cells, "viridis", vmin=0, vmax=top, extent=(0, aspect, 1, 0), interpolation="nearest"
        )
        axes.set_title(textwrap.fill(group.group, 22), fontsize=8)
    figure.colorbar(image, ax=every.tolist(), label="Time in a cell (%)", extend="max", shrink=0.85)
    return figure


def _title(report: Report) -> str:
    return textwrap.fill(heading(report.measure), 40)


def _colour(place: int) -> str:
    return _COLOURS[place % len(_COLOURS)]


FIGURES: dict[str, Callable[[Report], Figure]] = {
    "subjects": _subjects,
    "time-course": _time_course,
    "heat-maps": _heat_maps,
}
