"""Every name that a user can reach today, one a line. `python -m tests.promises.names` prints them.

With each release, those that its user docs show are added to names.txt.
"""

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
        flags = (flag for each in command.params for flag in (*each.opts, *each.secondary_opts))
        yield from (f"command {name} {flag}" for flag in flags if flag.startswith("-"))


def _python():
    from tracking.core.tracks import Tracks
    from tracking.pipeline.run import Run

    for name in tracking.__all__:
        yield f"python {name}"
        if inspect.isfunction(function := getattr(tracking, name)):
            for place, parameter in enumerate(inspect.signature(function).parameters.values()):
                yield f"python {name}({parameter.name})"
                if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
                    yield f"python {name}({parameter.name}) at {place}"
    yield from (
        f"python Run.{name}" for name in ("tracks", "doubts", "warnings", "save") if hasattr(Run, name)
    )
    yield from (f"python Tracks.{field.name}" for field in dataclasses.fields(Tracks))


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
