"""`unbraid worker`: a Celery worker that is woken through a queue of its own."""

import os
import signal
import threading
from typing import TYPE_CHECKING

from tracker_site.processes import begin_child
from tracking.core.machine import usable_cores

if TYPE_CHECKING:
    from tracker_site.jobs.crew import Crew

_LONGEST_BEAT_S = 2
_EMBEDDED_POLL_S = 0.1


def work(jobs: int | None, *, beside_site: bool = False) -> None:
    """Run jobs until a signal says to stop. Those that are under way then go back to the queue."""
    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stopping.set())
    begin_child(when_orphaned=stopping.set)
    from django.conf import settings

    from tracker_site.jobs import broker
    from tracker_site.jobs.crew import Crew
    from tracker_site.operations.schema import bring_up_to_date

    if not beside_site:
        bring_up_to_date()
    crew = Crew(jobs or min(usable_cores(), 4), stopping)
    crew.start("tracker_site.runs.rehearsal.rehearse" if beside_site else "")
    listener = threading.Thread(target=_listen, args=(crew,), daemon=True)
    listener.start()
    try:
        while not stopping.is_set():
            if not listener.is_alive():
                raise SystemExit("Error: the worker stopped listening to the broker.")
            crew.keep()
            broker.prune()
            stopping.wait(min(_LONGEST_BEAT_S, settings.JOB_LEASE_S / 4))
    finally:
        stopping.set()
        crew.stop()
    os._exit(0)  # Celery's thread cannot be stopped from here, and would trip over Python's shutting down


def _listen(crew: "Crew") -> None:
    from tracker_site.celery import app
    from tracker_site.jobs.broker import WAKE_TASK, is_embedded

    if is_embedded():
        from kombu.transport.sqlalchemy import Transport

        Transport.polling_interval = _EMBEDDED_POLL_S  # as a transport option, it would go to SQLAlchemy

    @app.task(name=WAKE_TASK)
    def wake() -> None:
        crew.drain()

    # A thread for each lane, the quick one included, and one to turn down the wake-ups that find none free.
    threads = crew.size + 2
    app.WorkController(hostname=crew.name, queues=[crew.name], pool="threads", concurrency=threads).start()
