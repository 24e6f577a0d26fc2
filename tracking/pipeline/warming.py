"""Getting code ready before the stage that needs it."""

from importlib import import_module

import numpy as np

from tracking.detection.neural.model import Model
from tracking.imaging.median import ranked
from tracking.trackers.catalogue import TRACKERS


def load_later_stages(tracker: str, model: Model | None) -> None:
    """Import what the stages after decoding need. It takes most of a second, so it runs beside the survey.

    Numba comes first, under its own lock, or two threads could enter SciPy's circles of imports at once.
    """
    ranked(np.zeros((1, 1, 1), np.uint8), 0)
    TRACKERS[tracker].load()
    import_module("tracking.pipeline.auditing")
    if model:
        import_module("tracking.detection.neural.network").network_of(model)
