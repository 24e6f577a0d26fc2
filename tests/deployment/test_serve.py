import signal
import socket
import sqlite3
import subprocess
import sys
from contextlib import ExitStack, closing

import pytest

from benchmarks.installation import UNBRAID, Account, Installation, family, has_ended, send_signal, wait_for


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


@pytest.mark.slow
def test_paused_players_leave_the_site_serving(tmp_path, long_video):
    padded, padding = tmp_path / "padded.mp4", 32 * 2**20
    padded.write_bytes(long_video.read_bytes() + padding.to_bytes(4) + b"free" + bytes(padding - 8))
    with Installation(tmp_path, {"UNBRAID_WEB_PROCESSES": "1"}) as site, ExitStack() as players:
        site.serve("--no-worker")
        account = site.add_user().sign_in()
        tracks = {"file": ("tracks.txt", "1,1,10,10,5,5,1,-1,-1,-1\n")}
        run_id = account.post(f"/api/v1/videos/{account.upload(padded)}/results", files=tracks).json()["id"]
        cookie = f"Cookie: sessionid={account.cookies['sessionid']}"
        asking = f"GET /runs/{run_id}/video HTTP/1.1\r\nHost: localhost\r\n{cookie}\r\nRange: bytes="
        for ranges in ["0-", f"0-{padding}"] * 20:  # as Chromium asks, and as Safari does
            player = players.enter_context(socket.create_connection(("127.0.0.1", site.port), 60))
            player.sendall(f"{asking}{ranges}\r\n\r\n".encode())
            assert player.recv(12) == b"HTTP/1.1 206"
        assert site.health()


@pytest.mark.slow
def test_a_data_folder_may_have_any_name(tmp_path):
    folder = tmp_path / "my%20data #1?"
    site = Installation(tmp_path, {"UNBRAID_DATA": str(folder)})
    site.python("from tracker_site.jobs import broker; broker._send(['someone'])")
    with closing(sqlite3.connect(folder / "broker.sqlite3")) as broker:
        assert broker.execute("SELECT COUNT(*) FROM kombu_message").fetchall() == [(1,)]
    assert list(tmp_path.iterdir()) == [folder]


@pytest.mark.slow
def test_the_bare_image_logs_no_way_in_and_answers_to_no_strangers_name(tmp_path):
    """With the image's command, but for its address: a test listens on loopback alone."""
    everywhere_is_here = (
        "from tracker_site import cli; from tracker_site.launch import serve;"
        "serve._free_address = lambda host, port: '127.0.0.1'; cli.main()"
    )
    with Installation(tmp_path, {"UNBRAID_WEB_PROCESSES": "1", "UNBRAID_JSON_LOGS": "1"}) as site:
        options = ["--host", "0.0.0.0", "--port", str(site.port), "--no-worker"]
        site.start([sys.executable, "-c", everywhere_is_here, "serve", *options])
        wait_for(lambda: "is ready" in site.log.read_text(), "the greeting")
        assert "/sign-in/" not in site.log.read_text()
        anyone = Account(site.url, "", "", "")
        hosts = {socket.gethostname(): 200, "192.0.2.7:8000": 200, "rebound.example": 400}
        assert {host: anyone.get("/sign-in/", headers={"Host": host}).status_code for host in hosts} == hosts


def test_asking_for_help_makes_no_data_folder(tmp_path):
    assert "backup" in Installation(tmp_path).manage("--help")
    assert not list(tmp_path.iterdir())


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
