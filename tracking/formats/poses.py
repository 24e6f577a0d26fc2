"""Body parts as tracks: each part is kept, and together they give a box, the body's centre and a heading."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.tracks import Tracks
from tracking.formats.labels import Labels, around_points

AXES = ("x", "y", "likelihood")
_NOSE = ("nose", "snout", "nosetip", "beak", "mouth", "head", "forehead")
_EARS = re.compile(r"(left|right|l|r)?(ear|eye)(left|right|l|r|\d)?")
_REAR = (
    "tailbase",
    "basetail",
    "baseoftail",
    "tailstart",
    "tailroot",
    "tti",
    "abdomen",
    "tail",
    "tail0",
    "tail1",
)
_CENTRE = ("centre", "center", "centroid", "bodycentre", "bodycenter", "body")
_LEAST_COMPLETE = 0.1
"""The parts that define the centre must all be seen together in this share of an animal's frames."""


@dataclass(frozen=True, eq=False)
class Pose:
    """One animal's parts over time."""

    parts: Sequence[str]
    line: Ints
    frame: Floats
    points: Floats
    """x and y, shape (rows, parts, 2); NaN where a part was not found."""
    likelihood: Floats
    """Shape (rows, parts); NaN if the file has none."""

    @property
    def seen(self) -> Bools:
        """Shape (rows, parts)."""
        return np.all(np.isfinite(self.points), axis=2)

    def likely(self, least: float) -> "Pose":
        """Without guesses under a likelihood, and without the -1, -1 that stands for a missing point."""
        is_guess = (self.likelihood < least) | (self.points == -1).all(axis=2)
        return replace(self, points=np.where(is_guess[..., None], np.nan, self.points))

    def only(self, parts: Mapping[int, str]) -> "Pose":
        """The parts at some places, under new names."""
        places = list(parts)
        return Pose(
            [*parts.values()], self.line, self.frame, self.points[:, places], self.likelihood[:, places]
        )

    def labels(self, name: str, format: str, id: float, **fields: Any) -> Labels:
        """A row for each frame in which any part was found."""
        rows = np.flatnonzero(self.seen.any(axis=1))
        rows = rows[np.argsort(self.frame[rows], kind="stable")]
        seen, frame, likelihood = self.seen[rows], self.frame[rows], self.likelihood[rows]
        points = np.where(seen, self.points[rows, :, 0] + 1j * self.points[rows, :, 1], np.nan * 1j)
        words = [plain_word(part) for part in self.parts]
        is_trunk = np.array([not is_tail(word, words) for word in words], bool)
        whole, mean = _completed(frame, points, is_trunk if seen[:, is_trunk].any() else ~is_trunk)
        body = _first_of(_CENTRE, words, whole, mean)
        sure = np.where(seen, np.nan_to_num(likelihood, nan=1).clip(0, 1), 0).sum(axis=1) / seen.sum(axis=1)
        more = {"confidence": sure, "body_x": body.real, "body_y": body.imag}
        more |= _bearing(words, whole, body, seen.sum(axis=1) > 1)
        for part, at, likely in zip(self.parts, points.T, likelihood.T, strict=True):
            more |= dict(zip(part_columns(part), (at.real, at.imag, likely), strict=True))
        box = around_points(np.stack([whole.real, whole.imag], axis=-1)) if len(rows) else np.empty((0, 4))
        fields = {"shape": "pose" if len(self.parts) > 1 else "point"} | fields
        return Labels(
            name, format, self.line[rows], frame, np.full(len(rows), float(id)), box, more, **fields
        )


def part_columns(part: str) -> list[str]:
    """The attributes of Tracks that hold a part's x, y and likelihood."""
    return [f"part_{part}_{axis}" for axis in AXES]


def parts_of(tracks: Tracks) -> list[str]:
    """The body parts that came with some tracks."""
    return [
        match[1] for name in tracks.attributes if (match := re.fullmatch(r"part_(.*)_x", name, re.DOTALL))
    ]


