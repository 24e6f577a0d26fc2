"""A study's sheet, which is edited cell by cell so that two people undo none of each other's work."""

from uuid import UUID

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from tracker_site.studies import services
from tracker_site.studies.forms import SheetForm
from tracker_site.studies.models import Study
from tracker_site.studies.standing import Standing, require_sight
from tracker_site.teams.access import Ability, fetch, may
from tracker_site.teams.actions import cleaned
from tracking.core.errors import InputError

_ROWS_PER_PAGE = 200


@require_safe
def page(request: HttpRequest, study_id: UUID) -> HttpResponse:
    """The rows, each with its run."""
    study = fetch(request, Study, study_id, Ability.VIEW)
    require_sight(study)
    standing = Standing(study)
    rows = [
        {
            "id": row.pk,
            "video": row.video,
            "cells": cells,
            "run": run,
            "runs": standing.choices[run.video_id] if run else [],
        }
        for row, cells, run in zip(standing.stored, standing.rows, standing.runs, strict=True)
    ]
    context = {
        "study": study,
        "page": Paginator(rows, _ROWS_PER_PAGE).get_page(request.GET.get("page")),
        "remarks": list(standing.remarks()),
        "has_unmatched": not all(row.video for row in standing.stored),
        "may_edit": may(request, study, Ability.EDIT),
    }
    return render(request, "studies/sheet.html", context | {"tab": "sheet", "is_member": True})


@require_POST
def change(request: HttpRequest, study_id: UUID) -> HttpResponse:
    """Make one change."""
    study = fetch(request, Study, study_id, Ability.EDIT)
    require_sight(study)
    form = cleaned(SheetForm(request.POST, request.FILES))
    row = form["row"] or 0
    match form["action"]:
        case "cell":
            services.set_cell(study, row, form["title"], form["text"])
        case "run":
            services.choose_run(study, row, form["text"])
        case "column":
            services.add_column(study, form["title"])
        case "copy":
            services.copy_row(study, row)
        case "remove":
            services.remove_row(study, row)
        case "match":
            services.match_again(study)
        case _ if form["sheet"]:
            services.set_sheet(study, services.uploaded_rows(form["sheet"]))
        case _:
            raise InputError("Choose a file first.")
    return redirect(reverse("studies:sheet", args=[study_id], query=request.GET))
