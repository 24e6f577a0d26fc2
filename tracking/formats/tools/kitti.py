"""KITTI's tracking labels and results: frames from 0, a class by name, and a box by its corners."""

import numpy as np

from tracking.formats.delimited import Column, Table, Vocabulary
from tracking.formats.hints import Hints
from tracking.formats.labels import Labels
from tracking.formats.numerals import is_number
from tracking.formats.recording import Recording

_FPS = 10.0
"""That of KITTI's cameras."""
_PLACES = {"frame": 0, "id": 1, "left": 6, "top": 7, "right": 8, "bottom": 9}
_SCORE = 17


def read(table: Table, hints: Hints) -> Labels | None:
    """A DontCare region is a distractor: a result's box that matches one is forgiven."""
    line, cells = next(((at, cells) for at, cells in table.head.items() if is_number(cells[0])), (0, []))
    filled = [is_number(cell) for cell in cells if cell]
    if (
        len(filled) not in (_SCORE, _SCORE + 1)
        or filled[2]
        or sum(filled) != len(filled) - 1
        or table.header("frame")
    ):
        return None
    words, has_scores = Vocabulary(), len(filled) > _SCORE
    columns = [*(Column(place, title) for title, place in _PLACES.items()), Column(2, "type", words=words)]
    values, lines = table.numbers(columns + [Column(_SCORE, "score")] * has_scores, line, len(cells))
    classes = words.spelt(values[:, 6])
    is_region = np.char.lower(classes.astype(str)) == "dontcare"
    return Labels(
        table.name,
        "kitti",
        lines,
        values[:, 0] + 1,
        np.where(is_region, values[:, 1].max() + np.cumsum(is_region), values[:, 1]),
        np.hstack([values[:, 2:4], values[:, 4:6] - values[:, 2:4]]),
        {"confidence": values[:, 7]} if has_scores else {},
        distractor=is_region,
        classes=classes,
        recording=Recording.at_rate(_FPS),
    )
