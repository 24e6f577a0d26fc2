from django.urls import path

from tracker_site.api import (
    accounts,
    edits,
    measures,
    preparation,
    reports,
    runs,
    sharing,
    spot_checks,
    studies,
    teams,
    uploads,
    videos,
)
from tracker_site.api.root import api

for _part in (
    videos,
    uploads,
    runs,
    preparation,
    edits,
    measures,
    reports,
    studies,
    spot_checks,
    sharing,
    teams,
    accounts,
):
    api.add_router("", _part.router)

urlpatterns = [path("api/v1/", api.urls)]
