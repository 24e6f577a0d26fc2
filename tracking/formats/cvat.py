"""The CVAT labelling tool: its "CVAT for video" XML is read, and its "MOT 1.1" zip is written."""

import zipfile
from array import array
from collections.abc import Iterator
from dataclasses import replace
from typing import IO

import numpy as np

from tracking.core.errors import InputError
from tracking.formats.export import Export, rounded_boxes, write_lines
from tracking.formats.labels import Labels, around_points
from tracking.formats.mot import BOX
from tracking.formats.xml_elements import Element

UNNAMED_CLASS = "object"
_OUTLINES = ("points", "polygon", "polyline")
_SHAPES = ("box", *_OUTLINES, "ellipse", "cuboid", "mask", "skeleton")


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


def read(elements: Iterator[Element], name: str) -> Labels:
    """The tracks' boxes; in a file without any, boxes around its points, polygons and polylines."""
    boxes, outlines, shape_count = array("d"), array("d"), 0
    classes: dict[int, str] = {}
    size: dict[str, int] = {}
    tasks = set()
    for element in elements:
        if element.tag == "image" and element.ancestors("annotations"):
            element.refuse('this is "CVAT for images", which has no tracks. Export "CVAT for video"')
        if element.ancestors("original_size"):
            size[element.tag] = round(element.to_number(element.text, element.tag))
        above = element.tag in _SHAPES and element.ancestors("track", "annotations")
        if not above or element.attributes.get("outside") == "1":
            continue
        track = above[0]
        shape_count += 1
        tasks.add(track.attributes.get("task_id"))
        classes[int(track.number("id"))] = track.attributes.get("label", UNNAMED_CLASS)
        where = element.line, element.number("frame") + 1, track.number("id")
        if element.tag == "box":
            boxes.extend((*where, *_box(element)))
        elif element.tag in _OUTLINES:
            outlines.extend((*where, *_outline(element)))
    if len(tasks) > 1:
        raise InputError(f"{name} holds the labels of {len(tasks)} videos. Export one task at a time.")

    labels = Labels.from_rows(name, "cvat-xml", boxes or outlines)
    left_out = shape_count - len(labels.line)
    facts = {
        "classes": {id: classes[id] for id in map(int, np.unique(labels.id))},
        "size": (size["width"], size["height"]) if size.get("width") and size.get("height") else None,
    }
    warnings = (f"{name}: {left_out:,} shapes are not boxes, and were left out.",) if left_out else ()
    return replace(labels, facts=facts, warnings=warnings)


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
    points = [point.split(",") for point in element.attributes.get("points", "").split(";")]
    if any(len(point) != 2 for point in points):
        element.refuse("points must be written as x,y;x,y")
    numbers = [[element.to_number(text, "a point") for text in point] for point in points]
    return around_points(np.array(numbers)).tolist()
