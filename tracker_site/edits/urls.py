"""Routes."""

from django.urls import path

from tracker_site.edits import views

app_name = "edits"
urlpatterns = [
    path("runs/<uuid:run_id>/edits/", views.edit, name="edit"),
    path("runs/<uuid:run_id>/edits/undo/", views.undo, name="undo"),
    path("runs/<uuid:run_id>/edits/redo/", views.redo, name="redo"),
    path("runs/<uuid:run_id>/edits/state/", views.state, name="state"),
    path("runs/<uuid:run_id>/edits/history/", views.history, name="history"),
    path("runs/<uuid:run_id>/pulse/", views.pulse, name="pulse"),
    path("runs/<uuid:run_id>/doubts/", views.doubts, name="doubts"),
    path("runs/<uuid:run_id>/doubts/<int:number>/", views.doubt, name="doubt"),
]
