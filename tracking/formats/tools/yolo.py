"""A folder of YOLO labels: a file for each frame, of a class, then a centre and a size as fractions."""

import io
import re

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.boxes import around
from tracking.core.errors import InputError
from tracking.core.limits import limits
from tracking.formats.bundles import PICTURES, Bundle
from tracking.formats.frame_names import frames_named
from tracking.formats.hints import Hints
from tracking.formats.labels import NO_ID, Labels

_LABEL_FILE = re.compile(r"\d[^/]*\.txt$")
_BOX = re.compile(r"\s*\S+\s+\S+(\s+-?([01]|\d*\.\d+|\d(\.\d+)?e-\d+)(?!\S)){3}")
"""The start of a row whose third to fifth numbers could be fractions."""
_NAME_LISTS = ("classes.txt", "obj.names", "data.yaml", "dataset.yaml")


def read(bundle: Bundle, hints: Hints) -> Labels | None:
    """After the box may come a confidence, a track's id, or both, as Ultralytics' save_txt writes them."""
    texts = {member: bundle.text(member).strip() for member in bundle.files if _LABEL_FILE.search(member)}
    files = [member for member, text in texts.items() if not text or text[0].isdecimal()]
    lines = {member: [line for line in texts[member].split("\n") if line.strip()] for member in files}
    first = next((own[0] for own in lines.values() if own), "")
    if not _BOX.match(first) or (len(files) == 1 and not all(abs(float(x)) <= 2 for x in first.split()[2:5])):
        return None
    if (numbers := frames_named(files, bundle.name)) is None:
        raise InputError(
            f"{bundle.name} holds YOLO labels of several videos: the files' names differ in more than a "
            "frame's number. Give those of one."
        )
    found = [(frame, file, line) for frame, file in zip(numbers, files, strict=True) for line in lines[file]]
    limits().check("rows", len(found), f"{bundle.name}, boxes")
    found.sort(key=lambda row: row[0])
    rows = np.array([_numbers(line, f"{bundle.name}/{member}") for _, member, line in found])
    if not np.isnan(rows[:, 5]).any() and not (rows[:, 1] % 1).any() and (rows[:, 5] % 1).any():
        rows = rows[:, [0, 2, 3, 4, 5, 1, 6]]  # FairMOT and DarkLabel put the id second.
    # Ultralytics gives no id to a box that its tracker has not confirmed, so rows differ in length.
    is_sixth_an_id = np.isnan(rows[:, 6]).all() and not np.nan_to_num(rows[:, 5] % 1).any()
    ids, confidence = (rows[:, 5], rows[:, 6]) if is_sixth_an_id else (rows[:, 6], rows[:, 5])
    frames, names = np.array([min(frame, 2**62) for frame, _, _ in found]), _class_names(bundle)
    labels = Labels(
        bundle.name,
        "yolo",
        frames,
        frames.astype(float),
        np.nan_to_num(ids, nan=NO_ID),
        around(rows[:, 1:3], rows[:, 3:5]),
        {"confidence": np.nan_to_num(confidence, nan=1)},
        classes=np.array([names.get(kind, str(kind)) for kind in rows[:, 0].astype(int).tolist()], object),
        unit="fraction",
        open=frozenset({"first_frame"}),
        least_frame=min(*numbers, 1),
        counts="the file of frame",
    )
    labels.refuse(
        np.any(abs(rows[:, 1:5]) > 2, axis=1), lambda row: "a YOLO box is in fractions of the picture"
    )
    picture = next((member for member in bundle.files if member.lower().endswith(PICTURES)), None)
    return labels.stating(size=picture and _picture_size(bundle, picture))


def _picture_size(bundle: Bundle, member: str) -> tuple[int, int]:
    from tracking.video.source import Source, open_media

    source = Source(f"{bundle.name}/{member}", lambda: io.BytesIO(bundle.files[member]()))
    with open_media(source) as (_, stream):
        return stream.width, stream.height


def _numbers(line: str, name: str) -> Floats:
    try:
        numbers = np.array(line.split(), float)
    except ValueError:
        numbers = np.zeros(0)
    if not 5 <= len(numbers) <= 7 or not (abs(numbers) < 1e15).all():
        raise InputError(f"{name}: {line[:60]!r} is not a YOLO box. Outlines and key points are not read.")
    return np.append(numbers, [np.nan] * (7 - len(numbers)))


def _class_names(bundle: Bundle) -> dict[int, str]:
    """From a list with a name to a line, or from the `names` of a data set's YAML file."""
    member = next((found[0] for found in map(bundle.named, _NAME_LISTS) if found), None)
    if member is None or not member.endswith(".yaml"):
        return dict(enumerate(map(str.strip, bundle.text(member).strip().split("\n")))) if member else {}
    import yaml

    try:
        names = yaml.safe_load(bundle.text(member))["names"]
        pairs = names.items() if isinstance(names, dict) else enumerate(names)
        return {int(number): str(name) for number, name in pairs if isinstance(name, str | int)}
    except (yaml.YAMLError, LookupError, TypeError, ValueError, RecursionError):
        raise InputError(f"{bundle.name}/{member} does not list the classes under `names`.") from None
