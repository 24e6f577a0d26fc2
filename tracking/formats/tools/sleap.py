"""SLEAP's analysis file: `tracks` has the shape (tracks, 2, nodes, frames), with NaN for what is absent."""

import json
from dataclasses import replace

import numpy as np

from tracking.core.errors import InputError
from tracking.formats.documents import Arrays
from tracking.formats.hints import Hints
from tracking.formats.labels import Labels
from tracking.formats.pose_projects import animals
from tracking.formats.poses import Pose

_ORDER = ("track", "xy", "node", "frame")


def read(arrays: Arrays, hints: Hints) -> Labels | None:
    """SLEAP leaves out its own guesses, and its scores are no likelihoods: by default all points count."""
    if "pred_points" in arrays:
        raise InputError(
            f"{arrays.name} is a SLEAP project. Use its Export Analysis HDF5, and give that file."
        )
    if "tracks" not in arrays or "node_names" not in arrays:
        return None
    points = _ordered(arrays, "tracks", _ORDER).transpose(0, 3, 2, 1)
    scores = np.broadcast_to(np.nan, points.shape[:3])
    if "point_scores" in arrays:
        scores = _ordered(arrays, "point_scores", ("track", "node", "frame")).transpose(0, 2, 1)
    parts, names = (_words(arrays[key]) if key in arrays else [] for key in ("node_names", "track_names"))
    if len(set(names)) != len(points):
        names = [str(number) for number in range(1, len(points) + 1)]
    poses = {}
    for name, own, score in zip(names, points, scores, strict=True):
        rows = np.flatnonzero(np.isfinite(own).any(axis=(1, 2)))
        poses[name] = Pose(parts, rows + 1, rows + 1.0, own[rows].astype(float), score[rows])
    return replace(animals(arrays.name, "sleap", poses, hints.likelihood or 0.0), counts="frame")


def _ordered(arrays: Arrays, key: str, order: tuple[str, ...]) -> np.ndarray:
    """sleap-io can write the axes in another order, and then names them, or says that they are reversed."""
    usual = order if arrays.attributes.get("", {}).get("transpose", True) else order[::-1]
    stated = json.loads(arrays.attributes.get(key, {}).get("dims", json.dumps(usual)))
    return arrays[key].transpose([stated.index(axis) for axis in order])


def _words(values: np.ndarray) -> list[str]:
    return [word.decode() if isinstance(word, bytes) else str(word) for word in values.tolist()]
