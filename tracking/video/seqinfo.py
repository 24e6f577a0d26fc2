"""The seqinfo.ini that describes a MOTChallenge sequence."""

import configparser
import io

from tracking.core.errors import InputError


def sequence_keys(text: str, name: str) -> dict[str, str]:
    """The file's values, by their keys in lower case."""
    parser = configparser.ConfigParser(interpolation=None, strict=False)
    try:
        parser.read_file(io.StringIO(text, newline=None))
    except configparser.Error:
        raise InputError(f"{name} is not a list of settings under [Sequence].") from None
    return {key: value.strip("\"'") for section in parser.values() for key, value in section.items()}
