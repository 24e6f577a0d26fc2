"""The engine's command line."""

import io
import os
import sys

import typer

from tracking.commands import (
    benchmark,
    convert,
    count,
    evaluate,
    learn,
    measure,
    models,
    stream,
    study,
    track,
)
from tracking.core.errors import InputError, StorageError

app = typer.Typer(
    help="Follow every moving thing in a fixed camera's video, and keep who is who.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
for module in (track, stream, evaluate, benchmark, measure, study, count, convert, learn):
    app.command(module.__name__.rpartition(".")[2])(module.command)
app.add_typer(models.app, name="models")


def run(commands: typer.Typer) -> None:
    """Run a command line. What the user can mend ends in a message, not in a traceback."""
    # Our matrices and pictures are small, and these libraries' idle threads spin on the cores that ours need.
    for variable in ("OPENBLAS_NUM_THREADS", "OPENCV_FOR_THREADS_NUM"):
        os.environ.setdefault(variable, "1")
    if isinstance(sys.stdout, io.TextIOWrapper):  # Windows would give a pipe or a file its local code page
        sys.stdout.reconfigure(encoding="utf-8")
    try:
        commands(prog_name="unbraid")
    except (InputError, StorageError) as error:
        sys.exit(f"Error: {error}")
    except OSError as error:
        sys.exit(f"Error: {error.filename}: {error.strerror}." if error.filename else f"Error: {error}")


if __name__ == "__main__":
    run(app)
