"""Named arrays as bytes: a NumPy zip with a format version, never a pickle."""

import io
import json
import zipfile
from collections.abc import Mapping
from typing import Any

import numpy as np

from tracking.core.errors import InputError

FORMAT_VERSION = 1
_HEADER = "header.json"


def pack(
    arrays: Mapping[str, np.ndarray], facts: Mapping[str, Any] | None = None, *, compressed: bool = True
) -> bytes:
    """Arrays, with facts that JSON can hold."""
    buffer, method = io.BytesIO(), zipfile.ZIP_DEFLATED if compressed else zipfile.ZIP_STORED
    with zipfile.ZipFile(buffer, "w", method, compresslevel=1) as archive:
        archive.writestr(_HEADER, json.dumps({"version": FORMAT_VERSION, "facts": facts or {}}))
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array(member, np.asarray(array), allow_pickle=False)
    return buffer.getvalue()


def unpack(data: bytes, prefix: str | tuple[str, ...] = "") -> tuple[dict[str, np.ndarray], dict[str, Any]]:
    """The arrays whose names start with the prefix, and the facts."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        header = json.loads(archive.read(_HEADER))
        if header["version"] > FORMAT_VERSION:
            raise InputError("This was stored by a newer Unbraid. Upgrade to open it.")
        arrays = {
            name.removesuffix(".npy"): np.lib.format.read_array(archive.open(name), allow_pickle=False)
            for name in archive.namelist()
            if name != _HEADER and name.startswith(prefix)
        }
    return arrays, header["facts"]
