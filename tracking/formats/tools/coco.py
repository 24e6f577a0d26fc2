"""COCO's JSON, as labels or as a detector's list of results. Each image is a frame."""

import re
from itertools import count
from typing import Any

import numpy as np

from tracking.core.errors import InputError
from tracking.formats.documents import Json
from tracking.formats.frame_names import frames_named
from tracking.formats.hints import Hints
from tracking.formats.labels import NO_ID, Labels, confidences


def read(document: Json, hints: Hints) -> Labels | None:
    """Ids are `track_id` or `instance_id`, as video data sets and CVAT add them. A crowd is a distractor."""
    content = {"annotations": document.value} if isinstance(document.value, list) else document.value
    boxes, images = content.get("annotations"), content.get("images", [])
    if not isinstance(boxes, list) or not all(isinstance(box, dict) and "image_id" in box for box in boxes):
        return None
    if len(videos := {image.get("video_id") for image in images}) > 1:
        raise InputError(f"{document.name} holds the labels of {len(videos)} videos. Give those of one.")
    if any(not box.get("bbox") for box in boxes):
        raise InputError(
            f"{document.name} has annotations without a bbox. Masks and key points are not read."
        )
    # A list of results knows its pictures only by their ids, which may be their names.
    unlisted = [] if images else dict.fromkeys(box["image_id"] for box in boxes)
    frames = _frames(images or [{"id": id} for id in unlisted], document.name)
    names = {category["id"]: str(category["name"] or "") for category in content.get("categories", ())}
    ids = [_track_id(box) for box in boxes]
    if len(images) == 1 and set(ids) == {NO_ID}:
        ids = list(range(1, len(boxes) + 1))  # In a single picture, each box is an object of its own.
    is_crowd = np.array([box.get("iscrowd") or 0 for box in boxes], float) != 0
    free = count(int(np.array(ids, float).max(initial=0)) + 1)
    ids = [next(free) if crowd else id for id, crowd in zip(ids, is_crowd, strict=True)]
    rows = [
        (number, frames[box["image_id"]], id, *box["bbox"])
        for number, (box, id) in enumerate(zip(boxes, ids, strict=True), 1)
    ]
    sizes = {(int(image["width"]), int(image["height"])) for image in images if image.get("width")}
    if len(sizes) > 1:
        raise InputError(f"{document.name} is for pictures of {len(sizes)} sizes, and so for no one video.")
    kinds = ["" if box.get("category_id") is None else box["category_id"] for box in boxes]
    return Labels.from_rows(
        document.name,
        "coco",
        np.array(rows, float).reshape(len(boxes), 7),
        more={"confidence": confidences([box.get("score") for box in boxes])},
        distractor=is_crowd,
        classes=np.array([names.get(kind, str(kind).removesuffix(".0")) for kind in kinds], object),
        unit=None,
        open=frozenset({"first_frame"}),
        least_frame=min(frames.values(), default=None),
        counts="annotation",
        facts={"size": next(iter(sizes), None)},
    )


def _track_id(box: dict[str, Any]) -> int:
    stated = (box.get("track_id"), box.get("instance_id"), (box.get("attributes") or {}).get("track_id"))
    return next((id for id in stated if id is not None), NO_ID)


def _frames(images: list[dict[str, Any]], name: str) -> dict[Any, float]:
    """Each image's frame by its id: as stated, or the number in its file's name, or its place by name."""
    ids = [image["id"] for image in images]
    for key in ("frame_id", "frame_index"):
        stated = [image.get(key) for image in images]
        if None not in stated and len(set(stated)) == len(stated):
            return dict(zip(ids, map(float, stated), strict=True))  # type: ignore[arg-type]
    names = [str(image.get("file_name", image["id"])) for image in images]
    if numbers := frames_named(names, name):
        return dict(zip(ids, numbers, strict=True))
    padded = [re.sub(r"\d+", lambda number: number[0].zfill(20), own) for own in names]
    return {ids[place]: frame for frame, place in enumerate(np.argsort(padded, kind="stable"), 1)}
