"""Alpha-expansion with label costs (Delong, Osokin, Isack and Boykov), for labels that few sites can take.

The energy is a cost for each site's label, a Potts penalty for each pair of neighbours that differ, and
a cost for each label in use. An expansion lets any set of sites switch to one label, alpha.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from tracking.core.arrays import Bools, Floats, Ints, spans_to_indices

_MOST_FLOW = 2**30
"""SciPy's flows are 32-bit integers, so capacities are scaled to sum to this."""


@dataclass(frozen=True, eq=False)
class Labelling:
    """Each site's label and what it pays for it. `neighbours` is symmetric and holds the penalties."""

    labels: Ints
    costs: Floats
    neighbours: csr_array

    def energy(self) -> float:
        """All but the label costs."""
        pairs = self.neighbours.tocoo()
        return float(self.costs.sum() + pairs.data @ (self.labels[pairs.row] != self.labels[pairs.col]) / 2)

    def change(self, sites: Ints, labels: Ints, costs: Floats) -> float:
        """By how much `energy` would rise if some sites, in rising order, took these labels."""
        site, other, penalty, other_site = self._edges(sites)
        other_label = np.where(other_site >= 0, labels[other_site], self.labels[other])
        differs = (labels[site] != other_label).astype(int) - (self.labels[sites[site]] != self.labels[other])
        return float((costs - self.costs[sites]).sum() + (penalty / (1 + (other_site >= 0))) @ differs)

    def expansion(
        self, alpha: int, sites: Ints, costs: Floats, saving: Callable[[int, int], float], fee: float = 0.0
    ) -> Bools:
        """Which of some sites, in rising order and none labelled alpha, switch in the best expansion.

        `saving(label, count)` is the label's cost if it has just `count` sites, and else 0. `fee` is
        alpha's own cost if it is not in use yet: no site switches unless the move gains more.
        """
        site, other, penalty, other_site = self._edges(sites)
        inner, differs = other_site >= 0, self.labels[sites[site]] != self.labels[other]
        # Potts = differs + (1 - differs / 2) [just one switches] - differs / 2 (how many switch).
        relief = np.where(inner, differs / 2, differs.astype(int) - (self.labels[other] != alpha))
        gains = self.costs[sites] - costs + np.bincount(site, penalty * relief, len(sites))
        losers, loser, counts = np.unique(self.labels[sites], return_inverse=True, return_counts=True)
        savings = np.array(list(map(saving, losers.tolist(), counts.tolist())), float)
        # A label is saved either whole, with all its sites, or not at all.
        at_most = np.maximum(np.bincount(loser, gains) + savings, np.bincount(loser, gains.clip(0)))
        if at_most.sum() <= fee:
            return np.zeros(len(sites), bool)

        # One more node per label gains its cost, and loses it again for any of its sites that stays.
        tails = np.concatenate([site[inner], len(sites) + loser])
        heads = np.concatenate([other_site[inner], np.arange(len(sites))])
        losses = np.concatenate([(penalty * (1 - differs / 2))[inner], savings[loser]])
        gains = np.concatenate([gains, savings])
        chosen = _most_gainful(gains, tails, heads, losses)
        gained = gains[chosen].sum() - losses[chosen[tails] & ~chosen[heads]].sum()
        return chosen[: len(sites)] & (gained > fee)

    def _edges(self, sites: Ints) -> tuple[Ints, Ints, Floats, Ints]:
        """Per edge: its site's place in `sites`, its other end, its penalty, and that end's place or -1."""
        starts = self.neighbours.indptr[sites]
        degrees = self.neighbours.indptr[sites + 1] - starts
        edges = spans_to_indices(starts, degrees)
        other = self.neighbours.indices[edges]
        place = np.searchsorted(sites, other).clip(max=len(sites) - 1)
        site = np.repeat(np.arange(len(sites)), degrees)
        return site, other, self.neighbours.data[edges], np.where(sites[place] == other, place, -1)


def _most_gainful(gains: Floats, tails: Ints, heads: Ints, losses: Floats) -> Bools:
    """The set of nodes with the most gain, less the losses on the arcs that leave it: a minimum cut."""
    source, sink, nodes = len(gains), len(gains) + 1, np.arange(len(gains))
    tails = np.concatenate([tails, np.where(gains > 0, source, nodes)])
    heads = np.concatenate([heads, np.where(gains > 0, nodes, sink)])
    on_offer = max(gains.clip(0).sum(), 1e-12)
    room = np.concatenate([losses, np.abs(gains)]).clip(max=1.5 * on_offer) * (_MOST_FLOW / 2 / on_offer)
    graph = csr_array((room.round().astype(np.int32), (tails, heads)), shape=(sink + 1, sink + 1))
    residual = graph - maximum_flow(graph, source, sink).flow
    residual.eliminate_zeros()
    chosen = np.zeros(sink + 1, bool)
    chosen[breadth_first_order(residual, source, return_predecessors=False)] = True
    return chosen[:source]
