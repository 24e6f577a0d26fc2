"""Fetching a model from the Hugging Face hub."""

import re
import tempfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from tracking.core.errors import InputError
from tracking.core.limits import limits
from tracking.core.progress import Progress, silent
from tracking.detection.neural.model import CONFIGS, GRAPHS, Model, read_model

DEFAULT_MODEL = "d-fine-nano"
_PINNED = {DEFAULT_MODEL: "onnx-community/dfine_n_coco-ONNX@380d2839c327efaf65dd0fe0c2c10ab7fadd5473"}
_REPOSITORY = re.compile(r"(\w[\w.-]*/(\w[\w.-]*))(?<!\.onnx)(?:@([\w./-]+))?")


def fetched(name: str, progress: Progress) -> Model:
    """`DEFAULT_MODEL`, or the ONNX export in the repository `owner/name` or `owner/name@revision`."""
    if not (found := _REPOSITORY.fullmatch(_PINNED.get(name, name))):
        raise InputError(f"{name} is no file or folder, and not the owner/name of a model on the hub.")
    repository, short_name, revision = found.groups()
    with tempfile.TemporaryDirectory(prefix="unbraid-") as folder:
        try:
            _download(repository, revision, Path(folder), progress)
        except InputError:
            raise
        except Exception as error:  # The hub's client passes on those of whichever HTTP library it uses.
            raise InputError(
                f"{repository} could not be fetched from the hub: {_cause(error)}. Nothing was changed. "
                "Without a connection, copy its files to this machine and add their folder."
            ) from None
        return replace(read_model(Path(folder)), name=name if name in _PINNED else short_name)


def _cause(error: BaseException) -> str:
    error = error.__cause__ or error
    if response := getattr(error, "response", None):
        return f"it answered {response.status_code} {response.reason_phrase}"
    return " ".join(str(error).split())[:300].rstrip(".")


def _download(repository: str, revision: str | None, folder: Path, progress: Progress) -> None:
    from huggingface_hub import get_hf_file_metadata, hf_hub_download, hf_hub_url
    from huggingface_hub.errors import RemoteEntryNotFoundError

    def fetch(name: str, report: Progress) -> bool:
        with suppress(RemoteEntryNotFoundError):
            facts = get_hf_file_metadata(hf_hub_url(repository, name, revision=revision))
            limits().check("model_bytes", facts.size or 0, f"Bytes in {repository}'s {name}")
            hf_hub_download(repository, name, revision=revision, local_dir=folder, tqdm_class=_bar(report))
            return True
        return False

    if not any(fetch(name, progress) for name in GRAPHS):
        raise InputError(
            f"{repository} has no {' or '.join(GRAPHS)}. Choose a repository with an ONNX export."
        )
    for name in CONFIGS:
        fetch(name, silent)


def _bar(progress: Progress) -> Any:
    """A class of progress bars that report to us, and draw nothing."""
    from huggingface_hub.utils import tqdm

    class Reporting(tqdm):
        def __init__(self, *_: Any, total: int | None = None, **__: Any) -> None:
            super().__init__(total=total, disable=True)

        def update(self, n: float | None = 1) -> None:
            self.n += n or 0
            progress("download", min(self.n / (self.total or float("inf")), 1))

    return Reporting
