"""Without a Docker engine: the Compose file as Compose reads it, and its commands as plain processes."""

import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.installation import Installation, wait_for
from tests.needs import ROOT, program


def compose_config(**variables):
    command = [program("docker-compose"), "--env-file", os.devnull, "config", "--format", "json"]
    return subprocess.run(command, cwd=ROOT, env=variables, capture_output=True, text=True)


def image_environment():
    lines = [line for line in (ROOT / "Dockerfile").read_text().splitlines() if line.startswith("ENV ")]
    return dict(pair.split("=", 1) for line in lines for pair in shlex.split(line)[1:])


def test_there_is_no_default_password():
    ended = compose_config()
    assert (ended.returncode > 0, "POSTGRES_PASSWORD" in ended.stderr) == (True, True)


@pytest.mark.slow
def test_the_commands_and_environment_of_the_file_make_a_working_site(
    tmp_path, postgres, redis, long_video, true_rows
):
    postgres.new_database("unbraid")
    with Installation(tmp_path) as site:
        here = {
            "postgres:5432": f"127.0.0.1:{postgres.port}",
            "redis:6379": f"127.0.0.1:{redis.port}",
            "0.0.0.0": "127.0.0.1",
            "8000": str(site.port),
            "/data": str(tmp_path / "data"),
        }

        def moved(text):
            return re.sub(rf"(?<!\w)({'|'.join(map(re.escape, here))})\b", lambda match: here[match[0]], text)

        services = json.loads(compose_config(POSTGRES_PASSWORD=postgres.password).stdout)["services"]
        site.environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

        def start(name, command):
            variables = image_environment() | services[name]["environment"]
            del variables["NUMBA_CACHE_DIR"]  # or the test would spend its time compiling
            return site.start(
                [*map(moved, command)], **{key: moved(value) for key, value in variables.items()}
            )

        def is_healthy(name):
            return start(name, services[name]["healthcheck"]["test"][1:]).wait() == 0

        assert not is_healthy("web")
        for name in ("worker", "web"):  # together, on an empty database
            start(name, services[name]["command"])
        wait_for(lambda: site.health().get("workers"), "the site and its worker")
        assert is_healthy("web") and is_healthy("worker")

        site.environment |= {key: moved(value) for key, value in services["web"]["environment"].items()}
        account = site.add_user()
        run = account.ended(account.start_run(account.upload(long_video)))
        assert account.rows(run["id"]) == true_rows
        logged = [json.loads(line) for line in site.log.read_text().splitlines() if line.startswith("{")]
        assert {"run.survey", "run.detect", "run.link"} <= {line.get("kind") for line in logged}
        assert not re.search(r"/sign-in/\w", site.log.read_text())
