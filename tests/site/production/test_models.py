"""Runs with a neural model at hand."""

import pytest
from django.urls import reverse

from tests.toy_models import colour_finder
from tracker_site.runs.models import DetectionChunk
from tracker_site.runs.services import runs_like, start_run
from tracking.core.errors import InputError
from tracking.detection.neural import store
from tracking.detection.neural.model import read_model
from tracking.settings import Settings


@pytest.fixture
def model_file(tmp_path, monkeypatch):
    monkeypatch.setenv("UNBRAID_MODELS", str(tmp_path / "models"))
    return colour_finder(tmp_path / "colours.onnx")


def test_workers_get_the_model_through_the_storage_and_keep_the_blobs(video, model_file, finish_jobs):
    plain = start_run(video)
    finish_jobs()
    blobs = DetectionChunk.objects.get()
    store.add(str(model_file))
    assert runs_like(video, Settings()) == []
    run = start_run(video, {"source": "fused"})
    store.remove("colours")
    finish_jobs()
    run.refresh_from_db()
    assert (run.status, run.diagnostics["model"]["name"]) == ("done", "colours")
    assert sorted(run.tracks.values_list("class_name", flat=True)) == ["bus", "person"]
    assert set(plain.tracks.values_list("class_name", flat=True)) == {""}
    assert DetectionChunk.objects.exclude(pk=blobs.pk).count() == 1


def test_a_user_cannot_name_a_file_of_the_server_as_the_model(video, model_file):
    with pytest.raises(InputError, match="There is no model"):
        start_run(video, {"model": str(model_file)})


def test_only_the_operator_installs_a_model(owner, outsider, client_of, model_file, monkeypatch):
    monkeypatch.setattr(store, "fetched", lambda *_: read_model(model_file))
    page = reverse("runs:models")
    assert client_of(outsider).post(page, {"install": "default"}).status_code == 403
    assert store.installed() == {}
    assert "colours is installed" in client_of(owner).post(page, {"install": "default"}, follow=True).text
