"""The CVAT labelling tool: its "CVAT for video" XML is read, and its "MOT 1.1" zip is written."""

import zipfile
from array import array
from collections import defaultdict
from dataclasses import replace
from typing import IO, NamedTuple

import numpy as np

from tracking.core.boxes import around
from tracking.core.errors import InputError
from tracking.formats.export import Export, rounded_boxes, write_lines
from tracking.formats.hints import Hints
from tracking.formats.labels import Labels, around_points
from tracking.formats.mot import BOX
from tracking.formats.poses import Pose
from tracking.formats.xml_elements import Element, Xml

UNNAMED_CLASS = "object"
_OUTLINES = ("points", "polygon", "polyline", "ellipse", "mask")
_SHAPES = ("box", *_OUTLINES, "cuboid", "skeleton")
_FORMAT = "cvat-xml"


class _Joint(NamedTuple):
    line: int
    frame: float
    part: str
    x: float
    y: float


def write(file: IO[bytes], export: Export) -> None:
    """A zip with gt/gt.txt, and the classes' names in gt/labels.txt."""
    ids = np.unique(export.tracks.id)
    kinds = [" ".join(export.classes.get(id, "").split()) or UNNAMED_CLASS for id in ids.tolist()]
    names, kind = np.unique(kinds or [UNNAMED_CLASS], return_inverse=True)
    # CVAT takes id 0 for "part of no track".
    shift = int(ids[:1].tolist() == [0])
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("gt/labels.txt", "".join(f"{name}\n" for name in names))
        with archive.open("gt/gt.txt", "w", force_zip64=True) as member:
            for rows in export.batches():
                classes = kind[np.searchsorted(ids, rows.id)] + 1
                columns = [rows.frame, rows.id + shift, *rounded_boxes(rows.box).T, classes]
                write_lines(member, f"%d,%d,{BOX},1,%d,1.0\n", columns)


def read(xml: Xml, hints: Hints) -> Labels | None:
    """The tracks' boxes and skeletons; in a file without any, boxes around its other flat shapes."""
    if xml.root.tag != "annotations":
        return None
    boxes, outlines, others = array("d"), array("d"), 0
    joints: dict[int, list[_Joint]] = defaultdict(list)
    classes: dict[int, str] = {}
    size: dict[str, int] = {}
    tasks, listed_tasks = set(), 0
    for element in xml:
        if element.tag == "image" and element.ancestors("annotations"):
            element.refuse('this is "CVAT for images", which has no tracks. Export "CVAT for video"')
        if element.ancestors("original_size"):
            size[element.tag] = round(element.to_number(element.text, element.tag))
        # In a project's file, each task's frames go on from those of the task before.
        listed_tasks += element.tag == "task" and bool(element.ancestors("tasks"))
        if element.tag not in _SHAPES or element.attributes.get("outside") == "1":
            continue
        if found := _joint(element):
            joints[found[0]].append(found[1])
        if not (above := element.ancestors("track", "annotations")):
            continue
        track = above[0]
        tasks.add(track.attributes.get("task_id"))
        classes[int(track.number("id"))] = track.attributes.get("label", UNNAMED_CLASS)
        where = element.line, element.number("frame") + 1, track.number("id")
        if element.tag == "box":
            boxes.extend((*where, *_box(element)))
        elif element.tag in _OUTLINES:
            outlines.extend((*where, *_outline(element)))
        others += element.tag not in ("box", "skeleton")
    if (videos := max(len(tasks), listed_tasks)) > 1:
        raise InputError(f"{xml.name} holds the labels of {videos} videos. Export one task at a time.")

    parts = [_pose(found).labels(xml.name, _FORMAT, id) for id, found in joints.items()]
    if boxes or not (parts or outlines):
        parts.insert(0, Labels.from_rows(xml.name, _FORMAT, boxes))
        parts[0].check_boxes()
    elif not parts:
        are_points = not np.reshape(outlines, (-1, 7))[:, 5:].any()
        parts = [Labels.from_rows(xml.name, _FORMAT, outlines, shape="point" if are_points else "pose")]
        others -= len(parts[0])
    labels = replace(Labels.joined(parts), shape=parts[-1].shape)
    labels = labels.stating(
        classes={id: classes.get(id, UNNAMED_CLASS) for id in map(int, np.unique(labels.id))},
        size=(size["width"], size["height"]) if size.get("width") and size.get("height") else None,
    )
    return (
        labels.noting(f"{xml.name}: {others:,} shapes are not boxes, and were left out.")
        if others
        else labels
    )


def _joint(element: Element) -> tuple[int, _Joint] | None:
    """A skeleton's point and its track's id. In older files each point lies in a track of its own."""
    above = element.ancestors("skeleton", "track", "annotations") or element.ancestors(
        "track", "track", "annotations"
    )
    if element.tag != "points" or not above or above[0].attributes.get("outside") == "1":
        return None
    holder, track, _ = above
    timed, named = (holder, element) if holder.tag == "skeleton" else (element, holder)
    x, y, *_ = _outline(element)
    return int(track.number("id")), _Joint(
        element.line, timed.number("frame") + 1, named.attributes.get("label", ""), x, y
    )


def _pose(joints: list[_Joint]) -> Pose:
    lines, frames, names, x, y = zip(*joints, strict=True)
    parts = {name: place for place, name in enumerate(dict.fromkeys(names))}
    distinct, first, row = np.unique(frames, return_index=True, return_inverse=True)
    points = np.full((len(distinct), len(parts), 2), np.nan)
    points[row, [parts[name] for name in names]] = np.column_stack([x, y])
    return Pose(list(parts), np.array(lines)[first], distinct, points, np.full(points.shape[:2], np.nan))


def _box(element: Element) -> tuple[float, ...]:
    """The box or, if it is turned, the upright one around it."""
    left, top, right, bottom = map(element.number, ("xtl", "ytl", "xbr", "ybr"))
    width, height = right - left, bottom - top
    if "rotation" not in element.attributes or min(width, height) <= 0:
        return left, top, width, height
    angle = np.radians(element.number("rotation"))
    cos, sin = abs(float(np.cos(angle))), abs(float(np.sin(angle)))
    wide, high = width * cos + height * sin, width * sin + height * cos
    return (left + right - wide) / 2, (top + bottom - high) / 2, wide, high


def _outline(element: Element) -> list[float]:
    """The upright box around a shape."""
    if element.tag == "mask":
        return [*map(element.number, ("left", "top", "width", "height"))]
    if element.tag == "ellipse":
        x, y, *radii = map(element.number, ("cx", "cy", "rx", "ry"))
        angle = np.radians(element.number("rotation") if "rotation" in element.attributes else 0)
        along = np.array([np.cos(angle), np.sin(angle)])
        size = 2 * np.hypot(radii[0] * along, radii[1] * along[::-1])
        return around(np.array([x, y]), size).tolist()
    points = [point.split(",") for point in element.attributes.get("points", "").split(";")]
    if any(len(point) != 2 for point in points):
        element.refuse("points must be written as x,y;x,y")
    numbers = [[element.to_number(text, "a point") for text in point] for point in points]
    return around_points(np.array(numbers)).tolist()
