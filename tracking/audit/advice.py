"""What to do about a sign. The first remedy that fits the run is the one that is given."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from tracking.audit.audit import Audit
from tracking.audit.headcount import Miscount
from tracking.audit.signs import Sign
from tracking.core.verdict import Remedy

_SMALL_AREA = 0.1
"""Of the picture. False tracks that keep within so little have one cause, which can be masked."""
_OF_FALSE_TRACKS = ("empty", "rooted", "loose_ends")
_OF_IDENTITIES = ("loose_ends", "jumps", "close_calls")
_OF_HARD_SCENES = ("inferred", "crowded", "close_calls")


class Advice(NamedTuple):
    """Words, and what a button would do."""

    text: str
    remedy: Remedy
    settings: dict[str, Any] = {}


_REVIEW = Advice(
    "On the site, repair the doubtful moments, and measure what is left with a spot check.", "review"
)
_EXAMPLE = Advice(
    "Click one of the objects as an example (--example FRAME,X,Y,W,H), and run again.", "example"
)
_MODEL = Advice(
    "If these are people or vehicles, add the model (unbraid models add) and run again. "
    "If not, click one of them as an example (--example FRAME,X,Y,W,H).",
    "model",
)


def advice_on(name: str, sign: Sign, audit: Audit, defaults: Mapping[str, Any]) -> Advice:
    """`defaults` holds the usual value of each setting of the detector or tracker that the user replaced."""
    reset = {key: value for key, value in defaults.items() if key != "tracker" or name in _OF_IDENTITIES}
    if reset:
        names = " and ".join(key.removeprefix("detector.") for key in reset)
        return Advice(f"Run again with the default {names}.", "rerun", reset)
    if name == "rival" and audit.rival:
        flag = f"--set 'recipe={json.dumps(audit.rival.recipe, separators=(',', ':'))}'"
        text = f"Run again the other way ({flag}), and compare the two."
        return Advice(text, "rerun", {"detector.recipe": audit.rival.recipe})
    if name in _OF_FALSE_TRACKS and (masking := _masking(sign, audit)):
        return masking
    if count := _steady_count(audit):
        text = f"If {count:,} of them stay in view all the time, give that count (--objects {count})."
        return Advice(text, "rerun", {"objects": count})
    if not audit.has_blobs or name == "close_calls" or (audit.is_closed and name in _OF_HARD_SCENES):
        return _REVIEW
    return _EXAMPLE if audit.is_closed else _MODEL


def advice_on_count(wrong: Miscount, audit: Audit) -> Advice:
    """Take the count that is seen, unless that is none."""
    if not wrong.seen:
        return _EXAMPLE
    text = f"If {wrong.seen:,} is right, run again with that count"
    otherwise = " If not, click one that has no box as an example (--example)." * (wrong.seen < wrong.given)
    if not wrong.arena:
        return Advice(f"{text} (--objects {wrong.seen}).{otherwise}", "rerun", {"objects": wrong.seen})
    arenas = audit.view.model_dump(mode="json")["arenas"]
    arenas[wrong.arena - 1]["objects"] = wrong.seen
    return Advice(f"{text} for this arena.{otherwise}", "rerun", {"arenas": arenas})


def _masking(sign: Sign, audit: Audit) -> Advice | None:
    """A rectangle around most of a sign's boxes, if it is small and few other boxes pass through it."""
    if sign.boxes is None or len(sign.boxes) < 4 or audit.is_closed:
        return None
    near = np.floor(np.quantile(sign.boxes[:, :2], 0.05, axis=0, method="lower")).clip(0)
    far = np.ceil(np.quantile(sign.boxes[:, :2] + sign.boxes[:, 2:], 0.95, axis=0, method="higher"))
    boxes = audit.tracks.box
    is_inside = ((boxes[:, :2] < far) & (boxes[:, :2] + boxes[:, 2:] > near)).all(axis=1)
    is_around = ((boxes[:, :2] < 2 * far - near) & (boxes[:, :2] + boxes[:, 2:] > 2 * near - far)).all(axis=1)
    comes_by = np.isin(audit.tracks.id[is_inside], audit.tracks.id[~is_around])
    if (far - near).prod() > _SMALL_AREA * audit.scene.width * audit.scene.height or comes_by.mean() > 0.5:
        return None
    (left, top), (right, bottom) = near.astype(int).tolist(), far.astype(int).tolist()
    ignored = audit.view.model_dump(mode="json")["ignore"]
    ignored.append([[left, top], [right, top], [right, bottom], [left, bottom]])
    flag = f"--ignore {left},{top},{right - left},{bottom - top}"
    text = f"If nothing of interest is there, ignore that area ({flag})."
    return Advice(text, "rerun", {"ignore": ignored})


def _steady_count(audit: Audit) -> int | None:
    """The usual number of boxes, if it seldom changes and hardly a track begins at the picture's edge."""
    if audit.view.objects or audit.view.arenas or not len(audit.tracks):
        return None
    counts = np.array([len(rows) for rows in audit.frames])
    usual = int(np.quantile(counts, 0.5, method="lower"))
    firsts = audit.tracks.select(np.sort(np.unique(audit.tracks.id, return_index=True)[1]))
    late = firsts.box[firsts.frame > audit.scene.first_frame + audit.scene.fps]
    far = (audit.scene.width, audit.scene.height) - late[:, :2] - late[:, 2:]
    entering = (np.minimum(late[:, :2], far) < late[:, 2:] / 2).any(axis=1).sum()
    is_steady = (np.abs(counts - usual) <= 0.1 * usual).mean() >= 0.5
    return usual if is_steady and len(late) and entering <= 0.1 * len(late) else None
