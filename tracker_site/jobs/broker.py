"""Waking workers through Celery. A message carries nothing, so losing or doubling one does no harm."""

import logging
import sqlite3
from collections.abc import Callable, Iterable
from contextlib import closing, suppress

from django.conf import settings

from tracker_site.jobs.models import Worker
from tracker_site.settings.backends import BROKER_FILE

WAKE_TASK = "unbraid.wake"
_EMBEDDED = "sqla+sqlite:///"
_EMBEDDED_POLL_S = 0.1
_log = logging.getLogger(__name__)


def wake_all() -> None:
    """Tell every worker to look at the queue. If the broker is down, they look at their next heartbeat."""
    if names := list(Worker.objects.alive().values_list("name", flat=True)):
        try:
            _send(names)
        except Exception as error:  # each transport raises errors of its own
            _log.warning("The broker cannot be reached: %s", error)


def listen(worker_name: str, wake: Callable[[], None]) -> None:
    """Call `wake` at each message for this worker, for ever. A broker that is down is waited for."""
    from kombu.transport.sqlalchemy import Transport

    from tracker_site.celery import app

    Transport.polling_interval = _EMBEDDED_POLL_S  # as a transport option, it would go to SQLAlchemy

    @app.task(name=WAKE_TASK)
    def woken() -> None:
        wake()

    app.WorkController(hostname=worker_name, queues=[worker_name], pool="solo").start()


def prune() -> None:
    """Drop the delivered messages that the embedded broker would keep for ever."""
    if _is_embedded():
        path = settings.DATA_DIR / BROKER_FILE
        with suppress(sqlite3.OperationalError), closing(sqlite3.connect(path)) as database, database:
            database.execute("DELETE FROM kombu_message WHERE NOT visible")


def _is_embedded() -> bool:
    return settings.CELERY_BROKER_URL.startswith(_EMBEDDED)


def _send(worker_names: Iterable[str]) -> None:
    from tracker_site.celery import app

    # A connection of its own, tried once: a page must not wait for a broker that is down.
    impatient = {} if _is_embedded() else {"socket_connect_timeout": 1, "socket_timeout": 2}
    with app.connection_for_write(transport_options=impatient) as connection:
        connection.ensure_connection(max_retries=0)
        for name in worker_names:
            app.send_task(WAKE_TASK, queue=name, connection=connection, ignore_result=True)
