"""The functions that jobs call. An app keeps its own in a module named `tasks`."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from django.apps import apps
from django.utils.module_loading import module_has_submodule

from tracker_site.jobs.work import Work

JobFunction = Callable[[Work], Any]
FUNCTIONS: dict[str, JobFunction] = {}


def job_function(kind: str) -> Callable[[JobFunction], JobFunction]:
    """Register a function under a name. The name is stored with its jobs, so it must never change.

    The function may be stopped at any point and called again. It writes to the database only inside
    `work.finishing()`, or else returns what JSON can hold. An InputError is shown to the user as it is.
    """

    def register(function: JobFunction) -> JobFunction:
        FUNCTIONS[kind] = function
        return function

    return register


def function_of(kind: str) -> JobFunction | None:
    """The function for a kind of job. Apps' tasks are loaded only until it is found."""
    for app in apps.get_app_configs():
        if kind not in FUNCTIONS and module_has_submodule(app.module, "tasks"):
            import_module(f"{app.name}.tasks")
    return FUNCTIONS.get(kind)
