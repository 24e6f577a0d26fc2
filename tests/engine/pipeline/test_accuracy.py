"""Floors under the figures of docs/accuracy.md, and ceilings on switches, by the independent scoreboard."""

import json
import operator
import subprocess
import sys

import pytest

from tests.needs import ROOT, shared

FLOORS = [
    (["pets09-s2l1"], {"HOTA": 0.70, "MOTA": 0.90, "IDF1": 0.935, "ground MOTA": 0.93, "IDSW": 7}),
    (["pets09-s2l1", "--tracker", "merge-split"], {"MOTA": 0.885, "IDF1": 0.795, "IDSW": 15}),
    (["pets09-s2l1", "--boxes"], {"MOTA": 0.79, "IDF1": 0.85, "IDSW": 14}),
    (["pets09-s2l1", "--tracker", "fragment-groups"], {"MOTA": 0.82, "IDF1": 0.74, "IDSW": 17}),
    (["pets09-s2l1", "--tracker", "frame-to-frame"], {"MOTA": 0.81, "IDF1": 0.80, "IDSW": 17}),
    (["tud-campus", "--boxes"], {"HOTA": 0.54, "MOTA": 0.71, "IDF1": 0.78, "IDSW": 4}),
    (["flies-pair"], {"IDF1": 0.99, "IDSW": 0}),
    (["zebrafish-14"], {"IDR": 0.96, "IDSW": 10}),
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
    worse = {name: operator.gt if name == "IDSW" else operator.lt for name in floors}
    assert {name: figures[name] for name in floors if worse[name](figures[name], floors[name])} == {}


def test_five_cars_pass_on_the_highway():
    figures = scoreboard("highway")
    assert (figures["ids"], figures["crossings"]) == (5, 5)
