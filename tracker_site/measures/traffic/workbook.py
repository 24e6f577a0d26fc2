"""A count as a file."""

import pandas as pd
from django.http import FileResponse

from tracker_site.measures.downloads import Format, file_stem, send_tables
from tracker_site.measures.traffic import drawings, method, report
from tracker_site.measures.traffic.counted import Counted
from tracker_site.runs.results import stored_scene
from tracking.analytics.question import TRAFFIC_TABLES
from tracking.analytics.study import filled, finished
from tracking.core.errors import InputError


def count_download(counted: Counted, form: Format, table: str, *, with_picture: bool) -> FileResponse:
    """One table as CSV; or a workbook of the method, the drawings and all tables that have rows."""
    count, run = counted.count, counted.inquiries[0].run
    if form == "csv" and table not in TRAFFIC_TABLES:
        raise InputError(f"A count has the tables {', '.join(TRAFFIC_TABLES)}.")
    names = [table] if form == "csv" else TRAFFIC_TABLES
    tables = {name: finished(getattr(count, name)) for name in names}
    if form == "csv":
        return send_tables(tables, f"{file_stem(run.video)}-{table.replace('_', '-')}.csv")
    facts = [
        *(("Warning", each) for each in counted.warnings),
        *method.checks(counted),
        *method.method(counted),
    ]
    pictures = [drawings.site_plan(count.layout).png(stored_scene(run).picture if with_picture else None)]
    if len(count.layout.arms) > 1:
        pictures.append(drawings.arrow_diagram(report.matrix(counted, count.turns), count.layout).png())
    sheets = {"report": pd.DataFrame(facts, columns=["about this count", "statement"]), **filled(tables)}
    return send_tables(sheets, f"{file_stem(run.video)}-count.xlsx", pictures)
