"""The models of this installation. The web process has them in a folder, and workers in the storage."""

from functools import lru_cache
from pathlib import Path

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.core.files.base import ContentFile

from tracker_site.footage.models import DetectionFile
from tracker_site.runs.models import Run
from tracker_site.storage import files, read_bytes
from tracker_site.teams.accounts import first_user
from tracking.detection.neural import store
from tracking.detection.neural.model import Model
from tracking.pipeline.sources import model_for
from tracking.settings import Settings


def model_at_hand(settings: Settings, boxes: DetectionFile | None) -> Model | None:
    """The model that a run would use. A user names an installed one, and never a path on the server."""
    return model_for(settings, boxes is not None, lambda name: _installed(store.installed_file(name)))


def fields_for_run(model: Model | None) -> dict[str, str]:
    """What a run keeps of its model, which goes into the storage unless an earlier run put it there."""
    if model is None:
        return {}
    earlier = Run.objects.filter(model_digest=model.digest).values_list("model_file", flat=True).first()
    name = earlier or f"models/{model.digest}.onnx"
    if not (files().exists(name) and files().size(name) == len(model.graph)):
        name = files().save(name, ContentFile(model.graph))
    return {"model_name": model.name, "model_digest": model.digest, "model_file": name}


@lru_cache(1)
def stored_model(name: str, file: str) -> Model:
    """A run's model, on any worker."""
    return Model(name, read_bytes(file))


def install_default(user: User) -> str:
    """Fetch the default model from the hub, and return its name."""
    if user != first_user():
        raise PermissionDenied("Only the operator of this site can install a model.")
    return store.add()


def _installed(path: Path | None) -> Model | None:
    return None if path is None else _read(path, path.stat().st_mtime_ns)


@lru_cache(1)
def _read(path: Path, changed_ns: int) -> Model:
    return Model(path.stem, path.read_bytes())
