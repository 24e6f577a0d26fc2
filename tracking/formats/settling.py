"""From rows as a reader found them to boxes in pixels, in frames from 1.

What a format leaves open is settled by the user's hint, by the numbers themselves, or by a witness.
Failing all three, the user is asked, unless the format has a rule and nothing speaks against it.
"""

from dataclasses import replace

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.boxes import around, centres
from tracking.core.errors import InputError
from tracking.formats.hints import Ambiguous, Hints
from tracking.formats.labels import NO_ID, NO_SIZE_PX, Labels
from tracking.formats.times import timeline_of
from tracking.formats.units import METRES, Scale
from tracking.formats.witnesses import Extent, OtherFile, Witness, favoured, frames_early

_ANCHORS = {"corner": (0.0, 0.0), "centre": (0.5, 0.5), "feet": (0.5, 1.0)}
"""Where in a box its x and y lie, in shares of its size."""
_LEAST_ROWS = 12
"""Fewer rows may show any pattern by chance."""
_SMALLEST_PICTURE_PX = 50
_MOST_INVERTED = 0.02
"""If a greater share of the boxes have no size, the columns must mean something else."""


def settled(labels: Labels, hints: Hints, witness: Witness | None = None) -> Labels:
    """The labels with nothing left open. If the witness is their video, they must fit it."""
    if not len(labels):
        return _with_timeline(labels).noting(f"{labels.name} holds no boxes.")
    labels.check_frames()
    labels = _without_inverted_boxes(labels)
    labels.check_boxes()
    labels = _in_pixels(labels, hints, witness)
    if "box" in labels.open:
        labels = _with_sizes(labels, hints, witness)
    if "xy" in labels.open:
        labels = _with_corners(labels, hints, witness)
    if labels.shape != "box":
        sizes = labels.box[:, 2:]
        labels = replace(labels, box=around(centres(labels.box), np.where(sizes > 1e-6, sizes, 1)))
    if "first_frame" in labels.open:
        labels = _from_frame_1(labels, hints, witness)
    labels.need_whole("frame", labels.frame, 1, 2**31 - 1)
    labels.check_boxes()
    if labels.time_s is not None and labels.starts_s is not None and isinstance(witness, Extent):
        labels = _on_frames_of(witness, labels, labels.time_s + labels.starts_s)
    return _with_timeline(_fitted(labels, witness) if isinstance(witness, Extent) else labels)


def _without_inverted_boxes(labels: Labels) -> Labels:
    """A tracker's prediction now and then shrinks past nothing. Its place holds, and it overlaps no label."""
    is_inverted = np.any(labels.box[:, 2:] <= 0, axis=1) & (labels.shape == "box")
    if not 0 < is_inverted.mean() <= _MOST_INVERTED:
        return labels
    box = np.where(is_inverted[:, None], around(centres(labels.box), np.full(2, NO_SIZE_PX)), labels.box)
    first = f"{labels.counts} {labels.line[is_inverted][0]}"
    note = (
        f"{labels.name}: {is_inverted.sum():,} boxes have no size and were kept as points, first on {first}."
    )
    return replace(labels, box=box).noting(note)


def _with_timeline(labels: Labels) -> Labels:
    """From the rows' own times, from a rate that the file states, or from a description beside it."""
    timeline = None if labels.time_s is None else timeline_of(labels, labels.time_s)
    if labels.recording:
        return labels.stating(**labels.recording.facts(timeline, labels.frame))
    return labels.stating(timeline=timeline)


def _in_pixels(labels: Labels, hints: Hints, witness: Witness | None) -> Labels:
    unit = hints.unit or labels.unit or _unit_by_numbers(labels)
    if unit in METRES:
        return _from_lengths(labels, unit, hints, witness)
    if unit == "px":
        return labels
    size = hints.size or labels.facts.get("size") or _picture_size(witness)
    if size is None:
        cause = f"{labels.name} gives fractions of the picture, whose size it does not state."
        raise Ambiguous(cause, "size", "1920x1080")
    # Detectors that write fractions write centres as often as corners, whatever the columns' order.
    unsure = labels.open | {"xy"} if "columns" in labels.open else labels.open
    return replace(_moved(labels, np.array(size, float), np.zeros(2)), open=unsure).stating(size=tuple(size))


