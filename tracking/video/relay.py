"""Reading a source in a thread of its own, so that a silent source never keeps a stream from stopping."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from queue import Empty, Full, Queue
from threading import Event, Thread
from typing import TypeVar

T = TypeVar("T")
_PATIENCE_S = 0.1


def relayed(
    items: Iterable[T], stop: Event, room: int, may_drop: Callable[[T], bool] = lambda item: False
) -> Iterator[T]:
    """The items, up to the last that was read before `stop` was set. Errors pass through.

    With `room` items waiting, the source waits too, unless its item may be dropped.
    """
    queue: Queue[T] = Queue(room)
    errors: list[Exception] = []
    is_over = Event()

    def read() -> None:
        try:
            for item in items:
                while not (queue.full() and may_drop(item)) and not (is_over.is_set() or stop.is_set()):
                    with suppress(Full):
                        queue.put(item, timeout=_PATIENCE_S)
                        break
                if is_over.is_set() or stop.is_set():
                    return
        except Exception as error:
            errors.append(error)
        finally:
            is_over.set()

    reader = Thread(target=read, name="source", daemon=True)
    reader.start()
    try:
        while not ((is_over.is_set() or stop.is_set()) and queue.empty()):
            with suppress(Empty):
                yield queue.get(timeout=_PATIENCE_S)
    finally:
        is_over.set()
        reader.join(5 * _PATIENCE_S)
    if errors:
        raise errors[0]
