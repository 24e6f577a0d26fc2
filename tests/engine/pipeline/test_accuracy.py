"""Floors under the figures of docs/accuracy.md, by the independent scoreboard."""

import json
import subprocess
import sys

import pytest

from tests.needs import ROOT, shared

FLOORS = [
    (["pets09-s2l1"], {"HOTA": 0.68, "MOTA": 0.91, "IDF1": 0.90, "ground MOTA": 0.95}),
    (["pets09-s2l1", "--tracker", "merge-split"], {"MOTA": 0.70, "IDF1": 0.65, "ground MOTA": 0.90}),
    (["pets09-s2l1", "--boxes"], {"MOTA": 0.78, "IDF1": 0.80}),
    (["pets09-s2l1", "--tracker", "fragment-groups"], {"ground MOTA": 0.80}),
    (["pets09-s2l1", "--tracker", "frame-to-frame"], {"ground MOTA": 0.75}),
    (["tud-campus", "--boxes"], {"HOTA": 0.42}),
    (["flies-pair"], {"IDF1": 0.99}),
    (["zebrafish-14"], {"IDR": 0.96}),
    (["zebrafish-14", "--blind"], {"present": 0.95}),
    (["zebrafish-8", "--blind"], {"present": 0.95}),
]


def scoreboard(*arguments):
    command = [sys.executable, shared("tools/scoreboard.py"), "--json", *arguments]
    return json.loads(subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout)


@pytest.mark.slow
@pytest.mark.parametrize(("arguments", "floors"), FLOORS, ids=[" ".join(case[0]) for case in FLOORS])
def test_real_scenes_are_tracked_as_well_as_promised(arguments, floors):
    figures = scoreboard(*arguments)
    assert {name: figures[name] for name, floor in floors.items() if figures[name] < floor} == {}


def test_five_cars_pass_on_the_highway():
    figures = scoreboard("highway")
    assert (figures["ids"], figures["crossings"]) == (5, 5)
