"""Every app's routes."""

from django.urls import include, path

urlpatterns = [
    path("", include("tracker_site.teams.urls")),
    path("", include("tracker_site.operations.urls")),
    path("", include("tracker_site.footage.urls")),
    path("", include("tracker_site.runs.urls")),
    path("", include("tracker_site.edits.urls")),
    path("", include("tracker_site.dashboards.urls")),
    path("", include("tracker_site.measures.urls")),
    path("", include("tracker_site.reports.urls")),
    path("", include("tracker_site.studies.urls")),
    path("", include("tracker_site.sharing.urls")),
    path("", include("tracker_site.library.urls")),
    path("", include("tracker_site.preparation.urls")),
    path("", include("tracker_site.api.urls")),
]
