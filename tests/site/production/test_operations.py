import io
import json
import logging

import pytest
from django.core.management import CommandError, call_command
from django.db import OperationalError

from tracker_site import logs
from tracker_site.jobs import leases
from tracker_site.jobs.models import Worker
from tracker_site.runs.services import start_run
from tracker_site.settings import backends, environment
from tracking.core.errors import InputError


def test_status_counts_the_queue_the_workers_and_the_teams(video, team):
    start_run(video)
    start_run(video)
    leases.beat("lab/1", 2, [leases.claim_next("lab/1")])
    call_command("set_quota", team.name, "2G")
    call_command("status", stdout=(printed := io.StringIO()))
    figures = json.loads(printed.getvalue())
    assert (figures["jobs_queued"], figures["jobs_running"]) == (1, 1)
    assert figures["workers"] == [{"name": "lab/1", "processes": 2, "running": 1}]
    assert [(each["bytes"], each["quota"]) for each in figures["teams"]] == [(video.size_bytes, 2**31)]


def test_the_workers_check_passes_only_for_a_worker_of_this_host(db):
    leases.beat("elsewhere/1", 1, [])
    with pytest.raises(CommandError, match="No worker"):
        call_command("status", check=True)
    leases.beat(Worker.prefix_here() + "1", 1, [])
    call_command("status", check=True)


def test_health_follows_the_database(db, client, monkeypatch):
    def away():
        raise OperationalError

    assert client.get("/healthz").json() == {"status": "ok", "workers": 0}
    monkeypatch.setattr(Worker.objects, "alive", away)
    assert client.get("/healthz").status_code == 503


def test_a_log_record_is_one_line_with_its_fields():
    record = logging.makeLogRecord({"msg": "Job failed", "levelname": "WARNING", "cause": "two\nlines"})
    assert logs.Plain().format(record).endswith(r'warning: Job failed cause="two\nlines"')
    assert json.loads(logs.Json().format(record))["cause"] == "two\nlines"


def test_each_installation_makes_its_own_secret_key_once(tmp_path_factory):
    one, other = (tmp_path_factory.mktemp("data") for _ in range(2))
    assert environment.secret_key(one) == environment.secret_key(one) != environment.secret_key(other)


def test_a_database_address_that_is_refused_is_not_repeated(monkeypatch, tmp_path):
    monkeypatch.setenv("DATABASE_URL", "postgres://me:se/cret@db/unbraid")
    with pytest.raises(InputError, match="Percent-encode") as refusal:
        backends.database(tmp_path)
    assert "cret" not in str(refusal.value)
