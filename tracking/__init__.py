"""The Unbraid engine. These names are its public Python interface; all else may change."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tracking.commands.count import count
    from tracking.commands.evaluate import evaluate
    from tracking.commands.measure import measure
    from tracking.core.errors import InputError
    from tracking.pipeline.run import track
    from tracking.streaming import stream

__all__ = ["InputError", "count", "evaluate", "measure", "stream", "track"]

_HOMES = {
    "InputError": "core.errors",
    "count": "commands.count",
    "evaluate": "commands.evaluate",
    "measure": "commands.measure",
    "stream": "streaming",
    "track": "pipeline.run",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that `unbraid --help` loads no NumPy."""
    if name not in _HOMES:
        raise AttributeError(f"module 'tracking' has no attribute {name!r}")
    return getattr(import_module(f"tracking.{_HOMES[name]}"), name)
