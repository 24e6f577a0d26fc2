"""The site's own downloads, each loaded by the tool that it is for."""

import json
import os
import shutil
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.needs import ROOT, missing
from tests.oracles.trackeval_scores import sequence_from_files
from tracker_site.edits.services import name_tracks
from tracker_site.measures.layouts import describe, set_layout
from tracker_site.runs.services import import_run
from tracking.core.calibration import KnownLength
from tracking.core.layout import Layout
from tracking.core.result import Result
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks

# A video of 30 frames, trimmed to start at the 11th. Track 3 has a gap, and nobody is in frame 14.
FRAME = np.array([11, 12, 12, 13, 15, 16, 16])
ID = np.array([3, 3, 8, 8, 8, 3, 8])
BOX = np.array([10.5, 20.25, 30, 40]) + np.arange(7)[:, None] * [11, 7, 1, 2]
CENTRE = BOX[:, :2] + BOX[:, 2:] / 2


@pytest.fixture
def downloaded(tmp_path, client_of, owner, video):
    result = Result(Tracks.of(FRAME, ID, BOX), classes={3: "mouse", 8: "rat"})
    run = import_run(video, result, owner, scene=Scene.blank(160, 120, 30, 12.5))
    name_tracks(run, owner, {3: "Ada"})
    gate = {"name": "Südtor", "points": [(48, 0), (48, 120)]}
    set_layout(video, Layout(calibration=KnownLength(points=((0, 0), (0, 50)), length_m=1), lines=[gate]))
    describe(video, start="2026-05-04T07:52:30")

    def download(address):
        response = client_of(owner).get(f"/runs/{run.pk}/{address}")
        path = tmp_path / f"download{Path(response.filename).suffix}"
        path.write_bytes(response.getvalue())
        return path

    return download


@pytest.fixture
def exported(downloaded):
    return lambda format: downloaded(f"export/{format}/")


def loaded(path, script):
    """The value that a script leaves in `found`, run where the other tools are installed."""
    python = ROOT / ".venv-interop" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not (ROOT / ".venv-interop/interop.installed").exists():
        missing("the other tools: python scripts/run.py install interop")
    program = (
        f"import json, pathlib, sys\npath = pathlib.Path(sys.argv[1])\n{script}\nprint(json.dumps(found))"
    )
    environment = os.environ | {"HOME": str(path.parent)}
    printed = subprocess.check_output([python, "-c", program, path], env=environment, timeout=600)
    return json.loads(printed.splitlines()[-1])


@pytest.mark.parametrize(("format", "load"), [("csv", pd.read_csv), ("xlsx", pd.read_excel)])
def test_pandas_and_openpyxl_load_the_table(exported, format, load):
    expected = np.column_stack([FRAME, (FRAME - 1) / 12.5, ID, CENTRE, BOX[:, 2:]])
    np.testing.assert_allclose(load(exported(format)).iloc[:, :7], expected)


@pytest.mark.slow
def test_datumaro_loads_the_cvat_zip(exported, tmp_path):
    zipfile.ZipFile(exported("cvat")).extractall(tmp_path / "unpacked")
    script = """
import datumaro
dataset = datumaro.Dataset.import_from(str(path), "mot_seq")
labels = dataset.categories()[datumaro.AnnotationType.label]
found = sorted(
    [int(item.id), box.attributes["track_id"], *map(float, box.get_bbox()), labels[box.label].name]
    for item in dataset for box in item.annotations if not box.attributes["ignored"]
)"""
    rows = loaded(tmp_path / "unpacked", script)
    np.testing.assert_allclose([row[:6] for row in rows], np.column_stack([FRAME, ID, BOX]), atol=0.01)
    assert {(row[1], row[6]) for row in rows} == {(3, "mouse"), (8, "rat")}


@pytest.mark.slow
def test_movement_loads_the_deeplabcut_table(exported):
    script = """
from movement.io import load_poses
position = load_poses.from_dlc_file(path, fps=12.5).position
time, space, keypoint, individual = position.dims
centres = position.sel({keypoint: "centre"}).transpose(individual, time, space)
found = [centres[individual].values.tolist(), centres[time].values.tolist(), centres.values.tolist()]"""
    names, times_s, centres = loaded(exported("deeplabcut"), script)
    expected = np.full((2, 30, 2), np.nan)
    expected[(ID == 8).astype(int), FRAME - 1] = CENTRE
    assert (names, times_s) == (["Ada", "id_8"], pytest.approx(np.arange(30) / 12.5))
    np.testing.assert_allclose(centres, expected)


@pytest.mark.slow
def test_pedpy_loads_the_petrack_text(exported):
    script = """
import pedpy
walks = pedpy.load_trajectory(trajectory_file=path)
found = [walks.frame_rate, sorted(walks.data[["frame", "id", "x", "y"]].values.tolist())]"""
    fps, rows = loaded(exported("petrack"), script)
    assert fps == 12.5
    np.testing.assert_allclose(rows, np.column_stack([FRAME - 1, ID, CENTRE / 50]))


def test_trackeval_loads_the_motchallenge_text(exported, tmp_path):
    np.savetxt(tmp_path / "gt.txt", np.column_stack([FRAME, ID, BOX, np.ones((7, 3))]), "%g", ",")
    sequence = sequence_from_files(tmp_path, tmp_path / "gt.txt", exported("mot"), 30)
    np.testing.assert_allclose(np.concatenate(sequence["tracker_dets"]), BOX)
    assert sequence["num_tracker_ids"] == 2


@pytest.mark.slow
def test_libreoffice_shows_a_workbooks_names_and_clock_times(downloaded, tmp_path):
    """A PDF holds what is on show, so a column that is too narrow comes out as ###."""
    if not (shutil.which("soffice") and shutil.which("pdftotext")):
        missing("LibreOffice and pdftotext")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [
        "soffice",
        profile,
        "--headless",
        "--convert-to",
        "pdf",
        downloaded("measures/download/?format=xlsx"),
    ]
    subprocess.run(command, cwd=tmp_path, check=True, timeout=300)
    shown = subprocess.check_output(["pdftotext", tmp_path / "download.pdf", "-"], encoding="utf-8")
    assert "###" not in shown
    assert all(text in shown for text in ("Südtor", "Ada", "2026-05-04 07:52:3"))
