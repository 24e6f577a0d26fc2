"""`unbraid models`, with a hub of our own."""

import json
import os
import subprocess
import sys
from hashlib import sha256
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest

from tests.toy_models import colour_finder
from tracking.core.errors import InputError
from tracking.detection.neural import store

REVISION = "380d2839c327efaf65dd0fe0c2c10ab7fadd5473"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("UNBRAID_MODELS", str(tmp_path / "models"))
    return tmp_path / "models"


@pytest.fixture
def hub(tmp_path):
    files = {}

    class Hub(BaseHTTPRequestHandler):
        def do_HEAD(self):
            body = files.get(self.path)
            self.send_response(files.get("status") or (200 if body else 404))
            self.send_header("X-Repo-Commit", REVISION)
            self.send_header("Content-Length", str(len(body or b"")))
            self.send_header(
                *("ETag", sha256(body).hexdigest()) if body else ("X-Error-Code", "EntryNotFound")
            )
            self.end_headers()

        def do_GET(self):
            self.do_HEAD()
            self.wfile.write(files.get(self.path, b""))

    with ThreadingHTTPServer(("127.0.0.1", 0), Hub) as server:
        Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        own = {"HF_ENDPOINT": f"http://127.0.0.1:{server.server_port}", "HF_HOME": str(tmp_path / "hf")}

        def models(*words):
            command = [sys.executable, "-m", "tracking.cli", "models", *words]
            return subprocess.run(command, capture_output=True, text=True, env=os.environ | own)

        yield files, models
        server.shutdown()


def test_the_default_is_fetched_by_its_revision_and_a_refusal_changes_nothing(hub, folder, tmp_path):
    files, models = hub
    graph = colour_finder(tmp_path / "toy.onnx").read_bytes()
    files[f"/onnx-community/dfine_n_coco-ONNX/resolve/{REVISION}/onnx/model.onnx"] = graph
    assert "download 100%" in models("add").stderr
    assert json.loads(models("list", "--json").stdout) == [
        {"name": "d-fine-nano", "bytes": len(graph), "default": True}
    ]
    files["status"] = 403
    refused = models("add")
    assert (refused.returncode, "403" in refused.stderr, "Traceback" in refused.stderr) == (1, True, False)
    assert {file.name: file.read_bytes() for file in folder.iterdir()} == {"d-fine-nano.onnx": graph}


def test_a_file_is_installed_offline_under_a_safe_name_and_removed(folder, tmp_path):
    assert store.add(str(colour_finder(tmp_path / "toy.onnx")), "../my bees") == "my-bees"
    assert store.model_at_hand(None).name == "my-bees"
    (tmp_path / "broken.onnx").write_text("no graph")
    with pytest.raises(InputError, match="not an ONNX model"):
        store.add(str(tmp_path / "broken.onnx"), "my-bees")
    with pytest.raises(InputError, match="Installed are: my-bees"):
        store.model_at_hand("wasps")
    store.remove("my-bees")
    assert (store.model_at_hand(None), list(folder.iterdir())) == (None, [])