def _unit_by_numbers(labels: Labels) -> str:
    points = labels.box[:, :2]
    if labels.shape == "box":
        is_tiny = abs(labels.box).max() <= 1.5 and np.median(labels.box[:, 2:]) < 1
        return "fraction" if is_tiny else "px"
    is_cramped = abs(points).max() < _SMALLEST_PICTURE_PX and (points % 1).any()
    if is_cramped or (centres(labels.box) < -1).any(axis=1).mean() > 0.2:
        span = f"from {points.min():.3g} to {points.max():.3g}"
        cause = f"{labels.name} names no unit, and positions {span} do not look like pixels."
        raise Ambiguous(cause, "unit", "m", "cm", "mm", "um", "px", "fraction")
    return "px"


def _from_lengths(labels: Labels, unit: str, hints: Hints, witness: Witness | None) -> Labels:
    others = witness.labels.facts.get("scale") if isinstance(witness, OtherFile) else None
    size = labels.facts.get("size")
    if px_per_unit := hints.scale or labels.px_per_unit:
        if labels.y_up and hints.origin is None:
            cause = f"{labels.name} does not say on which pixel of the picture its 0, 0 lies."
            raise Ambiguous(cause, "origin", "640,360")
        scale = Scale(unit, px_per_unit, hints.origin or (0, 0), labels.y_up)
    elif others:
        scale = replace(
            others, unit=unit, px_per_unit=others.px_per_unit * METRES[unit] / METRES[others.unit]
        )
        size = _picture_size(witness)
    elif witness:
        beside = "the video" if isinstance(witness, Extent) else witness.labels.name
        cause = f"{labels.name} is in {unit} and {beside} in pixels. How many pixels make 1 {unit}?"
        raise Ambiguous(cause, "scale", "12.5")
    else:
        scale, size = Scale.of_plan(labels.box, unit, labels.y_up)
    origin = scale.to_pixels(np.zeros(2))
    return _moved(labels, scale.to_pixels(np.ones(2)) - origin, origin).stating(scale=scale, size=size)


def _picture_size(witness: Witness | None) -> tuple[int, int] | None:
    if isinstance(witness, Extent):
        return witness.width, witness.height
    return witness.labels.facts.get("size") if witness else None


def _moved(labels: Labels, factors: Floats, origin: Floats) -> Labels:
    """Every position times the factors for x and y, plus the origin. Lengths, areas and headings follow."""
    more = dict(labels.more)
    for name, values in labels.more.items():
        if name.endswith(("_x", "_y")):
            axis = "xy".index(name[-1])
            more[name] = values * factors[axis] + origin[axis]
        elif name.endswith("_px"):
            more[name] = values * abs(factors.prod()) ** (1 if name.startswith("area") else 0.5)
        elif name.endswith("_deg"):
            x, y = np.cos(np.radians(values)) * factors[0], np.sin(np.radians(values)) * factors[1]
            more[name] = np.degrees(np.arctan2(y, x)) % 360
    box = around(centres(labels.box) * factors + origin, labels.box[:, 2:] * abs(factors))
    return replace(labels, box=box, more=more)


