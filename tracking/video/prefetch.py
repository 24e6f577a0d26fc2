"""Running an iterator in a thread of its own, a few items ahead of its reader."""

from collections import deque
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")


def prefetched(items: Generator[T, None, None], ahead: int = 4) -> Generator[T, None, None]:
    """The same items, none of which may be None. Errors pass through; leaving early closes `items`."""
    pool = ThreadPoolExecutor(1, "decoder")
    try:
        coming = deque(pool.submit(next, items, None) for _ in range(ahead))
        while (item := coming.popleft().result()) is not None:
            coming.append(pool.submit(next, items, None))
            yield item
    finally:
        pool.shutdown(cancel_futures=True)
        items.close()
