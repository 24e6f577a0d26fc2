"""PostgreSQL, PgBouncer, Redis, an S3 server and nginx of a test's own, on loopback.

`python -m tests.deployment.servers COMMAND...` runs a command with TEST_ variables that point at
PostgreSQL, Redis and S3.
"""

import os
import re
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
from contextlib import suppress
from glob import glob
from pathlib import Path

import boto3
import psycopg
import redis
import requests

from benchmarks.installation import free_port, wait_for
from tests.needs import ROOT, program


class Server:
    stop_signal = signal.SIGTERM
    user = None

    def __init__(self):
        self.port, self.password = free_port(), secrets.token_hex(8)
        # Not under pytest's folder, which another user cannot enter.
        self.folder = Path(tempfile.mkdtemp(prefix="unbraid-server-"))
        self.variables = {}
        self.process = None

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self.folder)

    def start(self):
        with (self.folder / "log").open("ab") as log:
            env = os.environ | self.variables
            options = {"env": env, "cwd": self.folder, "user": self.user, "stdout": log, "stderr": log}
            self.process = subprocess.Popen([str(word) for word in self.command], **options)
        wait_for(lambda: self.process.poll() is not None or self.answers(), self.command[0])
        assert self.process.poll() is None, (self.folder / "log").read_text()

    def stop(self):
        self.process.send_signal(self.stop_signal)
        self.process.wait()

    def answers(self):
        with suppress(ConnectionError), socket.create_connection(("127.0.0.1", self.port)):
            return True

    def give_up_root(self):
        if os.geteuid() == 0:
            self.user = "nobody"
            shutil.chown(self.folder, self.user)


class Postgres(Server):
    stop_signal = signal.SIGQUIT  # at once, so that the next start is a recovery from a crash

    def __init__(self):
        tools = Path(program("initdb", *glob("/usr/lib/postgresql/*/bin/initdb"))).resolve().parent  # noqa: PTH207
        super().__init__()
        (self.folder / "password").write_text(self.password)
        self.give_up_root()
        access = ["--username", "unbraid", "--pwfile", "password", "--auth", "scram-sha-256"]
        setup = [tools / "initdb", "data", *access, "--encoding", "UTF8", "--locale", "C", "--no-sync"]
        subprocess.run(setup, cwd=self.folder, user=self.user, check=True, capture_output=True)
        self.command = [tools / "postgres", "-D", "data", "-h", "127.0.0.1", "-p", self.port, "-k", ""]

    def url(self, database="postgres"):
        return f"postgres://unbraid:{self.password}@127.0.0.1:{self.port}/{database}"

    def answers(self):
        with suppress(psycopg.OperationalError), psycopg.connect(self.url()):
            return True

    def new_database(self, name=None):
        name = name or f"unbraid_{secrets.token_hex(4)}"
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return {"DATABASE_URL": self.url(name)}


class PgBouncer(Server):
    """Pools by transaction, the strictest way: no two transactions are sure to have one session."""

    def __init__(self, postgres):
        path = program("pgbouncer", "/usr/sbin/pgbouncer")
        super().__init__()
        self.postgres, self.command = postgres, [path, "pgbouncer.ini"]
        self.give_up_root()
        (self.folder / "users").write_text(f'"unbraid" "{postgres.password}"')
        (self.folder / "pgbouncer.ini").write_text(
            f"[databases]\n* = host=127.0.0.1 port={postgres.port}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {self.port}\nunix_socket_dir =\n"
            "auth_type = scram-sha-256\nauth_file = users\npool_mode = transaction\nserver_round_robin = 1\n"
        )

    def new_database(self):
        direct = self.postgres.new_database()["DATABASE_URL"]
        return {"DATABASE_URL": direct.replace(f":{self.postgres.port}/", f":{self.port}/")}


class Nginx(Server):
    """In front of a site's port, set up as docs/deploy.md says."""

    def __init__(self, site_port):
        path = program("nginx", "/usr/sbin/nginx")
        super().__init__()
        self.url = f"http://127.0.0.1:{self.port}"
        self.command = [path, "-p", self.folder, "-e", "stderr", "-c", "nginx.conf"]
        self.give_up_root()
        location = re.search(r"```nginx(.*?)```", (ROOT / "docs/deploy.md").read_text(), re.DOTALL)[1]
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        (self.folder / "nginx.conf").write_text(
            "daemon off; pid pid; error_log stderr; events {} http { access_log requests;"
            + "".join(f"{kind}_temp_path {kind};" for kind in kinds)
            + f"server {{ listen 127.0.0.1:{self.port}; {location.replace('8000', str(site_port))} }} }}"
        )

    def requests(self):
        """The method and the status of each request so far."""
        return re.findall(r'"([A-Z]+) [^"]*" (\d+)', (self.folder / "requests").read_text())


class Redis(Server):
    def __init__(self):
        path = program("redis-server")
        super().__init__()
        self.command = [path, "--bind", "127.0.0.1", "--port", self.port, "--save", ""]
        self.environment = {"REDIS_URL": f"redis://127.0.0.1:{self.port}/0"}
        self.client = redis.Redis("127.0.0.1", self.port, retry=None)

    def answers(self):
        with suppress(redis.ConnectionError):
            return self.client.ping()


class RedisOverTls(Server):
    """Its certificate is for `localhost`, and signed by itself."""

    def __init__(self):
        path, openssl = program("redis-server"), program("openssl")
        super().__init__()
        self.certificate = self.folder / "certificate"
        request = "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -keyout key -out certificate"
        names = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"]
        subprocess.run([openssl, *request.split(), *names], cwd=self.folder, check=True, capture_output=True)
        tls = "--tls-cert-file certificate --tls-key-file key --tls-auth-clients no --port 0 --tls-port"
        self.command = [path, "--bind", "127.0.0.1", "--save", "", *tls.split(), self.port]


class S3(Server):
    def __init__(self):
        path = program("minio")
        super().__init__()
        self.url = f"http://127.0.0.1:{self.port}"
        self.command = [path, "server", "data", "--address", f"127.0.0.1:{self.port}", "--certs-dir", "certs"]
        self.variables = {"MINIO_ROOT_USER": "unbraid", "MINIO_ROOT_PASSWORD": self.password}
        self.variables |= {"MINIO_BROWSER": "off", "MINIO_UPDATE": "off"}

    def answers(self):
        with suppress(requests.ConnectionError):
            return requests.get(f"{self.url}/minio/health/cluster", timeout=30).ok

    def new_bucket(self):
        name = f"unbraid-{secrets.token_hex(4)}"
        self.client().create_bucket(Bucket=name)
        values = {"BUCKET": name, "ENDPOINT": self.url, "ACCESS_KEY": "unbraid", "SECRET_KEY": self.password}
        return {f"UNBRAID_S3_{key}": value for key, value in values.items()}

    def keys(self, environment):
        listed = self.client().list_objects_v2(Bucket=environment["UNBRAID_S3_BUCKET"])
        return [stored["Key"] for stored in listed.get("Contents", [])]

    def client(self):
        os.environ["AWS_EC2_METADATA_DISABLED"] = "true"
        session = boto3.Session("unbraid", self.password, region_name="us-east-1")
        return session.client("s3", endpoint_url=self.url)


if __name__ == "__main__":
    with Postgres() as postgres, Redis() as broker, S3() as s3:
        chosen = postgres.new_database() | broker.environment | s3.new_bucket()
        environment = os.environ | {f"TEST_{name}": value for name, value in chosen.items()}
        sys.exit(subprocess.run(sys.argv[1:], env=environment).returncode)
