"""The report of a traffic count, and the sheet of crossings that each of its numbers opens.

With a run in the address they are that run's. Without, they add up the videos that the query names.
"""

from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import content_disposition_header, urlencode
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET
from pydantic import ValidationError

from tracker_site.edits.answers import run_json
from tracker_site.footage import playback
from tracker_site.measures.downloads import file_stem
from tracker_site.measures.forms import bin_choices, view_of
from tracker_site.measures.studies import Inquiry, jobs_to_wait_for
from tracker_site.measures.tables import read_elapsed
from tracker_site.measures.traffic import amending, drawings, method, report, sheet
from tracker_site.measures.traffic.counted import Choice, Counted
from tracker_site.measures.traffic.workbook import count_download
from tracker_site.measures.views.common import chosen_runs, measured_run, saying_why, ticked_videos, waiting
from tracker_site.runs.models import Run
from tracker_site.runs.results import stored_scene
from tracker_site.teams.access import Ability, may, signed_in
from tracking.analytics.traffic.count import JUNCTION
from tracking.core.errors import InputError


@require_GET
def page(request: HttpRequest, run_id: UUID | None = None) -> HttpResponse:
    """The report's frame. Its figures load by themselves."""
    counted = _counted(request, run_id)
    context = {"names": counted.names, "run_id": run_id, "figures_url": _url("count_figures", run_id)}
    return render(request, "measures/count.html", context)


@require_GET
@never_cache
@saying_why
def figures(request: HttpRequest, run_id: UUID | None = None) -> HttpResponse:
    """The report."""
    counted = _counted(request, run_id)
    if jobs := jobs_to_wait_for(counted.inquiries, retry=bool(view_of(request.GET)["retry"])):
        return waiting(request, jobs)
    count, run = counted.count, counted.inquiries[0].run
    if not count.layout.lines:
        raise InputError("A count needs a line. Draw one on the Measures tab.")
    context = {
        "counted": counted,
        "picture_url": reverse("dashboards:picture", args=[run.pk]) if _has_picture(request, run) else None,
        "sheet_url": f"{_url('sheet', run_id)}?{_kept(request)}",
        "download_url": _url("count_download", run_id),
        "bins": bin_choices(count.bins.end_s - count.bins.start_s, count.bins.length_s),
        "site_plan": drawings.site_plan(count.layout),
        "checks": list(method.checks(counted)),
        "method": list(method.method(counted)),
        "peaks": report.peak_grid(counted),
        "by_bin": list(report.bin_grids(counted)),
        "speeds": list(report.speed_grids(counted)),
        "headways": report.headway_grid(counted),
    }
    junction = _junction(request, counted) if len(count.layout.arms) > 1 else {}
    return render(request, "measures/_count.html", context | junction)


@require_GET
def download(request: HttpRequest, run_id: UUID | None = None) -> HttpResponseBase:
    """The workbook."""
    counted = _counted(request, run_id)
    return count_download(counted, "xlsx", "", with_picture=_has_picture(request, counted.inquiries[0].run))


@require_GET
@never_cache
def crossings(request: HttpRequest, run_id: UUID | None = None) -> HttpResponse:
    """A page of the crossings behind a number, as pictures."""
    counted, choice = _counted(request, run_id), _choice(request.GET.dict())
    if jobs_to_wait_for(counted.inquiries):
        return redirect(f"{_url('count', run_id)}?{_kept(request)}")
    rows = choice.of(counted.count)
    shown = sheet.page_of(rows, choice.start)
    sources = {}
    for inquiry in counted.inquiries:
        may_see, may_edit = (may(request, inquiry.run, each) for each in (Ability.PICTURES, Ability.EDIT))
        if may_see:
            playback.prepare(inquiry.run.video)
        sources[str(inquiry.run.pk)] = sheet.source(inquiry, may_see=may_see, may_edit=may_edit)
    tiles, ways = list(sheet.tiles(counted, rows.iloc[shown])), sheet.ways(counted.inquiries[0], choice)
    removed = [
        {"run": str(inquiry.run.pk), "crossings": [each.model_dump()]}
        for inquiry in counted.inquiries
        for each in inquiry.amendments.removed[-sheet.TILES_PER_PAGE :]
    ]
    facts = {"sources": sources, "tiles": [tile["facts"] for tile in tiles], "removed": removed}
    context = {
        "choice": choice,
        "span": [counted.when(each) for each in (choice.from_s, choice.until_s) if each is not None],
        "total": len(rows),
        "skipped": shown.start,
        "last": shown.stop,
        "next_s": f"{rows['time_s'].iloc[shown.stop]:.7f}" if shown.stop < len(rows) else None,
        "tiles": tiles,
        "facts": facts | {"ways": [way["fields"] for way in ways]},
        "ways": ways,
        "classes": sheet.offered_classes(counted),
        "videos": list(zip(sources, counted.names, strict=True)),
        "may_edit": all(source["amend"] for source in sources.values()),
        "lacks_pictures": not all(source["video"] for source in sources.values()),
        "report_url": f"{_url('count', run_id)}?{_kept(request)}",
    }
    return render(request, "measures/sheet.html", context)


