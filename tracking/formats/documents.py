"""A file's bytes as one of the few kinds of document that all formats are built on."""

import bz2
import gzip
import io
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import IO, Any

import numpy as np

from tracking.core.errors import InputError
from tracking.core.limits import limits
from tracking.core.text import text_of
from tracking.formats import xlsx
from tracking.formats.bundles import ARCHIVE_FAULTS, Bundle, check_unpacked, most_unpacked
from tracking.formats.delimited import ArrayTable, Table
from tracking.formats.hints import Hints
from tracking.formats.numerals import MARKS
from tracking.formats.xml_elements import Xml

_PACKERS: dict[bytes, Callable[[IO[bytes]], Any]] = {b"BZh": bz2.open, b"\x1f\x8b\x08": gzip.open}
_PICKLED = "holds pickled Python objects, which could run any code, and is not opened. Export CSV or HDF5."


@dataclass(frozen=True)
class Json:
    """A JSON file's value."""

    name: str
    value: Any


@dataclass(frozen=True)
class Workbook:
    """The sheets of a workbook, by their titles."""

    name: str
    sheets: Mapping[str, Table]


@dataclass(frozen=True)
class Arrays:
    """The content of an HDF5 or .npz file. An array is read when it is asked for."""

    name: str
    loaders: Mapping[str, Callable[[], np.ndarray]]
    attributes: Mapping[str, Mapping[str, Any]]
    """By the path of what they describe, which is "" for the file."""

    def __contains__(self, path: str) -> bool:
        return path in self.loaders

    def __getitem__(self, path: str) -> np.ndarray:
        return np.asarray(self.loaders[path]())


Document = Table | Xml | Json | Workbook | Arrays | Bundle


def opened(file: IO[bytes], name: str, hints: Hints, may_be_packed: bool = True) -> Document:
    """What a file is, by its first bytes. It must stay open while the document is read."""
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    start = file.read(4096)
    file.seek(0)
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _from_zip(file, name, hints)
    limits().check("table_bytes", size, f"{name}, bytes")
    if start.startswith(b"\x89HDF"):
        return _from_hdf5(file, name, size)
    if start.startswith(b"\x93NUMPY"):
        return ArrayTable(name, _from_npy(file.read, name))
    if start[:3] in _PACKERS and may_be_packed:
        return opened(io.BytesIO(_unpacked(_PACKERS[start[:3]](file), name, size)), name, hints, False)
    if start.startswith((b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05")):
        raise InputError(f"{name} {_PICKLED}")
    if b"\0" * 8 in start or "\0" in (text := text_of(file.read(), name)):
        raise InputError(f"{name} is not a text file, or is damaged.")
    return from_text(text, name, hints)


def from_text(text: str, name: str, hints: Hints) -> Table | Xml | Json:
    """XML, JSON or else a table."""
    start = "".join(text[:4096].split())
    if start.startswith("<"):
        return Xml(name, text)
    if not start.startswith(('{"', "[{", "[]", "{}")):
        return Table(name, text, MARKS.get(hints.decimal or ""))
    try:
        return Json(name, json.loads(text))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is damaged JSON ({error}).") from None


def _unpacked(packed: Any, name: str, size: int) -> bytes:
    try:
        data = packed.read(most_unpacked(size) + 1)
    except ARCHIVE_FAULTS as error:
        raise InputError(f"{name} is a damaged archive ({error}).") from None
    check_unpacked(len(data), size, name)
    return data


def _from_zip(file: IO[bytes], name: str, hints: Hints) -> Document:
    bundle = Bundle.of_zip(file, name)
    if "xl/workbook.xml" in bundle.files:
        file.seek(0)
        sheets = xlsx.sheets_of(file.read(), name)
        names = {title: f"{name}, sheet {title}" if place else name for place, title in enumerate(sheets)}
        mark = MARKS.get(hints.decimal or "")
        return Workbook(name, {title: Table(names[title], text, mark, ",") for title, text in sheets.items()})
    if len(bundle.files) > 1 and all(path.endswith(".npy") for path in bundle.files):
        return Arrays(
            name, {path[:-4]: partial(_from_npy, read, name) for path, read in bundle.files.items()}, {}
        )
    return bundle


def _from_npy(read: Callable[[], bytes], name: str) -> np.ndarray:
    try:
        return np.lib.format.read_array(io.BytesIO(read()), allow_pickle=False)
    except (ValueError, MemoryError) as error:
        raise InputError(f"{name} {_PICKLED if 'pickle' in str(error) else 'is a damaged array.'}") from None


def _from_hdf5(file: IO[bytes], name: str, size: int) -> Arrays:
    """Only what the file itself holds is read: HDF5 can also point into other files."""
    import h5py

    def load(dataset: Any) -> np.ndarray:
        if dataset.external or dataset.is_virtual:
            raise InputError(f"{name} keeps {dataset.name} in another file, which is not read.")
        # An array that is nearly all NaN, as SLEAP's are with many tracks, packs a thousandfold.
        check_unpacked(dataset.nbytes, 10 * size, name)
        return dataset[()]

    def note(path: str, item: Any) -> None:
        attributes[path] = item.attrs
        if isinstance(item, h5py.Dataset):
            loaders[path] = partial(load, item)

    loaders: dict[str, Callable[[], np.ndarray]] = {}
    try:
        root = h5py.File(file)
        attributes = {"": root.attrs}
        root.visititems(note)
    except (OSError, RuntimeError, KeyError, ValueError) as error:
        raise InputError(f"{name} is a damaged HDF5 file ({error}).") from None
    return Arrays(name, loaders, attributes)
