"""Section 3: detections come in, the matching is repaired, and links become final as they leave."""

from collections import deque
from typing import NamedTuple

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.boxes import areas
from tracking.models.motion import STATE, MotionNoise
from tracking.solvers.dynamic_hungarian import NONE, DynamicHungarian, with_room
from tracking.trackers.sliding_window.entries import EntryMap
from tracking.trackers.sliding_window.links import EDGES, NODE, Likelihoods, hand_down, offers
from tracking.trackers.sliding_window.settings import SlidingWindowSettings

_WINDOW_S = 4.0
_DOOR_COST = 3.0
_EVIDENCE_PER_FRAME = 6.0
"""About what a good link earns."""
_PROOF_S = 0.16
"""How long something must be seen to pay for appearing, or for vanishing, in the middle of the picture."""


class Arrival(NamedTuple):
    """One frame's detections."""

    frame: int
    time_s: float
    boxes: Floats
    confidences: Floats
    clearances_px: Floats
    """How far each box is from the border."""
    signatures: Floats | None = None
    """Region covariance signatures."""


class Commit(NamedTuple):
    """What has become final about one frame's detections."""

    frame: int
    numbers: Ints
    """Of the real ones among them, counted over the whole stream."""
    nodes: np.ndarray
    followers: np.ndarray
    """The next node of each one's track; the node itself where the track ends."""


class Window:
    """Its matching is the cheapest for the detections inside, given the links that were committed."""

    def __init__(self, options: SlidingWindowSettings, fps: float) -> None:
        self.length = options.window or int(np.clip(round(_WINDOW_S * fps), 8, 1000))
        self.matching = DynamicHungarian(EDGES)
        self.entry_map = EntryMap()
        self._options = options
        self.expect(MotionNoise())
        # A track must be able to pay for both of its ends before its first detection leaves the window.
        self._dearest_end = min(_EVIDENCE_PER_FRAME * max(_PROOF_S * fps, 2), 2.0 * self.length)
        self._nodes, self._motions = np.zeros(64, NODE), np.zeros(64, STATE)
        self._frames: deque[tuple[int, int]] = deque()
        self._identities = self._end = 0
        self._first_frame: int | None = None

    def expect(self, noise: MotionNoise) -> None:
        """Price the links of later detections by this noise, where the settings leave it open."""
        options = self._options
        self._model = Likelihoods(
            noise.overridden(options),
            options.max_gap_s,
            options.miss_rate,
            options.same_look,
            options.other_look,
        )

    def push(self, arrival: Arrival) -> list[Commit]:
        """Take in a later frame, which may be empty, and judge the frames that this pushes out."""
        commits = self._commit_before(arrival.frame - self.length)
        if self._first_frame is None:
            self._first_frame = arrival.frame
        if len(arrival.boxes):
            self._integrate(arrival)
        return commits + self._commit_before(arrival.frame - self.length + 1)

    def flush(self, last_frame: int) -> list[Commit]:
        """End the stream. A track that lasts to its end need not pay for an exit."""
        if self._frames and self._frames[-1][0] >= last_frame:
            last = np.arange(self.matching.end - self._frames[-1][1], self.matching.end)
            edges, costs = np.full((len(last), EDGES), NONE), np.zeros((len(last), EDGES))
            edges[:, 0], costs[:, 0] = last, -self._at(last)["exit_cost"]
            self.matching.add(edges, costs)
        return self._commit_before(np.inf)

    def _integrate(self, arrival: Arrival) -> None:
        """Section 3.3."""
        oldest, first = self.matching.oldest, self.matching.end
        end = first + len(arrival.boxes)
        self._nodes = with_room(self._nodes, oldest, first, end)
        self._motions = with_room(self._motions, oldest, first, end)
        new = np.arange(first, end)
        self._nodes[new % len(self._nodes)] = self._nodes_of(arrival)
        edges, costs = offers(self._nodes, self._motions, oldest, first, end, self._model)
        self.matching.add(edges, costs)
        hand_down(self._nodes, self._motions, self.matching.taken(new), edges, costs, self._model.noise)
        self._frames.append((arrival.frame, len(new)))
        self._end = end

    def _nodes_of(self, arrival: Arrival) -> np.ndarray:
        nodes = np.zeros(len(arrival.boxes), NODE)
        boxes = np.maximum(arrival.boxes, (-np.inf, -np.inf, 1e-3, 1e-3))
        nodes["frame"], nodes["time_s"], nodes["box"] = arrival.frame, arrival.time_s, boxes
        nodes["confidence"] = arrival.confidences
        if arrival.signatures is not None:
            nodes["signature"], nodes["has_signature"] = arrival.signatures, True
        nodes["cell"] = self.entry_map.cells(boxes)
        at_border = 1 - arrival.clearances_px / np.sqrt(areas(boxes))
        at_entry, at_exit = np.minimum(np.maximum(at_border, self.entry_map.doors(nodes["cell"])), 1)
        spared = max(self._dearest_end - _DOOR_COST, 0)
        nodes["entry_cost"] = self._dearest_end - spared * at_entry
        nodes["exit_cost"], nodes["at_exit"] = self._dearest_end - spared * at_exit, at_exit
        if arrival.frame == self._first_frame:
            nodes["entry_cost"] = 0
        return nodes

    def _commit_before(self, frame: float) -> list[Commit]:
        commits = []
        while self._frames and self._frames[0][0] < frame:
            commits.append(self._commit(*self._frames.popleft()))
        return commits

    def _commit(self, frame: int, count: int) -> Commit:
        """Sections 3.4 and 3.5."""
        numbers = np.arange(self.matching.oldest, self.matching.oldest + count)
        takers = self.matching.commit(count)
        numbers, takers = numbers[takers != numbers], takers[takers != numbers]
        nodes = self._at(numbers)
        is_new = nodes["identity"] == 0
        nodes["identity"][is_new] = self._identities + 1 + np.arange(is_new.sum())
        self._identities += int(is_new.sum())
        next_numbers = np.where((takers == NONE) | (takers >= self._end), numbers, takers)
        self._nodes["identity"][next_numbers % len(self._nodes)] = nodes["identity"]
        followers = self._at(next_numbers)
        if self._options.learn_entries:
            cells, next_cells = nodes["cell"], followers["cell"]
            entered = cells[is_new & (nodes["entry_cost"] > 0)]
            self.entry_map.learn(next_cells[next_cells != cells], entered, cells[takers == NONE])
        return Commit(frame, numbers, nodes, followers)

    def _at(self, numbers: Ints) -> np.ndarray:
        return self._nodes.take(numbers % len(self._nodes))
