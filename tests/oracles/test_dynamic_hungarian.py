"""The repaired matching against SciPy's, solved from nothing."""

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from tracking.simulation import crowd
from tracking.solvers.dynamic_hungarian import NONE, DynamicHungarian
from tracking.trackers.sliding_window.settings import SlidingWindowSettings
from tracking.trackers.sliding_window.tracker import arrivals
from tracking.trackers.sliding_window.window import Window


class Watched(DynamicHungarian):
    """Keeps its own account of the problem, and holds the solver to SciPy's optimum after every change."""

    def __init__(self, edges_per_row):
        super().__init__(edges_per_row)
        self.offers, self.open_rows, self.links = {}, set(), {}

    def add(self, edges, costs):
        for row, pairs in enumerate(zip(edges.tolist(), costs.tolist(), strict=True), self.end):
            self.offers[row] = {column: cost for column, cost in zip(*pairs, strict=True) if column != NONE}
            self.open_rows.add(row)
        super().add(edges, costs)
        self.check()

    def commit(self, count):
        columns = range(self.oldest, self.oldest + count)
        rows = super().commit(count)
        for column, row in zip(columns, rows.tolist(), strict=True):
            if row != NONE:
                assert row not in self.links, "a second predecessor"
                self.links[row] = column
        self.open_rows -= {*columns, *rows.tolist()}
        self.check()
        return rows

    def check(self):
        rows = np.array(sorted(self.open_rows), int)
        taken = {row: column for row, column in zip(rows, self.taken(rows), strict=True) if column != NONE}
        assert len(set(taken.values())) == len(taken)
        assert self.cost_of(taken) == pytest.approx(self.optimum(rows, self.oldest), abs=1e-6)

    def cost_of(self, taken):
        return sum(self.offers[row][column] for row, column in taken.items())

    def optimum(self, rows, oldest):
        """Going without costs 0, so a pair that is not on offer, or is dearer, stands for that."""
        matrix = np.zeros((len(rows), self.end - oldest))
        for place, row in enumerate(rows):
            for column, cost in self.offers[row].items():
                if column >= oldest:
                    matrix[place, column - oldest] = min(cost, 0)
        return matrix[linear_sum_assignment(matrix)].sum()


@pytest.mark.parametrize("seed", range(20))
def test_every_repair_of_a_random_problem_is_optimal(seed):
    rng, matching = np.random.default_rng(seed), Watched(5)
    held, reach = rng.integers(5, 150), rng.integers(5, 30)
    for _ in range(60):
        rows = matching.end + np.arange(rng.integers(8))
        back = rng.permuted(np.tile(np.arange(reach), (len(rows), 1)), axis=1)[:, :5]
        edges = np.where(rng.random(back.shape) < 0.8, np.maximum(rows[:, None] - back, NONE), NONE)
        costs = rng.normal(-2, 3, edges.shape)
        matching.add(edges, costs.round() if seed % 2 else costs)  # Whole costs make ties.
        matching.commit(max(0, matching.end - matching.oldest - held))
    assert matching.links


def played(window_frames):
    world = crowd(3, at_once=8, seconds=8, fps=5)
    window = Window(SlidingWindowSettings(window=window_frames), world.fps)
    window.matching = Watched(window.matching.items["edges"].shape[1])
    for arrival in arrivals(world.detections(jitter=0.15, misses=0.2, false_alarms=1), world.scene()):
        window.push(arrival)
    window.flush(world.frame_count)
    return window.matching


def test_the_window_is_optimal_after_every_step_given_what_is_committed():
    assert len(played(6).links) > 150


def test_a_window_as_long_as_the_video_gives_the_batch_optimum():
    matching = played(41)
    assert matching.cost_of(matching.links) == pytest.approx(matching.optimum(range(matching.end), 0))
