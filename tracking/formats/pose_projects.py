"""The animals in a pose estimator's output, whose parts may also be landmarks or belong to several."""

import re
from collections import defaultdict
from collections.abc import Mapping
from itertools import combinations
from typing import Any

import numpy as np

from tracking.core.arrays import Floats
from tracking.formats.identities import numbered
from tracking.formats.labels import Labels
from tracking.formats.poses import Pose, is_head, is_tail, plain_word

LEAST_LIKELIHOOD = 0.6
"""DeepLabCut's own default for showing a point."""
_ANATOMY = re.compile(
    r"nose|snout|head|beak|neck|spine|body|thorax|abdomen|tail|hip|shoulder|paw|leg|wing|trunk|torso"
    r"|(^|left|right)(ear|eye)"
)
_SCENERY = re.compile(r"corner|arena|maze|wall|object|feeder|spout|lever|landmark|^(tl|tr|bl|br|led)\d*$")
_SIDES = {
    "left",
    "right",
    "l",
    "r",
    "front",
    "fore",
    "hind",
    "back",
    "rear",
    "upper",
    "lower",
    "top",
    "bottom",
}
_TOKEN = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\dA-Z_]+|\d+")


def animals(name: str, format: str, poses: Mapping[str, Pose], least: float, **fields: Any) -> Labels:
    """The tracks of some poses, which are given by their animals' names. Parts under `least` are guesses."""
    likely = {animal: pose.likely(least) for animal, pose in poses.items()}
    guesses = sum(int((pose.likelihood < least)[pose.seen].sum()) for pose in poses.values())
    notes = [f"{guesses:,} points with a likelihood under {least:g} were left out."] * bool(guesses)
    if len(likely) == 1:
        ((animal, pose),) = likely.items()
        fixed = _landmarks(pose)
        if fixed:
            notes.append(f"{', '.join(fixed)} never move, and were left out as landmarks.")
        pose = pose.only({place: part for place, part in enumerate(pose.parts) if part not in fixed})
        likely = _parted(pose) or {animal: pose}
    ids, names = numbered(list(likely))
    parts = [pose.labels(name, format, id, **fields) for id, pose in zip(ids, likely.values(), strict=True)]
    labels = Labels.joined(parts or [Labels.from_rows(name, format, np.empty(0))]).stating(names=names)
    for note in notes:
        labels = labels.noting(f"{name}: {note}")
    return labels


def _landmarks(pose: Pose) -> list[str]:
    """The parts that stay put while the animal travels, or whose names say that they are scenery."""
    words = [plain_word(part) for part in pose.parts]
    roaming = np.array([_spread(pose.points[seen, place]) for place, seen in enumerate(pose.seen.T)])
    travel = max((px for px, word in zip(roaming, words, strict=True) if not is_tail(word, words)), default=0)
    is_still = roaming < travel / 10
    has_travelled = travel > _size(pose.points[:, ~is_still])
    fixed = [
        part
        for part, word, still, px in zip(pose.parts, words, is_still, roaming, strict=True)
        if not _ANATOMY.search(word)
        and ((still and has_travelled) or (_SCENERY.search(word) and px < _size(pose.points) / 20))
    ]
    return fixed if len(fixed) < len(words) and pose.seen.any() else []


def _spread(points: Floats) -> float:
    """How far a part gets, without its rare slips. A part that is never seen might be anywhere."""
    return (
        float(np.hypot(*np.ptp(np.quantile(points, [0.02, 0.98], axis=0), axis=0))) if len(points) else np.nan
    )


def _size(points: Floats) -> float:
    """The usual diagonal of the box around points of shape (rows, parts, 2)."""
    points = points[np.isfinite(points).any(axis=(1, 2))]
    spans = (
        np.fmax.reduce(points, axis=1) - np.fmin.reduce(points, axis=1) if len(points) else np.zeros((1, 2))
    )
    return float(np.median(np.hypot(*spans.T)))


def _parted(pose: Pose) -> dict[str, Pose]:
    """Several animals that a one-animal project tells apart by a tag, as in B_nose or nose2. Else nothing."""
    for count, at_start in ((1, True), (2, True), (1, False), (2, False)):
        groups: dict[str, dict[int, str]] = defaultdict(dict)
        for place, part in enumerate(pose.parts):
            tokens = list(_TOKEN.finditer(part))
            if len(tokens) <= count:
                break
            cut = tokens[count if at_start else -count].start()
            tag, stem = (part[:cut], part[cut:])[:: 1 if at_start else -1]
            groups[tag.strip("_-. ")][place] = stem.strip("_-. ")
        else:
            poses = {tag: pose.only(parts) for tag, parts in groups.items()}
            if len(poses) > 1 and not _SIDES & set(map(str.lower, poses)) and _are_animals([*poses.values()]):
                return poses
    alone = {part: pose.only({place: "centre"}) for place, part in enumerate(pose.parts)}
    has_anatomy = any(_ANATOMY.search(plain_word(part)) for part in alone)
    return alone if len(alone) > 1 and not has_anatomy and _are_animals([*alone.values()]) else {}


def _are_animals(poses: list[Pose]) -> bool:
    """They must have much the same parts, and either a head each or no steady distance between them."""
    stems = [set(map(plain_word, pose.parts)) for pose in poses]
    shared = set.intersection(*stems)
    if any(2 * len(shared) <= len(own) for own in stems) or all(stem.isdecimal() for stem in shared):
        return False
    if any(map(is_head, shared)):
        return True
    stem = min(shared)
    points = [pose.points[:, [*map(plain_word, pose.parts)].index(stem)] for pose in poses]
    for a, b in combinations(points, 2):
        apart = np.hypot(*(a - b).T)
        low, usual, high = (
            np.quantile(apart[apart >= 0], [0.1, 0.5, 0.9]) if (apart >= 0).any() else (0, 0, 0)
        )
        if high - low < usual / 2:
            return False
    return True
