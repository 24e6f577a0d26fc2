"""What some tests need from outside the project. Where it is missing they skip; in CI they fail."""

import os
import shutil
from pathlib import Path

import pytest

IN_CI = bool(os.environ.get("CI"))
ROOT = Path(__file__).resolve().parent.parent


def missing(what):
    (pytest.fail if IN_CI else pytest.skip)(f"needs {what}")


def shared(relative_path):
    """A path in the folder of real scenes and scoring tools that lies beside the project."""
    path = ROOT.parent / "shared" / relative_path
    return path if path.exists() else missing(f"../shared/{relative_path}")


def program(*names):
    """The first of these programs that is on the PATH."""
    return next(filter(None, map(shutil.which, names)), None) or missing(f"{names[0]} on the PATH")
