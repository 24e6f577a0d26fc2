"""Routes."""

from django.urls import path

from tracker_site.studies.views import result, review, sheet, studies

app_name = "studies"
_STUDY = "studies/<uuid:study_id>"
urlpatterns = [
    path("studies/", studies.studies, name="list"),
    path("studies/new", studies.create, name="create"),
    path(f"{_STUDY}/", result.page, name="study"),
    path(f"{_STUDY}/files/<str:name>", result.file, name="file"),
    path(f"{_STUDY}/choose", result.choose, name="choose"),
    path(f"{_STUDY}/sheet/", sheet.page, name="sheet"),
    path(f"{_STUDY}/sheet/change", sheet.change, name="change_sheet"),
    path(f"{_STUDY}/review/", review.page, name="review"),
    path(f"{_STUDY}/review/answer", review.answer, name="answer"),
    path(f"{_STUDY}/review/<uuid:run_id>/<int:number>.jpg", review.stills, name="stills"),
    path(f"{_STUDY}/blind", review.blind, name="blind"),
    path(f"{_STUDY}/settings/", studies.settings, name="settings"),
    path(f"{_STUDY}/links", studies.add_link, name="add_link"),
    path(f"{_STUDY}/delete", studies.delete, name="delete"),
    path("studies/links/<uuid:link_id>/revoke", studies.revoke_link, name="revoke_link"),
    path("studies/shared/<slug:key>/", result.shared, name="shared"),
    path("studies/shared/<slug:key>/files/<str:name>", result.shared_file, name="shared_file"),
]
