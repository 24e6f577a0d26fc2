"""How large and how clear the objects are, from the blobs of the samples."""

import numpy as np

from tracking.core.machine import in_threads
from tracking.detection.background.model import Model
from tracking.detection.background.segment.blobs import Blobs
from tracking.detection.background.segment.evidence import EVEN
from tracking.detection.background.survey.contrast import weighted_median
from tracking.detection.background.survey.resting import edges, presence
from tracking.imaging.planes import Planes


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
    lag, around = len(sightings) // 8 + 1, np.arange(-7, 8)

    def smallest_in(index: int) -> float:
        blobs = sightings[index]
        left, top, columns, rows = blobs.rect.T
        is_object = (
            (presence(blobs, samples.at(index), background) > 0.85)
            & (blobs.evidence / blobs.area - EVEN > 0.6 * clarity)
            & (np.minimum.reduce([left, top, width - left - columns, height - top - rows]) > 0)
        )
        y = np.clip((top + rows // 2)[is_object, None, None] + around[:, None], 0, height - 1)
        x = np.clip((left + columns // 2)[is_object, None, None] + around, 0, width - 1)
        others = np.array(
            [samples.y[(index + step) % len(sightings)][y, x] for step in (-lag, lag)], np.int16
        )
        is_calm = (np.abs(others - background.y[y, x]) <= model.contrast.threshold).all(axis=(0, 2, 3))
        return float(blobs.area[is_object][is_calm].min()) if is_calm.any() else np.inf

    areas = [area for area in in_threads(smallest_in, range(len(sightings))) if area < np.inf]
    return float(np.quantile(areas, 0.3)) if len(areas) > 3 else np.inf


def typical_thickness(samples: Planes, background: Planes, sightings: list[Blobs]) -> float:
    """Twice the area over the outline, which is a worm's width. 0 if there are no blobs."""
    area = np.concatenate([blobs.area for blobs in sightings])
    outline = np.concatenate(
        [edges(blobs, samples.at(i), background)[:, 2] for i, blobs in enumerate(sightings)]
    )
    return weighted_median(2 * area / np.maximum(outline, 1), area.astype(float)) if len(area) else 0.0
