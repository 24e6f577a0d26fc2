"""The folder of installed models: one self-contained ONNX file for each."""

import os
import re
import tempfile
from pathlib import Path

from tracking.core.errors import InputError
from tracking.core.progress import Progress, silent
from tracking.detection.neural.hub import DEFAULT_MODEL, fetched
from tracking.detection.neural.model import Model, read_model


def models_folder() -> Path:
    """UNBRAID_MODELS, or else ~/.unbraid/models."""
    return Path(os.environ.get("UNBRAID_MODELS") or "~/.unbraid/models").expanduser()


def installed() -> dict[str, Path]:
    """Each model's file by its name."""
    return {file.stem: file for file in sorted(models_folder().glob("*.onnx"))}


def default_name() -> str | None:
    """The model that is at hand when none is named: `DEFAULT_MODEL`, or without it the one added last."""
    files = installed()
    return max(files, key=lambda name: (name == DEFAULT_MODEL, files[name].stat().st_mtime), default=None)


def model_at_hand(name: str | None) -> Model | None:
    """The model of this name or at this path, or with no name the default. Nothing is fetched."""
    is_path = name and name not in installed() and Path(name).expanduser().exists()
    path = Path(name or "").expanduser() if is_path else installed_file(name)
    return None if path is None else read_model(path)


def installed_file(name: str | None) -> Path | None:
    """The file of an installed model, or with no name the default's."""
    if not (name := name or default_name()):
        return None
    if name not in installed():
        known = (
            f"Installed are: {', '.join(installed())}." if installed() else "`unbraid models add` gets one."
        )
        raise InputError(f"There is no model {name!r}. {known}")
    return installed()[name]


def add(source: str | None = None, name: str | None = None, progress: Progress = silent) -> str:
    """Install a file, a folder or a model of the hub, once it has proved to work, and return its name."""
    from tracking.detection.neural.network import Network

    path = Path(source or "").expanduser()
    model = read_model(path) if source and path.exists() else fetched(source or DEFAULT_MODEL, progress)
    name = re.sub(r"[^\w.+-]+", "-", name or model.name).strip(".-")[:80] or "model"
    Network(model)
    models_folder().mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=models_folder()) as drafts:
        (draft := Path(drafts, name)).write_bytes(model.graph)
        draft.replace(models_folder() / f"{name}.onnx")
    return name


def remove(name: str) -> None:
    """Delete an installed model."""
    if name not in installed():
        raise InputError(f"No model {name!r} is installed. `unbraid models list` shows those that are.")
    installed()[name].unlink()
