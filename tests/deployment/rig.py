"""An installation whose workers can be stopped in any stage, and whose database can be looked into.

No lease runs out by itself here, however slow the machine: a test says whose do. The workers stand in a
folder with a user's own scripts, which they must never import.
"""

import signal
import sqlite3
import sys
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

import psutil
import psycopg

from benchmarks.installation import Installation, family, kill, send_signal, wait_for

_LONG_AGO = "'2000-01-01 00:00:00'"
_SETTINGS = {"UNBRAID_LEASE_S": "9999", "UNBRAID_WEB_PROCESSES": "1"}


class Rig(Installation):
    def __init__(self, folder, environment):
        self.gates = folder / "gates"
        self.gates.mkdir()
        for name in ("tracking", "celery", "signal"):
            (folder / f"{name}.py").write_text("raise SystemExit('A script of the user was imported.')")
        super().__init__(
            folder, _SETTINGS | {"UNBRAID_JSON_LOGS": "1", "GATES": str(self.gates)} | environment
        )
        self.is_embedded = "DATABASE_URL" not in environment
        self.workers = []
        self.web = self.serve("--no-worker")
        self.account = self.add_user().sign_in()

    def keep_workers(self, count, **variables):
        """Start or end workers until so many are running."""
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        while len(self.workers) > count:
            (worker := self.workers.pop()).terminate()
            worker.wait()
        while len(self.workers) < count:
            # With S3, no worker shares a folder with another or with the site.
            own = {} if self.is_embedded else {"UNBRAID_DATA": str(self.folder / f"w{len(self._processes)}")}
            command = [sys.executable, str(Path(__file__).with_name("gated.py")), "worker", "--jobs", "1"]
            self.workers.append(self.start(command, self.folder, **own, **variables))
        wait_for(lambda: all(map(self.is_known, self.workers)), f"{count} workers")

    def is_known(self, worker):
        return self.sql(f"SELECT name FROM jobs_worker WHERE name LIKE '%/{worker.pid}-%'")

    def let_leases_run_out(self, *workers):
        """Age what these workers hold now, until a sweeper has taken it back."""
        for worker in workers:
            self.sql(f"UPDATE jobs_worker SET heartbeat = {_LONG_AGO} WHERE name LIKE '%/{worker.pid}-%'")
            held = f"SELECT claim FROM jobs_job WHERE status = 'running' AND worker LIKE '%/{worker.pid}-%'"
            for (claim,) in self.sql(held):
                ageing = f"UPDATE jobs_job SET heartbeat = {_LONG_AGO} WHERE claim = '{claim}' RETURNING id"
                wait_for(lambda: not self.sql(ageing), "the sweeper")  # noqa: B023

    def wait_for_log(self, words):
        wait_for(lambda: words in self.log.read_text(), f"{words!r} in the log")

    def start_run(self, video):
        return self.account.start_run(self.account.upload(video))

    def held_run(self, video, stage):
        """A new run, stopped at the end of a stage, and the process that is running it."""
        (self.gates / f"hold-{stage}").touch()
        run_id, held = self.start_run(video), self.gates / f"held-{stage}"
        return run_id, psutil.Process(int(wait_for(lambda: held.exists() and held.read_text(), "the gate")))

    def worker_of(self, process):
        return next(worker for worker in self.workers if process in family(worker))

    def open_gates(self):
        for gate in self.gates.iterdir():
            gate.unlink()

    def restart_web(self):
        kill(self.web)
        self.web = self.serve("--no-worker")

    @contextmanager
    def paused(self, worker):
        members = family(worker)
        try:
            with self._no_writer():
                send_signal(members, signal.SIGSTOP)
                wait_for(lambda: all(map(_stands_still, members)), "the worker to freeze")
            yield
        finally:
            send_signal(members, signal.SIGCONT)

    def sql(self, query, file="unbraid.sqlite3"):
        with closing(self._connect(file)) as connection:
            cursor = connection.execute(query)
            return cursor.fetchall() if cursor.description else []

    def tries(self, run_id):
        """How often each of a run's jobs was begun, in rising order."""
        query = (
            f"SELECT tries FROM jobs_job WHERE subject = '{run_id.replace('-', '')}' AND kind LIKE 'run.%'"
        )
        return sorted(tries for (tries,) in self.sql(query))

    def assert_one_correct_result(self, run_id, true_rows):
        run = self.account.ended(run_id)
        assert (run["status"], run["error"] or "") == ("done", "")
        assert self.account.rows(run_id) == true_rows
        stored = f"SELECT SUM(box_count) FROM runs_track WHERE run_id = '{run_id.replace('-', '')}'"
        assert self.sql(stored) == [(true_rows.count("\n"),)]
        for table in ("runs_run", "jobs_job"):
            assert self.sql(f"SELECT id FROM {table} WHERE status IN ('queued', 'running')") == []

    def _connect(self, file):
        if self.is_embedded:
            return sqlite3.connect(self.folder / "data" / file, timeout=60, isolation_level=None)
        return psycopg.connect(self.environment["DATABASE_URL"], autocommit=True)

    @contextmanager
    def _no_writer(self):
        """A process that is frozen while it writes to SQLite holds up all others; that is another fault."""
        with ExitStack() as locks:
            for file in ("unbraid.sqlite3", "broker.sqlite3") if self.is_embedded else ():
                locks.enter_context(closing(self._connect(file))).execute("BEGIN EXCLUSIVE")
            yield


def _stands_still(process):
    """Threads stop one by one. Only Linux tells of each."""
    with suppress(psutil.NoSuchProcess):
        threads = [psutil.Process(each.id) for each in process.threads()] if psutil.LINUX else [process]
        return all(each.status() in (psutil.STATUS_STOPPED, psutil.STATUS_ZOMBIE) for each in threads)
    return not process.is_running()
