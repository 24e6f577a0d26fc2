"""`unbraid serve`: the web server in the foreground, and a worker beside it."""

import multiprocessing
import os
import socket
import sys
import threading
import time
from functools import partial
from http.client import HTTPConnection
from ipaddress import ip_address
from typing import Any

import django
from granian import Granian
from granian.constants import Interfaces
from granian.log import LogLevels

from tracker_site.launch.worker import work
from tracker_site.processes import begin_child, start_child
from tracker_site.settings.environment import ANY_IPV4_ADDRESS, text, whole_number
from tracking.core.errors import InputError

_THREADS_PER_PROCESS = 16
_PATIENCE_S = 5
_LOOPBACK = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def serve(host: str, port: int, *, with_worker: bool, jobs: int | None) -> None:
    """Serve until a signal says to stop, then stop all that was started."""
    address = _free_address(host, port)
    os.environ["UNBRAID_HOSTS"] = " ".join([text("UNBRAID_HOSTS"), *_own_names(host)])
    django.setup()
    from tracker_site.operations.schema import bring_up_to_date

    bring_up_to_date()
    greeting = _greeting(host, address, port)
    stopping = threading.Event()
    helpers = [threading.Thread(target=_announce, args=(greeting, address, port), daemon=True)]
    if with_worker:
        helpers.append(threading.Thread(target=_keep_worker, args=(jobs, stopping)))
    server = _web_server(address, port)
    for helper in helpers:
        server.on_startup(helper.start)
    server.on_shutdown(stopping.set)
    try:
        server.serve(target_loader=_load_site, wrap_loader=False)
    finally:
        stopping.set()


def _web_server(address: str, port: int) -> Any:
    from django.conf import settings

    multiprocessing.set_start_method("spawn", force=True)
    return Granian(
        "tracker_site.wsgi:application",
        address,
        port,
        interface=Interfaces.WSGI,
        workers=max(1, whole_number("UNBRAID_WEB_PROCESSES", 2)),
        blocking_threads=_THREADS_PER_PROCESS,
        websockets=False,
        respawn_failed_workers=True,
        workers_kill_timeout=_PATIENCE_S,
        log_level=LogLevels.error,
        log_dictconfig=settings.LOGGING,
    )


def _load_site() -> Any:
    begin_child()
    from django.urls import get_resolver

    from tracker_site.wsgi import application

    get_resolver().check()  # imports every view, so that no visitor waits for that
    return application


def _free_address(host: str, port: int) -> str:
    """Granian shares a port with whoever holds it, so a second `serve` would get half of the requests."""
    try:
        family, *_, place = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM), key=lambda at: at[0])
        socket.create_server(place[:2], family=family).close()
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        raise InputError(f"Cannot listen on {host}:{port}: {cause}. Choose with --host and --port.") from None
    return str(place[0])


def _own_names(host: str) -> list[str]:
    """What visitors may call a site that listens here. Any other name could be a hostile page's."""
    if host not in _LOOPBACK:
        return [f"[{host}]" if ":" in host else host]
    if text("UNBRAID_URL") or text("UNBRAID_HOSTS"):
        return []
    name = socket.gethostname()
    return [name, f"{name}.local", socket.getfqdn(), *ANY_IPV4_ADDRESS]


def _keep_worker(jobs: int | None, stopping: threading.Event) -> None:
    while not stopping.is_set():
        worker = start_child(partial(work, jobs, beside_site=True))
        while not stopping.wait(1) and worker.is_alive():
            pass
        worker.terminate()
        worker.join(_PATIENCE_S)
        worker.kill()


def _greeting(host: str, address: str, port: int) -> str:
    from django.conf import settings
    from django.contrib.auth.models import User

    from tracker_site.teams.accounts import owner_sign_in_path

    host = _LOOPBACK.get(host, host)
    site = settings.PUBLIC_URL or (f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}")
    ready = f"Unbraid is ready at {site}, with its data in {settings.DATA_DIR}."
    is_shared = settings.PUBLIC_URL or not (ip_address(address).is_loopback or sys.stdout.isatty())
    if is_shared or settings.JSON_LOGS:  # such a log has more readers than an account should have
        return ready if User.objects.exists() else f"{ready} Make a user with `unbraid manage add_user`."
    return f"{ready} Ctrl-C stops it.\n\nThis link signs you in, once:\n\n    {site}{owner_sign_in_path()}\n"


def _announce(greeting: str, address: str, port: int) -> None:
    while not _answers(_LOOPBACK.get(address, address), port):
        time.sleep(0.1)
    print(greeting, flush=True)


def _answers(address: str, port: int) -> bool:
    link = HTTPConnection(address, port, timeout=60)
    try:
        link.request("GET", "/healthz", headers={"Host": "localhost"})
        return link.getresponse().status == 200
    except OSError:
        return False
    finally:
        link.close()
