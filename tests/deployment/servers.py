"""PostgreSQL, Redis and an S3 server of a test's own, on loopback.

`python -m tests.deployment.servers COMMAND...` runs a command with TEST_ variables that point at all three.
"""

import os
import secrets
import shutil
import signal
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
from tests.needs import program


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


class Postgres(Server):
    stop_signal = signal.SIGQUIT  # at once, so that the next start is a recovery from a crash

    def __init__(self):
        tools = Path(program("initdb", *glob("/usr/lib/postgresql/*/bin/initdb"))).resolve().parent  # noqa: PTH207
        super().__init__()
        (self.folder / "password").write_text(self.password)
        if os.geteuid() == 0:
            self.user = "nobody"
            shutil.chown(self.folder, self.user)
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
        os.environ["AWS_EC2_METADATA_DISABLED"] = "true"
        name, keys = f"unbraid-{secrets.token_hex(4)}", ("unbraid", self.password)
        session = boto3.Session(*keys, region_name="us-east-1")
        session.client("s3", endpoint_url=self.url).create_bucket(Bucket=name)
        values = {"BUCKET": name, "ENDPOINT": self.url, "ACCESS_KEY": keys[0], "SECRET_KEY": keys[1]}
        return {f"UNBRAID_S3_{key}": value for key, value in values.items()}


if __name__ == "__main__":
    with Postgres() as postgres, Redis() as broker, S3() as s3:
        chosen = postgres.new_database() | broker.environment | s3.new_bucket()
        environment = os.environ | {f"TEST_{name}": value for name, value in chosen.items()}
        sys.exit(subprocess.run(sys.argv[1:], env=environment).returncode)
