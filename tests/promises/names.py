"""Every public name of today, one a line. `python -m tests.promises.names` prints them."""

import dataclasses
import inspect
import os

import django
import typer

import tracking


def public_names():
    return sorted({*_commands(), *_python(), *_choices(), *_routes()})


def _commands():
    from tracker_site.cli import app

    for name, command in typer.main.get_command(app).commands.items():
        yield f"command {name}"
        yield from (f"command {name} {flag}" for parameter in command.params for flag in parameter.opts)


def _python():
    from tracking.core.result import Doubt
    from tracking.core.tracks import Tracks
    from tracking.pipeline.run import Run

    for name in tracking.__all__:
        yield f"python {name}"
        if inspect.isfunction(function := getattr(tracking, name)):
            for place, parameter in enumerate(inspect.signature(function).parameters.values()):
                by_place = parameter.kind is parameter.POSITIONAL_OR_KEYWORD
                required = (
                    parameter.default is parameter.empty and parameter.kind is not parameter.VAR_KEYWORD
                )
                yield f"python {name}({parameter.name})" + f" at {place}" * by_place + " required" * required
    yield from (
        f"python Run.{name}" for name in ("tracks", "doubts", "warnings", "save") if hasattr(Run, name)
    )
    for kind in (Tracks, Doubt):
        yield from (f"python {kind.__name__}.{field.name}" for field in dataclasses.fields(kind))


def _choices():
    from tracking.formats.writing import FORMATS
    from tracking.settings import Settings
    from tracking.trackers.catalogue import TRACKERS

    yield from (f"tracker {name}" for name in TRACKERS)
    yield from (f"format {name}" for name in FORMATS)
    for name, value in Settings().model_dump().items():
        yield from (
            (f"setting {name}.{key}" for key in value) if isinstance(value, dict) else [f"setting {name}"]
        )


def _routes():
    from django.urls import reverse

    from tracker_site.api.root import api

    for path, methods in api.get_openapi_schema()["paths"].items():
        yield from (f"route {method.upper()} {path}" for method in methods)
    yield f"route GET {reverse('operations:healthz')}"


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.site.settings"
    django.setup()
    print(*public_names(), sep="\n")
