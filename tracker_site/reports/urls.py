from django.urls import path

from tracker_site.reports.views import actions, compare, export, report

app_name = "reports"
urlpatterns = [
    path("runs/<uuid:run_id>/report/", report.page, name="run"),
    path("runs/<uuid:run_id>/report/headline/", report.headline, name="headline"),
    path("runs/<uuid:run_id>/report/download/", report.download, name="download"),
    path("runs/<uuid:run_id>/promote/", actions.promote, name="promote"),
    path("runs/<uuid:run_id>/export/", export.page, name="export"),
    path("runs/<uuid:run_id>/export/<slug:format_name>/", export.download, name="export_file"),
    path("videos/<uuid:video_id>/truth/", actions.upload_truth, name="upload_truth"),
    path("videos/<uuid:video_id>/truth/remove/", actions.remove_truth, name="remove_truth"),
    path("videos/<uuid:video_id>/scoring/", actions.set_scoring, name="set_scoring"),
    path("videos/<uuid:video_id>/results/", actions.upload_result, name="upload_result"),
    path("videos/<uuid:video_id>/run-all/", actions.run_all, name="run_all"),
    path("tracks/open/", actions.open_tracks, name="open_tracks"),
    path("compare/", compare.page, name="compare"),
    path("compare/download/", compare.download, name="compare_download"),
]
