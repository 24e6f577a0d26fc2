"""Each fault must end in one correct result: on the embedded default, and on PostgreSQL, Redis and S3."""

import socket

import pytest

from benchmarks.installation import has_ended, kill, wait_for
from tests.deployment.rig import Rig
from tests.site.clips import write_crossing

pytestmark = pytest.mark.slow
UNTROUBLED = [1] * 5  # the tries of one survey, three chunks and one linking


@pytest.fixture(scope="module", params=["embedded", "servers"])
def installation(request, tmp_path_factory):
    environment = {}
    if request.param == "servers":
        postgres, redis, s3 = map(request.getfixturevalue, ("postgres", "redis", "s3"))
        environment = postgres.new_database() | redis.environment | s3.new_bucket()
    with Rig(tmp_path_factory.mktemp(request.param), environment) as rig:
        yield rig


@pytest.fixture
def rig(installation):
    installation.log.write_text("")
    installation.keep_workers(2)
    yield installation
    installation.open_gates()
    print(installation.log.read_text())


def test_one_video_spreads_over_the_workers_though_every_message_comes_twice(rig, long_video, true_rows):
    run_id, _ = rig.held_run(long_video, "detect")
    rig.python("from tracker_site.jobs.broker import wake_all; wake_all(); wake_all()")
    chunks = f"FROM jobs_job WHERE kind = 'run.detect' AND subject = '{run_id.replace('-', '')}'"
    wait_for(lambda: rig.sql(f"SELECT COUNT(*) {chunks} AND status = 'done'") == [(2,)], "the other worker")
    rig.open_gates()
    rig.assert_one_correct_result(run_id, true_rows)
    assert (rig.tries(run_id), rig.sql(f"SELECT COUNT(DISTINCT worker) {chunks}")) == (UNTROUBLED, [(2,)])


@pytest.mark.parametrize("stage", ["survey", "detect", "track"])
def test_a_worker_is_killed(rig, long_video, true_rows, stage):
    run_id, process = rig.held_run(long_video, stage)
    (worker := rig.worker_of(process)).kill()
    worker.wait()
    rig.let_leases_run_out(worker)
    rig.assert_one_correct_result(run_id, true_rows)
    assert rig.tries(run_id) == [1, 1, 1, 1, 2]
    wait_for(lambda: has_ended(process), "the orphan to end")


def test_a_paused_worker_wakes_after_its_lease_is_gone(rig, long_video, true_rows):
    run_id, process = rig.held_run(long_video, "track")
    worker = rig.worker_of(process)
    with rig.paused(worker):
        rig.let_leases_run_out(worker)
        rig.account.ended(run_id)
        assert not rig.is_known(worker)
        before = rig.sql("SELECT id, finished FROM runs_run ORDER BY id")
        rig.open_gates()
        # The stale job goes on alone, so it reaches its write before its worker can end it.
        process.resume()
        rig.wait_for_log("Job was taken away")
    rig.assert_one_correct_result(run_id, true_rows)
    assert rig.sql("SELECT id, finished FROM runs_run ORDER BY id") == before
    assert "broke off" not in rig.log.read_text()
    wait_for(lambda: rig.is_known(worker), "the worker to come back")


def test_workers_go_on_without_their_broker(rig, request, long_video, true_rows):
    if rig.is_embedded:
        rig.keep_workers(1)
        with rig.paused(rig.workers[0]):
            run_id = rig.start_run(long_video)
            assert rig.sql("DELETE FROM kombu_message WHERE visible RETURNING id", "broker.sqlite3")
    else:
        (redis := request.getfixturevalue("redis")).stop()
        request.addfinalizer(redis.start)
        rig.keep_workers(1)
        rig.keep_workers(2)  # one has lost Redis, and one has never had it
        run_id = rig.start_run(long_video)
        rig.wait_for_log("The broker cannot be reached")
    rig.assert_one_correct_result(run_id, true_rows)


def test_the_database_is_restarted(rig, request, long_video, true_rows):
    run_id, _ = rig.held_run(long_video, "detect")
    workers = rig.workers
    if rig.is_embedded:  # SQLite lives inside the processes, so they all go
        for worker in workers:
            kill(worker)
        rig.restart_web()
        rig.keep_workers(1)
    else:
        (postgres := request.getfixturevalue("postgres")).stop()
        rig.open_gates()
        rig.wait_for_log("Job broke off")
        assert not rig.health()
        postgres.start()
    rig.let_leases_run_out(*workers)
    rig.assert_one_correct_result(run_id, true_rows)


