"""How a run's numbers came about, as a paragraph for a paper or a report."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from tracking.audit.intervals import Interval
from tracking.audit.spot_check import IDENTITY_S
from tracking.core.layout import Layout
from tracking.core.view import View

LABELS = {
    "precision": "precision",
    "recall": "recall",
    "identity": f"identity accuracy over {IDENTITY_S:g} s",
    "count_error": "count's error",
}
_ANCHORS = {
    "body": "the body's centre, or the box's where no body was found",
    "centre": "the centre of the box",
    "feet": "the middle of the box's lower edge",
}
_SCALES = {"length": "one known length", "ground": "four points on the ground", "tsai": "a Tsai camera model"}
_ENTRIES = {"centre": "the measured point", "nose": "the nose", "body": "the whole body"}


class Provenance(NamedTuple):
    """What made the tracks."""

    version: str
    tracker: str | None
    """None for tracks that were made elsewhere."""
    view: View
    has_given_boxes: bool
    repairs: int


def methods_paragraph(made: Provenance, layout: Layout, found: Mapping[str, Interval], counted: int) -> str:
    """`found` are a spot check's estimates, and `counted` the crossings that it drew from."""
    return " ".join(
        [*_tracking(made), *_measuring(layout), _exclusions(made.view, layout), finding(found, counted)]
    )


def finding(found: Mapping[str, Interval], counted: int) -> str:
    """A spot check's figures in a sentence."""
    if not found:
        return "No spot check was made."
    parts = []
    for name, interval in found.items():
        value, bounds = in_words(name, interval)
        of = f" of {counted:,} counted crossings" if name == "count_error" else ""
        parts.append(f"{LABELS[name]} {value}{of} ({bounds}; n = {interval.answers})")
    return f"A spot check of moments drawn at random gave, with 95% intervals: {', '.join(parts)}."


def in_words(name: str, interval: Interval) -> tuple[str, str]:
    """An estimate, and its bounds."""
    form = "{:+,.0f}" if name == "count_error" else "{:.1%}"
    figures = (form.format(each) for each in (interval.value, interval.low, interval.high))
    value, low, high = ("0" if text in ("+0", "-0") else text for text in figures)
    return value, f"{low} to {high}"


def _tracking(made: Provenance) -> Iterator[str]:
    if made.tracker is None:
        yield f"Tracks were imported into Unbraid {made.version}."
    else:
        source = ", from boxes that were given in a file" if made.has_given_boxes else ""
        count = f", with their number given as {made.view.objects:,}" if made.view.objects else ""
        yield f"Objects were tracked with Unbraid {made.version} (tracker {made.tracker}){source}{count}."
    if made.view.fps:
        yield f"The frame rate was set to {made.view.fps:g} a second."
    repairs = f"{made.repairs:,} repair was" if made.repairs == 1 else f"{made.repairs:,} repairs were"
    yield f"{repairs} made by hand." if made.repairs else "No track was repaired by hand."


def _measuring(layout: Layout) -> Iterator[str]:
    yield f"Positions are {_ANCHORS[layout.anchor]}."
    scale = layout.calibration and _SCALES[layout.calibration.kind]
    yield f"Metres were calibrated by {scale}." if scale else "Lengths are in pixels, with no calibration."
    yield (
        "Paths were smoothed by local parabolas that follow the points to within each track's own jitter, "
        "and measured in strides of at least four times that jitter."
    )
    if layout.zones:
        entries = " or ".join(dict.fromkeys(_ENTRIES[zone.entry] for zone in layout.zones))
        yield (
            f"A visit to a zone began when {entries} was inside, and ended once the object was clear of it "
            "by up to a quarter of its width."
        )
    if layout.lines:
        yield "A crossing counted once the object was half its width clear of the line on the far side."


def _exclusions(view: View, layout: Layout) -> str:
    areas = len(view.ignore)
    trial = layout.trial
    parts = {
        f"the video before {view.start_s:g} s": view.start_s,
        f"the video after {view.end_s or 0:g} s": view.end_s,
        "all outside the drawn arenas or region": view.arenas or view.region,
        f"{areas} masked area{'s' * (areas != 1)} of the picture": areas,
        "the time outside the trial": trial,
    }
    excluded = [words for words, applies in parts.items() if applies]
    return f"Excluded: {'; '.join(excluded)}." if excluded else "No part of the video was excluded."
