"""The figures of one run."""

from typing import Any
from uuid import UUID

import pandas as pd
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET

from tracker_site.edits.answers import run_json
from tracker_site.measures import charts, layouts, tables
from tracker_site.measures.downloads import Format, run_download
from tracker_site.measures.forms import bin_choices, view_of
from tracker_site.measures.studies import Inquiry, jobs_to_wait_for
from tracker_site.measures.views.common import measured_run, saying_why, waiting
from tracker_site.runs.models import Run
from tracker_site.runs.results import stored_scene
from tracker_site.teams.access import Ability, may, signed_in
from tracking.analytics.classes import class_names
from tracking.analytics.study import CHARTS, TABLES, Study
from tracking.analytics.zones import time_column, visits_column
from tracking.core.layout import Layout

_MOST_BARS = 2000
_HEADLINES = ("alternation_share", "preference_index", "discrimination_index")


@require_GET
@never_cache
@saying_why
def figures(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """Totals, charts and one of the tables; or the table alone, if that is the target."""
    run, view = measured_run(request, run_id), view_of(request.GET)
    first_tab = "crossings" if layouts.layout_of(run.video).lines else "tracks"
    inquiry = Inquiry(run, view["bin"], ("tracks", "counts", CHARTS, view["table"] or first_tab))
    if jobs := jobs_to_wait_for([inquiry], retry=bool(view["retry"])):
        return waiting(request, jobs)
    study, layout = inquiry.answer(), inquiry.layout
    context = {"run": run, "view": view, "download_url": reverse("measures:download", args=[run.pk])}
    context |= _table(study, view, inquiry)
    if may(request, run, Ability.EDIT):
        context["classes"] = class_names(layout)
        context["corrected"] = inquiry.classes
    if request.headers.get("HX-Target") == "table":
        return render(request, "measures/_table.html", context)
    has_picture = may(request, run, Ability.PICTURES) and stored_scene(run).picture is not None
    context |= {
        "warnings": study.warnings,
        "bins": bin_choices(study.bins.end_s - study.bins.start_s, study.bins.length_s),
        "charts": _charts(
            study, layout, reverse("dashboards:picture", args=[run.pk]) if has_picture else None
        ),
    }
    return render(request, "measures/_figures.html", context | _totals(study, layout))


@run_json(Ability.EDIT, "POST")
def correct_class(request: HttpRequest, run: Run, track: int) -> dict[str, Any]:
    """Put a track into another class."""
    layouts.correct_class(run, signed_in(request), track, request.POST.get("class", ""))
    return {}


@require_GET
def download(request: HttpRequest, run_id: UUID) -> HttpResponseBase:
    """A table as CSV, or the workbook."""
    run, view = measured_run(request, run_id), view_of(request.GET)
    form: Format = view["format"] or "xlsx"
    return run_download(Inquiry(run, view["bin"]), form, view["table"] or "tracks", _filters(view))


def _filters(view: dict[str, Any]) -> dict[str, str]:
    return {column: view[column] for column in ("line", "direction") if view[column]}


def _table(study: Study, view: dict[str, Any], inquiry: Inquiry) -> dict[str, Any]:
    tabs, name = tables.tabs([inquiry.layout], study.tables["tracks"]), inquiry.parts[-1]
    name = name if name in tabs else "tracks"
    filters = {column: value for column, value in _filters(view).items() if column in study.tables[name]}
    rows = tables.rows_with(study.tables[name], filters).assign(run=str(inquiry.run.pk))
    table = tables.shown(rows, view["sort"] or "", view["page"] or 1, tables.lines_of([inquiry]))
    return {"tabs": tabs, "name": name, "meaning": TABLES[name], "table": table, "filters": filters}


def _totals(study: Study, layout: Layout) -> dict[str, Any]:
    tracks, counts, unit = study.tables["tracks"], study.tables["counts"], layout.unit
    duration_s, distance = max(tracks["duration_s"].sum(), 1e-9), tracks[f"distance_{unit}"].sum()
    stats = {
        "Tracks": f"{len(tracks):,}",
        "Distance in all": f"{tables.figure(distance)} {unit}",
        "Mean speed": f"{tables.figure(distance / duration_s)} {unit}/s",
        "At rest": f"{tracks['rest_s'].sum() / duration_s:.0%}",
    }
    stats |= {tables.heading(name): _mean(tracks[name]) for name in _HEADLINES if name in tracks}
    per_line = counts.groupby("line", sort=False)[["forward", "backward", "total"]].sum().astype(int)
    line_rows = [{"name": name, **row} for name, row in per_line.to_dict("index").items()]
    classes = counts.pivot_table("total", "line", "class", "sum", sort=False) if "class" in counts else None
    for row in line_rows:
        row["counts"] = [("forward", row["forward"]), ("backward", row["backward"]), (None, row["total"])]
        row["classes"] = [] if classes is None else list(classes.loc[row["name"]].astype(int).items())
    zone_rows = [
        {
            "name": zone,
            "visits": int(tracks[visits_column(zone)].sum()),
            "time": tables.figure(tracks[time_column(zone)].sum()),
            "latency": _mean(tracks[f"latency_to_{zone}_s"]),
            "share": f"{tracks[time_column(zone)].sum() / duration_s:.1%}",
        }
        for zone in layout.zones_by_name
    ]
    notes = {row["name"]: f"{row['forward']} forward, {row['backward']} backward" for row in line_rows}
    notes |= {
        row["name"]: f"{row['visits']} visit{'s' * (row['visits'] != 1)}, {row['time']} s"
        for row in zone_rows
    }
    return {"stats": stats, "lines": line_rows, "zones": zone_rows, "notes": list(notes.items())}


def _mean(values: pd.Series) -> str:
    return tables.figure(values.mean()) if values.notna().any() else "none"


def _charts(study: Study, layout: Layout, picture_url: str | None) -> dict[str, charts.Figure]:
    if not len(study.tables["tracks"]):
        return {}
    has_bars = layout.lines and len(study.bins) <= _MOST_BARS
    return ({"Counts per bin": charts.counts_per_bin(study)} if has_bars else {}) | {
        "Where time was spent": charts.heat_map(study, layout, picture_url),
        "Speed": charts.speed_over_time(study, layout),
        "Occupancy": charts.occupancy_over_time(study, layout),
    }
