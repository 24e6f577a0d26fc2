"""How large and how clear the objects are, from the blobs of the samples."""

import cv2
import numpy as np

from tracking.detection.background.model import Model
from tracking.detection.background.segment.blobs import Blobs
from tracking.detection.background.segment.evidence import EVEN
from tracking.detection.background.survey.contrast import weighted_median
from tracking.detection.background.survey.resting import edges, presence
from tracking.imaging.planes import Planes, square


def typical_blob(sightings: list[Blobs]) -> tuple[float, float] | None:
    """A typical blob's size, and its pixels' evidence above even. Specks and a hand hardly count."""
    seen = [blobs for blobs in sightings if len(blobs.area)]
    if not seen:
        return None
    sizes = np.sqrt(np.concatenate([blobs.area for blobs in seen]))
    clarities = np.concatenate([blobs.evidence / blobs.area - EVEN for blobs in seen])
    weights = sizes * np.maximum(clarities, 1)
    return weighted_median(sizes, weights), weighted_median(clarities, weights)


def smallest_object(model: Model, samples: Planes, sightings: list[Blobs], clarity: float) -> float:
    """The area of the smallest kind of object: clear, in full view, and passing through calm surroundings."""
    background, (width, height) = model.backgrounds.at(0), model.size
    stirred = [
        cv2.dilate(cv2.absdiff(luma, background.y), square(15)) > model.contrast.threshold
        for luma in samples.y
    ]
    areas, lag = [], len(stirred) // 8 + 1
    for index, blobs in enumerate(sightings):
        left, top, columns, rows = blobs.rect.T
        middle = top + rows // 2, left + columns // 2
        is_object = (
            (presence(blobs, samples.at(index), background) > 0.85)
            & (blobs.evidence / blobs.area - EVEN > 0.6 * clarity)
            & ~(stirred[index - lag][middle] | stirred[(index + lag) % len(stirred)][middle])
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
