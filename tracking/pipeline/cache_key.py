"""When stored detections may be used again."""

import hashlib
from functools import cache
from pathlib import Path

from tracking.core.view import View
from tracking.settings import Settings

DETECTING_PACKAGES = ("core", "video", "imaging", "solvers", "descriptors", "models", "detection", "pipeline")
"""All that a detector may import, and what calls it."""


def detection_key(settings: Settings) -> str:
    """The same for all settings and code that give the same scene and chunks on one footage."""
    relevant = settings.model_dump_json(include={*View.model_fields, "detector"})
    return hashlib.sha256(relevant.encode() + code_digest(Path(__file__).parents[1])).hexdigest()


@cache
def code_digest(root: Path) -> bytes:
    """Of the source itself, since two installs from git can differ under one version."""
    paths = sorted(path for name in DETECTING_PACKAGES for path in (root / name).rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).digest()
