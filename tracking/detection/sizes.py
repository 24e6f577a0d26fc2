"""How large and how clear the objects are, from the blobs of the samples."""

import numpy as np

from tracking.detection.blobs import Blobs
from tracking.detection.contrast import weighted_median
from tracking.detection.evidence import EVEN
from tracking.detection.planes import Planes
from tracking.detection.resting import edges, presence


def typical_blob(sightings: list[Blobs]) -> tuple[float, float] | None:
    """A typical blob's size, and its pixels' evidence above even. Neither specks nor a hand move them much."""
    seen = [blobs for blobs in sightings if len(blobs.area)]
    if not seen:
        return None
    sizes = np.sqrt(np.concatenate([blobs.area for blobs in seen]))
    clarities = np.concatenate([blobs.evidence / blobs.area - EVEN for blobs in seen])
    weights = sizes * np.maximum(clarities, 1)
    return weighted_median(sizes, weights), weighted_median(clarities, weights)


def smallest_object(samples: Planes, background: Planes, sightings: list[Blobs], clarity: float) -> float:
    """The area of the smallest kind of object: clear, on the move, in plain view, and often there."""
    areas, width, height = [], *background.size
    for index, blobs in enumerate(sightings):
        left, top, columns, rows = blobs.rect.T
        before = sightings[index - 1].mask(background.size)
        is_object = (
            (presence(blobs, samples.at(index), background) > 0.85)
            & (blobs.evidence / blobs.area - EVEN > 0.6 * clarity)
            & (before[top + rows // 2, left + columns // 2] == 0)
            & (np.minimum.reduce([left, top, width - left - columns, height - top - rows]) > 0)
        )
        if is_object.any():
            areas.append(blobs.area[is_object].min())
    return float(np.quantile(areas, 0.3)) if len(areas) > 3 else np.inf


def typical_thickness(samples: Planes, background: Planes, sightings: list[Blobs]) -> float:
    """Twice the area over the outline, which is a worm's width. 0 if there are no blobs."""
    area = np.concatenate([blobs.area for blobs in sightings])
    outline = np.concatenate(
        [edges(blobs, samples.at(i), background)[:, 2] for i, blobs in enumerate(sightings)]
    )
    return weighted_median(2 * area / np.maximum(outline, 1), area.astype(float)) if len(area) else 0.0
