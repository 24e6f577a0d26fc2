"""Each family's outputs, for one object whose box in a picture of 128 x 64 is known."""

import json

import numpy as np
import onnx
import pytest

from tests.toy_models import answering, colour_finder
from tracking.core.errors import InputError
from tracking.detection.neural.boxes import Boxes, with_riders_mounted, without_doubles
from tracking.detection.neural.model import read_model
from tracking.detection.neural.network import Network

PICTURE, BOX = np.zeros((64, 128, 3), np.uint8), [32, 16, 32, 16]
PADDED_CENTRE, PADDED_CORNERS, SHARES = [24, 12, 16, 8], [16, 8, 32, 16], [0.375, 0.375, 0.25, 0.25]
ULTRALYTICS = {"names": "{0: 'ant', 1: 'Bee'}", "stride": "32"}


def rows(first, count):
    return np.vstack([first, np.zeros((count - 1, len(first)))])


def yolox():
    cells = np.zeros((64 + 16 + 4, 85))
    cells[8 + 2, [0, 1, 2, 3, 4, 5 + 5]] = 1, 0.5, np.log(2), 0, 0.9, 0.9  # row 1, column 2, stride 8
    return cells


def detr(model_type):
    return {"config.json": json.dumps({"model_type": model_type, "id2label": {0: "ant", 1: "bee"}})}


@pytest.mark.parametrize(
    ("answers", "metadata", "name"),
    [
        ({"output": yolox()}, None, "bus"),
        ({"output0": rows([*PADDED_CENTRE, 0.1, 0.9], 84).T}, ULTRALYTICS, "bee"),
        ({"output0": rows([*PADDED_CENTRE, 0.9, 0.1, 0.9], 400)}, ULTRALYTICS, "bee"),
        ({"output0": rows([*PADDED_CORNERS, 0.9, 1], 300)}, ULTRALYTICS, "bee"),
        ({"logits": [[-5, 3], [-5, -5]], "pred_boxes": [SHARES] * 2}, detr("d_fine"), "bee"),
        ({"logits": [[0, 9, 0], [0, 0, 9]], "pred_boxes": [SHARES] * 2}, detr("detr"), "bee"),
    ],
    ids=["YOLOX", "YOLOv8", "YOLOv5", "YOLOv10", "D-FINE", "DETR"],
)
def test_a_family_is_told_from_its_graph_and_its_box_lands_in_the_picture(tmp_path, answers, metadata, name):
    network = Network(read_model(answering(tmp_path / "m.onnx", answers, metadata)))
    found = network.look(PICTURE)
    assert found.box.tolist() == [pytest.approx(BOX)]
    assert (network.classes[found.label[0]], found.probability[0] > 0.8) == (name, True)


def test_a_folder_as_on_the_hub_brings_its_classes(tmp_path):
    answering(tmp_path / "bees/onnx/model.onnx", {"logits": [[-5, 3]], "pred_boxes": [SHARES]})
    with pytest.raises(InputError, match=r"needs its config\.json"):
        Network(read_model(tmp_path / "bees"))
    (tmp_path / "bees/config.json").write_text(detr("rt_detr")["config.json"], "utf-8-sig")
    network = Network(read_model(tmp_path / "bees"))
    assert (network.name, network.classes) == ("bees", ("ant", "bee"))


def test_files_that_are_no_detector_are_refused_with_the_cause(tmp_path, monkeypatch):
    whole = colour_finder(tmp_path / "whole.onnx")
    (tmp_path / "cut.onnx").write_bytes(whole.read_bytes()[:5000])
    (tmp_path / "best.pt").write_bytes(b"\x80\x04")
    onnx.save(onnx.load(whole), tmp_path / "split.onnx", save_as_external_data=True, location="weights")
    answering(tmp_path / "classifier.onnx", {"scores": np.zeros(1000)})
    answering(tmp_path / "vast.onnx", {"output": yolox()}, inputs=[("images", [1, 3, 64_000, 64_000])])
    causes = {
        "cut.onnx": "damaged or cut short",
        "best.pt": "PyTorch weights, which are never loaded",
        "split.onnx": "refers to other files",
        "classifier.onnx": "no known detector",
        "vast.onnx": "UNBRAID_MAX_MODEL_PIXELS",
    }
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            Network(read_model(tmp_path / name))


def test_a_rider_and_a_bicycle_are_one_bicycle_and_a_walker_beside_it_stays():
    box = np.array([[10, 50, 60, 40], [25, 10, 30, 70], [26, 11, 30, 70], [75, 10, 30, 80]], float)
    found = Boxes(box, np.array([0.6, 0.9, 0.5, 0.9]), np.array([1, 0, 0, 0]))
    found = with_riders_mounted(without_doubles(found), ("person", "bicycle"))
    assert dict(zip(found.label.tolist(), found.box.round().tolist(), strict=True)) == {
        1: [10, 10, 60, 80],
        0: [75, 10, 30, 80],
    }
    assert len(found.box) == 2