def plain_word(part: str) -> str:
    """A part's name in lower case, with letters and digits alone."""
    return re.sub(r"[\W_]", "", part.lower())


def is_tail(word: str, words: Sequence[str]) -> bool:
    """Whether a part lies on the tail beyond its base, where it swings while the animal stays."""
    return "tail" in word and word != next((rear for rear in _REAR if rear in words), None)


def is_head(word: str) -> bool:
    """Whether this is a part that no animal has two of."""
    return word in _NOSE


def _completed(frame: Floats, points: np.ndarray, is_trunk: Bools) -> tuple[np.ndarray, np.ndarray]:
    """The parts with those that are missing put back, and the mean of the trunk's. Points are x + iy.

    The mean of whatever is seen would jump whenever a part comes or goes. Instead, the posture is carried
    over from the nearest frames that show the whole trunk, and is turned and moved onto the parts in view.
    """
    seen = np.isfinite(points)
    if not len(frame):
        return points, np.zeros(0, complex)
    core: list[int] = []
    for part in np.argsort(-(seen & is_trunk).sum(axis=0), kind="stable")[: is_trunk.sum()].tolist():
        if not core or seen[:, [*core, part]].all(axis=1).mean() >= _LEAST_COMPLETE:
            core.append(part)
    complete = seen[:, core].all(axis=1)
    centre = points[:, core].mean(axis=1)
    offsets = points - centre[:, None]
    outermost = core[int(abs(offsets[complete][:, core]).mean(axis=0).argmax())]
    local = offsets * np.exp(-1j * np.angle(offsets[:, [outermost]]))
    posture = np.column_stack([_bridged(frame, part) for part in local.T])

    usable = seen & np.isfinite(posture)
    in_core = usable & np.isin(np.arange(len(is_trunk)), core)
    used = np.where(in_core.any(axis=1, keepdims=True), in_core, usable)
    count = np.where(used.any(axis=1), used.sum(axis=1), np.nan)
    found, expected = (np.where(used, values, 0).sum(axis=1) * (1 / count) for values in (points, posture))
    agreement = np.where(used, (points - found[:, None]) * (posture - expected[:, None]).conj(), 0).sum(
        axis=1
    )
    turn = np.exp(1j * np.angle(np.nan_to_num(_bridged(frame, np.where(count > 1, agreement, np.nan)))))
    centre = found - turn * expected
    centre = np.where(np.isfinite(centre), centre, np.nanmean(points, axis=1))
    return np.where(seen, points, centre[:, None] + turn[:, None] * posture), centre


def _bridged(frame: Floats, values: np.ndarray) -> np.ndarray:
    known = np.isfinite(values)
    return np.interp(frame, frame[known], values[known]) if known.any() else values


def _first_of(
    names: Sequence[str], words: list[str], points: np.ndarray, otherwise: np.ndarray
) -> np.ndarray:
    places = (words.index(name) for name in names if name in words)
    return next((points[:, at] for at in places if np.isfinite(points[:, at]).any()), otherwise)


def _bearing(words: list[str], points: np.ndarray, body: np.ndarray, is_shown: Bools) -> dict[str, Floats]:
    """The heading from the tail's base to the nose, if the parts' names tell the head."""
    ears = points[:, [bool(_EARS.fullmatch(word)) for word in words]]
    unknown = np.full(len(body), np.nan * 1j)
    nose = _first_of(_NOSE, words, points, ears.mean(axis=1) if ears.shape[1] > 1 else unknown)
    rear = _first_of(_REAR, words, points, unknown)
    axis = np.where(is_shown, nose - np.where(np.isfinite(rear), rear, body), unknown)
    if not (abs(axis) > 0).any():
        return {}
    return {"heading_deg": np.degrees(np.angle(axis)) % 360, "length_px": abs(nose - rear)}
