"""The route for health checks."""

from django.db import Error as DatabaseError
from django.http import HttpRequest, JsonResponse
from django.urls import path
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from tracker_site.jobs.models import Worker


@require_safe
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    """200 while the site can serve. It can without a worker: runs then wait, and their pages say why."""
    try:
        return JsonResponse({"status": "ok", "workers": Worker.objects.alive().count()})
    except DatabaseError:
        return JsonResponse({"status": "the database cannot be reached"}, status=503)


app_name = "operations"
urlpatterns = [path("healthz", healthz, name="healthz")]