def _with_sizes(labels: Labels, hints: Hints, witness: Witness | None) -> Labels:
    """A box's last two numbers are its size, unless they are its far corner."""
    corner, last = labels.box[:, :2], labels.box[:, 2:]
    as_corners = np.hstack([corner, last - corner])
    answer: str | None = hints.box or (None if (last > corner).all() else "size")
    if answer is None and witness:
        frames = _likely_frames(labels)
        answer = favoured({"size": (frames, labels.box), "corners": (frames, as_corners)}, witness)
    if answer is None and len(labels) >= _LEAST_ROWS:
        # Objects differ less in size than in place, so a true size varies less than a far corner.
        spread, spread_if_corners = last.std(axis=0), (last - corner).std(axis=0)
        if (2 * spread_if_corners < spread).any():
            answer = "corners"
        elif (spread_if_corners < spread).all():
            cause = f"{labels.name}: the last two numbers of each box may be its size or its far corner."
            raise Ambiguous(cause, "box", "size", "corners")
    if answer != "corners":
        return labels
    labels = replace(labels, box=as_corners, open=labels.open - {"xy"})
    return labels.noting(f"{labels.name} gives each box by two corners, and was read so.")


def _with_corners(labels: Labels, hints: Hints, witness: Witness | None) -> Labels:
    point, size = labels.box[:, :2], labels.box[:, 2:]
    boxes = {name: np.hstack([point - size * share, size]) for name, share in _ANCHORS.items()}
    answer: str | None = hints.xy
    if answer is None and witness:
        answer = favoured({name: (_likely_frames(labels), box) for name, box in boxes.items()}, witness)
    answer = answer or _anchor_by_edges(boxes) or _anchor_by_jitter(labels)
    if answer is None:
        cause = f"{labels.name}: x and y may be each box's top left corner, its centre or its feet."
        raise Ambiguous(cause, "xy", *_ANCHORS)
    return replace(labels, box=boxes[answer])


def _anchor_by_edges(boxes: dict[str, Floats]) -> str | None:
    """Boxes stop at the picture's edge, and many detectors put their edges on whole pixels."""
    size = boxes["corner"][:, 2:]
    if len(size) < _LEAST_ROWS:
        return None
    if not (size % 1).any() and (size % 2).any(axis=0).all():
        whole = [name for name, box in boxes.items() if not (box % 1).any()]
        if len(whole) == 1 and whole != ["corner"]:  # Whole corners may also be centres that were rounded.
            return whole[0]
    # Where x and y are the corner, the other readings put many boxes well outside. The reverse shows only
    # as boxes that end exactly at the edge.
    outside = {name: (box[:, :2] < -size / 4).any(axis=1).sum() for name, box in boxes.items()}
    touching = {name: (abs(box[:, :2]) <= 0.51).sum(axis=0) for name, box in boxes.items()}
    inside = [name for name in boxes if not outside[name] and (boxes[name][:, :2] >= -1).all()]
    if inside == ["corner"] and touching["corner"].sum() >= 3:
        return "corner"
    fitting = [name for name in inside if touching[name][1] >= 3]
    return fitting[0] if len(fitting) == 1 else None


def _anchor_by_jitter(labels: Labels) -> str | None:
    """A box's two edges jitter apart from each other, so its centre does not jitter with its size.

    The slope of the jitter of x on that of the width is thus -1/2 for a corner, and 0 for a centre.
    """
    order = np.lexsort((labels.frame, labels.id))
    frame, id = labels.frame[order], labels.id[order]
    is_run = (frame[2:] - frame[:-2] == 2) & (id[2:] == id[:-2]) & (id[2:] != NO_ID)
    x, y, width, height = np.diff(labels.box[order], 2, axis=0)[is_run].T
    if min(np.count_nonzero(abs(width) > 1e-6), np.count_nonzero(abs(height) > 1e-6)) < 10 * _LEAST_ROWS:
        return None
    slope_x, slope_y = x @ width / (width @ width), y @ height / (height @ height)
    # Feet swing and heads do not, so the slope along y says less: it only has to rule out the others.
    if abs(slope_x + 0.5) < 0.15 and slope_y < 0:
        return "corner"
    return "centre" if abs(slope_x) < 0.15 and abs(slope_y) < 0.15 else None


