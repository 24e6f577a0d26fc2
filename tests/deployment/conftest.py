import subprocess

import pytest

from benchmarks.installation import UNBRAID
from tests.deployment.servers import S3, Postgres, Redis
from tests.site.clips import write_crossing


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(scope="session")
def redis():
    with Redis() as server:
        yield server


@pytest.fixture(scope="session")
def s3():
    with S3() as server:
        yield server


@pytest.fixture(scope="session")
def long_video(tmp_path_factory):
    """Three chunks long, for the workers of gated.py."""
    return write_crossing(tmp_path_factory.mktemp("clips") / "long.mp4", repeats=3)


@pytest.fixture(scope="session")
def true_rows(long_video):
    """What the command line makes of the long video, with no site involved."""
    subprocess.run(
        [*UNBRAID, "track", long_video, "--out", long_video.parent], check=True, capture_output=True
    )
    rows = (long_video.parent / "tracks.txt").read_text()
    assert rows.count("\n") > 120
    return rows
