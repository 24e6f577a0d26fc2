"""The functions that jobs call. An app keeps its own in a module named `tasks`."""

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any

from django.utils.module_loading import autodiscover_modules

if TYPE_CHECKING:
    from tracker_site.jobs.work import Work

JobFunction = Callable[["Work"], Any]


_KINDS: dict[str, JobFunction] = {}


def job_function(kind: str) -> Callable[[JobFunction], JobFunction]:
    """Register a function under a name. The name is stored with its jobs, so it must never change.

    The function may be stopped at any point and called again. It writes to the database only inside
    `work.finishing()`, or else returns what JSON can hold. An InputError is shown to the user as it is.
    """

    def register(function: JobFunction) -> JobFunction:
        _KINDS[kind] = function
        return function

    return register


@cache
def kinds() -> dict[str, JobFunction]:
    """The function of each kind of job."""
    autodiscover_modules("tasks")
    return _KINDS
