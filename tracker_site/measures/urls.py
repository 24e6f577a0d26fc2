"""Routes."""

from django.urls import path

from tracker_site.measures.views import batch, figures, labels, layout, pooled, spot_check, traffic

app_name = "measures"
urlpatterns = [
    path("runs/<uuid:run_id>/measures/", layout.page, name="run"),
    path("runs/<uuid:run_id>/measures/trails.svg", layout.trails, name="trails"),
    path("runs/<uuid:run_id>/measures/layout/", layout.save, name="save"),
    path("runs/<uuid:run_id>/measures/layout/load/", layout.load, name="load"),
    path("runs/<uuid:run_id>/measures/layout/apparatus/", layout.place, name="place"),
    path("runs/<uuid:run_id>/measures/layout.json", layout.file, name="layout_file"),
    path("runs/<uuid:run_id>/measures/figures/", figures.figures, name="figures"),
    path("runs/<uuid:run_id>/measures/classes/<int:track>/", figures.correct_class, name="correct_class"),
    path("runs/<uuid:run_id>/measures/download/", figures.download, name="download"),
    path("runs/<uuid:run_id>/count/", traffic.page, name="count"),
    path("runs/<uuid:run_id>/count/figures/", traffic.figures, name="count_figures"),
    path("runs/<uuid:run_id>/count/download/", traffic.download, name="count_download"),
    path("runs/<uuid:run_id>/count/crossings/", traffic.crossings, name="sheet"),
    path("runs/<uuid:run_id>/count/amend/", traffic.amend, name="amend"),
    path("runs/<uuid:run_id>/count/amendments.json", traffic.amendments_file, name="amendments"),
    path("runs/<uuid:run_id>/spot-check/", spot_check.page, name="spot_check"),
    path("runs/<uuid:run_id>/spot-check/begin/", spot_check.begin, name="spot_begin"),
    path("runs/<uuid:run_id>/spot-check/question/", spot_check.question, name="spot_question"),
    path("runs/<uuid:run_id>/spot-check/answer/", spot_check.answer, name="spot_answer"),
    path("measures/count/", traffic.page, name="pooled_count"),
    path("measures/count/figures/", traffic.figures, name="pooled_count_figures"),
    path("measures/count/download/", traffic.download, name="pooled_count_download"),
    path("measures/count/crossings/", traffic.crossings, name="pooled_sheet"),
    path("measures/", pooled.page, name="pooled"),
    path("measures/figures/", pooled.figures, name="pooled_figures"),
    path("measures/labels/", labels.save, name="labels"),
    path("measures/download/", pooled.download, name="pooled_download"),
    path("measures/layouts/", batch.page, name="copy"),
    path("measures/layouts/copy/", batch.copy, name="copy_layout"),
]
