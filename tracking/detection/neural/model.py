"""A model as users have it, an ONNX file or a folder as on the hub, made into one graph that stands alone."""

import hashlib
import json
import runpy
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib.metadata import distribution
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from tracking.core.errors import InputError
from tracking.core.limits import limits

CONFIGS = ("config.json", "preprocessor_config.json")
"""The files beside a graph that name its classes and describe its input. They go into its metadata."""
GRAPHS = ("onnx/model.onnx", "model.onnx")
_PYTORCH = (".pt", ".pth", ".bin", ".ckpt", ".safetensors")
_MOST_CONFIG_BYTES = 2**22


@dataclass(frozen=True)
class Model:
    """A detector's graph with its weights, classes and input format."""

    name: str
    graph: bytes = field(repr=False)

    @cached_property
    def digest(self) -> str:
        """The same for the same graph, whatever it is called."""
        return hashlib.sha256(self.graph).hexdigest()


def read_model(path: Path) -> Model:
    """The model in a file or folder, named after it."""
    file = _graph_in(path) if path.is_dir() else path
    if file.suffix.lower() in _PYTORCH:
        raise InputError(f"{file} holds PyTorch weights, which are never loaded. Export the model as ONNX.")
    if not file.is_file():
        raise InputError(f"{file} is not a file.")
    limits().check("model_bytes", file.stat().st_size, f"Bytes in {file}")
    graph = parsed(file.read_bytes(), str(file))
    home = file.absolute().parent
    home = home.parent if home.name == "onnx" else home
    known = {entry.key for entry in graph.metadata_props}
    for name in CONFIGS:
        if name not in known and (home / name).is_file():
            graph.metadata_props.add(key=name, value=_config_text(home / name))
    return Model(home.name if path.is_dir() or file.stem == "model" else file.stem, graph.SerializeToString())


def parsed(data: bytes, name: str) -> Any:
    """The `onnx.ModelProto` of some bytes. One that would have the runtime open another file is refused."""
    from google.protobuf.message import DecodeError

    onnx = _schema()
    try:
        graph = onnx.ModelProto.FromString(data)
    except DecodeError:
        graph = onnx.ModelProto()
    if not graph.graph.node:
        raise InputError(f"{name} is not an ONNX model, or it is damaged or cut short.")
    for part in _parts(graph):
        is_outside = isinstance(part, onnx.TensorProto) and (part.external_data or part.data_location)
        if is_outside or (isinstance(part, onnx.NodeProto) and part.op_type == "EPContext"):
            raise InputError(
                f"{name} refers to other files, which are never read. Export it with its weights in one file."
            )
    return graph


@cache
def _schema() -> SimpleNamespace:
    """ONNX's messages alone. Importing its whole package takes half a second, for number types."""
    return SimpleNamespace(**runpy.run_path(str(distribution("onnx").locate_file("onnx/onnx_ml_pb2.py"))))


def _parts(message: Any) -> Iterator[Any]:
    """A protocol buffer and all that is nested in it, so that no subgraph or function is overlooked."""
    yield message
    for described in message.DESCRIPTOR.fields:
        if described.message_type is not None:
            value = getattr(message, described.name)
            for child in value if described.is_repeated else [value] * message.HasField(described.name):
                yield from _parts(child)


def _graph_in(folder: Path) -> Path:
    files = [folder / name for name in GRAPHS if (folder / name).is_file()][:1]
    files = files or sorted([*folder.glob("*.onnx"), *folder.glob("onnx/*.onnx")])
    if not files:
        raise InputError(f"{folder} holds no .onnx file. Export the model as ONNX.")
    if len(files) > 1:
        raise InputError(f"{folder} holds {len(files)} .onnx files. Name one, such as {files[0]}.")
    return files[0]


def _config_text(path: Path) -> str:
    if path.stat().st_size > _MOST_CONFIG_BYTES:
        raise InputError(f"{path} is too large for a model's configuration.")
    try:
        config = json.loads(path.read_bytes())
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not JSON: {error}.") from None
    if not isinstance(config, dict):
        raise InputError(f"{path} must hold a JSON object.")
    return json.dumps(config)