def test_the_web_process_is_killed_during_an_upload(rig, long_video, true_rows):
    data = long_video.read_bytes()
    data += (3 * 2**20).to_bytes(4) + b"free" + bytes(3 * 2**20 - 8)  # padding that MP4 allows
    browser, kind = rig.account, {"Content-Type": "application/offset+octet-stream"}
    address = browser.post("/uploads", headers={"Upload-Length": str(len(data))}).headers["Location"]
    cookies = "; ".join(f"{name}={value}" for name, value in browser.cookies.items())
    headers = {**browser.headers, **kind, "Host": "localhost", "Cookie": cookies}
    headers |= {"Content-Length": len(data), "Upload-Offset": 0}
    lines = [f"PATCH {address} HTTP/1.1", *(f"{name}: {value}" for name, value in headers.items()), "", ""]
    with socket.create_connection(("127.0.0.1", rig.port)) as line:
        line.sendall("\r\n".join(lines).encode() + data[: 2 * 2**20])
        wait_for(lambda: int(browser.head(address).headers["Upload-Offset"]), "some bytes to arrive")
        rig.restart_web()

    offset = int(browser.head(address).headers["Upload-Offset"])
    assert 0 < offset < len(data)
    assert browser.patch(address, data[offset:], headers=kind | {"Upload-Offset": str(offset)}).ok
    run_id = browser.start_run(browser.post(f"{address}/finish").json()["id"])
    rig.assert_one_correct_result(run_id, true_rows)


def test_a_video_that_kills_its_worker_fails_after_three_tries_and_can_be_retried(rig, long_video, true_rows):
    (rig.gates / "crash-track").touch()
    run = rig.account.ended(run_id := rig.start_run(long_video))
    assert (run["status"], rig.tries(run_id)) == ("failed", [1, 1, 1, 1, 3])
    assert "3 tries" in run["error"] and "SIGKILL" in run["error"]
    rig.open_gates()
    rig.account.post(f"/runs/{run_id}/retry", allow_redirects=False)
    rig.assert_one_correct_result(run_id, true_rows)
    assert rig.tries(run_id) == [1, 1]


@pytest.mark.parametrize("installation", ["embedded"], indirect=True)
def test_a_job_that_hangs_is_ended_and_leaves_no_files(rig, long_video):
    rig.keep_workers(0)
    rig.keep_workers(1, LOOK_EVERY_S="0.02")
    (rig.gates / "hang-survey").touch()
    run = rig.account.ended(rig.start_run(long_video))
    assert (run["status"], rig.tries(run["id"])) == ("failed", [3])
    assert "The job hung" in run["error"]
    wait_for(lambda: not any((rig.folder / "data" / "scratch").iterdir()), "the scratch folders to go")
    rig.keep_workers(0)


def test_cancelling_ends_a_job_that_never_looks_up_and_the_next_one_runs(rig, long_video, true_rows):
    rig.keep_workers(1)
    long_id, process = rig.held_run(long_video, "track")
    rig.account.post(f"/runs/{long_id}/cancel", allow_redirects=False)
    wait_for(lambda: has_ended(process), "the cancelled job's process to end")
    assert rig.account.run(long_id)["status"] == "cancelled"
    rig.assert_one_correct_result(rig.start_run(long_video), true_rows)


@pytest.mark.parametrize("installation", ["embedded"], indirect=True)
def test_a_short_run_passes_one_that_was_taken_for_short_and_is_not(rig, long_video, tmp_path):
    rig.keep_workers(1)
    long_id, _ = rig.held_run(long_video, "survey")
    assert rig.account.ended(rig.start_run(write_crossing(tmp_path / "short.mp4")))["status"] == "done"
    assert rig.account.run(long_id)["status"] == "running"
    rig.account.post(f"/runs/{long_id}/cancel", allow_redirects=False)


def test_a_worker_that_is_told_to_stop_hands_its_job_back(rig, long_video, true_rows):
    run_id, process = rig.held_run(long_video, "survey")
    (worker := rig.worker_of(process)).terminate()
    assert worker.wait() == 0
    rig.assert_one_correct_result(run_id, true_rows)
    assert rig.tries(run_id) == UNTROUBLED