def least_frame(labels: Labels) -> float:
    """The least frame that a file names, as it counts them."""
    return float(labels.frame.min(initial=np.inf if labels.least_frame is None else labels.least_frame))


def _likely_frames(labels: Labels) -> Floats:
    return labels.frame + ("first_frame" in labels.open and least_frame(labels) == 0)


def _from_frame_1(labels: Labels, hints: Hints, witness: Witness | None) -> Labels:
    first = _first_frame(labels, witness) if hints.first_frame is None else hints.first_frame
    if first == 0:
        note = f"{labels.name} counts frames from 0; they were moved up by 1."
        return replace(labels, frame=labels.frame + 1).noting(note)
    if first is None and least_frame(labels) > 1:
        return labels.noting(
            f"{labels.name} begins at frame {least_frame(labels):,.0f}, and was taken to count from 1. "
            "If it counts from 0, all is one frame early: give the reading option first_frame=0."
        )
    return labels


def _first_frame(labels: Labels, witness: Witness | None) -> int | None:
    """The number that the file gives to the video's first frame, if anything tells."""
    if least_frame(labels) == 0:
        return 0
    by_times = _first_frame_by_times(labels)
    if by_times == 1 or (isinstance(witness, Extent) and labels.frame.max() >= witness.frame_count):
        return 1
    # A witness outweighs times that say 0, since many scripts divide a frame from 1 by the rate.
    shift = frames_early(labels.frame, labels.box, witness) if witness else None
    return by_times if shift is None else 1 - shift


def _first_frame_by_times(labels: Labels) -> int | None:
    frames, first, last = labels.frame, labels.frame.argmin(), labels.frame.argmax()
    if labels.time_s is None or frames[last] == frames[first]:
        return None
    first_s, last_s = labels.time_s[[first, last]]
    frame_at_0_s = frames[first] - first_s * (frames[last] - frames[first]) / max(last_s - first_s, 1e-9)
    return int(frame_at_0_s >= 0.5) if abs(frame_at_0_s - 0.5) < 0.75 else None


def _on_frames_of(video: Extent, labels: Labels, times_s: Floats) -> Labels:
    """Samples that were taken at a rate of their own go to the frames on show at their times."""
    if video.footage is None:
        return labels
    timeline = video.footage.timeline
    late = times_s > timeline.duration_s
    labels.refuse(late, lambda row: f"{times_s[row]:g} s is past the video's end, {timeline.duration_s:g} s")
    frames = np.searchsorted(timeline.times_s, times_s + 0.5 / timeline.fps).astype(float)
    firsts = np.unique(np.column_stack([frames, labels.id]), axis=0, return_index=True)[1]
    is_on_show = np.isin(np.arange(len(frames)), firsts) & (frames > 0)
    return replace(labels, frame=frames, time_s=None).select(is_on_show)


def _fitted(labels: Labels, video: Extent) -> Labels:
    name, size = labels.name, f"{video.width} by {video.height}"
    if (stated := labels.facts.get("size")) and stated != (video.width, video.height):
        raise InputError(f"{name} is for a picture of {stated[0]} by {stated[1]}; the video is {size}.")
    labels.refuse(
        labels.frame > video.frame_count,
        lambda row: f"frame {labels.frame[row]:.0f} is past the video's end, frame {video.frame_count}",
    )
    corner, sides = labels.box[:, :2], labels.box[:, 2:]
    gap = np.maximum(corner - [video.width, video.height], -(corner + sides))
    # Trackers and labellers follow an object a little way out of view; another video's boxes go further.
    far = (gap - sides).max(axis=1) > 0
    if far.mean() > 0.05:
        labels.refuse(far, lambda row: f"the box lies outside the video's picture of {size}")
    if not far.any():
        return labels
    first = f"{labels.counts} {labels.line[far][0]}"
    return labels.noting(f"{name}: {far.sum():,} boxes lie outside the picture, first on {first}.")
