import signal
import socket
import subprocess
import sys

import pytest

from benchmarks.installation import UNBRAID, Installation, family, has_ended, send_signal, wait_for


def run(installation, *arguments, **variables):
    environment = installation.environment | variables
    return subprocess.run([*UNBRAID, *arguments], env=environment, capture_output=True, text=True)


@pytest.mark.slow
@pytest.mark.parametrize("how", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_stopping_serve_stops_all_that_it_started(tmp_path, how):
    with Installation(tmp_path, {"UNBRAID_WEB_PROCESSES": "1"}) as site:
        serve = site.serve("--jobs", "1")
        wait_for(lambda: site.health().get("workers"), "the worker")
        members = family(serve)
        send_signal(members if how == "SIGINT" else members[:1], signal.Signals[how])  # Ctrl-C reaches all
        wait_for(lambda: all(map(has_ended, members)), "every process to end")
        assert serve.wait() == (-signal.SIGKILL if how == "SIGKILL" else 0)
        assert "Traceback" not in site.log.read_text()


def test_a_port_that_is_taken_is_named(tmp_path):
    site = Installation(tmp_path)
    with socket.create_server(("127.0.0.1", site.port), reuse_port=True):
        ended = run(site, "serve", "--port", str(site.port))
    assert ended.returncode == 1
    assert ended.stderr.startswith(f"Error: Cannot listen on 127.0.0.1:{site.port}: Address already in use.")


def test_a_setting_that_cannot_be_read_is_named(tmp_path):
    ended = run(Installation(tmp_path), "worker", UNBRAID_LEASE_S="soon")
    assert (ended.returncode, ended.stderr) == (
        1,
        "Error: UNBRAID_LEASE_S must be a whole number, not 'soon'.\n",
    )


def test_the_command_line_loads_without_django():
    code = "import sys, tracker_site.cli; print({'django', 'celery', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.mark.slow
def test_the_data_of_a_newer_release_is_refused(tmp_path):
    site = Installation(tmp_path)
    site.add_user()
    site.python(
        "from django.db.migrations.recorder import MigrationRecorder as R; "
        "R.Migration.objects.create(app='runs', name='9999_future')"
    )
    assert "newer Unbraid" in run(site, "serve", "--port", str(site.port)).stderr
