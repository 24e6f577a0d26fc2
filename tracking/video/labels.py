"""Names on a picture, each beside its box and none on top of another."""

import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import cv2
import numpy as np

from tracking.core.arrays import Bools, Bytes

_FONT = cv2.FONT_HERSHEY_DUPLEX
_LONGEST_TEXT = 40
_PLACES = sorted(((across, up) for across in range(-2, 3) for up in range(-4, 5)), key=lambda p: (
    2 * abs(p[0]) + abs(p[1]), -p[1], -p[0]
))  # fmt: skip
"""Where a label may go, in its own widths to the right and heights upwards; the nearest first."""


class Label(NamedTuple):
    """A text for the box that has this top left corner, in pixels."""

    text: str
    left: int
    top: int
    colour: tuple[int, ...]


def draw_labels(rgb: Bytes, labels: Sequence[Label], weight: int) -> None:
    """Draw labels in a size that suits lines of this weight. One that gives way gets a line to its box."""
    taken = np.zeros(rgb.shape[:2], bool)
    scale, thickness, placed = 0.22 * weight, weight // 2, []
    for label in labels:
        text = label.text[:_LONGEST_TEXT]
        (width, ascent), descent = cv2.getTextSize(text, _FONT, scale, thickness)
        width, height = width + 2 * weight, ascent + descent + weight
        left, top = _free_place(taken, label, width, height)
        taken[top : top + height, left : left + width] = True
        cv2.line(rgb, (label.left, label.top), (left, top + height - 1), label.colour, thickness)
        placed.append((text, label.colour, left, top, width, height, ascent))
    for text, colour, left, top, width, height, ascent in placed:
        rgb[top : top + height, left : left + width] = colour
        ink = (0, 0, 0) if np.dot(colour, (0.3, 0.59, 0.11)) > 135 else (255, 255, 255)
        cv2.putText(rgb, text, (left + weight, top + ascent), _FONT, scale, ink, thickness, cv2.LINE_AA)


def _free_place(taken: Bools, label: Label, width: int, height: int) -> tuple[int, int]:
    """Left and top of the nearest place that is free, or in a crowd of the one that is least covered."""
    covered = {}
    for across, up in _PLACES:
        left = max(0, min(label.left - 1 + across * width, taken.shape[1] - width))
        top = max(0, min(label.top - (up + 1) * height, taken.shape[0] - height))
        covered[left, top] = np.count_nonzero(taken[top : top + height, left : left + width])
        if not covered[left, top]:
            return left, top
    return min(covered, key=covered.__getitem__)


@lru_cache(1024)
def drawable(name: str) -> str:
    """The name, if need be without its accents; "" if the font lacks its letters, as it does for Chinese.

    OpenCV 5 has Latin and Cyrillic letters. OpenCV 4, on older Macs, has only ASCII.
    """
    bare = "".join(each for each in unicodedata.normalize("NFKD", name) if not unicodedata.combining(each))
    forms = (unicodedata.normalize("NFC", name), bare)
    return next((text for text in forms if all(each.isascii() or _has_glyph(each) for each in text)), "")


def _has_glyph(character: str) -> bool:
    """A missing one is drawn as a question mark, or as one for each of its bytes."""
    own, *marks = (
        cv2.putText(np.zeros((40, 120), np.uint8), text, (0, 30), _FONT, 1, (255,))
        for text in (character, "?", "?" * len(character.encode()))
    )
    return not any(np.array_equal(own, mark) for mark in marks)
