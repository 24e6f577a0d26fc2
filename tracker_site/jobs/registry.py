"""The functions that jobs call. An app keeps its own in a module named `tasks`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

from django.utils.module_loading import autodiscover_modules

from tracker_site.jobs.models import Job

if TYPE_CHECKING:
    from tracker_site.jobs.work import Work

JobFunction = Callable[["Work"], Any]


@dataclass(frozen=True)
class Kind:
    """What to do for one kind of job."""

    function: JobFunction
    on_failure: Callable[[Job], None] | None = None


_KINDS: dict[str, Kind] = {}


def job_function(
    kind: str, on_failure: Callable[[Job], None] | None = None
) -> Callable[[JobFunction], JobFunction]:
    """Register a function under a name. The name is stored with its jobs, so it must never change.

    The function may be stopped at any point and called again. It writes to the database only inside
    `work.finishing()`, or else returns what JSON can hold. An InputError is shown to the user as it is.
    """

    def register(function: JobFunction) -> JobFunction:
        _KINDS[kind] = Kind(function, on_failure)
        return function

    return register


@cache
def kinds() -> dict[str, Kind]:
    """Every kind of job by its name."""
    autodiscover_modules("tasks")
    return _KINDS
