"""Progress on standard error: bars in a terminal, a line per stage in a log."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from tracking.core.progress import Progress


@contextmanager
def progress_bars() -> Iterator[Progress]:
    """A function to report to, which shows each stage as it comes."""
    if not sys.stderr.isatty():
        yield _log()
        return
    from rich import progress
    from rich.console import Console

    with progress.Progress(console=Console(stderr=True)) as bars:
        tasks: dict[str, progress.TaskID] = {}

        def report(stage: str, done: float) -> None:
            if stage not in tasks:
                for earlier in tasks.values():
                    bars.update(earlier, completed=1)
                tasks[stage] = bars.add_task(stage, total=1)
            bars.update(tasks[stage], completed=done)

        yield report


def _log() -> Progress:
    quarters: dict[str, int] = {}

    def report(stage: str, done: float) -> None:
        if int(done * 4) > quarters.get(stage, -1):
            quarters[stage] = int(done * 4)
            print(f"{stage} {quarters[stage] / 4:.0%}", file=sys.stderr)

    return report
