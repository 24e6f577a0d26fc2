"""A cheapest matching that is repaired, not solved again, as its problem slides along a stream.

After Mills-Tettey, Stentz and Dias (2007): the dual variables are kept, so a new row costs one shortest
augmenting path, and a row that leaves together with its column costs nothing.
"""

from heapq import heappop, heappush

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.compiled import inner, kernel

NONE = -1


class DynamicHungarian:
    """Item k brings row k and column k. A row takes one of its columns, its own or earlier, or none for free.

    Items leave in the order in which they came. Item k lives at `k % len(items)`.
    """

    def __init__(self, edges_per_row: int) -> None:
        fields = [
            ("edges", np.int64, edges_per_row),
            ("costs", np.float64, edges_per_row),
            ("column", np.int64),  # The row's partner,
            ("cost", np.float64),  # and what the row pays for it.
            ("row", np.int64),  # The column's partner.
            ("dual", np.float64),  # The column's; at most 0, and 0 while it is free.
            ("search", np.int64),  # The last search to reach the column, and its way there:
            ("distance", np.float64),
            ("reached_from", np.int64),
            ("reached_at", np.float64),
        ]
        self.items = np.zeros(64, fields)
        self.oldest = self.end = 0

    def add(self, edges: Ints, costs: Floats) -> None:
        """Take in items, each with its row's columns and their costs. Unused places hold NONE."""
        end = self.end + len(edges)
        self.items = with_room(self.items, self.oldest, self.end, end)
        _add(self.items, self.oldest, self.end, edges, costs)
        self.end = end

    def commit(self, count: int) -> Ints:
        """Let the oldest items go, and say which row took each one's column. Those rows go too.

        Eq. 11 of the streaming paper drops row i with column i, which frees the taker to take another.
        """
        rows = self.items["row"][np.arange(self.oldest, self.oldest + count) % len(self.items)]
        self.oldest += count
        return rows

    def taken(self, rows: Ints) -> Ints:
        """The column that each row holds for now, or NONE."""
        return self.items["column"][rows % len(self.items)]


def with_room(ring: np.ndarray, oldest: int, end: int, new_end: int) -> np.ndarray:
    """A ring that holds the same items, and can take those up to a new end."""
    if new_end - oldest <= len(ring):
        return ring
    larger, held = np.zeros(2 * (new_end - oldest), ring.dtype), np.arange(oldest, end)
    larger[held % len(larger)] = ring[held % len(ring)]
    return larger


@kernel()
def _add(items: np.ndarray, oldest: int, first: int, edges: Ints, costs: Floats) -> None:
    for row in range(first, first + len(edges)):
        item = items[row % len(items)]
        for place in range(edges.shape[1]):
            item["edges"][place], item["costs"][place] = edges[row - first, place], costs[row - first, place]
        item["column"], item["row"], item["search"], item["dual"] = NONE, NONE, NONE, 0.0
        _augment(items, oldest, row)


@inner()
def _augment(items: np.ndarray, oldest: int, start: int) -> None:
    """Dijkstra's search by reduced costs, from a new row to a free column or to a row that goes without."""
    size = len(items)
    frontier = [(np.inf, NONE)]
    settled = []
    row, offset = start, 0.0
    length, last_row, last_column = np.inf, start, NONE
    while True:
        if offset < length:
            length, last_row = offset, row
        taker = items[row % size]
        for place in range(len(taker["edges"])):
            column, cost = taker["edges"][place], taker["costs"][place]
            if column >= oldest:
                item = items[column % size]
                distance = offset + cost - item["dual"]
                # The margin keeps rounding from reopening a column that is settled.
                if item["search"] != start or distance < item["distance"] - 1e-9:
                    item["search"], item["distance"] = start, distance
                    item["reached_from"], item["reached_at"] = row, cost
                    heappush(frontier, (distance, column))
        distance, column = heappop(frontier)
        while distance < length and distance > items[column % size]["distance"]:
            distance, column = heappop(frontier)
        if distance >= length:
            break
        item = items[column % size]
        if item["row"] == NONE:
            length, last_column = distance, column
            break
        settled.append(column)
        row = item["row"]
        offset = distance - (items[row % size]["cost"] - item["dual"])

    for column in settled:
        item = items[column % size]
        item["dual"] += item["distance"] - length
    column = last_column
    if column == NONE:
        quitter = items[last_row % size]
        column, quitter["column"] = quitter["column"], NONE
    while column != NONE:
        item = items[column % size]
        item["row"] = item["reached_from"]
        taker = items[item["row"] % size]
        column, taker["column"], taker["cost"] = taker["column"], column, item["reached_at"]
