"""The class of each track."""

import numpy as np
import pandas as pd

from tracking.analytics.question import Question
from tracking.core.layout import Layout

UNCLASSED = "unclassed"


def class_names(layout: Layout) -> list[str]:
    """The classes that a count lists even if none passed."""
    return [size_class.name for size_class in layout.size_classes]


def classes_of(facts: pd.DataFrame, question: Question) -> list[str] | None:
    """For each row of facts: the class that was given, or else that of its size. None if there are none."""
    if not (question.layout.size_classes or question.classes):
        return None
    by_size = sorted(question.layout.size_classes, key=lambda size_class: size_class.from_px)
    names = np.array([UNCLASSED, *(size_class.name for size_class in by_size)], object)
    sized = names[np.searchsorted([each.from_px for each in by_size], facts["size_px"], side="right")]
    return list(map(question.classes.get, facts.index, sized))
