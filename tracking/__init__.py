"""The Unbraid engine. These names are its public Python interface; all else may change."""

from tracking.api import count, evaluate, explain, measure, stream, track
from tracking.core.errors import InputError

__all__ = ["InputError", "count", "evaluate", "explain", "measure", "stream", "track"]
