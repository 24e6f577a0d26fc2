"""How the run page's scripts are answered: compact JSON, with a refusal's cause in `detail`."""

from collections.abc import Callable
from functools import wraps
from typing import Any
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_http_methods
from pydantic import ValidationError
from pydantic_core import to_json

from tracker_site.edits.services import require_result
from tracker_site.runs.models import Run
from tracker_site.teams.access import Ability, SignInNeeded, fetch
from tracker_site.teams.refusals import json_refusal
from tracking.core.errors import InputError
from tracking.core.options import cause_of

View = Callable[..., HttpResponse]


def finished_run(request: HttpRequest, run_id: UUID, ability: Ability) -> Run:
    """A run that has a result, and that the visitor can do this with."""
    run = fetch(request, Run.objects.select_related("video"), run_id, ability)
    require_result(run)
    return run


def run_json(ability: Ability, method: str = "GET") -> Callable[[Callable[..., Any]], View]:
    """Make a view from a function of the request and its finished run that returns plain data."""

    def decorate(function: Callable[..., Any]) -> View:
        @wraps(function)
        def view(request: HttpRequest, run_id: UUID, **arguments: Any) -> HttpResponse:
            try:
                return _json(function(request, finished_run(request, run_id, ability), **arguments))
            except SignInNeeded:
                raise
            except ValidationError as error:
                fault = error.errors()[0]
                field = next((step for step in fault["loc"][::-1] if isinstance(step, str)), "request")
                return json_refusal(InputError(f"{field.capitalize()}: {cause_of(fault)}."))
            except (InputError, PermissionDenied, Http404) as error:
                return json_refusal(error)

        return gzip_page(never_cache(require_http_methods([method])(view)))

    return decorate


def _json(data: Any) -> HttpResponse:
    return HttpResponse(to_json(data), "application/json")
