"""What a newcomer does, on other Pythons. This file downloads them, so it runs only when it is named."""

import os
import runpy
import shutil
import subprocess

import pytest

from benchmarks.installation import Installation, wait_for
from tests.needs import ROOT, program
from tests.site.clips import write_crossing

NEWEST, *_, OLDEST = runpy.run_path(str(ROOT / "scripts/run.py"))["VERSIONS"]
pytestmark = pytest.mark.timeout(1200)


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    pythons = tmp_path_factory.mktemp("pythons")

    def of(version):
        if not (pythons / version).exists():
            create = [program("micromamba"), "create", "-qy", "-c", "conda-forge", "-p", pythons / version]
            subprocess.run([*create, f"python={version}"], check=True)
        return str(pythons / version / "bin/python")

    return of


@pytest.fixture
def clone(tmp_path):
    folder = tmp_path / "my clone"
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    return folder


def ids(rows):
    return {row.split(",")[1] for row in rows.splitlines()}


@pytest.mark.parametrize("version", [OLDEST, NEWEST])
def test_the_readmes_first_command_gives_a_site_that_tracks(tmp_path, python, clone, version):
    with Installation(tmp_path, {"PYTHON": python(version), "UNBRAID_WEB_PROCESSES": "1"}) as site:
        server = site.start(["./scripts/serve", "--port", str(site.port), "--jobs", "1"], clone)
        assert wait_for(lambda: server.poll() is not None or site.health(), "the site", 900) is not True
        assert (clone / f".venv/lib/python{version}").is_dir()
        user = site.add_user()
        run = user.start_run(user.upload(write_crossing(tmp_path / "crossing.mp4")))
        assert user.ended(run, 900)["status"] == "done"
        assert len(ids(user.rows(run))) == 2


def test_video_is_read_and_written_alike_by_the_newest_pythons_pyav(python, clone):
    chosen = ["tests/engine/video", "tests/engine/streaming/test_cameras.py", "-m", "not slow"]
    tests = ["./scripts/test", "-qn0", *chosen, "--ignore", "tests/engine/video/test_tracked.py"]
    subprocess.run(tests, cwd=clone, env=os.environ | {"PYTHON": python(NEWEST)}, check=True)


def test_a_wheel_tracks_with_the_newest_releases_that_it_allows(tmp_path, python, clone):
    def run(*command):
        subprocess.run(command, cwd=tmp_path, check=True)

    run(program("uv"), "build", "-q", "--wheel", "--python", python(NEWEST), "--out-dir", "dist", clone)
    run("uv", "venv", "-q", "--python", python(NEWEST), "env")
    run("uv", "pip", "install", "-q", "--python", "env", *tmp_path.glob("dist/*.whl"))
    run(tmp_path / "env/bin/unbraid", "track", write_crossing(tmp_path / "crossing.mp4"), "--out", "out")
    assert len(ids((tmp_path / "out/tracks.txt").read_text())) == 2
