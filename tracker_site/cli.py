"""The `unbraid` command: the engine's commands and the site's. Django loads only when it is needed."""

import os
from pathlib import Path
from typing import Annotated

import typer

from tracking.cli import app, run

_PANEL = "The site"
Data = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="The data folder.", show_default="UNBRAID_DATA, or ~/.unbraid"),
]
Jobs = Annotated[
    int | None,
    typer.Option(
        min=1, envvar="UNBRAID_JOBS", help="How many jobs run at once.", show_default="cores, up to 4"
    ),
]


@app.command(rich_help_panel=_PANEL)
def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port to listen on.")] = 8000,
    data: Data = None,
    worker: Annotated[bool, typer.Option(help="Start a worker too.")] = True,
    jobs: Jobs = None,
) -> None:
    """Start the site and a worker."""
    _choose_installation(data)
    from tracker_site.launch.serve import serve

    serve(host, port, with_worker=worker, jobs=jobs)


@app.command(rich_help_panel=_PANEL)
def worker(data: Data = None, jobs: Jobs = None) -> None:
    """Start one more worker."""
    _choose_installation(data)
    from tracker_site.launch.worker import work

    work(jobs)


@app.command(
    rich_help_panel=_PANEL,
    add_help_option=False,
    context_settings={"allow_extra_args": True, "ignore_unknown_options": True},
)
def manage(context: typer.Context) -> None:
    """Run one of Django's commands, such as add_user or backup."""
    _choose_installation(None)
    from tracker_site.launch.manage import manage

    manage(context.args)


def main() -> None:
    """Run the command that the arguments name."""
    run(app)


def _choose_installation(data: Path | None) -> None:
    # Through the environment, so that every process that this one starts finds the same installation.
    os.environ["DJANGO_SETTINGS_MODULE"] = "tracker_site.settings"
    os.environ["PYTHONSAFEPATH"] = "1"  # and imports nothing from the folder that the user stands in
    if data is not None:
        os.environ["UNBRAID_DATA"] = str(data.expanduser().resolve())


if __name__ == "__main__":
    main()
