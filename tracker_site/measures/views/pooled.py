"""The table that pools many runs."""

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET

from tracker_site.jobs.models import Status
from tracker_site.measures import layouts, tables
from tracker_site.measures.downloads import pool_download
from tracker_site.measures.forms import bin_choices, view_of
from tracker_site.measures.pooling import MOST_RUNS, Pool, distinct_names
from tracker_site.measures.studies import jobs_to_wait_for
from tracker_site.measures.views.common import chosen_runs, saying_why, ticked_videos, waiting
from tracker_site.teams.access import Ability, current_team, may
from tracking.analytics.study import TABLES


@require_GET
def page(request: HttpRequest) -> HttpResponse:
    """The ticked videos and their labels; with none ticked, the videos to choose from."""
    videos = ticked_videos(request, request.GET, Ability.VIEW)
    if not videos:
        tracked = current_team(request).videos.filter(runs__status=Status.DONE).distinct()
        return render(request, "measures/choose.html", {"videos": distinct_names(tracked[:MOST_RUNS])})
    chosen, setups = chosen_runs(request, videos), layouts.setups_of(videos)
    names = list(dict.fromkeys(name for setup in setups for name, _ in setup.labels))
    titles = distinct_names(videos)
    rows = [
        {
            "video": video,
            "name": titles[video],
            "run": chosen.get(video),
            "start": setup.start,
            "cells": [dict(setup.labels).get(name, "") for name in (*names, "")],
        }
        for video, setup in zip(videos, setups, strict=True)
    ]
    may_edit = all(may(request, video, Ability.EDIT) for video in videos)
    context = {"rows": rows, "names": [*names, ""], "may_edit": may_edit, "has_runs": bool(chosen)}
    return render(request, "measures/pooled.html", context)


@require_GET
@never_cache
@saying_why
def figures(request: HttpRequest) -> HttpResponse:
    """One of the pooled tables, with its controls unless the table alone is the target."""
    view = view_of(request.GET)
    pool = _pool(request, ("tracks", view["table"] or "tracks"))
    if jobs := jobs_to_wait_for(pool.inquiries, retry=bool(view["retry"])):
        return waiting(request, jobs)
    pooled = pool.tables()
    tabs = tables.tabs((inquiry.layout for inquiry in pool.inquiries), pooled["tracks"])
    name = view["table"] if view["table"] in tabs else "tracks"
    context = {
        "view": view,
        "download_url": reverse("measures:pooled_download"),
        "tabs": tabs,
        "name": name,
        "meaning": TABLES[name],
        "table": tables.shown(
            pooled[name], view["sort"] or "", view["page"] or 1, tables.lines_of(pool.inquiries)
        ),
    }
    if request.headers.get("HX-Target") == "table":
        return render(request, "measures/_table.html", context)
    longest_s = max(inquiry.run.video.duration_s for inquiry in pool.inquiries)
    context |= {
        "pool": pool,
        "has_lines": all(inquiry.layout.lines for inquiry in pool.inquiries),
        "bins": bin_choices(longest_s, pool.bin_s),
    }
    return render(request, "measures/_pooled_figures.html", context)


@require_GET
def download(request: HttpRequest) -> HttpResponseBase:
    """A pooled table as CSV, or the workbook."""
    view = view_of(request.GET)
    return pool_download(_pool(request), view["format"] or "xlsx", view["table"] or "tracks")


def _pool(request: HttpRequest, parts: tuple[str, ...] = tuple(TABLES)) -> Pool:
    runs = chosen_runs(request, ticked_videos(request, request.GET, Ability.VIEW))
    return Pool.of(list(runs.values()), view_of(request.GET)["bin"], parts)
