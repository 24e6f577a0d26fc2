"""What models call things, and which of those things are tracked."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from tracking.core.arrays import Ints
from tracking.core.errors import InputError

COCO = (
    *("person", "bicycle", "car", "motorcycle", "airplane", "bus", "train", "truck", "boat", "traffic light"),
    *("fire hydrant", "stop sign", "parking meter", "bench", "bird", "cat", "dog", "horse", "sheep", "cow"),
    *("elephant", "bear", "zebra", "giraffe", "backpack", "umbrella", "handbag", "tie", "suitcase"),
    *("frisbee", "skis", "snowboard", "sports ball", "kite", "baseball bat", "baseball glove", "skateboard"),
    *("surfboard", "tennis racket", "bottle", "wine glass", "cup", "fork", "knife", "spoon", "bowl"),
    *("banana", "apple", "sandwich", "orange", "broccoli", "carrot", "hot dog", "pizza", "donut", "cake"),
    *("chair", "couch", "potted plant", "bed", "dining table", "toilet", "tv", "laptop", "mouse", "remote"),
    *("keyboard", "cell phone", "microwave", "oven", "toaster", "sink", "refrigerator", "book", "clock"),
    *("vase", "scissors", "teddy bear", "hair drier", "toothbrush"),
)
"""In the order in which models number them."""
SELF_MOVING = frozenset(COCO[:9] + COCO[14:24])
"""COCO's people, vehicles and animals."""
ON_STREETS = frozenset({"person", "bicycle", "motorcycle", "car", "bus", "truck", "train"})
RIDDEN = frozenset({"bicycle", "motorcycle"})
DRIVEN = frozenset({"car", "bus", "truck", "train"})

_SYNONYMS = {"motorbike": "motorcycle", "aeroplane": "airplane"}
_LONGEST_NAME = 40


def class_name(text: object) -> str:
    """A name as the product spells it: in lower case, on one line, and in COCO's word."""
    name = re.sub(r"[\s\x00-\x1f\x7f]+", " ", str(text)).strip().lower()[:_LONGEST_NAME]
    return _SYNONYMS.get(name, name)


def class_names(named: Mapping[int, object], count: int) -> tuple[str, ...]:
    """A name for each of a model's `count` classes. Eighty without names are COCO's, and others numbered."""
    if not named and count == len(COCO):
        return COCO
    return tuple(class_name(named.get(number, "")) or f"class {number}" for number in range(count))


def tracked_labels(known: Sequence[str], asked: Sequence[str], model: str, is_forced: bool) -> Ints:
    """The numbers of all that a model of one's own knows, or of some of a model of everyday things.

    These are people, vehicles and what was asked for. Such a model takes fish for birds and mice for cats,
    so its animals count only if `is_forced`: there is nothing else to go by.

    Classes that were not asked for are tracked too, so that a van that is called a car in some frames and a
    truck in others stays one track, and is kept or dropped whole.
    """
    if unknown := [name for name in asked if name not in known]:
        raise InputError(
            f"{model} knows no class {unknown[0]!r}. It knows {', '.join(dict.fromkeys(known))}."
        )
    usual = SELF_MOVING if is_forced else ON_STREETS
    return np.flatnonzero(np.isin(known, [*usual, *asked] if SELF_MOVING.issubset(known) else known))
