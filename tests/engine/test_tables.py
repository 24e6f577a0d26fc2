"""Detections can be joined, and an attribute of tracks goes wherever they go."""

import csv
import io
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import tracking
from tracking.core.chunks import Chunk, Masks
from tracking.core.detections import Detections
from tracking.core.timeline import Timeline
from tracking.core.tracks import State, Tracks
from tracking.corrections.steps import Exchange, Put
from tracking.corrections.table import Corrections
from tracking.formats.writing import write_tracks
from tracking.pipeline.cache_key import code_digest

BOX = (0, 0, 4, 2)


def test_joined_detections_keep_what_each_row_holds():
    masks = Masks(np.packbits([1, 0, 0, 1, 1, 1]), np.array([[1, 2], [2, 2]]))
    rows = Detections.from_blobs(np.array([1, 3]), [BOX] * 2).columns()
    blobs = Detections.from_chunks([Chunk(**rows, masks=masks, descriptors={"hsv": np.ones((2, 3))})])
    buses = replace(
        Detections.from_boxes(np.array([2]), [BOX]), class_scores=np.array([[0.5]]), classes=("bus",)
    )
    both = Detections.joined([buses, blobs])
    assert both.frame.tolist() == [1, 2, 3]
    assert both.may_be_group.tolist() == both.may_be_fragment.tolist() == [True, False, True]
    assert (both.classes, both.class_scores.tolist()) == (("bus",), [[0], [0.5], [0]])
    assert both.mask(1) is None
    assert both.mask(2).tolist() == [[False, True], [True, True]]
    assert blobs.has_descriptor("hsv") and not both.has_descriptor("hsv")


def test_a_heading_turns_the_short_way_across_a_gap_and_stays_unknown_in_a_group():
    states = [State.OBSERVED, State.INTERPOLATED, State.OBSERVED, State.MERGED, State.OBSERVED]
    tracks = Tracks.of(range(1, 6), 1, [BOX] * 5, state=states)
    turned = tracks.with_attributes(heading_deg=np.array([350, np.nan, 20, np.nan, 30]))
    assert turned.attribute("heading_deg") == pytest.approx([350, 5, 20, np.nan, 30], nan_ok=True)


def test_an_attribute_goes_through_storage_edits_and_the_detailed_table():
    stored = Tracks.of([1, 1], [1, 2], [BOX] * 2, area_px=[10, 20]).to_bytes()
    edits = Corrections([Exchange(1, 2, 1, 1), Put(1, 2, 2, BOX, BOX, State.EDITED)])
    file = io.BytesIO()
    write_tracks(
        file, "detailed", edits.apply(Tracks.from_bytes(stored)), Timeline.steady(2, 1), names={2: "=a,b"}
    )
    rows = list(csv.DictReader(io.StringIO(file.getvalue().decode())))
    assert [(row["id"], row["name"], row["area_px"], row["heading_deg"]) for row in rows] == [
        ("1", "", "20.0", ""),
        ("2", "'=a,b", "10.0", ""),
        ("1", "", "", ""),
    ]


def test_a_change_deep_in_a_detector_s_folder_changes_the_key_of_its_detections(tmp_path):
    root = Path(tracking.__file__).parent
    for name in ("same", "changed"):
        shutil.copytree(root, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "changed/detection/background/segment/evidence.py").write_text("")
    assert code_digest(root) == code_digest(tmp_path / "same") != code_digest(tmp_path / "changed")
