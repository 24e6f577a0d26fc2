"""The list of studies, a new one, and a study's settings and links."""

from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from tracker_site.footage.models import Video
from tracker_site.measures.pooling import distinct_names
from tracker_site.measures.views.common import ticked_videos
from tracker_site.studies import services
from tracker_site.studies.forms import LINK_DAYS, LinkForm, NewStudyForm, SettingsForm
from tracker_site.studies.models import Study, StudyLink
from tracker_site.studies.standing import require_sight
from tracker_site.teams.access import Ability, current_team, fetch, may, signed_in
from tracker_site.teams.actions import cleaned


@require_safe
def studies(request: HttpRequest) -> HttpResponse:
    """The team's studies, and the form for a new one, of the ticked videos if there are any."""
    team = current_team(request)
    context = {
        "page": Paginator(team.studies.all(), 50).get_page(request.GET.get("page")),
        "videos": ticked_videos(request, request.GET, Ability.VIEW),
        "team": team,
        "may_edit": may(request, team, Ability.EDIT),
    }
    return render(request, "studies/list.html", context)


@require_POST
def create(request: HttpRequest) -> HttpResponse:
    """Make a study. Without a sheet, go on to fill one in."""
    team, form = current_team(request, Ability.EDIT), cleaned(NewStudyForm(request.POST, request.FILES))
    rows = services.uploaded_rows(form["sheet"]) if form["sheet"] else []
    study = services.create_study(
        team, form["name"], ticked_videos(request, request.POST, Ability.EDIT), rows
    )
    return redirect("studies:study" if rows else "studies:sheet", study.pk)


@require_http_methods(["GET", "POST"])
def settings(request: HttpRequest, study_id: UUID) -> HttpResponse:
    """The name, the layout, the bins and the links."""
    study = fetch(request, Study, study_id, Ability.EDIT)
    require_sight(study)
    if request.method == "POST":
        form = cleaned(SettingsForm(request.POST))
        video = form["layout_video"] and fetch(request, Video, form["layout_video"], Ability.VIEW)
        services.change(study, **form | {"layout_video": video})
        return redirect(study)
    videos = [row.video for row in study.rows.select_related("video")]
    context = {
        "study": study,
        "videos": distinct_names(filter(None, [*videos, study.layout_video])),
        "links": [
            (link, request.build_absolute_uri(link.get_absolute_url()))
            for link in StudyLink.objects.alive().filter(study=study)
        ],
        "lives": LINK_DAYS,
    }
    return render(
        request, "studies/settings.html", context | {"tab": "settings", "is_member": True, "may_edit": True}
    )


@require_POST
def delete(request: HttpRequest, study_id: UUID) -> HttpResponse:
    """Delete the study, and none of its videos."""
    services.delete_study(fetch(request, Study, study_id, Ability.EDIT))
    return redirect("studies:list")


@require_POST
def add_link(request: HttpRequest, study_id: UUID) -> HttpResponse:
    """Make a link to the result."""
    study = fetch(request, Study, study_id, Ability.EDIT)
    services.add_link(study, signed_in(request), **cleaned(LinkForm(request.POST)))
    return redirect("studies:settings", study_id)


@require_POST
def revoke_link(request: HttpRequest, link_id: UUID) -> HttpResponse:
    """Revoke one."""
    link = fetch(request, StudyLink, link_id, Ability.EDIT)
    link.delete()
    messages.success(request, "The link no longer works.")
    return redirect("studies:settings", link.study_id)
