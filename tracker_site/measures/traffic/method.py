"""What a client needs in order to trust a count: its sources, its checks and its method, in words."""

from collections.abc import Iterator
from importlib.metadata import version

from tracker_site.edits.reading import log_of
from tracker_site.measures.spot_checks import Standing
from tracker_site.measures.studies import Inquiry
from tracker_site.measures.traffic.counted import Counted
from tracker_site.measures.traffic.drawings import letters
from tracking.core.layout import Layout
from tracking.core.verdict import Verdict

Fact = tuple[str, str]
_POINTS = {"body": "centre", "centre": "box's centre", "feet": "box's lower edge"}
_SCALES = {"length": "one known length", "ground": "four points on the ground", "tsai": "a calibrated camera"}


def checks(counted: Counted) -> Iterator[Fact]:
    """For each run: the verdict, the spot check, and what people changed."""
    for name, inquiry in zip(counted.names, counted.inquiries, strict=True):
        whose = f", {name}" if len(counted.names) > 1 else ""
        yield from ((title + whose, text) for title, text in _checks(inquiry))


def method(counted: Counted) -> Iterator[Fact]:
    """How the numbers came about."""
    layout, bins = counted.count.layout, counted.count.bins
    trackers = ", ".join(sorted({inquiry.run.tracker for inquiry in counted.inquiries}))
    yield "Footage", ", ".join(counted.names)
    day = f"{bins.zero:%Y-%m-%d}, " if bins.clock else ""
    zone = f" ({layout.time_zone})" if bins.clock and layout.time_zone else ""
    basis = zone if bins.clock else " of the video, whose start time was not given"
    yield "Time", f"{day}{counted.when(bins.start_s, True)} to {counted.when(bins.end_s, True)}{basis}"
    for start_s, end_s in bins.missing_s:
        yield "Not filmed", f"{counted.when(start_s, True)} to {counted.when(end_s, True)}"
    yield "Lines", "; ".join(f"{mark}: {name}" for name, mark in letters(layout).items())
    yield "Tracking", f"Unbraid {version('unbraid')}, with the tracker {trackers}."
    yield from _rules(layout)


def _checks(inquiry: Inquiry) -> Iterator[Fact]:
    run, amendments = inquiry.run, inquiry.amendments
    if run.verdict:
        verdict = Verdict.from_json(run.verdict)
        reasons = (reason.text for reason in verdict.reasons)
        yield "Verdict", " ".join([f"{verdict.level.capitalize()}. {verdict.summary}", *reasons])
    else:
        yield "Verdict", "This run was not audited."
    yield "Spot check", Standing.of(run).finding
    changes = {
        "Crossings removed": len(amendments.removed),
        "added": len(amendments.added),
        "tracks reclassed": len(amendments.classes),
        "edits to tracks": len(log_of(run).standing),
    }
    yield "By hand", "; ".join(f"{what}: {amount}" for what, amount in changes.items()) + "."


def _rules(layout: Layout) -> Iterator[Fact]:
    yield (
        "A crossing",
        f"An object's {_POINTS[layout.anchor]} passes a line and gets clear of it on the far side. One that "
        "waits on the line counts once. Forward is the way of the line's arrow in the picture.",
    )
    if len(layout.arms) > 1:
        yield (
            "A movement",
            "A track enters by one arm and next leaves by one. It counts in the bin in which it entered. "
            "Tracks that were seen on one arm only stand apart, so that the arms balance.",
        )
    yield (
        "The peak hour",
        "The four whole quarters running with the most car units, or the highest count where there are no "
        "units. Its factor is its total over four times its busiest quarter's.",
    )
    scale = (
        f"Metres come from {_SCALES[layout.calibration.kind]}." if layout.calibration else "It is in pixels."
    )
    yield "A speed", f"The way from one line to the next, over the time between the two crossings. {scale}"
    if layout.scheme:
        units = ", ".join(f"{each.name} {each.pcu:g}" for each in layout.scheme.classes)
        yield "Classes", f"They follow from the detector's class and the length. {layout.scheme.note}"
        yield "Car units", f"{units}, any other 1."
