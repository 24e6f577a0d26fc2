"""A throwaway installation made of real processes, for benchmarks and for tests."""

import os
import secrets
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Self, TypeVar

import psutil
import requests

UNBRAID = (sys.executable, "-m", "tracker_site.cli")
PATIENCE_S = 300
_SITE_VARIABLES = ("UNBRAID_", "DATABASE_URL", "REDIS_URL", "DJANGO_", "EMAIL_URL")
Found = TypeVar("Found")
_reservations: list[socket.socket] = []


def free_port() -> int:
    """A port that nothing listens on, and that nothing else will take while this process lives.

    It lies below those that the system gives to connections, and other callers find its UDP twin taken.
    """
    while True:
        place = ("127.0.0.1", 20_000 + secrets.randbelow(10_000))
        _reservations.append(twin := socket.socket(type=socket.SOCK_DGRAM))
        with suppress(OSError):
            twin.bind(place)
            socket.create_server(place).close()
            return place[1]


def chosen_servers() -> dict[str, str]:
    """The servers that TEST_ variables name, as `python -m tests.deployment.servers` sets them."""
    named = {key.removeprefix("TEST_"): value for key, value in os.environ.items() if key.startswith("TEST_")}
    return {key: value for key, value in named.items() if key.startswith(_SITE_VARIABLES)}


def wait_for(condition: Callable[[], Found | None], what: str, timeout_s: float = PATIENCE_S) -> Found:
    """The first value of the condition that is true."""
    deadline = time.monotonic() + timeout_s
    while not (found := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {timeout_s} s for {what}.")
        time.sleep(0.2)
    return found


def family(process: subprocess.Popen) -> list[psutil.Process]:
    """A process and all that it has started."""
    with suppress(psutil.NoSuchProcess):
        if process.poll() is None:
            head = psutil.Process(process.pid)
            return [head, *head.children(recursive=True)]
    return []


def has_ended(process: psutil.Process) -> bool:
    """Whether a process is gone, or only waits for its parent to notice."""
    with suppress(psutil.NoSuchProcess):
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    return True


def send_signal(members: Sequence[psutil.Process], number: int) -> None:
    """Signal those of the processes that are still there."""
    for member in members:
        with suppress(psutil.NoSuchProcess):
            member.send_signal(number)


def kill(process: subprocess.Popen) -> None:
    """End a process and all that it has started, as a power cut would."""
    send_signal(members := family(process), signal.SIGKILL)
    process.wait()
    wait_for(lambda: all(map(has_ended, members)), "killed processes to end")


class Account(requests.Session):
    """A user's script: requests carry the token, and paths are those of the site."""

    def __init__(self, url: str, name: str, password: str, token: str) -> None:
        super().__init__()
        self.url, self.name, self.password, self.token = url, name, password, token
        self.headers["Authorization"] = f"Bearer {token}"
        self.trust_env = False

    def request(self, method: Any, url: Any, *arguments: Any, **options: Any) -> requests.Response:
        options.setdefault("timeout", PATIENCE_S)
        return super().request(method, url if "://" in url else self.url + url, *arguments, **options)

    def sign_in(self) -> Self:
        """Hold a browser's cookies too, and send its CSRF token with every request."""
        form = self.get("/sign-in/")
        fields = {"username": self.name, "password": self.password}
        self.post(
            form.url, fields | {"csrfmiddlewaretoken": self.cookies["csrftoken"]}, allow_redirects=False
        )
        self.headers["X-CSRFToken"] = self.cookies["csrftoken"]
        return self

    def upload(self, path: Path) -> str:
        """Add a video, and return its id."""
        with path.open("rb") as file:
            return _made(self.post("/api/v1/videos", files={"file": file}))

    def start_run(self, video_id: str, **fields: Any) -> str:
        """Start a run, and return its id."""
        return _made(self.post("/api/v1/runs", json={"video": video_id, **fields}))

    def run(self, run_id: str) -> dict[str, Any]:
        """What the API says of a run; nothing while the site is down."""
        with suppress(requests.ConnectionError):
            if (answer := self.get(f"/api/v1/runs/{run_id}")).ok:
                return answer.json()
        return {}

    def ended(self, run_id: str, timeout_s: float = PATIENCE_S) -> dict[str, Any]:
        """The run, once it is neither waiting nor running."""

        def if_ended() -> dict[str, Any] | None:
            run = self.run(run_id)
            return run if run.get("status") in ("done", "failed", "cancelled") else None

        return wait_for(if_ended, "the run to end", timeout_s)

    def rows(self, run_id: str) -> str:
        """The run's tracks as MOTChallenge rows."""
        answer = self.get(f"/api/v1/runs/{run_id}/export?format=mot")
        answer.raise_for_status()
        return answer.text


class Installation:
    """A data folder with an address. Leaving its `with` block ends every process that it started."""

    def __init__(self, folder: Path, environment: Mapping[str, str] | None = None) -> None:
        self.folder, self.port = folder, free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.log = folder / "log.txt"
        clean = {key: value for key, value in os.environ.items() if not key.startswith(_SITE_VARIABLES)}
        ours = {"UNBRAID_DATA": str(folder / "data"), "AWS_EC2_METADATA_DISABLED": "true"}
        self.environment = clean | ours | dict(environment or {})
        self._processes: list[subprocess.Popen] = []
        folder.mkdir(parents=True, exist_ok=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: type | None, *_: object) -> None:
        for process in self._processes:
            kill(process)
        if error_type and self.log.exists():
            print(self.log.read_text(), file=sys.stderr)

    def start(
        self, command: Sequence[str], folder: Path | None = None, **environment: str
    ) -> subprocess.Popen:
        """Start a process, in a folder or in the current one. Its output goes to `log`."""
        with self.log.open("ab") as log:
            env = self.environment | environment
            self._processes.append(subprocess.Popen(command, cwd=folder, env=env, stdout=log, stderr=log))
        return self._processes[-1]

    def serve(self, *options: str) -> subprocess.Popen:
        """Start `unbraid serve`, and wait until it is healthy."""
        process = self.start([*UNBRAID, "serve", "--port", str(self.port), *options])
        wait_for(lambda: process.poll() is not None or self.health(), "the site")
        if process.poll() is not None:
            raise RuntimeError(f"The site did not start:\n{self.log.read_text()}")
        return process

    def health(self) -> dict[str, Any]:
        """What /healthz says; nothing unless all is well."""
        with suppress(requests.RequestException), Account(self.url, "", "", "") as anyone:
            if (answer := anyone.get("/healthz", timeout=30)).ok:
                return answer.json()
        return {}

    def manage(self, *arguments: str) -> str:
        """Run `unbraid manage`, and return what it printed."""
        ended = subprocess.run(
            [*UNBRAID, "manage", *arguments], env=self.environment, capture_output=True, text=True
        )
        if ended.returncode:
            raise RuntimeError(ended.stderr)
        return ended.stdout

    def python(self, code: str) -> str:
        """Run code inside the installation, with every model imported, and return what it printed."""
        return self.manage("shell", "--verbosity", "0", "--command", code).strip()

    def add_user(self, name: str = "") -> Account:
        """A new user, who owns a new team."""
        name, password = name or f"user-{secrets.token_hex(3)}", secrets.token_hex(8)
        token = self.manage("add_user", name, "--password", password).splitlines()[-1]
        return Account(self.url, name, password, token)


def _made(answer: requests.Response) -> str:
    if answer.status_code != 201:
        raise RuntimeError(f"{answer.status_code}: {answer.text[:500]}")
    return answer.json()["id"]
