"""A study's figures and workbook as responses."""

import io

from django.http import FileResponse, Http404
from django.utils.text import slugify

from tracker_site.jobs.budget import wait_for
from tracker_site.measures.downloads import WORKBOOK
from tracker_site.studies.models import Study
from tracker_site.studies.standing import Standing, require_sight
from tracking.studies.report import Report
from tracking.studies.workbook import write_report

_MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png", "xlsx": WORKBOOK}


def current_report(study: Study, by: str, measure: str) -> Report:
    """The report, once a worker has measured all that has changed."""
    require_sight(study)
    wait_for(Standing(study).jobs())
    return Standing(study).report(by, measure)


def file_of(study: Study, name: str, by: str, measure: str) -> FileResponse:
    """`study.xlsx`, or a figure's name with `.svg` or `.png`."""
    from tracking.studies.figures import FIGURES, drawn  # Matplotlib takes a second to load

    stem, _, form = name.rpartition(".")
    if name != "study.xlsx" and not (stem in FIGURES and form in ("svg", "png")):
        raise Http404(f"A study has no file {name}.")
    report, file = current_report(study, by, measure), io.BytesIO()
    if form == "xlsx":
        write_report(file, report)
    else:
        file.write(drawn(report, stem, "svg" if form == "svg" else "png"))
    file.seek(0)
    saved_as = f"{slugify(study.name[:60], allow_unicode=True) or 'unbraid'}-{name}"
    return FileResponse(file, as_attachment=True, filename=saved_as, content_type=_MEDIA_TYPES[form])
