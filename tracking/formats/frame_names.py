"""Frame numbers from the names of pictures, or of the files that label them."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath

from tracking.core.errors import InputError

_ROBOFLOW_TAG = re.compile(r"_[a-z]+\.rf\.\w+$", re.IGNORECASE)
_SPLIT = re.compile(r"(obj_)?(train|val|valid|validation|test)(_data|\d{4})?", re.IGNORECASE)
"""A folder that holds a share of a data set, and not a video of its own."""
_NUMBER = re.compile(r"(\d+)")


def frames_named(paths: Sequence[str], name: str) -> list[int] | None:
    """The one number in which the files' names differ, or a lone name's last. None if there is no such.

    Files in several folders are of several videos, and are refused. Messages call their source `name`.
    """
    files = [PurePosixPath(path.replace("\\", "/")) for path in paths]
    folders = {tuple(part for part in file.parts[:-1] if not _SPLIT.fullmatch(part)) for file in files}
    if len(folders) > 1:
        raise InputError(f"{name} holds the labels of {len(folders)} videos. Give those of one.")
    pieces = [_pieces(file) for file in files]
    if len({tuple(own[::2]) for own in pieces}) != 1:
        return None
    fields = [[*map(int, field)] for field in zip(*(own[1::2] for own in pieces), strict=True)]
    varying = [field for field in fields if len(set(field)) > 1] or fields[-1:]
    return varying[0] if len(varying) == 1 and len(set(varying[0])) == len(files) else None


def _pieces(file: PurePosixPath) -> list[str]:
    """A name's words and numbers by turns, without its suffix."""
    stem = file.stem if re.fullmatch(r"\.[a-z]\w{1,3}", file.suffix, re.IGNORECASE) else file.name
    return _NUMBER.split(_ROBOFLOW_TAG.sub("", stem)[:255])
