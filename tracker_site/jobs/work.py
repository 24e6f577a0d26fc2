"""One try at a job, as its function sees it."""

import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.core.files import File
from django.db import InterfaceError, OperationalError, connection, transaction
from django.utils import timezone

from tracker_site.jobs import leases
from tracker_site.jobs.models import Job, Status
from tracker_site.storage import files

_REPORT_EVERY_S = 0.4


class JobLost(BaseException):
    """The job was cancelled, or given to another worker. Like KeyboardInterrupt, it is not to be caught."""


class Work:
    """A job's arguments, and its means to report and to write."""

    def __init__(self, job: Job, scratch: Path) -> None:
        self.job = job
        self.subject = job.subject
        self.arguments: dict[str, Any] = job.arguments
        self.scratch = scratch
        """A local folder that is removed afterwards."""
        self.on_progress: Callable[[], None] | None = None
        self.is_finished = False
        self._stored: list[str] = []
        self._reported = float("-inf")

    def progress(self, stage: str, done: float) -> None:
        """Report how far the work is. Call it as often as you like."""
        if time.monotonic() - self._reported < _REPORT_EVERY_S:
            return
        self._reported = time.monotonic()
        try:
            if not leases.held(self.job).update(stage=stage[:100], progress=done):
                raise JobLost
            if self.on_progress:
                self.on_progress()
        except (OperationalError, InterfaceError):  # the database may be back by the time it matters
            connection.close()

    def store(self, folder: str, content: File, suffix: str = "") -> str:
        """Store a file under a new name. It is removed again unless this try finishes."""
        self._stored.append(f"{folder}/{uuid.uuid4().hex}{suffix}")
        return files().save(self._stored[-1], content)

    def keep(self, path: Path) -> None:
        """Make a local file the job's `file`."""
        with path.open("rb") as content:
            self.job.file = self.store(self.job.folder, File(content), path.suffix)

    @contextmanager
    def finishing(self, result: Any = None) -> Iterator[None]:
        """A transaction that ends the job. It commits for one try only, however many there were."""
        ending = {"status": Status.DONE, "claim": None, "progress": 1, "finished": timezone.now()}
        with transaction.atomic():
            if not leases.held(self.job).update(**ending, result=result, file=self.job.file.name or ""):
                raise JobLost
            yield
            # From here on the commit may have happened even if we hear an error, so the files must stay.
            self._stored.clear()
        self.is_finished = True

    def discard_files(self) -> None:
        """Remove what this try has stored, unless it has finished."""
        for name in self._stored:
            files().delete(name)
