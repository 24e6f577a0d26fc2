"""Tables as CSV files and workbooks."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from importlib.metadata import version
from pathlib import PurePosixPath
from tempfile import TemporaryFile
from typing import Literal

import pandas as pd
from django.http import FileResponse
from django.utils.text import slugify

from tracker_site.edits.reading import revision
from tracker_site.footage.models import Video
from tracker_site.jobs.scratch import scratch_folder
from tracker_site.measures.pooling import Pool, distinct_names
from tracker_site.measures.studies import Inquiry, leave_long_work
from tracker_site.measures.tables import rows_with
from tracking.analytics.study import TABLES, filled
from tracking.formats.tables import write_csv, write_workbook

Format = Literal["csv", "xlsx"]
WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def file_stem(video: Video) -> str:
    """The video's name as any file system takes it."""
    return slugify(PurePosixPath(video.name).stem[:60], allow_unicode=True) or "video"


def run_download(
    inquiry: Inquiry, form: Format, table: str, only: Mapping[str, str] | None = None
) -> FileResponse:
    """All of a run's tables as a workbook; or one as CSV, with `only` the rows that have these values."""
    inquiry = replace(inquiry, parts=(table,) if form == "csv" else tuple(TABLES))
    leave_long_work([inquiry])
    answer = inquiry.answer()
    tables = answer.tables | {"about": _about([inquiry], answer.bins.length_s)}
    if form == "csv" and only:
        tables[table] = rows_with(tables[table], only)
    return _send(tables, file_stem(inquiry.run.video), form, table)


def pool_download(pool: Pool, form: Format, table: str) -> FileResponse:
    """The same for many runs."""
    parts = (table,) if form == "csv" else pool.inquiries[0].parts
    leave_long_work([replace(inquiry, parts=parts) for inquiry in pool.inquiries])
    tables = pool.tables(*parts)
    return _send(tables | {"about": _about(pool.inquiries, pool.bin_s)}, "pooled", form, table)


def _about(inquiries: list[Inquiry], bin_s: float) -> pd.DataFrame:
    """What someone who finds the workbook a year later needs in order to trust it."""
    names = distinct_names(inquiry.run.video for inquiry in inquiries)
    return pd.DataFrame(
        {
            "video": names[inquiry.run.video],
            "run": str(inquiry.run.pk),
            "tracker": inquiry.run.tracker,
            "last_edit": revision(inquiry.run),
            "start": inquiry.setup.start,
            "bin_s": bin_s,
            "measured_at": inquiry.layout.anchor,
            "calibration": inquiry.layout.calibration.kind if inquiry.layout.calibration else "none",
            "rest_below_sizes_per_s": inquiry.layout.rest_below_sizes_per_s,
            **(inquiry.layout.behaviour.model_dump() if inquiry.layout.trial else {}),
            "verdict": (inquiry.run.verdict or {}).get("level"),
            "cautions": " ".join(inquiry.run.cautions),
            "unbraid": version("unbraid"),
        }
        for inquiry in inquiries
    )


def _send(tables: dict[str, pd.DataFrame], stem: str, form: Format, table: str) -> FileResponse:
    if form == "csv":
        return send_tables({table: tables[table]}, f"{stem}-{table.replace('_', '-')}.csv")
    return send_tables(filled(tables), f"{stem}-measures.xlsx")


def send_tables(tables: dict[str, pd.DataFrame], name: str, pictures: Sequence[bytes] = ()) -> FileResponse:
    """A workbook; or the only table, if the file's name ends in .csv."""
    file, is_csv = TemporaryFile(dir=scratch_folder()), name.endswith(".csv")  # noqa: SIM115 (the response closes it)
    if is_csv:
        write_csv(file, *tables.values())
    else:
        write_workbook(file, tables, pictures)
    file.seek(0)
    media_type = "text/csv; charset=utf-8" if is_csv else WORKBOOK
    return FileResponse(file, as_attachment=True, filename=name, content_type=media_type)
