"""Starting the sample, and watching and steering a run that is under way."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from tracker_site.runs import choice, services
from tracker_site.runs.models import Run
from tracker_site.runs.neural_models import install_default
from tracker_site.runs.sample import start_sample
from tracker_site.teams.access import Ability, current_team, fetch, signed_in
from tracker_site.teams.accounts import first_user
from tracking.detection.neural import store
from tracking.detection.neural.hub import DEFAULT_MODEL


@require_POST
def sample(request: HttpRequest) -> HttpResponse:
    """Track the sample video."""
    team = current_team(request, Ability.EDIT)
    return redirect(start_sample(team, signed_in(request)))


@require_http_methods(["GET", "HEAD", "POST"])
def models(request: HttpRequest) -> HttpResponse:
    """The installed models, and for the operator the button that fetches the default."""
    user = signed_in(request)
    if "install" in request.POST:
        messages.success(request, f"{install_default(user)} is installed. Track a video again to use it.")
        return redirect("runs:models")
    sizes = {name: path.stat().st_size for name, path in store.installed().items()}
    context = {
        "models": sizes.items(),
        "default": store.default_name(),
        "has_standard": DEFAULT_MODEL in sizes,
    }
    return render(request, "runs/models.html", context | {"is_operator": user == first_user()})


@require_safe
def progress(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """The progress bar, or the word to load the page again once the run has ended."""
    run = fetch(request, Run, run_id, Ability.VIEW)
    if not run.is_active:
        return HttpResponseClientRefresh()
    return render(request, "runs/_progress.html", {"run": run})


@require_POST
def cancel(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """Stop a run."""
    run = fetch(request, Run, run_id, Ability.EDIT)
    services.cancel_run(run)
    return redirect(run)


@require_POST
def retry(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """Queue a run again, unless someone just has."""
    run = fetch(request, Run, run_id, Ability.EDIT)
    if not (run.is_active or run.is_done):
        services.retry_run(run)
    return redirect(run)


@require_POST
def choose(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """Let a run stand for its video."""
    run = fetch(request, Run.objects.filter(status=Run.Status.DONE), run_id, Ability.EDIT)
    choice.choose(run)
    return redirect("library:video", run.video_id) if "listed" in request.POST else redirect(run)


@require_safe
def verdict(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """The verdict as it now stands."""
    run = fetch(request, Run.objects.defer("diagnostics"), run_id, Ability.VIEW)
    return render(request, "runs/_reasons.html", {"run": run, "is_update": True})


@require_POST
def follow_advice(request: HttpRequest, run_id: UUID, number: int) -> HttpResponse:
    """Track the video again as one of the verdict's reasons advises."""
    run = fetch(request, Run, run_id, Ability.EDIT)
    return redirect(services.follow_advice(run, number, signed_in(request)))
