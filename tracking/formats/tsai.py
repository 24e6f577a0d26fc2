"""Camera calibrations in the XML of the PETS data sets."""

from os import PathLike
from typing import IO
from xml.etree.ElementTree import ParseError

from defusedxml import ElementTree
from pydantic import ValidationError

from tracking.core.calibration import Calibration, TsaiCamera, rescaled
from tracking.core.errors import InputError
from tracking.formats.small_files import read_small_file


def read_tsai(source: str | PathLike[str] | IO[bytes], size: tuple[int, int] | None = None) -> Calibration:
    """The file's camera; given a width and height, for a copy of its footage that has that size."""
    name, text = read_small_file(source, "a Tsai calibration")
    try:
        elements = ElementTree.fromstring(text).iter()
    except (ParseError, ValueError) as error:
        raise InputError(f"{name} is not a Tsai calibration: it is not plain XML ({error}).") from None
    values = {key.lower(): value.replace(",", ".") for each in elements for key, value in each.items()}
    wanted = [key for key in TsaiCamera.model_fields if key != "kind"]
    if absent := [key for key in wanted if key not in values]:
        raise InputError(f"{name} is not a Tsai calibration: it lacks {', '.join(absent)}.")
    try:
        camera = TsaiCamera.model_validate({key: values[key] for key in wanted})
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"{name}: {fault['loc'][0]} cannot be {fault['input']!r}. {fault['msg']}.") from None
    width, height = (int(side) if side.isdecimal() else 0 for side in _picture_size(values))
    return rescaled(camera, size[0] / width, size[1] / height) if size and width and height else camera


def _picture_size(values: dict[str, str]) -> tuple[str, str]:
    return values.get("width", "")[:9], values.get("height", "")[:9]
