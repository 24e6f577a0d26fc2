"""A study as bytes, so that it need not be worked out twice."""

from dataclasses import asdict
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from tracking.analytics.bins import Bins
from tracking.analytics.study import Study
from tracking.core.packing import pack, unpack

_CHART = "chart sums"


def study_to_bytes(study: Study) -> bytes:
    """The study in its stored form. A column of text is kept as codes for its few different values."""
    arrays = {"heat_s": study.heat_s}
    tables: dict[str, list[tuple[str, list[Any] | None]]] = {}
    for title, table in (study.tables | {_CHART: study.chart_sums}).items():
        tables[title] = []
        for place, (name, column) in enumerate(table.items()):
            values, words = column.to_numpy(), None
            if values.dtype == object:
                values, different = pd.factorize(values)
                words = [*different.tolist(), None]
            arrays[f"{title}.{place}"] = values
            tables[title].append((str(name), words))
    bins = [
        asdict(each) | {"clock": each.clock and each.clock.isoformat()}
        for each in (study.bins, study.chart_bins)
    ]
    return pack(arrays, {"tables": list(tables.items()), "bins": bins, "warnings": study.warnings})


def study_from_bytes(data: bytes) -> Study:
    """The reverse of `study_to_bytes`."""
    arrays, facts = unpack(data)
    tables = {
        title: pd.DataFrame(
            {name: _column(arrays[f"{title}.{place}"], words) for place, (name, words) in enumerate(columns)}
        )
        for title, columns in facts["tables"]
    }
    bins, chart_bins = map(_bins, facts["bins"])
    chart_sums = tables.pop(_CHART)
    return Study(tables, bins, chart_bins, chart_sums, arrays["heat_s"], tuple(facts["warnings"]))


def _column(values: np.ndarray, words: list[Any] | None) -> np.ndarray:
    return values if words is None else np.array(words, object)[values]


def _bins(values: dict[str, Any]) -> Bins:
    clock, missing_s = values.pop("clock"), tuple(map(tuple, values.pop("missing_s")))
    return Bins(**values, clock=clock and datetime.fromisoformat(clock), missing_s=missing_s)
