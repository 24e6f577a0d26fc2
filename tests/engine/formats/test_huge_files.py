"""Files made to exhaust a reader are refused within a generous cap on memory and time."""

import subprocess
import sys

import pytest

from tests.engine.formats.samples import MOT, zipped

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform != "linux", reason="caps memory as Linux does"),
]

LAUGHS = "".join(f'<!ENTITY e{level} "{f"&e{level - 1};" * 10}">' for level in range(1, 12))
HUGE = {
    "UNBRAID_MAX_FRAME_NUMBER": lambda: "frame,time_s,id,x,y,w,h\n1,0,1,5,5,5,5\n2000000000,9,1,5,5,5,5",
    "UNBRAID_MAX_DETECTIONS_PER_FRAME": lambda: "".join(f"1,{id},5,5,5,5\n" for id in range(100_000)),
    "UNBRAID_MAX_XML_DEPTH": lambda: "<dataset>" + "<a>" * 5_000_000,
    "XML entities": lambda: f'<!DOCTYPE d [<!ENTITY e0 "ha">{LAUGHS}]><dataset>&e11;</dataset>',
    "the element is too long": lambda: '<dataset a="' + "x" * 30_000_000,
    "the line is too long": lambda: "1," * 20_000_000,
    "seqinfo.ini, frames": lambda: zipped(
        {"gt.txt": MOT, "seqinfo.ini": "[Sequence]\nimWidth=9\nimHeight=9\nframeRate=1\nseqLength=1e12"}
    ),
}
CAPPED = """
import resource, runpy
resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
runpy.run_module("tracking.cli", run_name="__main__")
"""


@pytest.mark.parametrize("cause", HUGE)
def test_the_refusal_is_quick_and_clear(tmp_path, monkeypatch, cause):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    content = HUGE[cause]()
    (tmp_path / "huge").write_bytes(content.encode() if isinstance(content, str) else content)
    command = [sys.executable, "-c", CAPPED, "convert", "huge", "out.txt", "--format", "mot"]
    ended = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert (ended.returncode, ended.stderr[:11]) == (1, "Error: huge")
    assert cause in ended.stderr
    assert not (tmp_path / "out.txt").exists()
