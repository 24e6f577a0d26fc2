"""What each metric means, in the order in which reports show them."""

from typing import Literal, NamedTuple


class Metric(NamedTuple):
    """A metric's key in results, and how to read it."""

    name: str
    better: Literal["higher", "lower", "neither"]
    meaning: str


FAMILIES = {
    "HOTA": (
        Metric("HOTA", "higher", "Finding objects and keeping who is who, weighed equally."),
        Metric("DetA", "higher", "How well objects are found, whatever their ids."),
        Metric("AssA", "higher", "How well the matches of one object stay under one id."),
        Metric("LocA", "higher", "How closely matched boxes sit on their labels."),
        Metric("DetRe", "higher", "The share of labels found, over loose and strict thresholds."),
        Metric("DetPr", "higher", "The share of boxes that are right, over the same thresholds."),
        Metric("AssRe", "higher", "Low when one object is split over several ids."),
        Metric("AssPr", "higher", "Low when one id is spread over several objects."),
    ),
    "Identity": (
        Metric("IDF1", "higher", "The share of labels and boxes that agree when each object keeps one id."),
        Metric("IDR", "higher", "The share of labels found under the right id; fair where labels have gaps."),
        Metric("IDP", "higher", "The share of boxes that are on the right object."),
        Metric("IDTP", "higher", "Labels found under the right id."),
    ),
    "CLEAR": (
        Metric(
            "MOTA", "higher", "1 less the misses, false boxes and switches per label. It can be negative."
        ),
        Metric("MOTP", "higher", "The mean similarity of a match: its overlap, or its closeness."),
        Metric("MODA", "higher", "MOTA without the switches."),
        Metric("MODP", "higher", "MOTP with every frame that has a match weighed equally."),
        Metric("precision", "higher", "The share of boxes that match a label."),
        Metric("recall", "higher", "The share of labels that match a box."),
        Metric("IDSW", "lower", "Switches: times that an object went on under another id."),
        Metric("Frag", "lower", "Fragmentations: times that an object was lost and found again."),
        Metric("TP", "higher", "Labels with a box."),
        Metric("FN", "lower", "Misses: labels without a box."),
        Metric("FP", "lower", "False boxes: boxes without a label."),
        Metric("MT", "higher", "Mostly tracked: objects found for over 80% of their time."),
        Metric("PT", "neither", "Partly tracked: objects found for 20% to 80% of their time."),
        Metric("ML", "lower", "Mostly lost: objects found for under 20% of their time."),
    ),
    "Whole tracks": (
        Metric(
            "tracked", "higher", "Objects that have a correct track: one with over 90% of its boxes on them."
        ),
        Metric("hit_rate", "higher", "The mean share of right boxes in the correct tracks."),
        Metric(
            "position_error", "lower", "The mean distance from a box to its label, in the label's diagonals."
        ),
    ),
    "Scored": (
        Metric("labels", "neither", "Labelled boxes that count."),
        Metric("boxes", "neither", "The result's boxes that count."),
        Metric("objects", "neither", "Ids among the labels."),
        Metric("ids", "neither", "Ids in the result."),
    ),
}
METRICS = {metric.name: metric for family in FAMILIES.values() for metric in family}


def as_shown(value: float) -> str:
    """A count in full, a ratio to three decimals."""
    return f"{value:,}" if isinstance(value, int) else f"{value:.3f}"
