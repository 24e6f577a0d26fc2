"""How long work reports on itself."""

from collections.abc import Callable

Progress = Callable[[str, float], None]
"""Takes a stage's name and the share of it that is done. Raising from it stops the work."""


def silent(stage: str, done: float) -> None:
    """Report to nobody."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """For a piece of work that takes the whole from the share `start` to the share `end`."""
    return lambda stage, done: progress(stage, start + done * (end - start))
