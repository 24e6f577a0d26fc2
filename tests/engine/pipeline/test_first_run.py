"""Compiling: what is compiled ahead, by whom, and when stored code is renewed."""

import subprocess
import sys

import pytest

from tracking.core.compiled import source_digest
from tracking.pipeline import warming
from tracking.simulation import arena, walkers

_NEW_SIGNATURES = """
import gc, sys
from numba.core.registry import CPUDispatcher
import tracking
from tracking.pipeline.warming import compile_later_stages

def signatures():
    kernels = [each for each in gc.get_objects() if isinstance(each, CPUDispatcher)]
    return {(each.py_func.__module__, each.py_func.__name__, s) for each in kernels for s in each.signatures}

compile_later_stages()
ahead = signatures()
tracking.track(sys.argv[1])
tracking.track(sys.argv[2], objects=3)
print(len(ahead), *{module for module, _, _ in signatures() - ahead})
"""


@pytest.mark.slow
def test_only_the_surveys_own_loops_are_left_after_compiling_ahead(tmp_path):
    videos = [tmp_path / "street.mp4", tmp_path / "tank.mp4"]
    walkers(count=4, seconds=6, fps=10, size=(320, 180)).write_video(videos[0])
    arena(count=3, seconds=6).write_video(videos[1])
    ran = subprocess.run([sys.executable, "-c", _NEW_SIGNATURES, *videos], capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
    ahead, *modules = ran.stdout.split()
    assert int(ahead) > 10
    names = {module.rpartition(".")[2] for module in modules if module.startswith("tracking")}
    assert names == {"stabilising", "lighting", "median", "evidence", "blobs", "blob_features"}


@pytest.mark.parametrize(("is_stored", "cores", "helpers"), [(True, 2, 0), (False, 1, 0), (False, 2, 1)])
def test_a_helper_compiles_only_on_a_first_run_with_a_spare_core(monkeypatch, is_stored, cores, helpers):
    started, told, start = [], [], subprocess.Popen

    def popen(*arguments, **options):
        started.append(start(*arguments, **options))
        return started[-1]

    monkeypatch.setattr(warming, "is_stored", lambda _: is_stored)
    monkeypatch.setattr(warming, "usable_cores", lambda: cores)
    monkeypatch.setattr(subprocess, "Popen", popen)
    with pytest.raises(KeyboardInterrupt), warming.compiling_ahead(told.append):
        raise KeyboardInterrupt
    assert len(told) == (not is_stored)
    assert [helper.poll() is not None for helper in started] == [True] * helpers


def test_a_loop_is_stored_under_another_name_when_a_file_that_it_imports_changes(tmp_path):
    def digest(version, constant, stranger):
        root = tmp_path / version
        (root / "tracking" / "a").mkdir(parents=True)
        sources = {
            "loop": "from tracking.a import step\n",
            "step": "from tracking.a.constants import EVEN\n",
            "constants": f"EVEN = {constant}\n",
            "stranger": f"OTHER = {stranger}\n",
        }
        for name, source in sources.items():
            (root / "tracking" / "a" / f"{name}.py").write_text(source)
        return source_digest("tracking.a.loop", root)

    assert digest("first", 32, 1) == digest("second", 32, 2) != digest("third", 64, 1)
