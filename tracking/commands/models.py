"""`unbraid models`."""

import json
import sys
from typing import Annotated

from typer import Argument, Option, Typer

app = Typer(
    help="Install the models that know what objects are.", no_args_is_help=True, rich_markup_mode=None
)


@app.command()
def add(
    source: Annotated[
        str | None,
        Argument(
            metavar="[NAME|PATH]", help="An ONNX file, a folder, or owner/name on the Hugging Face hub."
        ),
    ] = None,
    name: Annotated[str | None, Option("--name", metavar="NAME", help="What to call it here.")] = None,
) -> None:
    """Install a model. With no argument, fetch the default, which knows people and vehicles."""
    from tracking.commands.progress_bars import progress_bars
    from tracking.detection.neural import store

    with progress_bars() as progress:
        name = store.add(source, name, progress)
    use = "by default" if name == store.default_name() else f"with --model {name}"
    print(f"{name} is installed in {store.models_folder()}, and is used {use}.", file=sys.stderr)


@app.command("list")
def list_installed(as_json: Annotated[bool, Option("--json", help="Print a JSON list.")] = False) -> None:
    """Show the installed models."""
    from tracking.detection.neural import store

    default = store.default_name()
    sizes = {name: path.stat().st_size for name, path in store.installed().items()}
    if as_json:
        print(
            json.dumps([{"name": name, "bytes": sizes[name], "default": name == default} for name in sizes])
        )
    elif not sizes:
        print("No model is installed. `unbraid models add` gets one.", file=sys.stderr)
    else:
        print(
            *(f"{name}  {sizes[name] / 1e6:.1f} MB{'  default' * (name == default)}" for name in sizes),
            sep="\n",
        )


@app.command()
def remove(name: Annotated[str, Argument(help="As `list` shows it.")]) -> None:
    """Delete an installed model. Runs that were made with it stay."""
    from tracking.detection.neural import store

    store.remove(name)
    print(f"{name} was removed.", file=sys.stderr)
