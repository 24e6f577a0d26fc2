"""A folder of YOLO labels: a file for each frame, of a class, then a centre and a size as fractions."""

import io
import re
from dataclasses import replace

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.boxes import around
from tracking.core.errors import InputError
from tracking.core.limits import limits
from tracking.formats.bundles import PICTURES, Bundle
from tracking.formats.hints import Hints
from tracking.formats.labels import NO_ID, Labels

_LABEL_FILE = re.compile(r"(.*?)(\d{1,9})\.txt")
_NAME_LISTS = ("classes.txt", "obj.names", "data.yaml", "dataset.yaml")


def read(bundle: Bundle, hints: Hints) -> Labels | None:
    """After the box may come a confidence, a track's id, or both, as Ultralytics' save_txt writes them."""
    files = [match for member in bundle.files if (match := _LABEL_FILE.fullmatch(member))]
    found = [
        (int(file[2]), file[0], line)
        for file in files
        for line in bundle.text(file[0]).split("\n")
        if line.strip()
    ]
    if (
        not found
        or not all("." in cell or cell in "01" for cell in found[0][2].split()[2:5])
        or "," in found[0][2]
    ):
        return None
    if len(videos := {file[1] for file in files}) > 1:
        raise InputError(f"{bundle.name} holds YOLO labels of {len(videos)} videos. Give those of one.")
    limits().check("rows", len(found), f"{bundle.name}, boxes")
    found.sort(key=lambda row: row[0])
    rows = np.array([_numbers(line, f"{bundle.name}/{member}") for _, member, line in found])
    if not np.isnan(rows[:, 5]).any() and not (rows[:, 1] % 1).any() and (rows[:, 5] % 1).any():
        rows = rows[:, [0, 2, 3, 4, 5, 1, 6]]  # FairMOT and DarkLabel put the id second.
    # Ultralytics gives no id to a box that its tracker has not confirmed, so rows differ in length.
    is_sixth_an_id = np.isnan(rows[:, 6]).all() and not np.nan_to_num(rows[:, 5] % 1).any()
    ids, confidence = (rows[:, 5], rows[:, 6]) if is_sixth_an_id else (rows[:, 6], rows[:, 5])
    frames, names = np.array([frame for frame, _, _ in found]), _class_names(bundle)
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
        counts="the file of frame",
    )
    labels.refuse(
        np.any(abs(rows[:, 1:5]) > 2, axis=1), lambda row: "a YOLO box is in fractions of the picture"
    )
    if min(int(file[2]) for file in files) == 0 and hints.first_frame is None:
        labels = replace(labels, frame=labels.frame + 1, open=frozenset())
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
