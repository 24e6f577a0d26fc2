"""What any release stored must open whole in this one."""

import json
import shutil
from importlib.metadata import version
from pathlib import Path

import pytest

from benchmarks.installation import Installation

STORED = Path(__file__).with_name("stored")


def known_part(now, then):
    """What is said now, without the fields that have been added since."""
    if isinstance(then, dict) and isinstance(now, dict):
        return {key: known_part(now[key], then[key]) for key in then if key in now}
    if isinstance(then, list) and isinstance(now, list) and len(now) == len(then):
        return list(map(known_part, now, then))
    return now


def test_this_release_has_left_a_data_folder():
    assert (STORED / f"{version('unbraid')}.tar.xz").exists(), "python -m tests.deployment.stored.make"


@pytest.mark.slow
@pytest.mark.parametrize("archive", sorted(STORED.glob("*.tar.xz")), ids=lambda path: path.name)
def test_a_stored_data_folder_opens_whole(archive, tmp_path):
    shutil.unpack_archive(archive, tmp_path / "data")
    site, record_path = Installation(tmp_path), tmp_path / "data" / "record.json"
    then = json.loads(record_path.read_text())["answers"]
    site.manage("status")  # migrates, as a start would
    printed = site.python(f"from tests.deployment.stored.contents import read; read({str(record_path)!r})")
    now, page_statuses, new_run = json.loads(printed)
    log = next(answer for path, answer in now.items() if path.endswith("/edits"))
    if archive.name == "0.1.0.tar.xz":  # It kept a track's class apart from the log.
        assert log["items"].pop()["edit"] == {"kind": "classify", "track": 1, "name": "Walker"}
        log["count"] -= 1
    for path, answer in then.items():
        assert known_part(now[path], answer) == answer, path
    assert (page_statuses, new_run) == ([200], "done")
