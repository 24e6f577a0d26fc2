"""How well a candidate's blobs explain the pairs of pictures. See docs/detection.md, "The trial"."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.detection.background.survey.contrast import weighted_median
from tracking.detection.background.trial.blob_features import BlobFeatures
from tracking.detection.background.trial.observation import Observation
from tracking.detection.background.trial.pairs import TRACE


class Terms(NamedTuple):
    """Each is from 0 to 1. Those on blobs are means, in which a blob counts by the root of its area."""

    explained: float
    """The share of the movement that persistent blobs account for, beyond chance."""
    persistence: float = 1.0
    moving: float = 1.0
    """Whether a blob's own edges move. One that rests counts for a third, or in full if it is like those."""
    presence: float = 1.0
    """Whether a blob's outline lies in the picture, and not in the floor as a ghost's does."""
    compactness: float = 1.0
    """A blob's share of its ellipse. That of a body with limbs scores in full, that of a cable does not."""
    likeness: float = 1.0
    """How near a blob's area is to the typical one."""
    wanted: float = 1.0
    """With a count N, the share of the N largest blobs of a picture."""
    found: float = 1.0
    """With a count N, the blobs of a picture up to N, over N."""

    agreement: float = 1.0
    """How well the blobs fit the user's examples."""
    has_count: bool = False

    @property
    def score(self) -> float:
        """Their product. A count says what matters, so other movement weighs less, and so does linking."""
        shape = min(1, self.compactness / 0.8)
        blobs = self.agreement * self.moving * np.sqrt(self.presence * self.likeness)
        if not self.has_count:
            return float(self.explained * self.persistence * shape * blobs)
        count = (shape * self.wanted) ** 1.5 * self.found
        return float(np.sqrt(self.explained) * (1 + self.persistence) / 2 * count * blobs)


def terms_of(
    seen: Sequence[Observation], object_size: float, count: int | None, agreement: float | None
) -> Terms:
    """`object_size` is in the observations' pixels. `agreement` is with the examples, if there are any."""
    area = np.concatenate([each.area for each in seen])
    if not len(area):
        return Terms(explained=0.0, found=0.0 if count else 1.0, agreement=agreement or 1.0)
    weight = np.sqrt(area)

    def mean(values: Floats) -> float:
        return float(np.average(np.clip(values, 0, 1), weights=weight))

    features = BlobFeatures(*map(np.concatenate, zip(*(each.features for each in seen), strict=True)))
    blind = Terms(
        _explained(seen, (agreement or 0) > 0.9),
        agreement=agreement or 1.0,
        persistence=mean(np.concatenate([each.persistence for each in seen])),
        moving=mean(1 / 3 + _moving(area, features)),
        presence=mean(1.5 * (1 - features.floor_edge / np.maximum(features.edge, 1))),
        compactness=mean(features.fill),
        likeness=mean(np.minimum(weight / object_size, object_size / weight)),
    )
    if not count:
        return blind
    largest = [np.sort(blobs.area)[-count:] for each in seen for blobs in each.blobs]
    wanted = np.sqrt(np.concatenate(largest)).sum() / weight.sum()
    found = np.mean([len(each) for each in largest]) / count
    stand_out = blind.compactness > 0.8 and features.edge.mean() > seen[0].strongest_edge() / 2
    explained = max(blind.explained, _explained(seen, stand_out and wanted * found > 0.9))
    return blind._replace(explained=explained, wanted=wanted, found=found, has_count=True)


def _moving(area: Ints, features: BlobFeatures) -> Floats:
    """From 0 to 1 for each blob: its own movement, or its likeness in area and edges to those that move."""
    own = np.minimum(features.movement / 0.15, 1)
    if not own.any():
        return own
    ratios = [each / weighted_median(each, own * area) for each in (np.sqrt(area), features.edge + 1)]
    return np.maximum(own, 4 * (np.exp(-np.abs(np.log(ratios)).sum(axis=0)) - 0.65))


def _explained(seen: Sequence[Observation], is_vouched: bool) -> float:
    """Where nothing moves, nothing is explained, unless the blobs are just what the user said."""
    covered, attached, whole, cover = np.array([each.shares for each in seen]).T
    # A hand or a lorry in one pair must not outweigh all the others.
    weight = np.minimum(1, (2 * np.quantile(whole, 0.75) + TRACE) / (whole + TRACE))
    share = ((covered + 2 * attached) / 3 + TRACE * is_vouched) @ weight / ((whole + TRACE) @ weight)
    return float(max(share - cover.mean(), 0) / max(1 - cover.mean(), 0.01))
