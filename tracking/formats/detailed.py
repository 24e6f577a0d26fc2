"""The tidy table with each track's name and class, and every attribute."""

from typing import IO

import numpy as np

from tracking.core.attributes import ATTRIBUTES
from tracking.formats import tidy
from tracking.formats.export import Export, rounded, write_lines
from tracking.formats.tables import csv_line


def write(file: IO[bytes], export: Export) -> None:
    """The detailed.csv of a `track` folder. A cell is empty where its value is unknown."""
    timeline = export.times()
    attributes = dict.fromkeys([*ATTRIBUTES, *export.tracks.attributes])
    file.write(csv_line((*tidy.HEADER, "name", "class", *attributes)))
    for rows in export.batches():
        ids, of_row = np.unique(rows.id, return_inverse=True)
        words = [
            csv_line((export.names.get(id), export.classes.get(id))).decode()[:-1] for id in ids.tolist()
        ]
        values = (rounded(rows.attribute(name)) for name in attributes)
        cells = [
            np.array(words, object)[of_row],
            *(np.where(np.isnan(v), "", v.astype(object)) for v in values),
        ]
        pattern = f"{tidy.pattern(timeline)}{',%s' * len(cells)}\n"
        write_lines(file, pattern, [*tidy.columns(rows, timeline), *cells])
