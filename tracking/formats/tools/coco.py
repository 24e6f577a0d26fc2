"""COCO's JSON, as labels or as a detector's list of results. Each image is a frame."""

import re
from typing import Any

import numpy as np

from tracking.core.errors import InputError
from tracking.formats.documents import Json
from tracking.formats.hints import Hints
from tracking.formats.labels import NO_ID, Labels

_NUMBER_IN_NAME = re.compile(r"(\d+)\D*\.\w+$")


def read(document: Json, hints: Hints) -> Labels | None:
    """Ids are `track_id` or `instance_id`, as video data sets and CVAT add them. A crowd is a distractor."""
    content = {"annotations": document.value} if isinstance(document.value, list) else document.value
    boxes, images = content.get("annotations"), content.get("images", [])
    if not isinstance(boxes, list) or not all(isinstance(box, dict) and "image_id" in box for box in boxes):
        return None
    if len(videos := {image.get("video_id") for image in images}) > 1:
        raise InputError(f"{document.name} holds the labels of {len(videos)} videos. Give those of one.")
    frames = _frames(images)
    names = {category["id"]: str(category["name"]) for category in content.get("categories", ())}
    ids = [_track_id(box) for box in boxes]
    if len(images) == 1 and set(ids) == {NO_ID}:
        ids = list(range(1, len(boxes) + 1))  # In a single picture, each box is an object of its own.
    rows = [
        (number, frames[box["image_id"]] if images else box["image_id"], id, *box["bbox"])
        for number, (box, id) in enumerate(zip(boxes, ids, strict=True), 1)
    ]
    sizes = {(int(image["width"]), int(image["height"])) for image in images if image.get("width")}
    if len(sizes) > 1:
        raise InputError(f"{document.name} is for pictures of {len(sizes)} sizes, and so for no one video.")
    kinds = [box.get("category_id", "") for box in boxes]
    return Labels.from_rows(
        document.name,
        "coco",
        np.array(rows, float).reshape(len(boxes), 7),
        more={"confidence": np.array([box.get("score", 1) for box in boxes], float)},
        distractor=np.array([box.get("iscrowd", 0) for box in boxes], bool),
        classes=np.array([names.get(kind, str(kind)) for kind in kinds], object),
        unit=None,
        open=frozenset({"first_frame"}),
        counts="annotation",
        facts={"size": next(iter(sizes), None)},
    )


def _track_id(box: dict[str, Any]) -> int:
    stated = (box.get("track_id"), box.get("instance_id"), (box.get("attributes") or {}).get("track_id"))
    return next((id for id in stated if id is not None), NO_ID)


def _frames(images: list[dict[str, Any]]) -> dict[Any, float]:
    """Each image's frame by its id: as stated, or the number in its file's name, or its place by name."""
    names = [str(image.get("file_name", "")) for image in images]
    in_names = [match and int(match[1]) for match in map(_NUMBER_IN_NAME.search, names)]
    for numbers in (*([image.get(key) for image in images] for key in ("frame_id", "frame_index")), in_names):
        if None not in numbers and len(set(numbers)) == len(numbers):
            return {image["id"]: float(number or 0) for image, number in zip(images, numbers, strict=True)}
    return {images[place]["id"]: frame for frame, place in enumerate(np.argsort(names, kind="stable"), 1)}