@run_json(Ability.EDIT, "POST")
def amend(request: HttpRequest, run: Run) -> dict[str, Any]:
    """Remove, restore, add or reclass. An added crossing's moment is typed as the player shows it."""
    amendment = amending.Amendment.model_validate_json(request.body)
    if isinstance(change := amendment.change, amending.Add) and "moment" in request.GET:
        timeline, time_s = stored_scene(run).timeline, read_elapsed(request.GET["moment"])
        if time_s > timeline.duration_s:
            raise InputError("The video ends before that moment.")
        crossing = change.crossing.model_copy(update={"frame": timeline.frame_at(time_s)})
        amendment = amending.Amendment(change=amending.Add(do="add", crossing=crossing))
    amending.amend(run, signed_in(request), amendment)
    return {}


@require_GET
def amendments_file(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """What people changed in the count, for `unbraid measure --amendments`."""
    run = measured_run(request, run_id)
    name = content_disposition_header(True, f"{file_stem(run.video)}-amendments.json")
    return JsonResponse(
        Inquiry(run).amendments.model_dump(mode="json"), headers={"Content-Disposition": name}
    )


def _counted(request: HttpRequest, run_id: UUID | None) -> Counted:
    if run_id:
        runs = [measured_run(request, run_id)]
    else:
        runs = list(chosen_runs(request, ticked_videos(request, request.GET, Ability.VIEW)).values())
    return Counted.of(runs, view_of(request.GET)["bin"])


def _choice(values: dict[str, Any]) -> Choice:
    try:
        return Choice.model_validate(values)
    except ValidationError:
        raise InputError("This address names no crossings. Open them from a number in the report.") from None


def _junction(request: HttpRequest, counted: Counted) -> dict[str, Any]:
    """The matrix and the diagram, for the class and the time that the address names."""
    count, bins = counted.count, counted.count.bins
    peaks = count.peak_hours[count.peak_hours["where"] == JUNCTION]
    spans = [(*span, "Peak hour, ") for span in zip(peaks["start_s"], peaks["until_s"], strict=True)]
    spans += [(*span, "") for span in zip(bins.edges_s, bins.edges_s[1:], strict=False)]
    periods = {
        f"{start:.6f}:{end:.6f}": f"{kind}{counted.when(start)} to {counted.when(end)}"
        for start, end, kind in spans
    }
    classes = sorted(set(count.turns.get("class", ())))
    period, name = request.GET.get("period", ""), request.GET.get("class", "")
    query = dict(zip(("from_s", "until_s"), period.split(":"), strict=True)) if period in periods else {}
    query |= {"rows": "turns"} | ({"class": name} if name in classes else {})
    turns = _choice(query).of(count)
    return {
        "periods": list(periods.items()),
        "period": period,
        "classes": classes,
        "class": name,
        "matrix": report.matrix_grid(counted, turns, query),
        "diagram": drawings.arrow_diagram(report.matrix(counted, turns), count.layout),
        "turns_query": urlencode(query),
    }


def _kept(request: HttpRequest) -> str:
    """The part of the query that says which count this is."""
    return urlencode({key: request.GET.getlist(key) for key in ("video", "run", "bin")}, doseq=True)


def _has_picture(request: HttpRequest, run: Run) -> bool:
    return may(request, run, Ability.PICTURES) and stored_scene(run).picture is not None


def _url(name: str, run_id: UUID | None) -> str:
    return reverse(f"measures:{name}", args=[run_id]) if run_id else reverse(f"measures:pooled_{name}")
