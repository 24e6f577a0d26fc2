"""A day's use, on all that a shared server runs on: nginx, PgBouncer, PostgreSQL, Redis, S3 and mail."""

import re
from email import message_from_bytes, policy

import pytest
from kombu import Connection

from benchmarks.installation import wait_for
from tests.deployment.mailbox import Mailbox
from tests.deployment.rig import Rig
from tests.deployment.servers import Nginx, PgBouncer, RedisOverTls
from tracker_site.settings import backends

pytestmark = pytest.mark.slow


def test_an_invited_colleague_uploads_cancels_retries_and_deletes(
    tmp_path, postgres, redis, s3, long_video, true_rows
):
    with PgBouncer(postgres) as pooler, Mailbox() as mailbox:
        servers = pooler.new_database() | redis.environment | s3.new_bucket() | {"EMAIL_URL": mailbox.url}
        with Rig(tmp_path, servers) as rig, Nginx(rig.port) as nginx:
            rig.keep_workers(2)
            rig.account.url = nginx.url
            team = rig.account.get("/api/v1/teams").json()["items"][0]["id"]
            invitation = {"role": "editor", "email": "bo@example.org"}
            assert rig.account.post(f"/api/v1/teams/{team}/invitations", json=invitation).json()["mailed"]
            (mail,) = (message_from_bytes(each, policy=policy.default) for each in mailbox.messages)
            colleague = rig.add_user().sign_in()
            colleague.url = nginx.url
            colleague.post(re.search(rf"{nginx.url}/\S+", mail.get_content())[0])

            data = long_video.read_bytes()
            chunked = colleague.post(f"{rig.url}/api/v1/videos?team={team}", data=iter([data[:500]]))
            assert (chunked.status_code, "Content-Length" in chunked.json()["detail"]) == (411, True)
            announced = {"name": "long.mp4", "size_bytes": len(data)}
            upload = (
                "/api/v1/uploads/"
                + colleague.post(f"/api/v1/uploads?team={team}", json=announced).json()["id"]
            )
            colleague.patch(f"{upload}?offset=0", data)
            video_id = colleague.post(f"{upload}/finish").json()["id"]

            (rig.gates / "hold-detect").touch()
            run_id = colleague.start_run(video_id)
            wait_for((rig.gates / "held-detect").exists, "the gate")
            assert colleague.post(f"/api/v1/runs/{run_id}/cancel").json()["status"] == "cancelled"
            rig.open_gates()
            colleague.post(f"/api/v1/runs/{run_id}/retry")
            rig.assert_one_correct_result(run_id, true_rows)

            assert s3.keys(servers)
            assert colleague.delete(f"/api/v1/videos/{video_id}?with_runs=true").status_code == 204
            assert (s3.keys(servers), rig.sql("SELECT id FROM jobs_job")) == ([], [])
            assert rig.sql("SELECT objid FROM pg_locks WHERE locktype = 'advisory'") == []
            limits = rig.python(
                "from django.db import connection, transaction\n"
                "def limit(): (c := connection.cursor()).execute('SHOW idle_in_transaction_session_timeout');"
                " print(*c.fetchone())\n"
                "transaction.atomic(limit)(); limit()"
            )
            assert limits.split() == ["1min", "0"]


def test_redis_over_tls_must_show_a_trusted_certificate_for_its_name(tmp_path, monkeypatch):
    def connect(address):
        monkeypatch.setenv("REDIS_URL", f"rediss://{address}")
        with Connection(backends.broker(tmp_path)[0]) as connection:
            return connection.ensure_connection(max_retries=0).connected

    with RedisOverTls() as redis:
        trusting = f"{redis.port}/0?ssl_ca_certs={redis.certificate}"
        assert connect(f"localhost:{trusting}")
        for address in (f"localhost:{redis.port}/0", f"127.0.0.1:{trusting}"):
            with pytest.raises(Exception, match="CERTIFICATE_VERIFY_FAILED"):
                connect(address)
