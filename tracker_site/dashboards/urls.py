"""Routes."""

from django.urls import path

from tracker_site.dashboards.views import data, page, pictures

app_name = "dashboards"
urlpatterns = [
    path("runs/<uuid:run_id>/", page.run_page, name="run"),
    path("runs/<uuid:run_id>/tracks/", data.tracks, name="tracks"),
    path("runs/<uuid:run_id>/boxes/", data.boxes, name="boxes"),
    path("runs/<uuid:run_id>/braid/", data.braid, name="braid"),
    path("runs/<uuid:run_id>/paths/", data.paths, name="paths"),
    path("runs/<uuid:run_id>/picture.jpg", pictures.picture, name="picture"),
    path("runs/<uuid:run_id>/video", pictures.video, name="video"),
    path("runs/<uuid:run_id>/video/copy/", pictures.browser_copy, name="browser_copy"),
    path("runs/<uuid:run_id>/overlay/", pictures.overlay, name="overlay"),
    path("runs/<uuid:run_id>/overlay.mp4", pictures.overlay_file, name="overlay_file"),
]
